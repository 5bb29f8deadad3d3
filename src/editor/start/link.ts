// Puts one Link Views node between a graph's tables and its views, or takes it out again.
import {
  addEdge,
  mapEdges,
  printPort,
  removeNodes,
  setInput,
  type Edge,
  type Graph,
  type Port,
} from '../../document';
import { addOperator, dependentsOf, upstreamOf, type GraphNode, type Model } from '../../engine';
import { LINK_SLOTS } from '../../operators/selection';

const LINK = 'LinkViewsOp';
/** The inputs by which a node takes the rows that it passes on or draws. */
const ROWS = /^(data|left|right|geojson)$/;

const out = (path: string, name: string): Port => ({ path, side: 'out', name });
const par = (path: string, name: string): Port => ({ path, side: 'par', name });

export const linkNodeOf = ({ nodes }: Model): GraphNode | undefined =>
  [...nodes.values()].find(({ record }) => record.type === LINK);

const isView = ({ inputs, outputs, record }: GraphNode): boolean =>
  !record.bypass && record.type !== LINK && 'selection' in inputs && 'selection' in outputs;

/** The maps and charts that are shown, and not linked yet. */
export function unlinkedViews(model: Model): GraphNode[] {
  const { graph, nodes } = model;
  const isLink = ({ to }: Edge): boolean => graph.nodes.get(to.path)?.type === LINK;
  return [...nodes.values()].filter(
    (node) =>
      isView(node) &&
      !graph.edgesFrom(node.path).some(isLink) &&
      [...dependentsOf(model, node.path)].some((path) => graph.nodes.get(path)?.type === 'OutOp'),
  );
}

/** The edges that bring rows to a view, or to the nodes that serve it alone. The nearest come first. */
function branchOf({ graph }: Model, view: string): { edges: Edge[]; own: Set<string> } {
  const own = new Set([view]);
  const edges: Edge[] = [];
  for (const path of own)
    for (const edge of graph.edgesInto(path)) {
      if (ROWS.test(edge.to.name)) edges.push(edge);
      const isOwn = graph.edgesFrom(edge.from.path).every(({ to }) => own.has(to.path));
      if (isOwn && edge.from.name !== 'selection') own.add(edge.from.path);
    }
  return { edges, own };
}

/**
 * Where a view is filtered: where it parts from the other views, so that its own steps see only
 * the selected rows. A view that shares nothing with them is filtered last.
 */
function entriesOf(model: Model, view: string, shared: ReadonlySet<string>): Edge[] {
  const { edges, own } = branchOf(model, view);
  const parting = edges.find(
    ({ from }) =>
      !own.has(from.path) &&
      [from.path, ...upstreamOf(model, from.path)].some((path) => shared.has(path)),
  );
  // A map's later layers are drawn on top, and the first are mostly its background.
  const last = edges.findLast(({ to }) => to.path === view || 'layer' in outputsAt(model, to));
  const port = (parting ?? last)?.from;
  return port ? edges.filter(({ from }) => printPort(from) === printPort(port)) : [];
}

const outputsAt = ({ nodes }: Model, { path }: Port) => nodes.get(path)?.outputs ?? {};

/**
 * A layer of totals whose places were joined on, such as flights by airport, cannot select by area
 * in the shared table. It selects by the key of the totals.
 */
function withSelectBy(model: Model, graph: Graph, view: string): Graph {
  const { own } = branchOf(model, view);
  return model.graph.edgesInto(view).reduce((edited, { from }) => {
    const layer = model.nodes.get(from.path);
    if (!layer?.inputs.selectBy || layer.record.inputs.selectBy) return edited;
    const before = [...upstreamOf(model, layer.path)].filter((path) => own.has(path));
    const [join, group] = ['JoinOp', 'GroupByOp'].map((wanted) =>
      before.map((path) => model.graph.nodes.get(path)).find((node) => node?.type === wanted),
    );
    const [key, another] = [group?.inputs.keys ?? []].flat();
    const isKept = [join?.inputs.leftKeys ?? join?.inputs.rightKeys].flat().includes(key);
    return key && !another && isKept ? setInput(edited, layer.path, 'selectBy', key) : edited;
  }, graph);
}

export interface Linked {
  readonly graph: Graph;
  /** The Link Views node. */
  readonly path: string;
  readonly views: readonly string[];
}

/** Links the views that are not linked yet. `among` limits that to some, which then get a node of their own. */
export function linkViews(model: Model, among?: ReadonlySet<string>): Linked {
  const existing = among ? undefined : linkNodeOf(model);
  const candidates = unlinkedViews(model).filter(({ path }) => among?.has(path) ?? true);
  const entries = candidates.flatMap(({ path }) => {
    const others = [...candidates, existing].flatMap((node) =>
      node && node.path !== path ? [...upstreamOf(model, node.path)] : [],
    );
    const edges = entriesOf(model, path, new Set(others));
    return edges.length > 0 ? { view: path, edges, from: edges[0].from } : [];
  });
  if (entries.length < (existing || among ? 1 : 2))
    throw new Error(
      existing
        ? 'Every map and chart is linked already.'
        : 'Linking needs two or more maps or charts, each with a table and an Out node.',
    );
  const uses = (port: Port): number =>
    entries.filter(({ from }) => printPort(from) === printPort(port)).length;
  const main =
    (existing && model.edgesInto(existing, 'data')[0]?.from) ??
    entries.map(({ from }) => from).reduce((best, port) => (uses(port) > uses(best) ? port : best));
  const added = existing
    ? { graph: model.graph, path: existing.path }
    : addOperator(model, LINK, { name: 'link' });
  const { path } = added;
  const wired = [...model.graph.edgesInto(path), ...model.graph.edgesFrom(path)];
  const free = LINK_SLOTS.filter(
    (slot) =>
      !wired.some(({ from, to }) => (to.path === path ? to : from).name.endsWith(String(slot))),
  );
  if (entries.length > free.length)
    throw new Error(
      `One Link Views node takes ${LINK_SLOTS.length} views. Bypass some, or move them to another graph.`,
    );
  let graph = addEdge(added.graph, { from: main, to: par(path, 'data') });
  for (const [at, { view, edges, from }] of entries.entries()) {
    const slot = free[at];
    const isEntry = ({ from: source, to }: Edge): boolean =>
      printPort(source) === printPort(from) &&
      edges.some((edge) => printPort(edge.to) === printPort(to));
    graph = mapEdges(graph, (edge) =>
      isEntry(edge) ? { ...edge, from: out(path, `view${slot}`) } : edge,
    );
    // A view that was made from the link's own rows needs only to be spared its own selection.
    if (printPort(from) !== printPort(main) && from.path !== path)
      graph = addEdge(graph, { from, to: par(path, `table${slot}`) });
    graph = addEdge(graph, { from: out(view, 'selection'), to: par(path, `selection${slot}`) });
    graph = withSelectBy(model, graph, view);
  }
  return { graph, path, views: entries.map(({ view }) => view) };
}

/** Removes a Link Views node, and gives each node after it the unfiltered table. */
export function unlinkViews(model: Model, link: GraphNode): Graph {
  const sourceOf = (output: string): Port | undefined =>
    (model.edgesInto(link, output.replace('view', 'table'))[0] ?? model.edgesInto(link, 'data')[0])
      ?.from;
  const graph = mapEdges(model.graph, (edge) => {
    const from = edge.from.path === link.path ? sourceOf(edge.from.name) : edge.from;
    return from && { ...edge, from };
  });
  return removeNodes(graph, [link.path]);
}
