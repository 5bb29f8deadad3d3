import { BaseEdge, getBezierPath, useInternalNode, type EdgeProps } from '@xyflow/react';
import { useContext, type ReactElement } from 'react';
import { roundedPath, routeBack } from '../layout/route';
import type { CanvasEdge } from './scene';
import { Boxes } from './surroundings';

function BackwardEdge(props: EdgeProps<CanvasEdge>): ReactElement {
  const { source, target, sourceX, sourceY, targetX, targetY, data } = props;
  // Its own nodes may be in the middle of a drag, which may even have turned it forwards.
  const ends = { [source]: useInternalNode(source), [target]: useInternalNode(target) };
  const boxes = useContext(Boxes).map((box) =>
    ends[box.id] ? { ...box, ...ends[box.id]?.position } : box,
  );
  const [from, to] = [
    { x: sourceX, y: sourceY },
    { x: targetX, y: targetY },
  ];
  const path =
    targetX > sourceX
      ? getBezierPath(props)[0]
      : roundedPath(routeBack(from, to, boxes, data?.shift));
  return <BaseEdge path={path} />;
}

export const EDGE_TYPES = { backward: BackwardEdge };
