import { bisectLeft, bisectRight } from 'd3-array';
import type { Spread } from './spread';
import { labelsFor, linearTicks, logTicks, roundestIn } from './ticks';

// A break is the least value of the class above it.

const distinctOf = (sorted: Float64Array): number[] => [...new Set(sorted)];

/** Round breaks that leave about as many values in each class. Values that tie stay together. */
export function quantileBreaks(sorted: Float64Array, count: number): number[] {
  const breaks: number[] = [];
  for (let from = 0, left = count; left > 1; left--) {
    const size = (sorted.length - from) / left;
    const at = (share: number): number =>
      Math.min(sorted.length - 1, Math.max(from + 1, Math.round(from + size * share)));
    const next = bisectRight(sorted, sorted[from]);
    if (next >= sorted.length) break;
    // A little more or less than the class's share of values buys a rounder number.
    const low = sorted[at(0.85) - 1];
    const high = sorted[Math.min(sorted.length - 1, Math.max(at(1.15), bisectRight(sorted, low)))];
    breaks.push(
      low < high ? roundestIn(low, high) : roundestIn(sorted[bisectLeft(sorted, high) - 1], high),
    );
    from = bisectLeft(sorted, breaks[breaks.length - 1]);
  }
  return breaks;
}

export const equalBreaks = ({ min, max, unit }: Spread, count: number): number[] =>
  linearTicks(min, max, count + 1, unit === 'whole' || unit === 'year')
    .filter((tick) => tick > min && tick < max)
    .slice(0, count - 1);

/** For values that crowd at the low end: a class for the least if many have it, then steps that grow. */
export function skewedBreaks({ sorted, min, max, unit }: Spread, count: number): number[] {
  const distinct = distinctOf(sorted);
  if (distinct.length <= count) return distinct.slice(1);
  const rest = sorted.subarray(bisectRight(sorted, min));
  const isTied = rest.length < sorted.length * 0.9;
  const [own, others] = isTied ? [[rest[0]], rest] : [[], sorted];
  const positive = others.subarray(bisectRight(others, 0));
  const start = positive[Math.floor(positive.length / 10)];
  if (min < 0 || !(max / start >= 30))
    return [...own, ...quantileBreaks(others, count - own.length)];
  const least = Math.max(start, others[0]) * 1.01;
  const steps = logTicks(least, max, count - own.length - 1).filter(
    (step) => unit !== 'whole' || Number.isInteger(step),
  );
  return [...own, ...steps];
}

export const classOf = (breaks: readonly number[], value: number): number =>
  bisectRight(breaks, value);

/** One label for each class. Where all of a class's values are known to be the same, it is that value. */
export function classLabels(breaks: readonly number[], spread: Spread): string[] {
  const { sorted, min, max, unit, isComplete } = spread;
  const edges = [min, ...breaks, max];
  const isWhole = (unit === 'whole' || unit === 'year') && breaks.every(Number.isInteger);
  const isEachAlone = isComplete && distinctOf(sorted).length === breaks.length + 1;
  const pairs = edges.slice(1).map((next, at): number[] => {
    const isLast = at === breaks.length;
    // Breaks of the user's own may lie outside the values.
    if (at === 0 && min >= breaks[0]) return [next];
    if (isLast && max < edges[at]) return [edges[at]];
    const first = sorted[at === 0 ? 0 : bisectLeft(sorted, edges[at])];
    const last = isLast ? max : sorted[bisectLeft(sorted, next) - 1];
    if (first === last && (isEachAlone || at === 0)) return [first];
    const top = isWhole && !isLast && Math.abs(next) < 1000 ? next - 1 : next;
    return top === edges[at] ? [top] : [edges[at], top];
  });
  const numbers = [...new Set(pairs.flat())];
  const labels = labelsFor(numbers, unit);
  const write = (value: number): string => labels[numbers.indexOf(value)];
  return pairs.map((pair, at) => {
    if (at === 0 && min >= breaks[0]) return `under ${write(pair[0])}`;
    if (at === breaks.length && max < edges[at]) return `${write(pair[0])} or more`;
    return pair.map(write).join(' to ');
  });
}
