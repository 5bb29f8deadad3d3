import { inSlices, type Accessor } from '../../engine';
import { degreesIn, pairReader, spellsPairs } from '../../scales';
import type { Column, Table } from '../../table';
import { decodeGeometry } from '../../table/geometry/encoded';
import { toNumber } from '../number/to-number';
import { cachedWhenDone, rowVisitor, type Points, type Positions } from './attribute';
import { nativeCoordinates, type NativeCoordinates } from './native';
import { isColumnsBinding, type ColumnBinding, type ColumnsBinding } from './row-fields';

type Place = {
  x?: unknown;
  y?: unknown;
  z?: unknown;
  lng?: unknown;
  lat?: unknown;
  alt?: unknown;
  type?: unknown;
  coordinates?: unknown;
};

function coordinatesOf(value: unknown): ArrayLike<unknown> {
  if (typeof value === 'string' || value instanceof Uint8Array)
    return coordinatesOf(decodeGeometry(value));
  if (typeof value !== 'object' || value === null) return [];
  if ('length' in value) return value as ArrayLike<unknown>;
  const { x, y, z, lng, lat, alt, type, coordinates } = value as Place;
  if (type !== undefined) return type === 'Point' ? (coordinates as number[]) : [];
  return [lng ?? x, lat ?? y, alt ?? z];
}

function copyPoints(
  { values, size, isValid }: NativeCoordinates,
  target: Float64Array,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) {
    for (let axis = 0; axis < size; axis++) target[row * 3 + axis] = values[row * size + axis];
    if (!isValid(row)) target[row * 3] = NaN;
  }
}

function interleave({ count, xs, ys, zs, rows, stride }: Points): Float64Array {
  const target = new Float64Array(count * 3);
  for (let index = 0; index < count; index++) {
    const at = (rows ? rows[index] : index) * stride;
    target[index * 3] = xs[at];
    target[index * 3 + 1] = ys[at];
    if (zs) target[index * 3 + 2] = zs[at] || 0;
  }
  return target;
}

/** The columns are read where they are, also through a filter, unless something asks for `value`. */
function inColumns(columns: Column[]): Positions {
  const inPlace = columns.map((column) => column.numbersInPlace());
  const rows = inPlace.every((one) => one.rows === inPlace[0].rows) ? inPlace[0].rows : undefined;
  const [xs, ys, zs] = columns.map((column, axis) =>
    rows ? inPlace[axis].values : column.numbers(),
  );
  return positionsAt({ count: columns[0].length, xs, ys, zs, rows, stride: 1 });
}

export function positionsAt(points: Points): Positions {
  let value: Float64Array | undefined;
  return {
    size: 3,
    points,
    get value() {
      return (value ??= interleave(points));
    },
  };
}

/** The same places, with longitudes such as those from 0 to 360 brought within ±180°. */
export function wrapped({ points }: Positions): Positions {
  const xs = Float64Array.from(points.xs, (x) =>
    Math.abs(x) > 180 ? x - 360 * Math.round(x / 360) : x,
  );
  return positionsAt({ ...points, xs });
}

/** Gives a function that fills a range of rows. */
function filler(table: Table, source: Accessor | ColumnBinding | Column, target: Float64Array) {
  const put = (result: unknown, index: number): void => {
    const coordinates = coordinatesOf(result);
    target[index * 3] = toNumber(coordinates[0]);
    target[index * 3 + 1] = toNumber(coordinates[1]);
    target[index * 3 + 2] = toNumber(coordinates[2]) || 0;
  };
  if (typeof source === 'function') return rowVisitor(table, source, put);
  const column = 'reader' in source ? source : table.column(source.column);
  const native = nativeCoordinates(column);
  const read = spellsPairs(column) ? pairReader(column).read : (value: unknown) => value;
  return (from: number, to: number): void => {
    if (native?.type === 'Point') copyPoints(native, target, from, to);
    else for (let index = from; index < to; index++) put(read(column.reader(index)), index);
  };
}

/** The first two numbers are NaN where a row has no position. */
export function positionsOf(
  table: Table,
  source: Accessor | ColumnBinding | ColumnsBinding | Column,
  input: string,
  signal: AbortSignal,
): Promise<Positions> {
  return cachedWhenDone(table, source, 'positions', async () => {
    if (isColumnsBinding(source))
      return inColumns(source.columns.map((name) => degreesIn(table.column(name), `"${input}"`)));
    const count = table.numRows;
    const value = new Float64Array(count * 3);
    await inSlices(count, signal, filler(table, source, value));
    const [xs, ys, zs] = [0, 1, 2].map((axis) => value.subarray(axis));
    return { value, size: 3, points: { count, xs, ys, zs, stride: 3 } };
  });
}
