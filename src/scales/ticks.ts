import { ticks } from 'd3-array';
import type { Spread } from './spread';

/** From here numbers are written as 10k and 2.5M. */
const COMPACT_FROM = 10_000;
const SUFFIXES = ['', 'k', 'M', 'B', 'T'];
const MAX_DIGITS = 17;

export type Transform = 'linear' | 'sqrt' | 'log';

/** Where a value lies between two others, from 0 to 1 and beyond. */
export function shareIn(
  transform: Transform,
  [low, high]: readonly number[],
): (value: number) => number {
  if (low === high) return () => 0.5;
  const bend = {
    linear: (value: number) => value,
    sqrt: (value: number) => Math.sign(value) * Math.sqrt(Math.abs(value)),
    log: (value: number) => Math.log(Math.max(value, Number.MIN_VALUE)),
  }[transform];
  const [start, span] = [bend(low), bend(high) - bend(low)];
  return (value) => (bend(value) - start) / span;
}

/** At most `count` round numbers within positive ends, spread evenly on a log scale. */
export function logTicks(low: number, high: number, count: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const every = (factors: number[], step = 1): number[] =>
    Array.from({ length: last - first + 1 }, (_, at) => first + at)
      .filter((power) => power % step === 0)
      .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
      .filter((tick) => tick >= low && tick <= high);
  const [fine, ...coarser] = [[1, 2, 5], [1, 3], [1]].map((factors) => every(factors));
  if (fine.length < 3) return linearTicks(low, high, count);
  const wide = every([1], Math.ceil(coarser[1].length / count));
  return [fine, ...coarser].find(({ length }) => length <= count) ?? wide;
}

/** At most `count` round numbers within the ends. */
export function linearTicks(low: number, high: number, count: number, whole = false): number[] {
  for (let asked = count; ; asked--) {
    const found = ticks(low, high, asked).filter((tick) => !whole || Number.isInteger(tick));
    if (found.length <= count || asked <= 1) return found;
  }
}

const formats = new Map<number, Intl.NumberFormat>();

function withDigits(value: number, digits: number): string {
  // Making a format takes far longer than using one.
  if (!formats.has(digits))
    formats.set(digits, new Intl.NumberFormat('en-US', { maximumSignificantDigits: digits }));
  return formats.get(digits)?.format(value || 0) ?? '';
}

function formatNumber(value: number, digits: number, isCompact: boolean): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return rounded.toExponential().replace('e+', 'e');
  if (!isCompact || size < 1000) return withDigits(value, Math.max(digits, size >= 1000 ? 4 : 1));
  const thousands = Math.floor(Math.log10(size) / 3);
  return withDigits(rounded / 1000 ** thousands, digits) + SUFFIXES[thousands];
}

function formatTimes(values: readonly number[]): string[] {
  const texts = values.map((value) => new Date(value).toISOString().replace('T', ' ').slice(0, -1));
  const ends = ['-01-01 00:00:00.000', '-01 00:00:00.000', ' 00:00:00.000', ':00.000', '.000'];
  const shared = ends.find((end) => texts.every((text) => text.endsWith(end)));
  return texts.map((text) => (shared ? text.slice(0, -shared.length) : text));
}

/** Short labels for numbers that are read side by side. Different numbers get different ones. */
export function labelsFor(values: readonly number[], unit: Spread['unit'] = 'number'): string[] {
  if (unit === 'time') return formatTimes(values);
  if (unit === 'year') return values.map(String);
  const isCompact = values.some((value) => Math.abs(value) >= COMPACT_FROM);
  const distinct = new Set(values).size;
  const span = Math.max(...values) - Math.min(...values);
  for (let digits = 3; ; digits++) {
    // A label must also lie near its number, compared with the others.
    const isNear = values.every(
      (value) => Math.abs(Number(value.toPrecision(digits)) - value) <= (span || Infinity) / 200,
    );
    const labels = values.map((value) => formatNumber(value, digits, isCompact && digits < 5));
    if ((isNear && new Set(labels).size === distinct) || digits === MAX_DIGITS) return labels;
  }
}

/** The number with the fewest digits that is above `low` and at most `high`. */
export function roundestIn(low: number, high: number): number {
  if (low < 0 && high >= 0) return 0;
  const top = Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
  for (let power = top; power > top - MAX_DIGITS; power--)
    for (const factor of [10, 5, 2]) {
      const step = Number(`${factor}e${power - 1}`);
      const found = Number((Math.floor(high / step + 1e-9) * step).toPrecision(15));
      if (found > low && found <= high) return found;
    }
  return high;
}
