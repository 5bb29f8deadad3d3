import { getParentPath, mapEdges, printPort, type Graph, type Port } from '../../document';
import type { Model } from '../../engine';
import { draftOf, withPreferences } from '../building';
import type { Editor } from '../editor';
import { makeRoom, placeNew } from '../layout/arrange';
import { addChain, type Step } from '../start/starter';

/** Whether some node after a port has a column's name among its settings, or in its code. */
export function isUsedAfter({ graph }: Model, port: Port, column: string): boolean {
  const after = new Set(readersOf(graph, port).map(({ to }) => to.path));
  for (const path of after)
    for (const { to } of graph.edgesFrom(path))
      if (!/^selection\d/.test(to.name)) after.add(to.path);
  // An Accessor comes in from the side.
  const aside = [...after].flatMap((path) => graph.edgesInto(path).map(({ from }) => from.path));
  const code = aside.filter((path) => graph.nodes.get(path)?.type === 'AccessorOp');
  const word = column.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  const pattern = new RegExp(`(?<![\\p{L}\\p{N}_])${word}(?![\\p{L}\\p{N}_])`, 'u');
  const mentions = (value: unknown): boolean =>
    typeof value === 'string'
      ? pattern.test(value)
      : typeof value === 'object' && Object.values(value ?? {}).some(mentions);
  return [...after, ...code].some((path) => mentions(graph.nodes.get(path)?.inputs));
}

const readersOf = (graph: Graph, port: Port) =>
  graph.edgesFrom(port.path).filter(({ from }) => printPort(from) === printPort(port));

/**
 * Adds nodes after a port, as one undo step, and selects the last that is no Out. `inChain` puts
 * them before whatever read the port. Otherwise they are a branch.
 */
export function attach(
  editor: Editor,
  port: Port,
  steps: readonly Step[],
  inChain: boolean,
): string {
  const before = editor.runtime.graph;
  const { graph, end, paths } = addChain(
    before,
    port,
    steps.map((step) => ({ ...step, inputs: withPreferences(editor, step.type, step.inputs) })),
  );
  const moved = inChain ? readersOf(before, port) : [];
  const draft = draftOf(
    editor,
    mapEdges(graph, (edge) =>
      inChain && printPort(edge.from) === printPort(port) && edge.to.path !== paths[0]
        ? { ...edge, from: end }
        : edge,
    ),
  );
  const container = getParentPath(port.path);
  let layout = editor.layout;
  const { x = 0, y = 0 } = layout.nodes[port.path] ?? {};
  const [nearest] = moved
    .filter(({ to }) => layout.nodes[to.path]?.x > x)
    .sort((a, b) => layout.nodes[a.to.path].x - layout.nodes[b.to.path].x);
  if (nearest) {
    layout = { ...layout, nodes: { ...layout.nodes, [end.path]: { x, y } } };
    layout = makeRoom(draft, layout, end.path, nearest);
  }
  const nodes = { ...layout.nodes, ...placeNew(draft, layout, container) } as typeof layout.nodes;
  editor.apply({ graph: draft.graph, layout: { ...layout, nodes } });
  const path = paths[steps.findLastIndex(({ type }) => type !== 'OutOp')];
  editor.reveal(path);
  editor.say(editor.t('Added %1', paths.join(', ')));
  return path;
}
