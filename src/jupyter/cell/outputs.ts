import type { CodeCellModel, ICodeCellModel } from '@jupyterlab/cells';
import { JSONExt } from '@lumino/coreutils';
import { Subject, type Subscription } from 'rxjs';
import { GraphTile } from '../../editor/graph-tile';
import type { Runtime } from '../../engine';
import { bundleOf, placeOf } from '../../output/bundle';
import { Dashboard, type Loan, type Tile } from '../../output/dashboard';
import { markedWarnings } from '../../output/dashboard/earlier';
import { WarningList } from '../../output/dashboard/warning-list';
import { EditorWidget } from '../editor/widget';
import type { LabServices } from '../services';
import { savedOutputsOf, type SavedOutput } from './earlier';
import type { Lead } from './lead';

/** Pictures wait this long after the last change, so that a drag takes none. */
const SETTLE_MILLISECONDS = 600;
/** A save waits at most this long for pictures. */
const SAVE_WAIT_MILLISECONDS = 30_000;

/** Keeps a live graph's dashboard in the cell's real outputs, each with its picture beside it. */
export class CellOutputs {
  /** A saved output listens to this, to become live. */
  readonly tilesChanged = new Subject<void>();
  private readonly dashboard: Dashboard;
  private readonly subscription: Subscription;
  private readonly graphPicture: Tile;
  private timer?: number;
  private pictures: Promise<void> = Promise.resolve();
  /** The results that the cell had before the graph was live. */
  private saved = new Map<string, SavedOutput>();
  private held = false;
  private isBehind = false;
  private isFailing = false;

  constructor(
    private readonly runtime: Runtime,
    private model: ICodeCellModel,
    private readonly lead: Lead,
    private readonly services: LabServices,
  ) {
    const trans = services.translator.load('graphcell');
    this.remember();
    this.dashboard = new Dashboard(runtime, {
      setting: (name) => services.setting(name),
      translate: (text, ...values) => trans.__(text, ...values),
      earlier: (path) => this.saved.get(path),
      showSettings: (...asked) => EditorWidget.showSettings(runtime, ...asked),
      resultChanged: () => this.write(),
      pictureChanged: () => this.takePicturesSoon(),
    });
    this.subscription = runtime.busy.subscribe((busy) => !busy && this.onSettled());
    this.graphPicture = new GraphTile(runtime);
    this.subscription.add(lead.changed.subscribe(() => this.write()));
    this.dashboard.follow();
  }

  bind(model: ICodeCellModel): void {
    this.model = model;
  }

  /** Puts a tile's live view in an element. Gives `undefined` while the graph has not run. */
  showIn(host: HTMLElement, path: string): Loan | undefined {
    return this.dashboard.tiles.find((tile) => tile.path === path)?.showIn(host);
  }

  /** Notes the saved results, before a run clears them. With no kernel it already has. */
  remember(): void {
    if (!this.runtime.live.value && this.model.outputs.length > 0)
      this.saved = savedOutputsOf(this.model);
  }

  /** Leaves the output area alone until `restore`, while the kernel has it. */
  hold(): void {
    this.held = true;
  }

  restore(): void {
    if (this.held && !this.runtime.live.value) this.putBackSaved();
    this.held = false;
    this.write();
  }

  /** After a run that failed before the graph started. */
  private putBackSaved(): void {
    if (this.model.isDisposed || savedOutputsOf(this.model).size > 0) return;
    for (const [path, saved] of this.saved) {
      const warnings = new WarningList();
      const isOut = this.runtime.graph.nodes.has(path);
      warnings.update(isOut ? markedWarnings(path, saved) : saved.warnings);
      this.model.outputs.add({
        output_type: 'display_data',
        ...bundleOf({ ...saved, path, warnings }),
      });
    }
  }

  /** Brings the pictures up to date now. */
  async flush(): Promise<void> {
    const { outputs } = this.model;
    // A frame may have brought the first warning, or taken the last. Cleared outputs stay cleared.
    if (this.runtime.playhead.isFrame && outputs.length > 0) this.write();
    let timer: number | undefined;
    const patience = new Promise(
      (resolve) => (timer = window.setTimeout(resolve, SAVE_WAIT_MILLISECONDS)),
    );
    await Promise.race([this.takePictures(), patience]);
    clearTimeout(timer);
  }

  dispose(): void {
    this.subscription.unsubscribe();
    clearTimeout(this.timer);
    this.dashboard.dispose();
    this.tilesChanged.complete();
  }

  private get isWritable(): boolean {
    return (
      this.runtime.live.value &&
      !this.held &&
      !this.model.isDisposed &&
      !this.subscription.closed &&
      this.lead.isMine
    );
  }

  private get tiles(): Tile[] {
    const showsGraph = this.services.setting('graphPicture') === true;
    return [...this.dashboard.tiles, ...(showsGraph ? [this.graphPicture] : [])];
  }

  /** Makes our outputs in the cell match the tiles. Others, such as a traceback, stay. */
  private write(): void {
    this.tilesChanged.next();
    if (!this.isWritable || this.isBehind) return;
    const { outputs } = this.model;
    const { tiles } = this;
    let next = 0;
    for (let index = 0; index < outputs.length; index++) {
      const { path } = placeOf(outputs.get(index));
      if (path === undefined) continue;
      if (path === tiles[next]?.path) next++;
      else {
        const { length } = outputs;
        this.remove(index--);
        // During an edit of the source, the list hears of a removal only once that edit has ended.
        this.isBehind = outputs.length === length;
        if (this.isBehind) return queueMicrotask(() => ((this.isBehind = false), this.write()));
      }
    }
    for (const tile of tiles.slice(next))
      outputs.add({ output_type: 'display_data', ...bundleOf(tile) });
    this.takePicturesSoon();
  }

  /** JupyterLab's own `outputs.remove` leaves any output but the first in the saved file. */
  private remove(index: number): void {
    this.model.sharedModel.updateOutputs(index, index + 1, []);
  }

  private takePicturesSoon(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(
      () => void (this.isMidGesture ? this.takePicturesSoon() : this.takePictures()),
      SETTLE_MILLISECONDS,
    );
  }

  /** The picture of a map in the kernel costs a scan, which a pause in a drag is not worth. */
  private get isMidGesture(): boolean {
    const nodes = [...this.runtime.model.nodes.values()];
    return (
      nodes.some(({ isPreviewed }) => isPreviewed) &&
      nodes.some(({ status }) => status.value.ranOn === 'kernel')
    );
  }

  private takePictures(): Promise<void> {
    clearTimeout(this.timer);
    this.pictures = this.pictures.then(async () => {
      for (const tile of this.tiles) {
        if (!this.runtime.live.value || !this.lead.isMine) return;
        await tile.takePicture();
        this.savePicture(tile);
      }
    });
    return this.pictures;
  }

  /** Only where the output still is: outputs that the user cleared stay cleared. */
  private savePicture(tile: Tile): void {
    if (!this.isWritable) return;
    const { outputs } = this.model;
    const bundle = bundleOf(tile);
    for (let index = 0; index < outputs.length; index++) {
      const output = outputs.get(index);
      if (placeOf(output).path === tile.path && !JSONExt.deepEqual(output.data, bundle.data))
        output.setData(bundle);
    }
  }

  private onSettled(): void {
    // JupyterLab marks a cell that was edited after its run, but a live graph has followed its edits.
    if (this.isWritable) (this.model as CodeCellModel).isDirty = false;
    const wasFailing = this.isFailing;
    this.isFailing = this.runtime.failures.length > 0;
    if (this.isFailing || !wasFailing || !this.isWritable) return;
    // The traceback of a run goes once the live graph no longer fails.
    const { outputs } = this.model;
    for (let index = outputs.length - 1; index >= 0; index--) {
      if (outputs.get(index).type === 'error') this.remove(index);
    }
  }
}
