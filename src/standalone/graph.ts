import '../../style/standalone.css';
import { Graph, MemoryStore, type Layout } from '../document';
import { GlobalScope, ResultCache, Runtime, type Hosts, type Registry } from '../engine';
import { pictureOf } from '../output';
import { Dashboard, type Loan, type Tile } from '../output/dashboard';
import { element } from '../output/view';
import { createBrowserSqlHost } from '../sql';

const globals = new GlobalScope();
const cache = new ResultCache();

export const untranslated = (text: string, ...values: unknown[]): string =>
  text.replace(/%(\d)/g, (_, n) => String(values[n - 1]));

/** One graph of a page that is not JupyterLab: its engine, and its dashboard in an element. */
export class StandaloneGraph {
  readonly runtime: Runtime;
  readonly dashboard: Dashboard;
  private readonly sql = createBrowserSqlHost();
  private readonly places = new Map<Tile, { node: HTMLElement; loan: Loan }>();

  constructor(
    private readonly holder: HTMLElement,
    { source, layout, registry }: { source: string; layout?: Layout; registry: Registry },
    given: Hosts,
  ) {
    const setting = (name: string): unknown => given.setting?.(name);
    this.runtime = new Runtime({
      store: new MemoryStore(Graph.parse(source), layout),
      hosts: { ...given, globals, sql: this.sql, pictureOf: (value) => pictureOf(value, setting) },
      registry,
      cache,
    });
    this.dashboard = new Dashboard(this.runtime, {
      setting,
      translate: untranslated,
      resultChanged: () => this.show(),
      pictureChanged: () => undefined,
    });
    this.dashboard.follow();
  }

  dispose(): void {
    this.dashboard.dispose();
    this.runtime.dispose();
    this.sql.dispose();
    this.holder.remove();
  }

  /** Moves no view that is already in its place, since that would end a drag in it. */
  private show(): void {
    const { holder, places } = this;
    const { tiles } = this.dashboard;
    for (const [tile, { node, loan }] of places) {
      if (tiles.includes(tile)) continue;
      loan.unsubscribe();
      node.remove();
      places.delete(tile);
    }
    tiles.forEach((tile, index) => {
      const node = places.get(tile)?.node ?? element('div', 'gc-Tile');
      node.dataset.span = tile.span;
      if (holder.children[index] !== node)
        holder.insertBefore(node, holder.children[index] ?? null);
      if (!places.has(tile)) places.set(tile, { node, loan: tile.showIn(node) });
    });
  }
}
