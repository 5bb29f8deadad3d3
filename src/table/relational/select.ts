import type { Geometry, Polygon } from 'geojson';
import { firstRows } from '../buffers';
import { toCell, type Cell } from '../cells';
import type { Column } from '../column';
import { awaited, paced, SLICE_ROWS, sliced, type Work } from '../pace';
import type { Table } from '../table';
import { holderFor } from './ruler';

/** One part of what the user picked in a chart or on a map. */
export type Clause =
  /** Both ends are included. Each is a number, or an ISO 8601 instant for a column of times. */
  | { type: 'range'; column: string; min: number | string; max: number | string }
  | { type: 'values'; column: string; values: Cell[] }
  | { type: 'rows'; columns: string[]; keys: Cell[][] }
  /** Its columns are longitude and latitude, or one column of positions or geometries. */
  | { type: 'area'; columns: string[]; polygon: [number, number][] };

export const boundToNumber = (value: number | string): number =>
  typeof value === 'string' ? Date.parse(value) : value;

export const columnsOf = (clause: Clause): string[] =>
  'column' in clause ? [clause.column] : clause.columns;

type RowTest = (row: number) => boolean;
type Ring = readonly (readonly [number, number])[];

/** The rows of a table that meet every clause, in their order. */
export function* selectedRows(table: Table, clauses: readonly Clause[]): Work<Uint32Array> {
  const rows = new Uint32Array(table.numRows);
  let count = rows.length;
  if (clauses[0]?.type !== 'range') for (let row = 0; row < count; row++) rows[row] = row;
  for (const [at, clause] of clauses.entries()) {
    const candidates = rows.subarray(0, count);
    if (clause.type === 'range') {
      const column = table.column(clause.column);
      const ends = [clause.min, clause.max].map(boundToNumber).map(holderFor(column));
      count = keepInRange(candidates, yield* numbersOf(column), ends, at === 0);
    } else
      count = yield* keepWhere(candidates, yield* testOf(table, clause), sliceFor(table, clause));
  }
  return firstRows(rows, count);
}

export const selectRows = async (
  table: Table,
  clauses: readonly Clause[],
  signal = new AbortController().signal,
): Promise<Uint32Array> => paced(selectedRows(table, clauses), signal);

/**
 * A brush calls this on every move, so it has loops of its own with no call in them, and no branch.
 * With `isFirst`, every row is a candidate, and `rows` is yet to be filled.
 */
function keepInRange(
  rows: Uint32Array,
  values: ArrayLike<number>,
  [min, max]: number[],
  isFirst: boolean,
): number {
  let kept = 0;
  if (isFirst)
    for (let row = 0; row < rows.length; row++) {
      rows[kept] = row;
      kept += +(values[row] >= min) & +(values[row] <= max);
    }
  else
    for (let at = 0; at < rows.length; at++) {
      const value = values[(rows[kept] = rows[at])];
      kept += +(value >= min) & +(value <= max);
    }
  return kept;
}

/** Whether a shape touches an area takes long to tell. */
const sliceFor = (table: Table, clause: Clause): number =>
  table.column(columnsOf(clause)[0]).kind === 'geometry' ? 64 : SLICE_ROWS;

function* keepWhere(rows: Uint32Array, test: RowTest, slice: number): Work<number> {
  let kept = 0;
  const pass = (from: number, to: number): void => {
    for (let at = from; at < to; at++) if (test(rows[at])) rows[kept++] = rows[at];
  };
  yield* sliced(rows.length, pass, slice);
  return kept;
}

function numbersOf(column: Column): Work<ArrayLike<number>> {
  if (['number', 'integer', 'date', 'timestamp', 'time', 'duration', 'null'].includes(column.kind))
    return column.loadNumbers();
  throw new Error(
    `The selection is a range of "${column.name}", but here that column holds ${column.kind}.`,
  );
}

function* testOf(table: Table, clause: Exclude<Clause, { type: 'range' }>): Work<RowTest> {
  if (clause.type === 'values') {
    const wanted = new Set(clause.values);
    const { reader } = table.column(clause.column);
    return (row) => wanted.has(toCell(reader(row)));
  }
  const columns = clause.columns.map((name) => table.column(name));
  if (clause.type === 'area') return yield* areaTest(columns, clause.polygon);
  const wanted = new Set(clause.keys.map((key) => JSON.stringify(key)));
  const firsts = new Set(clause.keys.map(([first]) => first));
  const cellAt = (column: Column, row: number): unknown => toCell(column.get(row));
  return (row) =>
    firsts.has(toCell(columns[0].get(row))) &&
    wanted.has(JSON.stringify(columns.map((column) => cellAt(column, row))));
}

/** A point is in the area if it lies inside; a line or polygon, if it touches it. */
function* areaTest([first, second]: Column[], ring: Ring): Work<RowTest> {
  const contains = pointTest(ring);
  if (second) {
    const [longitudes, latitudes] = [yield* numbersOf(first), yield* numbersOf(second)];
    return (row) => contains(longitudes[row], latitudes[row]);
  }
  const { booleanIntersects } =
    first.kind === 'geometry' ? yield* awaited(import('@turf/turf')) : {};
  // An area drawn across the antimeridian reaches past ±180°, so it is tried a world to each side.
  const shifts = [
    0,
    ...(ring.some(([x]) => x > 180) ? [-360] : []),
    ...(ring.some(([x]) => x < -180) ? [360] : []),
  ];
  const areas = shifts.map((shift): Polygon => ({
    type: 'Polygon',
    coordinates: [[...ring, ring[0]].map(([x, y]) => [x + shift, y])],
  }));
  return (row) => {
    const value = first.get(row) as Geometry | number[] | null;
    if (value === null) return false;
    if (Array.isArray(value)) return contains(value[0], value[1]);
    if (value.type === 'Point') return contains(value.coordinates[0], value.coordinates[1]);
    return areas.some((area) => booleanIntersects?.(area, value));
  };
}

export function pointTest(ring: Ring): (longitude: number, latitude: number) => boolean {
  const [xs, ys] = [Float64Array.from(ring, ([x]) => x), Float64Array.from(ring, ([, y]) => y)];
  const [sortedX, sortedY] = [xs.slice().sort(), ys.slice().sort()];
  const [west, east, south, north] = [
    sortedX[0],
    sortedX[xs.length - 1],
    sortedY[0],
    sortedY[ys.length - 1],
  ];
  return (longitude, y) => {
    const x =
      longitude >= west && longitude <= east
        ? longitude
        : longitude - 360 * Math.floor((longitude - west) / 360);
    if (!(x <= east && y >= south && y <= north)) return false;
    let inside = false;
    for (let a = 0, b = xs.length - 1; a < xs.length; b = a++) {
      const straddles = ys[a] > y !== ys[b] > y;
      if (straddles && x < xs[a] + ((y - ys[a]) / (ys[b] - ys[a])) * (xs[b] - xs[a]))
        inside = !inside;
    }
    return inside;
  };
}
