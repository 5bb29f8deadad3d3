import type { Unsubscribable } from 'rxjs';
import type { GraphNode } from '../../engine';
import type { SettingsRequest, Snapshot } from '../view';
import type { Earlier } from './earlier';
import type { WarningList } from './warning-list';

/** One of the things beneath a graph: an Out node's view, or the controls. */
export interface Tile {
  /** The Out node's path. The controls have the root's. */
  readonly path: string;
  /** How much of the width it takes. */
  readonly span: string;
  /** False until there is something to show. */
  readonly hasResult: boolean;
  /** The latest picture, which may be behind the view. */
  readonly snapshot?: Snapshot;
  /** What is shown beneath it, and saved with it. */
  readonly warnings?: WarningList;
  /** Puts a live view in an element, until the result is unsubscribed or the tile goes. */
  showIn(host: HTMLElement): Loan;
  /** Brings `snapshot` up to date. */
  takePicture(): Promise<void>;
  dispose(): void;
}

export type Loan = Unsubscribable & { readonly closed: boolean };

export interface TileHost {
  setting(name: string): unknown;
  /** Translates a text, and fills in `%1`, `%2`. */
  translate(text: string, ...values: unknown[]): string;
  /** What an Out node showed when the notebook was saved. */
  earlier?(path: string): Earlier | undefined;
  /** Draws an output's settings in an element, until the result is called. */
  showSettings?(out: GraphNode, element: HTMLElement, request: SettingsRequest): () => void;
  resultChanged(): void;
  pictureChanged(): void;
}
