import type { JupyterFrontEnd } from '@jupyterlab/application';
import type { ICommandPalette } from '@jupyterlab/apputils';
import type { Cell } from '@jupyterlab/cells';
import type { IEditorServices } from '@jupyterlab/codeeditor';
import type { INotebookTracker, NotebookPanel } from '@jupyterlab/notebook';
import type { ITranslator } from '@jupyterlab/translation';
import type { ISignal } from '@lumino/signaling';
import type { BehaviorSubject } from 'rxjs';
import type { Runtime } from '../engine';
import type { Extensions } from './extensions';

/** What the parts of the extension need from JupyterLab, and from one another. */
export interface LabServices {
  readonly app: JupyterFrontEnd;
  readonly notebooks: INotebookTracker;
  readonly editors: IEditorServices;
  readonly translator: ITranslator;
  readonly palette: ICommandPalette | null;
  readonly extensions: Extensions;
  /** A setting from any of our schemas. */
  setting(name: string): unknown;
  readonly settingsChanged: ISignal<unknown, void>;
  /** The session of a graph cell, or `undefined` for any other cell. */
  sessionOf(cell: Cell | null | undefined): Promise<GraphSession> | undefined;
}

/** One graph cell of an open notebook. It outlives the cell's widget, which a move replaces. */
export interface GraphSession {
  readonly runtime: Runtime;
  /** A view of its notebook: the one in front, if there are several. */
  readonly panel: NotebookPanel;
  readonly cellId: string;
  /** Whether the cell shows its source text in place of the canvas. */
  readonly sourceShown: BehaviorSubject<boolean>;
  readonly disposed: ISignal<unknown, void>;
  /** Runs the cell, as Ctrl+Enter does. */
  run(): Promise<void>;
}
