import { Subscription } from 'rxjs';
import { createOutputView } from '..';
import { requestOf, type GraphNode, type Runtime, type Warning } from '../../engine';
import { Note } from '../../operators/output';
import { Unavailable } from '../../operators/saved';
import { pointerOf } from '../../operators/values/mouse';
import { playerOf } from '../playback/player';
import { shownViews } from '../shown';
import { element, UNSEEN_WIDTH, type OutputContext, type OutputView, type Snapshot } from '../view';
import { earlierNode, markedWarnings, type Earlier } from './earlier';
import { reach, scansOf } from './reach';
import { saveInput } from './save-input';
import type { Loan, Tile, TileHost } from './tile';
import { WarningList } from './warning-list';

const SHARES: Record<string, number> = { 'two thirds': 2 / 3, half: 1 / 2, third: 1 / 3 };

/** A view, and the notice above it while its node has failed. */
interface Slot {
  readonly view: OutputView;
  readonly notice: HTMLElement;
  /** For the saved result, while the view has had none. */
  readonly saved: HTMLElement;
  isLent?: boolean;
}

/** The views of one Out node. The first outlives its place in the page, and gives the pictures. */
export class OutTile implements Tile {
  snapshot?: Snapshot;
  span = 'full';
  readonly warnings = new WarningList();

  private readonly slots: Slot[] = [];
  private readonly subscription = new Subscription();
  private shown?: { value: unknown };
  private failure?: string;
  private isPictureCurrent = false;
  /** The last result that was pictured, here or before the notebook was opened. */
  private earlier?: Earlier;
  /** Whether that stands in for a result that failed. */
  private keepsEarlier = false;

  constructor(
    readonly node: GraphNode,
    private readonly runtime: Runtime,
    private readonly host: TileHost,
  ) {
    this.earlier = host.earlier?.(node.path);
    shownViews.set(node, this.addSlot().view);
  }

  get path(): string {
    return this.node.path;
  }

  get hasResult(): boolean {
    return this.shown !== undefined || this.failure !== undefined;
  }

  /** The mark and the warnings of an earlier result that stands in. */
  get earlierWarnings(): Warning[] {
    return this.keepsEarlier && this.earlier ? markedWarnings(this.path, this.earlier) : [];
  }

  follow(): void {
    const { status, inputs } = this.node;
    for (const source of [status, ...Object.values(inputs)])
      this.subscription.add(source.subscribe(() => this.update()));
  }

  showIn(host: HTMLElement): Loan {
    const slot = this.slots[0].isLent ? this.addSlot() : this.slots[0];
    slot.isLent = true;
    host.append(slot.notice, slot.view.node, slot.saved);
    const loan = new Subscription(() => {
      slot.isLent = false;
      for (const part of [slot.notice, slot.view.node, slot.saved]) part.remove();
      if (slot !== this.slots[0]) this.slots.splice(this.slots.indexOf(slot), 1)[0].view.dispose();
    });
    loan.add(this.warnings.showIn(host));
    loan.add(this.showScansIn(slot.view.node));
    loan.add(playerOf(this.runtime).addView(slot.view.node));
    this.subscription.add(loan);
    return loan;
  }

  async takePicture(): Promise<void> {
    if (this.isPictureCurrent || !this.hasResult) return;
    this.isPictureCurrent = true;
    if (this.failure) return;
    try {
      const warnings = this.warnings.value;
      const snapshot = await this.slots[0].view.snapshot();
      if (this.failure) return;
      this.snapshot = snapshot;
      this.earlier = { snapshot, warnings };
    } catch (error) {
      this.snapshot = {
        text: this.host.translate('No picture could be taken. %1', (error as Error).message),
      };
    }
  }

  dispose(): void {
    this.subscription.unsubscribe();
    if (shownViews.get(this.node) === this.slots[0].view) shownViews.delete(this.node);
    this.slots[0].view.dispose();
  }

  /** As an attribute, since a view replaces what is in its node. */
  private showScansIn(node: HTMLElement): Subscription {
    return scansOf(this.node).subscribe((count) => {
      node.ariaBusy = count > 0 ? 'true' : null;
      if (count > 0) node.dataset.preparing = this.host.translate('Preparing to follow…');
      else delete node.dataset.preparing;
    });
  }

  private update(): void {
    const { state, error, culprit } = this.node.status.value;
    if (state === 'idle' || state === 'running') return;
    const failure =
      state === 'ok' ? undefined : this.host.translate('%1 failed: %2', culprit, error);
    const { span } = this.node.inputs;
    const value = this.value();
    const isNew = !failure && !(this.shown && Object.is(this.shown.value, value));
    if (!isNew && failure === this.failure && span.value === this.span) return;
    const isFrame = this.hasResult && this.runtime.playhead.isFrame;
    this.failure = failure;
    this.span = span.value as string;
    if (isNew) this.shown = { value };
    // A reader who lacks the data cannot make the picture again. After a bad edit its author can.
    const lacksSource = (): boolean =>
      this.runtime.failures.some(({ cause }) => cause instanceof Unavailable);
    this.keepsEarlier = Boolean(failure && this.earlier && (!this.shown || lacksSource()));
    if (failure) this.snapshot = this.keepsEarlier ? this.earlier?.snapshot : { text: failure };
    for (const slot of this.slots) this.fill(slot, isNew);
    this.isPictureCurrent = false;
    // A frame leaves the document alone. Saving it takes the picture of the frame in view.
    if (!isFrame) this.host.resultChanged();
  }

  private value(): unknown {
    const { vis, heading, text } = this.node.inputs;
    if (vis) return vis.value;
    const [note, shown] = [new Note(heading.value, text.value), this.shown?.value as Note];
    return shown?.heading === note.heading && shown.text === note.text ? shown : note;
  }

  private fill({ view, notice, saved }: Slot, withValue: boolean): void {
    const { culprit } = this.node.status.value;
    const request = requestOf(this.runtime.model, culprit);
    notice.textContent = request ? `${culprit}: ${request.text}` : (this.failure ?? '');
    notice.classList.toggle('gc-mod-unfilled', request !== undefined);
    notice.hidden = !this.failure;
    const earlier = this.keepsEarlier && !this.shown && this.earlier;
    saved.replaceChildren(...(earlier ? [earlierNode(earlier)] : []));
    if (withValue && this.shown) view.update(this.shown.value);
  }

  private addSlot(): Slot {
    const { node, runtime, host } = this;
    const isFirst = this.slots.length === 0;
    const context: OutputContext = {
      path: this.path,
      get pictureWidth() {
        return Math.round(UNSEEN_WIDTH * (SHARES[node.inputs.span.value as string] ?? 1));
      },
      setting: <T>(name: string, fallback: T) => (host.setting(name) ?? fallback) as T,
      preview: (path, input, value) => runtime.preview(path, input, value),
      commit: (path, input, value) => saveInput(runtime, path, input, value),
      reach: (path, input, offer) => reach(runtime, path, input, offer),
      showSettings: host.showSettings?.bind(host, node),
      changed: () => {
        if (!isFirst) return;
        this.isPictureCurrent = false;
        if (!runtime.playhead.isFrame) host.pictureChanged();
      },
    };
    const notice = document.createElement('div');
    notice.className = 'gc-OutputFailure';
    notice.setAttribute('role', 'status');
    const slot = {
      view: createOutputView(context),
      notice,
      saved: element('div', 'gc-EarlierPlace'),
    };
    slot.view.node.addEventListener('pointermove', ({ clientX, clientY }) => {
      const { x, y } = slot.view.node.getBoundingClientRect();
      pointerOf(runtime.hosts).next({ x: clientX - x, y: clientY - y });
    });
    this.slots.push(slot);
    this.fill(slot, true);
    return slot;
  }
}
