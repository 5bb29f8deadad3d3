import { nice, range, ticks, tickStep } from 'd3-array';
import type { Column, NumbersInPlace } from '../table';
import { MS_PER_DAY } from '../table/numbers';
import type { BinUnit } from '../table/relational/bin';
import { zoneOf } from '../table/zones';
import { extentOf, isTemporal } from './columns';
import { NOWHERE, type Dimension } from './dimension';
import { formatCount } from './formats';
import { sampleOf, spreadOf, type Spread } from './spread';
import { clockIn, lengthOf, stepNear, timeEdges, type TimeStep } from './times';

const MAX_STEPS = 5000;

/** Which part of a column's range is cut into bins, and how. */
export interface Fit {
  /** In place of the least and the greatest value. On a log scale it is above 0. */
  readonly window?: readonly [number, number];
  /** Values beyond the window go into one more bin at that end. Otherwise they have no place. */
  readonly gathers?: boolean;
  readonly isLog?: boolean;
  /** For times, in place of a count of bins. */
  readonly unit?: BinUnit;
}

export interface Bins extends Dimension {
  /** One more than there are bins. Each bin includes its lower edge; the last, both, unless values lie beyond it. */
  readonly edges: readonly number[];
  /** Whether the first bin, and whether the last, also holds all that lies beyond it. */
  readonly tails: readonly [boolean, boolean];
  readonly step?: TimeStep;
}

/** What a column's numbers are. Most fractions show at its ends, which spares a look at the rest. */
export function unitOf(column: Column): Spread['unit'] {
  if (isTemporal(column)) return 'time';
  return extentOf(column).every(Number.isInteger) ? spreadOf(column).unit : 'number';
}

/** Whether all its times are midnights, as pandas holds dates. */
export function holdsDays(column: Column): boolean {
  if (column.kind !== 'timestamp') return column.kind === 'date';
  const { values, rows } = column.numbersInPlace();
  const clockAt = clockIn(zoneOf(column));
  return sampleOf(values, rows, 200).every((instant) => clockAt(instant) % MS_PER_DAY === 0);
}

/** About `count` bins with round edges: whole numbers for integers, and calendar steps in the column's zone for times. */
export function binsOf(column: Column, count: number, fit: Fit = {}): Bins {
  const [min, max] = extentOf(column);
  const [low, high] = fit.window ?? [min, max];
  const least = isTemporal(column) && holdsDays(column) ? MS_PER_DAY : 0;
  const step = isTemporal(column) ? timeStep(column, count, fit, least) : undefined;
  const edges = step
    ? timeEdges(low, high, step, zoneOf(column))
    : fit.isLog
      ? logEdges(low, high, perDecade(low, high, count))
      : numberEdges(low, high, count, unitOf(column) !== 'number');
  const isBeyond = [min < edges[0], max > edges[edges.length - 1]];
  const tails = [isBeyond[0] && !!fit.gathers, isBeyond[1] && !!fit.gathers] as const;
  const beside = (end: number, next: number): number =>
    fit.isLog ? (end * end) / next : 2 * end - next;
  if (tails[0]) edges.unshift(beside(edges[0], edges[1]));
  if (tails[1]) edges.push(beside(edges[edges.length - 1], edges[edges.length - 2]));
  const size = edges.length - 1;
  const table = Float64Array.from(edges);
  const ends = {
    below: tails[0] ? 0 : NOWHERE,
    atEnd: isBeyond[1] && !tails[1] ? NOWHERE : size - 1,
    above: tails[1] ? size - 1 : NOWHERE,
  };
  const code = (source: Column) => binEach(source.numbersInPlace(), table, ends, !!fit.isLog);
  return { size, edges, tails, step, code };
}

/** Small bins that are sure to add up to those of `binsOf`, for this count or a smaller one. It reads only the column's ends. */
export function grainOf(
  column: Column,
  count: number,
  fit: Fit,
): { width: number } | { perDecade: number } | { unit: TimeStep['unit'] } {
  const [low, high] = fit.window ?? extentOf(column);
  if (isTemporal(column)) {
    const { unit } = timeStep(column, count, fit, column.kind === 'date' ? MS_PER_DAY : 0);
    return { unit: unit === 'week' ? 'day' : unit };
  }
  if (fit.isLog) return { perDecade: perDecade(low, high, count) };
  // A step is 1, 2, 5 or 10 times this.
  const width = Number(`1e${Math.floor(Math.log10(low < high ? tickStep(low, high, count) : 1))}`);
  return { width: column.kind === 'integer' ? Math.max(1, width) : width };
}

function binEach(
  { values, rows }: NumbersInPlace,
  edges: Float64Array,
  { below, atEnd, above }: Record<'below' | 'atEnd' | 'above', number>,
  isLog: boolean,
): Int32Array {
  const top = edges.length - 2;
  const first = edges[0];
  const last = edges[top + 1];
  const scale = (top + 1) / (isLog ? Math.log(last / first) : last - first);
  const codes = new Int32Array((rows ?? values).length);
  for (let row = 0; row < codes.length; row++) {
    const value = values[rows ? rows[row] : row];
    let bin = NOWHERE;
    if (value >= first && value < last) {
      // The guess can be off by rounding, or because months differ in length.
      bin = ((isLog ? Math.log(value / first) : value - first) * scale) | 0;
      if (bin > top) bin = top;
      while (value < edges[bin]) bin--;
      while (value >= edges[bin + 1]) bin++;
    } else if (Number.isFinite(value)) bin = value < first ? below : value > last ? above : atEnd;
    codes[row] = bin;
  }
  return codes;
}

function numberEdges(min: number, max: number, count: number, whole: boolean): number[] {
  if (whole && max - min < count && Number.isSafeInteger(Math.floor(max) + 1))
    return range(Math.floor(min), Math.floor(max) + 2);
  const edges = ticks(...nice(min, max, count), count);
  const isUsable =
    edges.length > 1 &&
    edges[0] <= min &&
    edges[edges.length - 1] >= max &&
    new Set(edges).size === edges.length;
  if (isUsable) return edges;
  return min < max ? [min, max] : [min, min + Math.max(1, Math.abs(min) * 1e-9)];
}

/** A power of two, so that wider bins are made of whole narrower ones. */
const perDecade = (low: number, high: number, count: number): number =>
  2 ** Math.max(0, Math.round(Math.log2(count / Math.max(0.1, Math.log10(high / low)))));

function logEdges(low: number, high: number, per: number): number[] {
  const edge = (step: number): number => Number((10 ** (step / per)).toPrecision(15));
  const [first, last] = [low, high].map((end) => Math.round(Math.log10(end) * per));
  const from = edge(first) > low ? first - 1 : first;
  return range(from, Math.max(from + 1, edge(last) < high ? last + 1 : last) + 1).map(edge);
}

function timeStep(column: Column, count: number, { window, unit }: Fit, least: number): TimeStep {
  const [low, high] = window ?? extentOf(column);
  if (!unit) return stepNear(Math.max(least, (high - low) / count || MS_PER_DAY));
  return { unit, every: 1 };
}

/** Throws if a unit that the user chose would give more bins than can be drawn. */
export function checkUnit(column: Column, { window, unit }: Fit): void {
  const [low, high] = window ?? extentOf(column);
  const steps = unit ? Math.ceil((high - low) / lengthOf({ unit, every: 1 })) : 0;
  if (steps > MAX_STEPS)
    throw new Error(
      `"${column.name}" spans ${formatCount(steps)} ${unit}s, and at most ${formatCount(MAX_STEPS)} are drawn. Choose a longer "timeUnit", or a shorter "xDomain".`,
    );
}
