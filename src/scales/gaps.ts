import { MS_PER_DAY } from '../table/numbers';
import type { Span } from './axes';
import { clockIn } from './times';

/** Months and the days on which clocks change differ by less than this share. */
const SLACK = 0.12;
const REGULAR_SHARE = 0.6;
/** From a Thursday to a Monday, or from a Friday to a Tuesday. */
const LONG_WEEKEND = 4.5 * MS_PER_DAY;

/** For each of a series' places in order, whether rows are missing between it and the one before. */
export function gapsIn(
  places: readonly number[],
  { unit, zone }: Pick<Span, 'unit' | 'zone'>,
): boolean[] {
  const steps = places.slice(1).map((place, at) => place - places[at]);
  const sorted = steps.toSorted((a, b) => a - b);
  const usual = sorted[Math.floor((sorted.length - 1) / 2)];
  const isUsual = (step: number | undefined): boolean =>
    Math.abs((step ?? NaN) / usual - 1) < SLACK;
  const isTime = unit === 'time' || unit === 'day';
  const isRegular =
    steps.length > 2 && steps.filter(isUsual).length >= steps.length * REGULAR_SHARE;
  const clockAt = clockIn(zone);
  const skipsWeekends =
    isTime &&
    Math.abs(usual / MS_PER_DAY - 1) < SLACK &&
    places.every((place) => new Date(clockAt(place)).getUTCDay() % 6 !== 0);
  // Among times that come at random, only a far longer wait than nearly all others is a gap.
  const longest = !isRegular
    ? isTime && steps.length >= 20
      ? 10 * sorted[Math.floor(steps.length * 0.9)]
      : Infinity
    : skipsWeekends
      ? LONG_WEEKEND
      : 1.5 * usual;
  // Plain numbers may just spread out, as in 1, 2, 3, 4, 5, 10, 20.
  const resumes = (at: number): boolean =>
    isTime || unit === 'year' || (isUsual(steps[at - 1]) && isUsual(steps[at + 1]));
  return [false, ...steps.map((step, at) => step > longest && resumes(at))];
}
