import { type DataType, DateDay, Float64, Timestamp, TimeUnit } from 'apache-arrow';
import { numericData } from '../build-flat';
import { Column } from '../column';
import { dataInSlices } from '../concat-data';
import { MS_PER_DAY } from '../numbers';
import type { Work } from '../pace';
import { instantOf, zoneOf, zoneOffsets } from '../zones';

export const TIME_UNITS = ['minute', 'hour', 'day', 'week', 'month', 'quarter', 'year'] as const;
export type BinUnit = (typeof TIME_UNITS)[number];

/** The least and greatest finite numbers; undefined if there are none. */
export function finiteExtent(numbers: ArrayLike<number>): [number, number] | undefined {
  let [min, max] = [Infinity, -Infinity];
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i];
    if (value < min && value > -Infinity) min = value;
    if (value > max && value < Infinity) max = value;
  }
  return min <= max ? [min, max] : undefined;
}

/** 1, 2 or 5 times a power of ten, that cuts the column's range into about `count` bins. */
export function roundWidth(column: Column, count: number): number {
  const [min, max] = finiteExtent(column.numbers()) ?? [0, 0];
  const rough = (max - min) / count || 1;
  const power = Math.floor(Math.log10(rough));
  const step = [1, 2, 5].find((step) => rough / 10 ** power < step * 1.5) ?? 10;
  return Math.max(Number(`${step}e${power}`), column.kind === 'integer' ? 1 : 0);
}

/** A column of what `binOf` makes of each finite number. */
function* binned(column: Column, type: DataType, binOf: (value: number) => number): Work<Column> {
  const numbers = yield* column.loadNumbers();
  const binAt = (row: number) => (Number.isFinite(numbers[row]) ? binOf(numbers[row]) : null);
  const data = yield* dataInSlices(column.length, binAt, (all) => numericData(all, type), 2 ** 13);
  return Column.fromData(column.name, data);
}

/** The number of each value's bin on a log scale. Values up to 0 share one. */
export const binLogarithms = (column: Column, per: number): Work<Column> =>
  binned(column, new Float64(), (value) => Math.floor(Math.log10(Math.max(value, 1e-300)) * per));

/** The lower edge of each value's bin. Edges are multiples of `width`. */
export function binNumbers(column: Column, width: number): Work<Column> {
  // 0.3 / 0.1 is just under 3, yet 0.3 belongs to the bin that starts at 0.3.
  const edges = new Map<number, number>();
  const edge = (n: number) => {
    if (!edges.has(n)) edges.set(n, Number((n * width).toPrecision(15)));
    return edges.get(n) as number;
  };
  return binned(column, new Float64(), (value) => {
    const n = Math.round(value / width);
    return edge(edge(n) <= value ? n : n - 1);
  });
}

const MONTHS: Partial<Record<BinUnit, number>> = { month: 1, quarter: 3, year: 12 };
const LENGTHS: Partial<Record<BinUnit, number>> = { minute: 60_000, hour: 3_600_000 };

function floorClock(clock: number, unit: BinUnit): number {
  const length = LENGTHS[unit] ?? MS_PER_DAY;
  const floored = Math.floor(clock / length) * length;
  const date = new Date(floored);
  if (unit === 'week') return floored - ((date.getUTCDay() + 6) % 7) * MS_PER_DAY;
  const months = MONTHS[unit];
  return months ? date.setUTCMonth(date.getUTCMonth() - (date.getUTCMonth() % months), 1) : floored;
}

/** The start of each value's hour, day, and so on, in the column's own zone. Weeks start on Monday. */
export function binTimes(column: Column, unit: BinUnit): Work<Column> {
  const zone = zoneOf(column);
  const offsetAt = zoneOffsets(zone);
  const isDate = column.kind === 'date';
  const type = isDate ? new DateDay() : new Timestamp(TimeUnit.MILLISECOND, zone);
  return binned(column, type, (instant) => {
    const offset = offsetAt(instant);
    const clock = floorClock(instant + offset, unit);
    if (isDate) return clock / MS_PER_DAY;
    // The hour that clocks repeat in autumn is two bins.
    return LENGTHS[unit] ? clock - offset : instantOf(clock, offsetAt);
  });
}
