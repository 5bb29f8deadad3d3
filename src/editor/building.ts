// Gestures that add nodes and edges.
import {
  getBaseName,
  printPort,
  removeEdges,
  type Edge,
  type Graph,
  type JsonObject,
  type Port,
} from '../document';
import {
  addOperator,
  connect,
  connectionProblem,
  labelOf,
  ListField,
  Model,
  type GraphNode,
  type SomeField,
} from '../engine';
import type { Editor, MenuItem } from './editor';
import { placeNew } from './layout/arrange';
import type { Point } from './layout/types';
import { isWireOnly } from './shape';

/** A model of a graph that is not saved yet, so that several checked edits can be one undo step. */
export function draftOf(editor: Editor, graph: Graph): Model {
  const draft = new Model(editor.runtime.model.registry);
  draft.update(graph);
  return draft;
}

export function fieldAt({ runtime }: Editor, { path, side, name }: Port): SomeField | undefined {
  const node = runtime.node(path);
  return (side === 'out' ? node?.outputs : node?.inputs)?.[name];
}

/** How well an output suits an input: 0 if not at all. Untyped ports fit anything, but less well. */
function affinity(output: SomeField, input: SomeField, kind = output.kind): number {
  if (!input.accepts(output) || input.options.feedback) return 0;
  const target = input instanceof ListField ? input.item : input;
  if (target.kind === kind) return kind === 'any' ? 2 : 3;
  if (target.kind === 'any' || target.kind === 'data') return 2;
  return kind === 'any' && !isWireOnly(target) ? 1 : kind === 'any' || kind === output.kind ? 2 : 0;
}

/** The port of some fields that best suits a loose end. */
export function bestPort(
  editor: Editor,
  loose: Port,
  fields: { inputs: Record<string, SomeField>; outputs: Record<string, SomeField> },
): { name: string; score: number } | undefined {
  const own = fieldAt(editor, loose);
  if (!own) return undefined;
  // An untyped output that has run is judged by what it gave.
  const kind =
    own.kind === 'any' && editor.variables.get([loose.path, loose.name])?.type.kind === 'table'
      ? 'table'
      : own.kind;
  const scored = Object.entries(loose.side === 'out' ? fields.inputs : fields.outputs).map(
    ([name, field]) => ({
      name,
      score:
        loose.side === 'out'
          ? affinity(own, field, kind) * (field.options.primary === false ? 0.3 : 1)
          : affinity(field, own),
    }),
  );
  return scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)[0];
}

const edgeBetween = (loose: Port, path: string, name: string): Edge =>
  loose.side === 'out'
    ? { from: loose, to: { path, side: 'par', name } }
    : { from: { path, side: 'out', name }, to: loose };

/** A new node's inputs, with what the user's settings add to them. */
export function withPreferences(
  { host }: Editor,
  type: string,
  inputs?: JsonObject,
): JsonObject | undefined {
  if (type === 'GeocoderOp') return { service: 'not chosen', ...inputs };
  const wantsStreets =
    type === 'DeckRendererOp' && !inputs?.projection && host.setting('streetsForNewMaps');
  return wantsStreets ? { basemap: 'plain', ...inputs } : inputs;
}

/** Adds a node at a place on the canvas, or else beside its neighbour, wired to a loose end if there is one. */
export function addNode(
  editor: Editor,
  type: string,
  {
    at,
    loose,
    name,
    inputs,
  }: { at?: Point; loose?: Port; name?: string; inputs?: JsonObject } = {},
): string {
  const container = editor.container.value;
  const added = addOperator(editor.runtime.model, type, {
    container,
    name,
    inputs: withPreferences(editor, type, inputs),
  });
  const draft = draftOf(editor, added.graph);
  const node = draft.nodes.get(added.path);
  const port = loose && node && bestPort(editor, loose, node);
  if (loose && port) draft.update(connect(draft, edgeBetween(loose, added.path, port.name)));
  const middle = editor.camera?.toCanvas();
  const wanted = at ?? (port ? undefined : middle && { x: middle.x - 90, y: middle.y - 60 });
  const places = placeNew(draft, editor.layout, container, wanted && { [added.path]: wanted });
  editor.apply({
    graph: draft.graph,
    layout: {
      ...editor.layout,
      nodes: { ...editor.layout.nodes, ...places } as Editor['layout']['nodes'],
    },
  });
  editor.reveal(added.path);
  editor.say(editor.t('Added %1', added.path));
  return added.path;
}

export function makeEdge(editor: Editor, edge: Edge, replacing?: Edge): void {
  const { model, graph } = editor.runtime;
  editor.apply({
    graph: connect(replacing ? draftOf(editor, removeEdges(graph, [replacing])) : model, edge),
  });
  editor.say(editor.t('Connected %1 to %2', printPort(edge.from), printPort(edge.to)));
}

/** Offers the ports of some nodes that a loose end can be connected to. One alone is simply connected if `eager`. */
export function offerPorts(
  editor: Editor,
  loose: Port,
  paths: readonly string[],
  { page, eager = false }: { page?: Point; eager?: boolean } = {},
): void {
  const { model } = editor.runtime;
  const edges = paths.flatMap((path) => {
    const node = model.nodes.get(path);
    return Object.keys((loose.side === 'out' ? node?.inputs : node?.outputs) ?? {}).map((name) =>
      edgeBetween(loose, path, name),
    );
  });
  const fitting = edges.filter((edge) => !connectionProblem(model, edge));
  if (fitting.length === 0)
    throw new Error(
      (edges[0] && connectionProblem(model, edges[0])) ??
        editor.t('There is nothing to connect it to.'),
    );
  if (eager && fitting.length === 1) return makeEdge(editor, fitting[0]);
  const items = fitting.map((edge): MenuItem => {
    const port = loose.side === 'out' ? edge.to : edge.from;
    const field = fieldAt(editor, port);
    const plain = editor.t(labelOf(model.nodes.get(port.path) as GraphNode, port.name, port.side));
    return {
      label: paths.length > 1 ? `${getBaseName(port.path)} · ${plain}` : plain,
      keywords: [port.name],
      hint: field?.kind,
      detail: field?.options.description?.replaceAll('`', ''),
      run: () => makeEdge(editor, edge),
    };
  });
  editor.menu.next({ title: editor.t('Connect to'), items, at: page, searchable: true });
}

/** The graph with a node put in the middle of an edge, if its ports fit both ends. */
export function spliced(editor: Editor, path: string, edge: Edge): Graph | undefined {
  const node = editor.runtime.node(path);
  const [entry, exit] = [edge.from, edge.to].map((end) => node && bestPort(editor, end, node));
  if (!entry || !exit) return undefined;
  try {
    const into = editor.runtime.graph
      .edgesInto(edge.to.path)
      .filter(({ to }) => to.name === edge.to.name);
    const draft = draftOf(editor, removeEdges(editor.runtime.graph, into));
    draft.update(connect(draft, edgeBetween(edge.from, path, entry.name)));
    // Made again in their order, which matters to a list.
    for (const old of into)
      draft.update(
        connect(
          draft,
          printPort(old.from) === printPort(edge.from)
            ? edgeBetween(edge.to, path, exit.name)
            : old,
        ),
      );
    return draft.graph;
  } catch {
    return undefined;
  }
}
