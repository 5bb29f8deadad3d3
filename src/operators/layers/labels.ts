import { categoriesOf, tally } from '../../scales';
import type { Column } from '../../table';
import { eachMark } from './footprint';
import type { LayerParts } from './layer';

/** More could not be read, and would slow a pan. Rows with the largest marks are kept. */
const MAX_LABELS = 100_000;
/** Categories are named on the map if each keeps within this share of the spread of all. */
const COMPACT = 0.4;

export interface RowLabel {
  readonly text: string;
  readonly row: number;
  readonly position: readonly [number, number];
  /** Greater for the one that is written first. */
  readonly priority: number;
  /** Of the dot that it names, in pixels. A label of an area or a group has none. */
  readonly radius?: number;
}

type Placed = Pick<LayerParts, 'attributes' | 'shapes' | 'table' | 'props' | 'isBackdrop'>;

/** A point well inside a ring: the middle of its widest stretch, near half its height. */
function insideOf(
  ring: Float64Array,
  size: number,
  south: number,
  north: number,
): [number, number] {
  let best: [number, number] = [ring[0], ring[1]];
  let widest = 0;
  for (const share of [0.5, 0.4, 0.6, 0.3, 0.7]) {
    const y = south + (north - south) * share;
    const crossings: number[] = [];
    for (let at = 0, last = ring.length - size; at < ring.length; last = at, at += size)
      if (ring[at + 1] > y !== ring[last + 1] > y)
        crossings.push(
          ring[at] +
            ((y - ring[at + 1]) / (ring[last + 1] - ring[at + 1])) * (ring[last] - ring[at]),
        );
    crossings.sort((a, b) => a - b);
    for (let at = 0; at < crossings.length; at += 2) {
      const width = (crossings[at + 1] - crossings[at]) * (1 - 2 * Math.abs(share - 0.5));
      if (width > widest) [widest, best] = [width, [(crossings[at] + crossings[at + 1]) / 2, y]];
    }
  }
  return best;
}

/** Of a row's dot, in pixels, or a guess where that depends on the zoom. */
export function radiusOf({ attributes, props }: Placed, row: number): number {
  const radius =
    (attributes.getRadius ?? attributes.getPointRadius)?.value[row] ??
    props.getRadius ??
    props.getPointRadius;
  return (props.radiusUnits ?? props.pointRadiusUnits) === 'pixels' && radius ? Number(radius) : 5;
}

type Anchor = Omit<RowLabel, 'text'>;

/** Where each row's label goes: at its dot, in its largest polygon, or midway along its longest line. */
function anchorsOf(parts: Placed): Anchor[] {
  const { shapes } = parts;
  const anchors = new Map<number, Anchor>();
  const next = { points: 0, lines: 0, polygons: 0 };
  const put = (anchor: Anchor): void => {
    if (
      !parts.isBackdrop?.(anchor.row) &&
      !((anchors.get(anchor.row)?.priority ?? -1) >= anchor.priority)
    )
      anchors.set(anchor.row, anchor);
  };
  let piece = 0;
  eachMark({ ...parts, isBackdrop: undefined }, (row, west, south, east, north) => {
    const kind = shapes?.order[piece++] ?? 'points';
    const at = next[kind]++;
    const priority = (east - west) * (north - south);
    if (shapes && kind === 'polygons') {
      const { positions, holeIndices } = shapes.polygons.items[at];
      put({
        row,
        priority,
        position: insideOf(positions.subarray(0, holeIndices[0]), shapes.size, south, north),
      });
    } else if (shapes && kind === 'lines') {
      const line = shapes.lines.items[at];
      const middle = (line.length / shapes.size - 1) / 2;
      const along = (axis: number): number =>
        (line[Math.floor(middle) * shapes.size + axis] +
          line[Math.ceil(middle) * shapes.size + axis]) /
        2;
      put({ row, priority, position: [along(0), along(1)] });
    } else {
      const radius = radiusOf(parts, row);
      put({ row, priority: radius, position: [west, south], radius });
    }
  });
  return [...anchors.values()];
}

/** For each of a column's values, the anchor of its rows that is nearest their middle. */
function groupsOf(parts: Placed, column: Column) {
  const { places, cells } = tally(column);
  const members = cells.map((): Anchor[] => []);
  const all = anchorsOf(parts);
  for (const anchor of all) members[places[anchor.row]].push(anchor);
  const middleOf = (anchors: Anchor[]): { anchor: Anchor; spread: number } => {
    const median = (values: number[]): number =>
      Float64Array.from(values).sort()[values.length >> 1];
    const [x, y] = [0, 1].map((axis) => median(anchors.map(({ position }) => position[axis])));
    const distances = anchors.map(({ position }) => Math.hypot(position[0] - x, position[1] - y));
    const nearest = distances.reduce(
      (best, distance, at) => (distance < distances[best] ? at : best),
      0,
    );
    return { anchor: anchors[nearest], spread: median(distances) };
  };
  const groups = members
    .filter(({ length }) => length > 0)
    .map((anchors) => ({ ...middleOf(anchors), count: anchors.length }));
  const spread = groups.reduce((sum, group) => sum + group.spread * group.count, 0) / all.length;
  return { groups, isCompact: all.length > 0 && spread <= middleOf(all).spread * COMPACT };
}

function textsOf(column: Column): (row: number) => string | undefined {
  const { categories, code } = categoriesOf(column, Infinity);
  const codes = code(column);
  return (row) => (categories[codes[row]].cell === null ? undefined : categories[codes[row]].label);
}

/** Whether each of a column's values keeps to its own part of the map, where it can be named. */
export const keepsToPlaces = (parts: Placed, column: Column): boolean =>
  column.length <= MAX_LABELS && groupsOf(parts, column).isCompact;

/** The labels that a layer asks for: one for each row, or one for each category that no legend lists. */
export function labelsOf(parts: LayerParts): RowLabel[] {
  if (!parts.labels || parts.table.numRows === 0) return [];
  const column = parts.table.column(parts.labels.column);
  const anchors = parts.labels.perRow
    ? anchorsOf(parts).slice(0, MAX_LABELS)
    : groupsOf(parts, column).groups.map(({ anchor, count }) =>
        count > 1 ? { ...anchor, priority: count, radius: undefined } : anchor,
      );
  const textOf = textsOf(column);
  return anchors.flatMap((anchor) => {
    const text = textOf(anchor.row);
    return text ? { ...anchor, text } : [];
  });
}
