// Questions about a graph's shape. Edges, references and containers' ports all count as dependencies.
import { getParentPath, printPort, ROOT, type Edge } from '../document';
import { vertexKey, type Model, type Vertex } from './model';

interface Wiring {
  readonly vertices: Map<string, Vertex>;
  readonly before: Map<string, string[]>;
  readonly after: Map<string, string[]>;
}

/** By the model's `changes`, so that it is made once for each state of a graph. */
const wirings = new WeakMap<Model, { changes: number; wiring: Wiring }>();

function wiringOf(model: Model): Wiring {
  const known = wirings.get(model);
  if (known?.changes === model.changes) return known.wiring;
  const all = [...model.nodes.values()].flatMap((node) => [
    { node },
    ...model.boundInputs(node).map((input) => ({ node, input })),
  ]);
  const wiring: Wiring = {
    vertices: new Map(all.map((vertex) => [vertexKey(vertex), vertex])),
    before: new Map(),
    after: new Map(),
  };
  for (const [key, vertex] of wiring.vertices) {
    const dependencies = model.dependenciesOf(vertex);
    wiring.before.set(key, dependencies.map(vertexKey));
    for (const dependency of dependencies) {
      const source = vertexKey(dependency);
      wiring.vertices.set(source, dependency);
      const dependents = wiring.after.get(source);
      if (dependents) dependents.push(key);
      else wiring.after.set(source, [key]);
    }
  }
  wirings.set(model, { changes: model.changes, wiring });
  return wiring;
}

function reachVertices(
  model: Model,
  paths: readonly string[],
  direction: 'before' | 'after',
): Vertex[] {
  const wiring = wiringOf(model);
  const starts = new Set(paths);
  const keys = new Set(
    [...wiring.vertices].filter(([, { node }]) => starts.has(node.path)).map(([key]) => key),
  );
  for (const key of keys) for (const next of wiring[direction].get(key) ?? []) keys.add(next);
  return [...keys]
    .flatMap((key) => wiring.vertices.get(key) ?? [])
    .filter(({ node }) => !starts.has(node.path));
}

const pathsOf = (vertices: Vertex[]): Set<string> => new Set(vertices.map(({ node }) => node.path));
const reach = (...args: Parameters<typeof reachVertices>): Set<string> =>
  pathsOf(reachVertices(...args));

/** As `downstreamOf`, less the nodes whose outputs do not depend on it, such as the Meta that it feeds back to. */
export const dependentsOf = (model: Model, path: string): Set<string> =>
  pathsOf(reachVertices(model, [path], 'after').filter(({ input }) => input === undefined));

export const upstreamOf = (model: Model, path: string): Set<string> =>
  reach(model, [path], 'before');
export const downstreamOf = (model: Model, path: string): Set<string> =>
  reach(model, [path], 'after');

/** The nodes that compute, in groups that each depend only on earlier groups. Those in a cycle are left out. */
export function layersOf(model: Model): string[][] {
  const { vertices, before, after } = wiringOf(model);
  const waiting = new Map([...before].map(([key, sources]) => [key, sources.length]));
  const levels = new Map<string, number>();
  const ready = [...waiting.keys()].filter((key) => waiting.get(key) === 0);
  const layers: string[][] = [];
  for (const key of ready) {
    const { node, input } = vertices.get(key) as Vertex;
    let level = levels.get(key) ?? 0;
    if (input === undefined && !node.passive) (layers[level++] ??= []).push(node.path);
    for (const next of after.get(key) ?? []) {
      levels.set(next, Math.max(level, levels.get(next) ?? 0));
      waiting.set(next, (waiting.get(next) ?? 0) - 1);
      if (waiting.get(next) === 0) ready.push(next);
    }
  }
  return layers;
}

/** The nodes that compute something which no sink, and no output of the graph, needs. */
export function unusedNodes(model: Model): string[] {
  const nodes = [...model.nodes.values()];
  const ends = nodes.filter(
    ({ operatorClass, record, path }) =>
      operatorClass?.sink || (record.type === 'GraphOutputOp' && getParentPath(path) === ROOT),
  );
  const used = reach(
    model,
    ends.map(({ path }) => path),
    'before',
  );
  return nodes
    .filter((node) => !node.passive && !ends.includes(node) && !used.has(node.path))
    .map(({ path }) => path);
}

/** Groups of nodes that compute the same: one type, with equal values and the same sources. */
export function duplicateNodes(model: Model): string[][] {
  const groups = new Map<string, string[]>();
  for (const node of model.nodes.values()) {
    if (node.passive || node.operatorClass?.sink) continue;
    const inputs = model.boundInputs(node).map((name) => {
      const sources = model.edgesInto(node, name).map(({ from }) => printPort(from));
      return [
        name,
        node.tracksOf(name).map(({ keys, keyframes }) => [keys, keyframes]),
        sources.length > 0 ? sources : node.constants.get(name)?.token,
        model.referencedPorts(node, name),
      ];
    });
    const key = JSON.stringify([node.record.type, node.record.customInputs, inputs]);
    const group = groups.get(key);
    if (group) group.push(node.path);
    else groups.set(key, [node.path]);
  }
  return [...groups.values()].filter(({ length }) => length > 1);
}

/** The references written in code, SQL, JSON and expressions, as edges into the inputs that hold them. */
export function referenceEdges(model: Model): Edge[] {
  return [...model.nodes.values()].flatMap((node) =>
    [...node.constants].flatMap(([name, { references }]) =>
      references.length === 0
        ? []
        : model
            .referencedPorts(node, name)
            .map((from) => ({ from, to: { path: node.path, side: 'par' as const, name } })),
    ),
  );
}
