import { showErrorMessage } from '@jupyterlab/apputils';
import type { ICellModel, ICodeCellModel } from '@jupyterlab/cells';
import type { INotebookModel, NotebookPanel } from '@jupyterlab/notebook';
import { isGraphSource } from '../document/header';
import { Shelf } from '../document/saved-data';
import type { CellSession } from './cell/session';
import type { LabServices } from './services';

export function isGraphCell(model: ICellModel | undefined): model is ICodeCellModel {
  return (
    model?.type === 'code' && !model.isDisposed && isGraphSource(model.sharedModel.getSource())
  );
}

/**
 * Keeps one session for each graph cell of each open notebook. This is all that loads at start-up:
 * the engine and the editor load with the first graph.
 */
export class Sessions {
  /** By cell id, since moving a cell replaces its model and its widget. */
  private readonly byNotebook = new Map<INotebookModel, Map<string, Promise<CellSession>>>();
  private readonly shelves = new WeakMap<INotebookModel, Shelf>();
  private readonly due = new Set<INotebookModel>();

  constructor(
    private readonly services: LabServices,
    private readonly settingsReady: Promise<unknown>,
  ) {
    services.notebooks.forEach((panel) => this.watch(panel));
    services.notebooks.widgetAdded.connect((_tracker, panel) => this.watch(panel));
  }

  of(cell: ICellModel | undefined): Promise<CellSession> | undefined {
    if (!isGraphCell(cell)) return undefined;
    const panel = this.services.notebooks.find(
      ({ model }) => model?.sharedModel === cell.sharedModel.notebook,
    );
    if (!panel?.model) return undefined;
    const entries = this.entriesOf(panel.model);
    let session = entries.get(cell.id);
    if (!session) entries.set(cell.id, (session = this.create(panel, cell)));
    return session;
  }

  /** The sessions of a cell's notebook, if it has any. One that could not be opened is left out. */
  around(cell: ICellModel): Promise<CellSession[]> | undefined {
    const [, entries] =
      [...this.byNotebook].find(([{ sharedModel }]) => sharedModel === cell.sharedModel.notebook) ??
      [];
    if (!entries?.size) return undefined;
    return Promise.allSettled(entries.values()).then((results) =>
      results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : [])),
    );
  }

  /** The session of the graph cell that a test picks out, in any open notebook. */
  find(test: (cell: ICodeCellModel) => boolean): Promise<CellSession> | undefined {
    for (const notebook of this.byNotebook.keys()) {
      for (const cell of notebook.cells) if (isGraphCell(cell) && test(cell)) return this.of(cell);
    }
    return undefined;
  }

  private async create(panel: NotebookPanel, cell: ICodeCellModel): Promise<CellSession> {
    try {
      const [{ CellSession }] = await Promise.all([import('./cell/session'), this.settingsReady]);
      return new CellSession(panel, cell, this.shelfOf(panel.context.model), this.services);
    } catch (error) {
      const trans = this.services.translator.load('graphcell');
      void showErrorMessage(
        trans.__('The graph could not be opened. Try reloading the page.'),
        error as Error,
      );
      throw error;
    }
  }

  private shelfOf(notebook: INotebookModel): Shelf {
    const { sharedModel } = notebook;
    const graphs = () => [...notebook.cells].filter(isGraphCell).map((cell) => cell.sharedModel);
    const shelf = this.shelves.get(notebook) ?? new Shelf(sharedModel, graphs);
    this.shelves.set(notebook, shelf);
    return shelf;
  }

  private entriesOf(notebook: INotebookModel): Map<string, Promise<CellSession>> {
    let entries = this.byNotebook.get(notebook);
    if (!entries) this.byNotebook.set(notebook, (entries = new Map()));
    return entries;
  }

  private watch(panel: NotebookPanel): void {
    const notebook = panel.model;
    if (!notebook) return;
    const review = (): void => this.reviewSoon(notebook);
    // Typing or deleting the first line turns a code cell into a graph, or back.
    const reviewIfTurned = (cell: ICellModel): void => {
      if (isGraphCell(cell) !== this.entriesOf(notebook).has(cell.id)) review();
    };
    const watchCells = (): void => {
      for (const cell of notebook.cells) cell.contentChanged.connect(reviewIfTurned, panel);
      review();
    };
    notebook.cells.changed.connect(watchCells, panel);
    panel.disposed.connect(review);
    watchCells();
    this.saveWithPictures(panel, notebook);
  }

  /** Pictures are taken a moment after a graph settles. A save in that moment waits for them. */
  private saveWithPictures({ context }: NotebookPanel, notebook: INotebookModel): void {
    const save = context.save.bind(context);
    context.save = async (...options) => {
      const entries = [...(this.byNotebook.get(notebook)?.values() ?? [])];
      if (entries.length > 0) {
        await Promise.allSettled(entries.map(async (session) => (await session).outputs.flush()));
      }
      return save(...options);
    };
  }

  /** Waits a moment, since a move is a removal followed by an insertion. */
  private reviewSoon(notebook: INotebookModel): void {
    if (this.due.has(notebook)) return;
    this.due.add(notebook);
    queueMicrotask(() => {
      this.due.delete(notebook);
      this.review(notebook);
    });
  }

  private review(notebook: INotebookModel): void {
    const panels = this.services.notebooks.filter(
      (panel) => !panel.isDisposed && panel.model === notebook,
    );
    const graphs = panels.length > 0 ? [...notebook.cells].filter(isGraphCell) : [];
    const entries = this.entriesOf(notebook);
    for (const [id, session] of entries) {
      if (graphs.some((cell) => cell.id === id)) continue;
      entries.delete(id);
      void session.then((ended) => ended.dispose());
    }
    for (const cell of graphs) void this.of(cell)?.then((session) => session.attach(cell, panels));
    if (panels.length === 0) this.byNotebook.delete(notebook);
    // A deleted graph takes its saved data with it.
    else if (panels[0].context.isReady) this.shelves.get(notebook)?.tidy();
  }
}
