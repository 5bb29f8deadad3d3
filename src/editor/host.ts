import type { Json } from '../document';
import type { CodeLanguage, SomeField } from '../engine';
import type { ActionId } from './action-list';
import type { Layouter } from './layout/types';

export interface Completion {
  readonly label: string;
  readonly detail?: string;
  /** A sentence that is shown beside the list. */
  readonly info?: string;
  /** What is inserted, if that is not the label. */
  readonly apply?: string;
  /** Raises it among equally good matches. */
  readonly boost?: number;
}

export interface CodeEditorOptions {
  readonly text: string;
  readonly language: CodeLanguage | 'python';
  readonly label: string;
  readonly placeholder?: string;
  readonly readOnly: boolean;
  /** It keeps its lines whole, and does not number them. */
  readonly isListing?: boolean;
  /** It has no line numbers, and Enter commits it. */
  readonly isFormula?: boolean;
  onChange?(text: string): void;
  /** What may follow the text before the cursor. `length` is how much of it is already typed. */
  complete(before: string): { length: number; options: Completion[] } | undefined;
  /** Called when the editor loses the focus, and before the cell is run or saved from it. */
  commit(text: string): void;
}

export interface CodeEditor {
  setText(text: string): void;
  insert(text: string): void;
  /** Marks a fault, or with nothing takes the mark away. */
  underline(span?: { from: number; to: number }): void;
  dispose(): void;
}

/** An editor for one input, from another extension. It needs no framework. */
export type FieldEditor = (
  element: HTMLElement,
  input: { readonly field: SomeField; preview(value: Json): void; commit(value: Json): void },
) => { update(value: unknown): void; dispose?(): void };

/** What the editor needs from the application around it. */
export interface EditorHost {
  /** Translates a text, and fills in `%1`, `%2`. */
  translate(text: string, ...values: unknown[]): string;
  setting(name: string): unknown;
  /** The keys that run an action, as the user has bound them. */
  shortcutOf(action: ActionId): string | undefined;
  readonly fieldEditors: ReadonlyMap<string, FieldEditor>;
  readonly layouts: ReadonlyMap<string, Layouter>;
  createCodeEditor(element: HTMLElement, options: CodeEditorOptions): CodeEditor;
  run(): void;
  showSource(): void;
  /** Missing where the editor already has a tab of its own. */
  openInTab?(): void;
  /** Gives the focus back to the notebook. */
  leave(): void;
  copyText(text: string): Promise<void>;
  /** Makes a new cell below this one. */
  insertCell(source: string, layout?: Json): void;
  /** Imports a file, or one named from the notebook's folder, if it is a Noodles.gl project. False if it is none. */
  importProject?(file: File | string): Promise<boolean>;
  /** The names of the files beside the notebook, and with `orBelow` the paths of those in its data folders. */
  listFiles(orBelow?: boolean): Promise<string[]>;
  readFile(name: string): Promise<string>;
  /** Asks before it replaces a file. Gives the name used, or `undefined` if the user declined. */
  writeFile(name: string, content: Blob): Promise<string | undefined>;
}
