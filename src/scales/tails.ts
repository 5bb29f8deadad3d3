// Whether a few far values would squeeze the rest into a corner of an axis. Each function takes
// numbers in order: all of a column's, or a sample with its true least and greatest.
import { bisectLeft, bisectRight } from 'd3-array';
import { quantileOf } from './spread';

const FEWEST_VALUES = 12;
/** No tail holds more than this share of the values. */
const MAX_TAIL = 0.05;

/**
 * The range of all but the tails, if they would squeeze the middle half of the values. `rare` is the least
 * share that a tail holds, and `reach` how many times the middle half's span it may start from that.
 */
export function withoutTails(
  sorted: Float64Array,
  { rare, reach }: { rare: number; reach: number },
): [number, number] | undefined {
  const { length } = sorted;
  if (length < FEWEST_VALUES) return undefined;
  const [min, max] = [sorted[0], sorted[length - 1]];
  const [lower, upper] = [quantileOf(sorted, 0.25), quantileOf(sorted, 0.75)];
  const fence = reach * (upper - lower);
  const held = (far: number): number =>
    Math.max(Math.floor(length * rare), Math.min(far, Math.ceil(length * MAX_TAIL)));
  const low = sorted[held(bisectLeft(sorted, lower - fence))];
  const high = sorted[length - 1 - held(length - bisectRight(sorted, upper + fence))];
  const isSqueezed = upper - lower < (max - min) / 12 && high - low < (max - min) * 0.7;
  if (!(low < high) || !isSqueezed) return undefined;
  // A short tail is cheaper to show than to explain.
  const slack = (high - low) / 5;
  return [low - min > slack ? low : min, max - high > slack ? high : max];
}

/** Whether values are positive, span orders of magnitude, and crowd at the low end of a linear axis. */
export function suitsLog(sorted: Float64Array): boolean {
  const [min, low, middle, high, max] = [0, 0.05, 0.5, 0.95, 1].map((at) => quantileOf(sorted, at));
  return (
    sorted.length >= FEWEST_VALUES && min > 0 && high >= 25 * low && middle - min < (max - min) / 7
  );
}

/** Log bins give any falling curve a hump, so they need a far longer tail, and no gaps between whole numbers. */
export function suitsLogBins(sorted: Float64Array): boolean {
  const [low, middle, high] = [0.05, 0.5, 0.95].map((at) => quantileOf(sorted, at));
  const isCoarse = low < 10 && sorted.every(Number.isInteger);
  return suitsLog(sorted) && high >= 100 * low && high >= 8 * middle && !isCoarse;
}
