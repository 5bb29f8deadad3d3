import type { Json } from '../document';
import type { Gesture, Offer } from '../operators/cubes';
import type { ViewState } from '../operators/map';

export interface OutputContext {
  /** The Out node's path. */
  readonly path: string;
  /**
   * The width of the saved picture, in CSS pixels. It follows the Out node's `span`, never the
   * screen, so read it for each snapshot.
   */
  readonly pictureWidth: number;
  setting<T>(name: string, fallback: T): T;
  /** Changes an input during a gesture, without saving it. */
  preview(path: string, input: string, value: Json): void;
  /** Saves an input, such as a camera or a selection, as one undo step. */
  commit(path: string, input: string, value: Json | undefined): void;
  /** Says that the pointer has reached what changes an input, so that the views which follow it can prepare. */
  reach?(path: string, input: string, offer: Offer): Gesture | undefined;
  /** Says that the last snapshot is out of date, although the value is the same. */
  changed(): void;
  /** Draws the settings in an element, until the result is called. Missing where there is no editor. */
  showSettings?(element: HTMLElement, request: SettingsRequest): () => void;
}

export interface SettingsRequest {
  /** It came from a legend. */
  readonly onlyScales: boolean;
  close(): void;
}

/** What a notebook saves of a view. */
export interface Snapshot {
  /** The plain-text form, which is also the picture's alt text. */
  text: string;
  /** In base64. */
  png?: string;
  html?: string;
  /** The picture's size on a page, in CSS pixels. */
  width?: number;
  height?: number;
}

/** Where a map looks now, and the node that saves that. */
export interface ShownCamera {
  readonly path: string;
  readonly viewState: ViewState;
}

export interface OutputView {
  readonly node: HTMLElement;
  update(value: unknown): void;
  /** Works whether or not the view is on screen. */
  snapshot(): Promise<Snapshot>;
  shownCameras?(): ShownCamera[];
  dispose(): void;
}

/** The width of a picture of a view that has never been on screen. */
export const UNSEEN_WIDTH = 800;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  text = '',
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export const isDarkTheme = (): boolean => document.body.dataset.jpThemeLight === 'false';

/** Calls back when the theme changes, until the result is called. */
export function watchTheme(callback: () => void): () => void {
  const observer = new MutationObserver(callback);
  observer.observe(document.body, { attributeFilter: ['data-jp-theme-light'] });
  return () => observer.disconnect();
}

export const toBase64Png = (canvas: HTMLCanvasElement): string =>
  canvas.toDataURL('image/png').split(',')[1];

/** An element as a notebook saves it. Viewers would typeset what lies between two "$" as mathematics. */
export function savedHtml(node: HTMLElement): string {
  const copy = node.cloneNode(true) as HTMLElement;
  copy.classList.add('tex2jax_ignore', 'mathjax_ignore');
  return copy.outerHTML;
}
