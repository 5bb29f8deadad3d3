// The stops of a brush or a slider, and where a value lies among them. `graphcell/_pushdown/rulers.py`
// does the same arithmetic.
import { DataType, Precision } from 'apache-arrow';
import { floatColumn, type Column } from '../column';
import { sliced, type Work } from '../pace';

/** Evenly spaced stops. Stop n is `(n * units + shift) / per`, all whole, so that it is exact. */
export type Stretch = { units: number; shift: number; per: number };

export type Ruler = {
  /** A log scale has one for each power of ten. */
  stretches: Stretch[];
  /** Where each stretch but the first starts. */
  breaks: number[];
  /** All values below the first share a place, as do all above the second. */
  limits?: [number, number];
  /** A side of a map's box, which takes narrow floats as they are. Longitudes are turned to lie within 360° east of `west`. */
  side?: { west?: number };
};

/** How far apart the places of two stretches are numbered. */
const STRETCH_PLACES = 2 ** 42;

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
}

/** Undefined if the stops have too many digits to be exact. */
export function stretchOf(width: number, origin = 0): Stretch | undefined {
  const per = Number(`1e${Math.max(decimalsOf(width), decimalsOf(origin))}`);
  const [units, start] = [Math.round(width * per), Math.round(origin * per)];
  const isExact = per <= 1e15 && units > 0 && [units, start].every(Number.isSafeInteger);
  return isExact ? { units, shift: start % units || 0, per } : undefined;
}

function stretchAt({ breaks }: Ruler, value: number): number {
  let at = 0;
  while (at < breaks.length && value >= breaks[at]) at++;
  return at;
}

const stopOf = ({ units, shift, per }: Stretch, n: number): number => (n * units + shift) / per;
const nearest = ({ units, shift, per }: Stretch, value: number): number =>
  Math.round((value * per - shift) / units);

/** The nearest stop, or with a `side` of -1 or 1 the nearest that is not above, or not below. */
export function stopNear(ruler: Ruler, value: number, side = 0): number {
  const stretch = ruler.stretches[stretchAt(ruler, value)];
  const n = nearest(stretch, value);
  return stopOf(stretch, (value - stopOf(stretch, n)) * side > 0 ? n + side : n) + 0;
}

/** Rounds a number as a column of floats would hold it. The 4.1 that a narrow one shows is not the double 4.1. */
export const holderFor = ({ field: { type } }: Column): ((value: number) => number) =>
  DataType.isFloat(type) && type.precision === Precision.SINGLE ? Math.fround : Number;

/**
 * Numbers the places on a ruler in order: even for a value on a stop, and odd between two. A test
 * against a stop is therefore the same for all values in a place, whether or not it includes the stop.
 */
export function placerOf(ruler: Ruler, column: Column): (value: number) => number {
  const [held, west] = [ruler.side ? Number : holderFor(column), ruler.side?.west];
  const [low, high] = ruler.limits?.map(held) ?? [-Infinity, Infinity];
  return (given) => {
    const value = west === undefined ? given : given - 360 * Math.floor((given - west) / 360);
    if (value < low || value > high) return value < low ? -Infinity : Infinity;
    const at = stretchAt(ruler, value);
    const stretch = ruler.stretches[at];
    const n = nearest(stretch, value);
    return 2 * n + Math.sign(value - held(stopOf(stretch, n))) + at * STRETCH_PLACES;
  };
}

/** Whether places alone tell which values meet a bound. `end` is 0 for "at least", and 1 for "at most". */
export function isStop(ruler: Ruler, column: Column, bound: number, end?: number): boolean {
  const [low, high] = ruler.limits ?? [-Infinity, Infinity];
  if (end !== undefined && bound === ruler.limits?.[end]) return true;
  const stretch = ruler.stretches[stretchAt(ruler, bound)];
  const n = nearest(stretch, bound);
  // Farther out, the column's numbers are too coarse to tell one stop from the next.
  const reach = ruler.side || holderFor(column) === Number ? 2 ** 40 : 2 ** 20;
  const isExact = Math.abs(n) < reach && Math.abs(n * stretch.units) < 2 ** 52;
  return isExact && bound >= low && bound <= high && stopOf(stretch, n) === bound;
}

export function* placesOn(column: Column, ruler: Ruler): Work<Column> {
  const [numbers, placeOf] = [yield* column.loadNumbers(), placerOf(ruler, column)];
  const places = new Float64Array(column.length);
  yield* sliced(places.length, (from, to) => {
    for (let row = from; row < to; row++) places[row] = placeOf(numbers[row]);
  });
  return floatColumn(column.name, places);
}
