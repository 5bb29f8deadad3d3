import { BaseEdge, useInternalNode, type EdgeProps, type InternalNode } from '@xyflow/react';
import type { ReactElement } from 'react';

const CLEARANCE = 16;
const RADIUS = 8;

const bottomOf = (node: InternalNode | undefined): number =>
  node ? node.position.y + (node.height ?? 0) : -Infinity;

/** Carries a loop's value back beneath both its nodes. The usual curve would be hidden behind them. */
function FeedbackEdge({
  source,
  target,
  sourceX,
  sourceY,
  targetX,
  targetY,
}: EdgeProps): ReactElement {
  const bottom =
    Math.max(...[useInternalNode(source), useInternalNode(target)].map(bottomOf)) + CLEARANCE;
  const [right, left] = [sourceX + CLEARANCE, targetX - CLEARANCE];
  const turn = (x: number, y: number): string =>
    `a${RADIUS} ${RADIUS} 0 0 1 ${x * RADIUS} ${y * RADIUS}`;
  const path = [
    `M${sourceX} ${sourceY}`,
    `H${right - RADIUS}${turn(1, 1)}`,
    `V${bottom - RADIUS}${turn(-1, 1)}`,
    `H${left + RADIUS}${turn(-1, -1)}`,
    `V${targetY + RADIUS}${turn(1, -1)}`,
    `H${targetX}`,
  ];
  return <BaseEdge path={path.join('')} />;
}

export const EDGE_TYPES = { feedback: FeedbackEdge };
