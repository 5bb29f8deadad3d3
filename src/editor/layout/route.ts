// The way round the nodes for an edge that runs backwards, whose usual curve would pass behind them.
import { boxAround, overlap } from './geometry';
import type { Box, Point } from './types';

const CLEARANCE = 12;
const RADIUS = 8;
/** Nodes further than this from both ends are not looked at. */
const REACH = 600;
/** How many places are tried for each straight part. */
const TRIES = 12;
/** Passing behind a node is worse than any detour. */
const CROSSING_COST = 1e5;

const span = (a: Point, b: Point): Box => ({
  id: '',
  x: Math.min(a.x, b.x),
  y: Math.min(a.y, b.y),
  width: Math.abs(a.x - b.x),
  height: Math.abs(a.y - b.y),
});

const cheapest = <T>(options: readonly T[], costOf: (option: T) => number): T =>
  options
    .map((option) => ({ option, cost: costOf(option) }))
    .reduce((best, next) => (next.cost < best.cost ? next : best)).option;

const nearest = (values: number[], to: number): number[] =>
  [...new Set(values)].sort((a, b) => Math.abs(a - to) - Math.abs(b - to)).slice(0, TRIES);

/**
 * The corners of a way from an output to an input on its left: out to the right, up or down to a
 * free lane, back along it, and in. Edges with different `shift`s do not cover one another.
 */
export function routeBack(from: Point, to: Point, all: readonly Box[], shift = 0): Point[] {
  const gap = CLEARANCE + shift;
  const boxes = all.filter((box) => overlap(box, span(from, to), REACH));
  const costOf = (way: readonly Point[]): number =>
    way.slice(1).reduce((sum, point, at) => {
      const part = span(way[at], point);
      const crossed = boxes.filter((box) => overlap(box, part)).length;
      return sum + part.width + part.height + CROSSING_COST * crossed;
    }, 0);
  const beyond = (end: Point, side: 1 | -1): number[] => {
    const edges = boxes.map(({ x, width }) => (side > 0 ? x + width : x));
    const further = edges.filter((x) => (x - end.x) * side > 0);
    return nearest([end.x, ...further], end.x).map((x) => x + side * gap);
  };
  const [rights, lefts] = [beyond(from, 1), beyond(to, -1)];
  const lanesBeside = ({ y, height }: Box): number[] => [y - gap, y + height + gap];
  const lanes = [
    ...nearest(boxes.flatMap(lanesBeside), (from.y + to.y) / 2),
    ...lanesBeside(boxAround([...boxes, span(from, to)])),
  ];
  const ways = lanes.map((y) => {
    const leg = (end: Point, columns: number[]): Point[] =>
      cheapest(
        columns.map((x) => [end, { x, y: end.y }, { x, y }]),
        costOf,
      );
    return [...leg(from, rights), ...leg(to, lefts).reverse()];
  });
  return cheapest(ways, costOf);
}

/** An SVG path through corners, which it rounds. */
export function roundedPath(corners: readonly Point[]): string {
  const steps = corners.map((corner, at) => {
    const [before, after] = [corners[at - 1], corners[at + 1]];
    if (!before || !after) return `${before ? 'L' : 'M'}${corner.x} ${corner.y}`;
    const toward = ({ x, y }: Point): string => {
      const share = Math.min(0.5, RADIUS / Math.hypot(x - corner.x, y - corner.y));
      return `${corner.x + (x - corner.x) * share} ${corner.y + (y - corner.y) * share}`;
    };
    return `L${toward(before)}Q${corner.x} ${corner.y} ${toward(after)}`;
  });
  return steps.join('');
}
