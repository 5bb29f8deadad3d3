import type { YNotebook } from '@jupyter/ydoc';
import type { Cell, CodeCell, ICodeCellModel } from '@jupyterlab/cells';
import { NotebookActions, type Notebook, type NotebookPanel } from '@jupyterlab/notebook';
import { Signal } from '@lumino/signaling';
import { BehaviorSubject } from 'rxjs';
import type { Shelf } from '../../document/saved-data';
import { Runtime, summariseFailures } from '../../engine';
import { SavedData } from '../../operators/saved';
import { prepareMaps } from '../../output';
import { GraphKernel } from '../kernel/graph-kernel';
import { replyOf, type Reply, type RunnableGraph } from '../kernel/run-queue';
import { watchForStops } from '../kernel/stops';
import { runTurn } from '../kernel/turn';
import type { GraphSession, LabServices } from '../services';
import { createHosts } from './hosts';
import { CellInput } from './input';
import { Lead } from './lead';
import { CellOutputs } from './outputs';
import { sharedBy } from './shared';
import { CellStore } from './store';

/** Joins the parts of one graph cell: its document, engine, kernel, canvas and outputs. */
export class CellSession implements GraphSession, RunnableGraph {
  readonly cellId: string;
  readonly runtime: Runtime;
  readonly python: GraphKernel;
  readonly outputs: CellOutputs;
  readonly saved: SavedData;
  readonly sourceShown: BehaviorSubject<boolean>;
  readonly disposed = new Signal<this, void>(this);

  private readonly store: CellStore;
  private readonly lead: Lead;
  private readonly releaseHosts: () => void;
  /** One for each view of the notebook. */
  private readonly inputs = new Map<Cell, CellInput>();
  private views: readonly NotebookPanel[];
  private isDisposed = false;

  constructor(
    panel: NotebookPanel,
    private model: ICodeCellModel,
    shelf: Shelf,
    private readonly services: LabServices,
  ) {
    this.cellId = model.id;
    this.views = [panel];
    this.store = new CellStore(
      model.sharedModel,
      () => panel.context.contentsModel?.writable !== false,
    );
    this.lead = new Lead(panel.context.model.sharedModel as YNotebook, this.cellId);
    this.store.edited.subscribe(() => this.runtime.live.value && this.lead.take());
    this.python = new GraphKernel(panel.context, this.cellId, this.lead);
    this.saved = new SavedData({
      shelf,
      cell: () => this.model.sharedModel,
      isWritable: () => !this.store.readOnly && (!this.runtime.live.value || this.lead.isMine),
    });
    const { hosts, dispose } = createHosts(
      panel,
      { kernel: this.python, saved: this.saved },
      services,
    );
    this.releaseHosts = dispose;
    this.runtime = new Runtime({ store: this.store, hosts, ...sharedBy(services) });
    this.saved.follow(this.runtime);
    this.outputs = new CellOutputs(this.runtime, model, this.lead, services);
    NotebookActions.executionScheduled.connect(this.onCellRun, this);
    // Someone who is typing the first line by hand keeps their editor.
    this.sourceShown = new BehaviorSubject(this.cellIn(panel)?.editor?.hasFocus() ?? false);
  }

  get panel(): NotebookPanel {
    const { views, services } = this;
    return views.find((view) => view === services.notebooks.currentWidget) ?? views[0];
  }

  /** Follows the cell's current model, and shows the canvas in each of its widgets. */
  attach(model: ICodeCellModel, panels: readonly NotebookPanel[]): void {
    if (this.isDisposed || model.isDisposed) return;
    this.model = model;
    this.views = panels;
    this.store.bind(model.sharedModel);
    this.outputs.bind(model);
    for (const panel of panels) {
      const cell = this.cellIn(panel);
      if (!cell || this.inputs.has(cell)) continue;
      this.inputs.set(cell, new CellInput(cell, panel.content, this, this.services));
      cell.disposed.connect(this.detach, this);
    }
  }

  async run(): Promise<void> {
    const { content, sessionContext } = this.panel;
    const cell = this.cellIn(this.panel) as CodeCell | undefined;
    if (!cell) return;
    if (sessionContext.hasNoKernel) await this.takeTurn(cell, Promise.resolve(true));
    else
      await NotebookActions.runCells(
        content,
        [cell],
        sessionContext,
        undefined,
        this.services.translator,
      );
  }

  follows(cellId: string): boolean {
    return this.python.follows(cellId);
  }

  isBehind(cellId: string): boolean {
    const { python, runtime } = this;
    // In Run All the graph is about to run anew, and the cells above it have no use for its results.
    if (this.isDisposed || (python.queuedRuns > 0 && python.isAbove(cellId))) return false;
    return python.looksBefore(cellId).length > 0 || runtime.hasEffectsDue;
  }

  async catchUp(cellId: string): Promise<boolean> {
    const { python, runtime, panel } = this;
    if (!python.isAbove(cellId)) python.restoreResults();
    if (!this.isBehind(cellId)) return true;
    const stops = watchForStops(this.services.app, panel);
    const stopped = new Promise((resolve) => stops.signal.addEventListener('abort', resolve));
    python.waitingCells.next(python.waitingCells.value + 1);
    while (this.isBehind(cellId) && !stops.signal.aborted)
      await Promise.race([stopped, runtime.nextPause(), ...python.looksBefore(cellId)]);
    python.waitingCells.next(python.waitingCells.value - 1);
    stops.dispose();
    // With the kernel idle, the interrupt was meant for the graph.
    if (stops.signal.aborted && panel.sessionContext.session?.kernel?.status === 'idle')
      runtime.cancel(undefined, 'Interrupted.');
    return !stops.signal.aborted;
  }

  async takeTurn(
    cell: CodeCell,
    turn: Promise<boolean>,
    execute?: () => Promise<Reply>,
  ): Promise<Reply> {
    const { panel, python, services } = this;
    python.queuedRuns++;
    try {
      if (!(await turn)) {
        // A graph that was skipped still shows its results, live or saved.
        if (!cell.isDisposed) cell.model.executionState = 'idle';
        return replyOf({ status: 'aborted' });
      }
      if (this.isDisposed) return;
      this.lead.take();
      this.outputs.remember();
      return await runTurn({
        app: services.app,
        panel,
        python,
        cell,
        execute,
        evaluate: (signal) => this.evaluate(signal),
      });
    } finally {
      python.queuedRuns--;
      python.look(this.cellId);
      if (!this.isDisposed) this.outputs.restore();
    }
  }

  private async evaluate(signal: AbortSignal): Promise<string | undefined> {
    const { obstacle } = this.runtime.graph;
    const failures = obstacle ? [] : await this.runtime.run(signal);
    // The output area is about to be cleared, and may get an error.
    this.outputs.hold();
    return obstacle ?? summariseFailures(failures);
  }

  dispose(): void {
    if (this.isDisposed) return;
    this.isDisposed = true;
    this.disposed.emit();
    for (const cell of [...this.inputs.keys()]) this.detach(cell);
    this.outputs.dispose();
    this.runtime.dispose();
    this.python.dispose();
    this.releaseHosts();
    this.store.dispose();
    this.lead.dispose();
    this.sourceShown.complete();
    Signal.clearData(this);
  }

  /** Whoever runs a cell of this notebook is likely to come to the graph. */
  private onCellRun(_: unknown, { notebook }: { notebook: Notebook }): void {
    if (this.views.some(({ content }) => content === notebook)) prepareMaps(this.runtime.graph);
  }

  private detach(cell: Cell): void {
    this.inputs.get(cell)?.dispose();
    this.inputs.delete(cell);
  }

  private cellIn(panel: NotebookPanel): Cell | undefined {
    return panel.content.widgets.find((cell) => !cell.isDisposed && cell.model.id === this.cellId);
  }
}
