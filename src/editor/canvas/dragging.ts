import { isWithinContainer } from '../../document';
import { moveNodesInto } from '../actions';
import { spliced } from '../building';
import type { Editor } from '../editor';
import { makeRoom } from '../layout/arrange';
import { contains } from '../layout/geometry';
import type { Box, Point } from '../layout/types';
import type { CanvasEdge, CanvasNode } from './scene';

const SNAP_PIXELS = 6;

export type Guides = { x?: number; y?: number };

export const boxOf = ({ id, position, data: { shape } }: CanvasNode): Box => ({
  id,
  ...position,
  width: shape.width,
  height: shape.height,
});

/** Pulls a position onto the left or top edge of another node, when it is near one. */
export function snap(
  id: string,
  position: Point,
  nodes: readonly CanvasNode[],
): { position: Point; guides: Guides } {
  const guides: Guides = {};
  for (const other of nodes) {
    if (other.id === id) continue;
    for (const axis of ['x', 'y'] as const) {
      const distance = Math.abs(other.position[axis] - position[axis]);
      if (distance < Math.min(SNAP_PIXELS, Math.abs((guides[axis] ?? Infinity) - position[axis])))
        guides[axis] = other.position[axis];
    }
  }
  return { position: { ...position, ...guides }, guides };
}

/** The nodes that lie in the frames being dragged, and so travel with them. */
export function passengersOf(
  dragged: readonly CanvasNode[],
  nodes: readonly CanvasNode[],
): Map<string, { frame: string; offset: Point }> {
  const frames = dragged.filter(({ type }) => type === 'comment');
  return new Map(
    frames.flatMap((frame) =>
      nodes
        .filter(
          (node) =>
            !dragged.some(({ id }) => id === node.id) && contains(boxOf(frame), boxOf(node)),
        )
        .map(
          ({ id, position }) =>
            [
              id,
              {
                frame: frame.id,
                offset: { x: position.x - frame.position.x, y: position.y - frame.position.y },
              },
            ] as const,
        ),
    ),
  );
}

/** The edge that passes through a box. Edges are curves, so the drawn paths are asked. */
function edgeThrough(
  canvas: HTMLElement,
  box: Box,
  edges: readonly CanvasEdge[],
): CanvasEdge | undefined {
  const paths = new Map(
    [...canvas.querySelectorAll<SVGGElement>('.react-flow__edge')].map((group) => [
      group.dataset.id,
      group.querySelector('path'),
    ]),
  );
  return edges.find(({ id, reconnectable }) => {
    const path = paths.get(id);
    if (!path || !reconnectable) return false;
    const length = path.getTotalLength();
    return Array.from({ length: 19 }, (_, step) =>
      path.getPointAtLength((length * (step + 1)) / 20),
    ).some(({ x, y }) => contains(box, { id, x, y, width: 0, height: 0 }));
  });
}

/** Ends a drag as one undo step: into a container or a breadcrumb, into an edge, or just to a new place. */
export function drop(
  editor: Editor,
  canvas: HTMLElement,
  pointer: Point,
  moved: readonly CanvasNode[],
  edges: readonly CanvasEdge[],
): void {
  const { graph } = editor.runtime;
  const paths = moved.map(({ id }) => id);
  const target = document
    .elementsFromPoint(pointer.x, pointer.y)
    .filter((element) => canvas.closest('.gc-Editor')?.contains(element))
    .map(
      (element) =>
        (element as HTMLElement).dataset.container ??
        (element.classList.contains('gc-Node') ? (element as HTMLElement).dataset.path : undefined),
    )
    .find(
      (path) =>
        path !== undefined &&
        path !== editor.container.value &&
        !paths.includes(path) &&
        (path === '/' || graph.nodes.get(path)?.type === 'ContainerOp'),
    );
  if (target && !paths.some((path) => isWithinContainer(target, path)))
    return moveNodesInto(editor, paths, target);

  const nodes = { ...editor.layout.nodes };
  for (const { id, position } of moved)
    nodes[id] = { ...nodes[id], x: Math.round(position.x), y: Math.round(position.y) };
  const isLoose =
    moved.length === 1 && graph.edgesInto(paths[0]).length + graph.edgesFrom(paths[0]).length === 0;
  const crossed = isLoose ? edgeThrough(canvas, boxOf(moved[0]), edges)?.data?.edge : undefined;
  const joined = crossed && spliced(editor, paths[0], crossed);
  const layout = { ...editor.layout, nodes };
  if (!joined) return editor.apply({ layout });
  editor.apply({
    graph: joined,
    layout: makeRoom(editor.runtime.model, layout, paths[0], crossed),
  });
  editor.camera?.fit([crossed.from.path, crossed.to.path], { ifHidden: true });
}
