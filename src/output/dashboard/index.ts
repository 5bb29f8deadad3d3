import { merge, type Subscription } from 'rxjs';
import '../../../style/dashboard.css';
import { prepareMaps } from '..';
import type { GraphNode, Runtime } from '../../engine';
import { isOutput } from '../../operators/output';
import { ControlsTile } from './controls-tile';
import { OutTile } from './out-tile';
import type { Tile, TileHost } from './tile';
import { WarningsTile } from './warnings-tile';

export type { Loan, Tile, TileHost } from './tile';

/** Whether a node's result leaves the canvas. */
const isSeen = ({ operatorClass, record }: GraphNode): boolean =>
  !record.bypass && Boolean(operatorClass?.sink || record.controls?.length);

/** What a live graph shows beneath itself: its controls, its Out nodes in line order, and warnings. */
export class Dashboard {
  private readonly controls: ControlsTile;
  private outs: OutTile[] = [];
  private readonly warnings = new WarningsTile();
  private hasUntoldWarnings = false;
  private subscription?: Subscription;

  constructor(
    private readonly runtime: Runtime,
    private readonly host: TileHost,
  ) {
    this.controls = new ControlsTile(runtime, host);
  }

  /** Those that have something to show. */
  get tiles(): Tile[] {
    return [this.controls, ...this.outs, this.warnings].filter(({ hasResult }) => hasResult);
  }

  /** Starts to follow the graph, and to call the host. */
  follow(): void {
    const { live, changed, playhead, busy } = this.runtime;
    this.subscription = merge(live, changed, playhead.isAnimated).subscribe(() =>
      this.matchGraph(),
    );
    this.subscription.add(busy.subscribe((isBusy) => !isBusy && this.matchWarnings()));
  }

  dispose(): void {
    this.subscription?.unsubscribe();
    for (const tile of [this.controls, ...this.outs.splice(0), this.warnings]) tile.dispose();
  }

  private matchWarnings(): void {
    const { runtime, host, outs, warnings } = this;
    if (!runtime.live.value) return;
    const changes = outs.map((tile) =>
      tile.warnings.update([...tile.earlierWarnings, ...runtime.warningsOf([tile.node])]),
    );
    const all = [
      ...outs.flatMap((tile) => tile.earlierWarnings),
      ...runtime.warningsOf([...runtime.model.nodes.values()].filter(isSeen)),
    ];
    const shown = outs.flatMap((tile) => tile.warnings.value);
    changes.push(warnings.update(all, shown));
    this.hasUntoldWarnings ||= changes.includes(true);
    // A frame leaves the document alone.
    if (!this.hasUntoldWarnings || runtime.playhead.isFrame) return;
    this.hasUntoldWarnings = false;
    host.resultChanged();
  }

  private matchGraph(): void {
    const { runtime, host, outs: before } = this;
    if (!runtime.live.value) return;
    prepareMaps(runtime.graph);
    const shownBefore = this.tiles;
    this.controls.update();
    this.outs = [...runtime.graph.nodes.values()]
      .filter(({ type, bypass }) => isOutput(type) && !bypass)
      .flatMap(({ id }) => runtime.node(id) ?? [])
      .map((node) => before.find((tile) => tile.node === node) ?? new OutTile(node, runtime, host));
    for (const tile of before) if (!this.outs.includes(tile)) tile.dispose();
    for (const tile of this.outs) if (!before.includes(tile)) tile.follow();
    const { tiles } = this;
    if (
      tiles.length !== shownBefore.length ||
      tiles.some((tile, index) => tile !== shownBefore[index])
    )
      host.resultChanged();
    else if (this.controls.hasResult) host.pictureChanged();
  }
}
