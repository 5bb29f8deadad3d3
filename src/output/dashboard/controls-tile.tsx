import { createRoot, type Root } from 'react-dom/client';
import { Subscription } from 'rxjs';
import { ROOT } from '../../document';
import type { Runtime } from '../../engine';
import { playerOf } from '../playback/player';
import type { Snapshot } from '../view';
import { kindOf, labelOf, textOf } from './control-kinds';
import { ControlView, type Pinned } from './control-view';
import { PlayBar } from './play-bar';
import type { Loan, Tile, TileHost } from './tile';

/** The inputs that are pinned beneath a graph, after the play bar if it is animated. */
export class ControlsTile implements Tile {
  readonly path = ROOT;
  readonly span = 'full';
  private pinned: Pinned[] = [];
  private isAnimated = false;
  private observed = new Subscription();
  private readonly roots = new Set<Root>();
  private readonly subscription = new Subscription();

  constructor(
    private readonly runtime: Runtime,
    private readonly host: TileHost,
  ) {}

  get hasResult(): boolean {
    return this.isAnimated || this.pinned.length > 0;
  }

  get snapshot(): Snapshot {
    const lines = this.pinned.map(
      ({ node, control }) =>
        `${labelOf(node, control)}: ${textOf(kindOf(node, control), node.inputs[control.input].value)}`,
    );
    const { length } = this.runtime.graph.timeline;
    if (this.isAnimated)
      lines.unshift(this.host.translate('An animation of %1 s. Run the cell to play it.', length));
    return { text: lines.join('\n') };
  }

  /** Follows the graph's records. */
  update(): void {
    const { runtime } = this;
    this.isAnimated = runtime.playhead.isAnimated.value;
    this.pinned = [...runtime.graph.nodes.values()].flatMap(({ id, controls }) => {
      const node = controls && runtime.node(id);
      return node
        ? controls.filter(({ input }) => input in node.inputs).map((control) => ({ node, control }))
        : [];
    });
    // A control needs its node's limits or choices, also before anything else needs the node.
    const before = this.observed;
    this.observed = new Subscription();
    for (const { node } of this.pinned) this.observed.add(runtime.observe(node.path));
    before.unsubscribe();
    for (const root of this.roots) this.render(root);
  }

  showIn(host: HTMLElement): Loan {
    const element = host.appendChild(document.createElement('div'));
    element.className = 'gc-Controls';
    // JupyterLab would take the arrow keys from a slider, and letters from a drop-down.
    element.addEventListener(
      'focusin',
      ({ target }) => ((target as HTMLElement).dataset.lmSuppressShortcuts = 'true'),
    );
    const root = createRoot(element);
    this.roots.add(root);
    this.render(root);
    const loan = new Subscription(() => {
      this.roots.delete(root);
      root.unmount();
      element.remove();
    });
    loan.add(playerOf(this.runtime).addView(element));
    this.subscription.add(loan);
    return loan;
  }

  async takePicture(): Promise<void> {}

  dispose(): void {
    this.observed.unsubscribe();
    this.subscription.unsubscribe();
  }

  private render(root: Root): void {
    const { runtime, host } = this;
    root.render(
      <>
        {this.isAnimated && (
          <PlayBar runtime={runtime} translate={(...text) => host.translate(...text)} />
        )}
        {this.pinned.map((pinned, index) => (
          <ControlView key={index} runtime={runtime} {...pinned} />
        ))}
      </>,
    );
  }
}
