import { jitterAt } from '../../scales';
import { isPositions, type Points } from './attribute';
import type { Bounds } from './extent';
import type { LayerParts } from './layer';
import type { Shapes } from './shapes';

// Where a layer's marks lie, for framing it, for sizing its marks, and for counting rows out of sight.

const SAMPLE_MARKS = 4000;

/** The box around one mark. The weights of a row's marks come to 1, or to 0 for a backdrop. */
export interface Mark {
  readonly row: number;
  readonly west: number;
  readonly south: number;
  readonly east: number;
  readonly north: number;
  readonly weight: number;
}

type Placed = Pick<LayerParts, 'attributes' | 'shapes' | 'isBackdrop' | 'table'>;

const pointsIn = ({ attributes }: Placed): Points[] =>
  Object.values(attributes).flatMap((attribute) =>
    isPositions(attribute) ? attribute.points : [],
  );

/** Calls `visit` with the row of each mark and its box, or of about one in `stride` of them. */
export function eachMark(
  parts: Placed,
  visit: (row: number, west: number, south: number, east: number, north: number) => void,
  stride = 1,
): void {
  const rowAt = (from: number, count: number): number =>
    stride === 1 ? from : from + (jitterAt(from) % Math.min(stride, count - from));
  for (const { xs, ys, rows, count, stride: size } of pointsIn(parts))
    for (let from = 0; from < count; from += stride) {
      const row = rowAt(from, count);
      const at = (rows ? rows[row] : row) * size;
      visit(row, xs[at], ys[at], xs[at], ys[at]);
    }
  const boxes = parts.shapes?.boxes ?? [];
  for (let from = 0; from < boxes.length / 5; from += stride) {
    const at = rowAt(from, boxes.length / 5) * 5;
    if (!parts.isBackdrop?.(boxes[at]))
      visit(boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3], boxes[at + 4]);
  }
}

const samples = new WeakMap<object, { marks: Mark[]; isBackdrop: unknown }>();

/** Some of a layer's marks, weighted to stand for all its rows. A row's larger parts count for more of it. */
export function sampleMarks(parts: Placed): Mark[] {
  const [points] = pointsIn(parts);
  const key = parts.shapes ?? points;
  if (!key) return [];
  const known = samples.get(key);
  if (known && known.isBackdrop === parts.isBackdrop) return known.marks;
  const stride =
    Math.ceil((parts.shapes ? parts.shapes.boxes.length / 5 : points.count) / SAMPLE_MARKS) || 1;
  const found: Mark[] = [];
  const totals = new Map<number, number>();
  const add: Parameters<typeof eachMark>[1] = (row, west, south, east, north) => {
    const weight = (east - west + 1e-9) * (north - south + 1e-9);
    found.push({ row, west, south, east, north, weight });
    totals.set(row, (totals.get(row) ?? 0) + weight);
  };
  eachMark({ ...parts, isBackdrop: undefined }, add, stride);
  const marks = found.map((mark) => ({
    ...mark,
    weight: parts.isBackdrop?.(mark.row) ? 0 : (stride * mark.weight) / (totals.get(mark.row) ?? 1),
  }));
  samples.set(key, { marks, isBackdrop: parts.isBackdrop });
  return marks;
}

/** Tests whether a box meets an area, in any turn of the world. */
export const meets =
  ([left, bottom, right, top]: Bounds) =>
  (west: number, south: number, east: number, north: number): boolean =>
    north >= bottom && south <= top && west + 360 * Math.ceil((left - east) / 360) <= right;

/** How many rows have a mark whose box passes a test, and how many have only others. */
export function countRows(
  parts: Placed,
  isIn: ReturnType<typeof meets>,
): { inside: number; outside: number } {
  const states = new Uint8Array(parts.table.numRows);
  eachMark(parts, (row, west, south, east, north) => {
    states[row] |= isIn(west, south, east, north) ? 3 : 1;
  });
  let [inside, outside] = [0, 0];
  for (let row = 0; row < states.length; row++) {
    if (states[row] === 3) inside++;
    else if (states[row] === 1) outside++;
  }
  return { inside, outside };
}

const heights = new WeakMap<Points | Shapes, [number, number]>();

/** The least and greatest third coordinate, if any is not 0. */
export function heightsOf(parts: Placed): [number, number] | undefined {
  const ranges = pointsIn(parts).map((points) => {
    const { zs, rows, count, stride } = points;
    if (zs && !heights.has(points)) {
      let [low, high] = [Infinity, -Infinity];
      for (let row = 0; row < count; row++) {
        const z = zs[(rows ? rows[row] : row) * stride] || 0;
        if (z < low) low = z;
        if (z > high) high = z;
      }
      heights.set(points, [low, high]);
    }
    return heights.get(points) ?? [0, 0];
  });
  const ends = [...ranges, parts.shapes?.heights ?? []].flat().filter(Number.isFinite);
  return ends.some(Boolean) ? [Math.min(...ends), Math.max(...ends)] : undefined;
}
