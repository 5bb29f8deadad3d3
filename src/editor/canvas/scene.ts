// Turns the graph into React Flow's nodes and edges. Each keeps its identity until something about
// it changes, so an edit renders only the nodes that it affects.
import type { Edge as FlowEdge, Node as FlowNode } from '@xyflow/react';
import { edgeKey, jsonEqual, type Edge, type NodeRecord } from '../../document';
import { ListField, referenceEdges, type GraphNode, type SomeField } from '../../engine';
import type { Editor } from '../editor';
import { standInFor } from '../layout/arrange';
import type { Box } from '../layout/types';
import { shapeOf, type Shape } from '../shape';

export type NodeData = {
  readonly node: GraphNode;
  readonly record: NodeRecord;
  readonly shape: Shape;
  /** For each input that has edges, the paths that they come from. */
  readonly sources: Readonly<Record<string, string[]>>;
  readonly collapsed: boolean;
  readonly tracks: GraphNode['tracks'];
  readonly pinned: boolean;
  /** Whether a reference reads one of its inputs, for which the node itself need not run. */
  readonly isRead: boolean;
  readonly readOnly: boolean;
};
export type CanvasNode = FlowNode<NodeData>;
export type CanvasEdge = FlowEdge<{ edge: Edge; shift?: number }>;

export const boxOf = ({ id, position, data: { shape } }: CanvasNode): Box => ({
  id,
  ...position,
  width: shape.width,
  height: shape.height,
});

/** Keep edges apart that run backwards side by side. */
const SHIFTS = [0, 4, -4, 8];

/** Handles that no wire can be dragged from, for edges whose real port is not on show. */
export const GHOST = { source: 'ghost-out', target: 'ghost-in' };

export const kindOf = (field: SomeField | undefined): string =>
  field instanceof ListField ? field.item.kind : (field?.kind ?? 'any');

function dataOf(
  editor: Editor,
  node: GraphNode,
  isRead: boolean,
  before: NodeData | undefined,
): NodeData {
  const { model } = editor.runtime;
  const look = editor.layout.nodes[node.path];
  const sources: Record<string, string[]> = Object.create(null);
  for (const { from, to } of model.graph.edgesInto(node.path))
    (sources[to.name] ??= []).push(from.path);
  const rest = {
    shape: shapeOf(model, node, look),
    sources,
    tracks: node.tracks,
    collapsed: look?.collapsed === true,
    pinned: look?.pinned === true,
    isRead,
    readOnly: editor.readOnly,
  };
  const { node: oldNode, record: oldRecord, ...oldRest } = before ?? {};
  return before && oldNode === node && oldRecord === node.record && jsonEqual(oldRest, rest)
    ? before
    : { node, record: node.record, ...rest };
}

export function nodesOf(editor: Editor, previous: readonly CanvasNode[]): CanvasNode[] {
  const { runtime, layout, container, selection } = editor;
  const known = new Map(previous.map((node) => [node.id, node]));
  const read = new Set(
    referenceEdges(runtime.model).flatMap(({ from }) => (from.side === 'par' ? from.path : [])),
  );
  return runtime.graph.childrenOf(container.value).flatMap(({ id, type }) => {
    const [node, look, before] = [runtime.node(id), layout.nodes[id], known.get(id)];
    if (!node || !look) return [];
    const data = dataOf(editor, node, read.has(id), before?.data);
    const selected = selection.value.has(id);
    const position = before?.dragging ? before.position : { x: look.x, y: look.y };
    if (
      before?.data === data &&
      before.selected === selected &&
      jsonEqual(before.position, position)
    )
      return before;
    const { width, height } = data.shape;
    const isComment = type === 'CommentOp';
    return {
      ...before,
      id,
      type: isComment ? 'comment' : 'operator',
      data,
      selected,
      position,
      width,
      height,
      zIndex: isComment ? -1 : 0,
    };
  });
}

export function edgesOf(
  editor: Editor,
  nodes: readonly CanvasNode[],
  previous: readonly CanvasEdge[],
): CanvasEdge[] {
  const { model, graph } = editor.runtime;
  const shown = new Map(
    nodes.filter(({ type }) => type === 'operator').map(({ id, data }) => [id, data]),
  );
  const known = new Map(previous.map((edge) => [edge.id, edge]));
  let backwards = 0;
  const draw = (edge: Edge, isReference: boolean): CanvasEdge[] => {
    const { from, to } = edge;
    const [source = '', target = ''] = [from, to].map(({ path }) =>
      standInFor(path, editor.container.value),
    );
    const [start, end] = [shown.get(source), shown.get(target)];
    if (!start || !end || (source === target && (isReference || from.path !== source))) return [];
    const output =
      from.path === source && from.side === 'out'
        ? (model.portName(start.node, 'out', from.name) ?? from.name)
        : '';
    const id = (isReference ? 'reference ' : '') + edgeKey(edge);
    const goesBack =
      editor.layout.nodes[target].x < editor.layout.nodes[source].x + start.shape.width;
    const built: CanvasEdge = {
      id,
      type: goesBack ? 'backward' : 'default',
      source,
      target,
      sourceHandle: start.shape.outputs.includes(output) ? `out.${output}` : GHOST.source,
      targetHandle:
        to.path === target && end.shape.inputs.includes(to.name) ? `par.${to.name}` : GHOST.target,
      className: `gc-kind-${kindOf(start.node.outputs[output])}${isReference ? ' gc-mod-reference' : ''}`,
      selected: editor.selectedEdges.value.has(id),
      selectable: !isReference,
      reconnectable: !isReference && !editor.readOnly && from.path === source && to.path === target,
      ariaLabel: editor.t(isReference ? '%2 refers to %1' : '%1 feeds %2', from.path, to.path),
      data: goesBack ? { edge, shift: SHIFTS[backwards++ % SHIFTS.length] } : { edge },
    };
    const before = known.get(id);
    return [before && jsonEqual(before, built) ? before : built];
  };
  const references = new Map(referenceEdges(model).map((edge) => [edgeKey(edge), edge]));
  return [
    ...graph.edges.flatMap((edge) => draw(edge, false)),
    ...[...references.values()].flatMap((edge) => draw(edge, true)),
  ];
}
