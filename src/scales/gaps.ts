import { MS_PER_DAY } from '../table/numbers';
import type { Span } from './axes';
import { clockIn } from './times';

/** Months, and the days on which clocks change, differ by less than this share. */
const SLACK = 0.12;
/** From a Thursday to a Monday, or from a Friday to a Tuesday. */
const LONG_WEEKEND = 4.5 * MS_PER_DAY;

const stepsOf = (places: readonly number[]): number[] =>
  places.slice(1).map((place, at) => place - places[at]);
const isNear = (step: number, usual: number): boolean => Math.abs(step / usual - 1) < SLACK;

/** The distance between places that are evenly spaced, though some may be missing. */
export function regularStep(places: readonly number[]): number | undefined {
  const steps = stepsOf(places).sort((a, b) => a - b);
  const [least, middle] = [steps[0], steps[Math.floor((steps.length - 1) / 2)]];
  const shareOf = (usual: number): number =>
    steps.filter((step) => isNear(step, usual)).length / steps.length;
  if (steps.length < 3) return undefined;
  if (shareOf(middle) >= 0.6) return middle;
  return shareOf(least) >= 0.4 ? least : undefined;
}

/**
 * For each of a series' places in order, whether rows are missing between it and the one before.
 * `shared` is the step of all series together, for one that is too patchy to show its own.
 */
export function gapsIn(
  places: readonly number[],
  { unit, zone }: Pick<Span, 'unit' | 'zone'>,
  shared?: number,
): boolean[] {
  const steps = stepsOf(places);
  const usual = regularStep(places) ?? (steps.length > 2 ? shared : undefined);
  const isTime = unit === 'time' || unit === 'day';
  if (usual === undefined) {
    // Among times that come at random, only a far longer wait than nearly all others is a gap.
    const long = steps.toSorted((a, b) => a - b)[Math.floor(steps.length * 0.9)];
    return [false, ...steps.map((step) => isTime && step > 10 * long)];
  }
  const clockAt = clockIn(zone);
  const skipsWeekends =
    isTime &&
    places.length > 7 &&
    isNear(usual, MS_PER_DAY) &&
    places.every((place) => new Date(clockAt(place)).getUTCDay() % 6 !== 0);
  const longest = skipsWeekends ? LONG_WEEKEND : 1.5 * usual;
  // Plain numbers may just spread out, as in 1, 2, 3, 4, 5, 10, 20.
  const [first, last] =
    isTime || unit === 'year'
      ? [-1, Infinity]
      : [
          steps.findIndex((step) => isNear(step, usual)),
          steps.findLastIndex((step) => isNear(step, usual)),
        ];
  return [false, ...steps.map((step, at) => step > longest && at > first && at < last)];
}
