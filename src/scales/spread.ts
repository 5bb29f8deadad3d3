import { quantileSorted } from 'd3-array';
import type { Column } from '../table';
import { extentOf, hasWord, isTemporal } from './columns';

/** Up to this many values are all looked at. Of more, a smaller sample serves as well, and is quicker. */
const SAMPLE_ROWS = 20_000;
const LONG_SAMPLE = 5000;
const GOLDEN_RATIO_BITS = 0x9e3779b1;

/** How some numbers are distributed: all that a scale needs to know of them. */
export interface Spread {
  /** The finite ones in order, or a sample of them with the true least and greatest. */
  readonly sorted: Float64Array;
  /** Whether `sorted` has them all. */
  readonly isComplete: boolean;
  readonly min: number;
  readonly max: number;
  /** `year` is for whole numbers that are written with no separator. */
  readonly unit: 'number' | 'whole' | 'year' | 'time';
}

/** An offset into the stretch that starts at a row, since a fixed step could land on the same hour of every day. */
export const jitterAt = (row: number): number => Math.imul(row, GOLDEN_RATIO_BITS) >>> 8;

/** One finite number from each stretch of rows. Stretches are single rows if there are few. */
export function sampleOf(
  values: ArrayLike<number>,
  rows?: Uint32Array,
  most = (rows ?? values).length > 5 * SAMPLE_ROWS ? LONG_SAMPLE : SAMPLE_ROWS,
): Float64Array {
  const { length } = rows ?? values;
  const stretch = Math.ceil(length / most);
  const sample = new Float64Array(Math.min(length, most));
  let count = 0;
  for (let from = 0; from < length; from += stretch) {
    const size = Math.min(stretch, length - from);
    const start = jitterAt(from);
    for (let step = 0; step < size; step++) {
      const row = from + ((start + step) % size);
      const value = values[rows ? rows[row] : row];
      if (!Number.isFinite(value)) continue;
      sample[count++] = value;
      break;
    }
  }
  return sample.subarray(0, count);
}

function spreadFrom(sample: Float64Array, [min, max]: readonly number[], count: number): Spread {
  const sorted = sample.sort();
  if (sorted.length > 0) [sorted[0], sorted[sorted.length - 1]] = [min, max];
  return {
    sorted,
    isComplete: count <= SAMPLE_ROWS,
    min,
    max,
    unit: sorted.every(Number.isInteger) ? 'whole' : 'number',
  };
}

/** For numbers that are in no column, such as the counts of cells. */
export function spreadOfNumbers(values: ArrayLike<number>): Spread {
  let [min, max] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) continue;
    if (values[at] < min) min = values[at];
    if (values[at] > max) max = values[at];
  }
  return spreadFrom(sampleOf(values), min <= max ? [min, max] : [0, 1], values.length);
}

const spreads = new WeakMap<Column, Spread>();

export function spreadOf(column: Column): Spread {
  let spread = spreads.get(column);
  if (!spread) {
    const { values, rows } = column.numbersInPlace();
    spread = spreadFrom(sampleOf(values, rows), extentOf(column), column.length);
    const { min, max, unit } = spread;
    const isNamedYear = hasWord(
      column.name,
      /^(years?|yr|jahr|année|annee|año|ano|anno|season|built)$/,
    );
    const [first, last] = isNamedYear ? [1000, 3000] : [1900, 2060];
    if (isTemporal(column)) spread = { ...spread, unit: 'time' };
    else if (unit === 'whole' && min >= first && max <= last) spread = { ...spread, unit: 'year' };
    spreads.set(column, spread);
  }
  return spread;
}

export const quantileOf = (sorted: Float64Array, share: number): number =>
  quantileSorted(sorted as unknown as number[], share) ?? NaN;

/** The ends of the values without the outer hundredths, and without far outliers: up to a twentieth at each end, or one value. */
export function bulkOf(sorted: Float64Array): [number, number] {
  const last = sorted.length - 1;
  const [lower, upper] = [quantileOf(sorted, 0.25), quantileOf(sorted, 0.75)];
  const reach = 3 * (upper - lower);
  const most = last < 4 ? 0 : Math.max(1, Math.floor(sorted.length / 20));
  const always = Math.floor(sorted.length / 100);
  let [from, to] = [always, last - always];
  while (from < most && sorted[from] < lower - reach) from++;
  while (last - to < most && sorted[to] > upper + reach) to--;
  return [sorted[from], sorted[to]];
}
