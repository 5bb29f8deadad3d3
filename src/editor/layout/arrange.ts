import {
  isWithinContainer,
  ROOT,
  segmentsOf,
  generateQualifiedPath,
  getParentPath,
  type Edge,
  type Layout,
} from '../../document';
import { referenceEdges, type Model } from '../../engine';
import { shapeOf } from '../shape';
import { boxAround, centerOf, contains, Space } from './geometry';
import type { Box, Layouter, LayoutInput, LayoutOptions, Point, Positions } from './types';

const FRAME_MARGIN = { side: 16, top: 40 };
const NEIGHBOUR_GAP = 44;

/** The child of `container` that is, or holds, a node; `undefined` for a node outside it. */
export function standInFor(path: string, container: string): string | undefined {
  if (!isWithinContainer(path, container)) return undefined;
  return generateQualifiedPath(segmentsOf(path)[segmentsOf(container).length], container);
}

export function layoutInputOf(model: Model, layout: Layout, container: string): LayoutInput {
  const nodes = model.graph.childrenOf(container).flatMap(({ id }) => {
    const [node, look] = [model.nodes.get(id), layout.nodes[id]];
    if (!node) return [];
    const { width, height } = shapeOf(model, node, look);
    return { id, x: look?.x ?? 0, y: look?.y ?? 0, width, height };
  });
  const ids = new Set(nodes.map(({ id }) => id));
  const edges = [...model.graph.edges, ...referenceEdges(model)].flatMap(({ from, to }) => {
    const [source = '', target = ''] = [
      standInFor(from.path, container),
      standInFor(to.path, container),
    ];
    const isFeedback =
      model.nodes.get(to.path)?.inputs[to.name]?.options.feedback ||
      (model.graph.nodes.get(to.path)?.type === 'LinkViewsOp' && /^selection\d/.test(to.name));
    return ids.has(source) && ids.has(target) && source !== target && !isFeedback
      ? [[source, target] as const]
      : [];
  });
  return { nodes, edges };
}

const only = ({ nodes, edges }: LayoutInput, ids: ReadonlySet<string>): LayoutInput => ({
  nodes: nodes.filter(({ id }) => ids.has(id)),
  edges: edges.filter(([from, to]) => ids.has(from) && ids.has(to)),
});

export function frameAround(boxes: readonly Box[]): Omit<Box, 'id'> {
  const { x, y, width, height } = boxAround(boxes);
  const { side, top } = FRAME_MARGIN;
  return { x: x - side, y: y - top, width: width + 2 * side, height: height + top + side };
}

/**
 * Arranges a container's nodes, or only `chosen`. Pinned nodes stay. A comment follows the node
 * nearest to it, and a frame the nodes in it.
 */
export async function arrange(
  model: Model,
  layout: Layout,
  container: string,
  layouter: Layouter,
  options: LayoutOptions,
  chosen?: ReadonlySet<string>,
): Promise<Layout> {
  const all = layoutInputOf(model, layout, container);
  const isComment = ({ id }: Box): boolean =>
    model.graph.nodes.get(id)?.type === 'CommentOp' && id in layout.nodes;
  const [comments, boxes] = [
    all.nodes.filter(isComment),
    all.nodes.filter((box) => !isComment(box)),
  ];
  const moves = ({ id }: Box): boolean => (chosen?.has(id) ?? true) && !layout.nodes[id]?.pinned;
  const input = only(all, new Set(boxes.filter(moves).map(({ id }) => id)));
  if (input.nodes.length === 0) return layout;
  const positions: Positions = await layouter(input, options);
  const stray = input.nodes.find(({ id }) => !Number.isFinite(positions[id]?.x + positions[id]?.y));
  if (stray) throw new Error(`The layout gave no position for ${stray.id}.`);

  const arranged = input.nodes.map((box) => ({
    ...box,
    x: positions[box.id].x,
    y: positions[box.id].y,
  }));
  const [from, to] = [boxAround(arranged), boxAround(input.nodes)];
  const space = new Space(boxes.filter((box) => !moves(box) && box.id in layout.nodes));
  const placed = new Map(
    arranged
      .sort((a, b) => a.y - b.y)
      .map((box) => [
        box.id,
        space.place({ ...box, x: box.x - from.x + to.x, y: box.y - from.y + to.y }),
      ]),
  );
  const nodes = { ...layout.nodes };
  for (const [id, { x, y }] of placed) nodes[id] = { ...nodes[id], x, y };
  for (const comment of comments.filter(({ id }) => !nodes[id].pinned)) {
    const members = boxes.filter((box) => contains(comment, box));
    const distance = (box: Box): number =>
      Math.hypot(centerOf(box).x - centerOf(comment).x, centerOf(box).y - centerOf(comment).y);
    const anchor = boxes.reduce((nearest, box) =>
      distance(box) < distance(nearest) ? box : nearest,
    );
    const moved = placed.get(anchor.id) ?? anchor;
    if (members.length > 0)
      nodes[comment.id] = {
        ...nodes[comment.id],
        ...frameAround(members.map((box) => placed.get(box.id) ?? box)),
      };
    else {
      const { x, y } = space.place({
        ...comment,
        x: comment.x + moved.x - anchor.x,
        y: comment.y + moved.y - anchor.y,
      });
      nodes[comment.id] = { ...nodes[comment.id], x, y };
    }
  }
  return { ...layout, nodes };
}

export function containersWithin(model: Model, container: string): string[] {
  const inner = [...model.graph.nodes.keys()].filter(
    (id) => isWithinContainer(id, container) && model.graph.childrenOf(id).length > 0,
  );
  return [container || ROOT, ...inner];
}

/** Places the nodes that have no position beside their neighbours, and moves no other. */
export function placeNew(
  model: Model,
  layout: Layout,
  container: string,
  wanted: Record<string, Point> = {},
): Positions {
  const { nodes, edges } = layoutInputOf(model, layout, container);
  const placed = new Map(nodes.filter(({ id }) => id in layout.nodes).map((box) => [box.id, box]));
  const space = new Space(
    [...placed.values()].filter(({ id }) => model.graph.nodes.get(id)?.type !== 'CommentOp'),
  );
  const corner =
    placed.size > 0 ? boxAround([...placed.values()]) : { x: 0, y: 0, height: -NEIGHBOUR_GAP };
  const positions: Positions = {};
  for (const box of nodes.filter(({ id }) => !placed.has(id))) {
    const source = placed.get(
      edges.find(([from, to]) => to === box.id && placed.has(from))?.[0] ?? '',
    );
    const target = placed.get(
      edges.find(([from, to]) => from === box.id && placed.has(to))?.[1] ?? '',
    );
    const beside = source
      ? { x: source.x + source.width + NEIGHBOUR_GAP, y: source.y }
      : target && { x: target.x - box.width - NEIGHBOUR_GAP, y: target.y };
    const { x, y } = space.place({
      ...box,
      ...(wanted[box.id] ?? beside ?? { x: corner.x, y: corner.y + corner.height + NEIGHBOUR_GAP }),
    });
    placed.set(box.id, { ...box, x, y });
    positions[box.id] = { x, y };
  }
  return positions;
}

/** Puts a node between the ends of an edge, and pushes what lies beyond to the right if it must. */
export function makeRoom(model: Model, layout: Layout, path: string, { from, to }: Edge): Layout {
  const boxes = layoutInputOf(model, layout, getParentPath(path)).nodes;
  const [source, box, target] = [from.path, path, to.path].map((wanted) =>
    boxes.find(({ id }) => id === wanted),
  );
  if (!source || !box || !target || target.x <= source.x) return layout;
  const x = Math.max(box.x, source.x + source.width + NEIGHBOUR_GAP);
  const push = Math.max(0, x + box.width + NEIGHBOUR_GAP - target.x);
  const nodes = { ...layout.nodes, [path]: { ...layout.nodes[path], x } };
  for (const other of boxes) {
    if (other !== box && other.x >= target.x && !layout.nodes[other.id]?.pinned)
      nodes[other.id] = { ...nodes[other.id], x: other.x + push };
  }
  return { ...layout, nodes };
}
