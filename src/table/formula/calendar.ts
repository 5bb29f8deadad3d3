// Dates are days since 1970, and timestamps microseconds. A clock reading is a timestamp with no zone.
import { MS_PER_DAY } from '../numbers';
import { instantOf, zoneOffsets } from '../zones';
import { add, floored, multiply, quotient, remainder, subtract, type Exact } from './exact';
import { UNITS, type Unit } from './tree';

export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Exact;
}

export const MICROS = {
  week: 604_800e6,
  day: 86_400e6,
  hour: 3600e6,
  minute: 60e6,
  second: 1e6,
  millisecond: 1e3,
  microsecond: 1,
} as const;
const MONTHS = { year: 12, quarter: 3, month: 1 } as const;
const isOfMonths = (unit: Unit): unit is keyof typeof MONTHS => unit in MONTHS;

export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(
    ' ',
  );

const SHORT_UNITS = ['y yr', 'q', 'mon', 'w', 'd', 'h hr', 'm min', 's sec', 'ms msec', 'us usec'];

export function unitNamed(name: string): Unit | undefined {
  const word = name.toLowerCase();
  const find = (one: string) =>
    UNITS.find((unit, at) => unit === one || SHORT_UNITS[at].split(' ').includes(one));
  return find(word) ?? find(word.replace(/s$/, ''));
}

/** As far as JavaScript's dates go, less a margin for zones. */
const MAX_DAYS = 99_999_000;

export function checkedDay(day: Exact): number {
  if (!(day >= -MAX_DAYS && day <= MAX_DAYS)) throw new Error('The date is out of range.');
  return day as number;
}

export const dayOf = (clock: Exact): number => checkedDay(floored(clock, MICROS.day));
export const midnightOf = (day: number): Exact => multiply(day, MICROS.day);
export const timeOf = (clock: Exact): number => subtract(clock, midnightOf(dayOf(clock))) as number;

const shared = new Date(0);

/** Valid until the next call. */
function dateAt(day: number): Date {
  shared.setTime(day * MS_PER_DAY);
  return shared;
}

/** A month or a day that is out of range carries over. */
export const dayFrom = (year: number, month: number, day: number): number =>
  checkedDay(dateAt(0).setUTCFullYear(year, month - 1, day) / MS_PER_DAY);

export const yearOf = (day: number): number => dateAt(day).getUTCFullYear();
export const monthOf = (day: number): number => dateAt(day).getUTCMonth() + 1;
export const dayOfMonth = (day: number): number => dateAt(day).getUTCDate();
export const dayOfWeek = (day: number): number => ((day % 7) + 11) % 7;
export const isoDayOfWeek = (day: number): number => dayOfWeek(day) || 7;
export const dayOfYear = (day: number): number => day - dayFrom(yearOf(day), 1, 0);
export const lastDayOf = (day: number): number => dayFrom(yearOf(day), monthOf(day) + 1, 0);
const thursdayOf = (day: number): number => day + 4 - isoDayOfWeek(day);
export const isoYearOf = (day: number): number => yearOf(thursdayOf(day));
export const isoWeekOf = (day: number): number => Math.ceil(dayOfYear(thursdayOf(day)) / 7);

/** Undefined if the calendar has no such day. */
export function realDay(year: number, month: number, day: number): number | undefined {
  if (Math.abs(year) > 270_000 || month < 1 || month > 12 || day < 1 || day > 31) return undefined;
  const found = dayFrom(year, month, day);
  return monthOf(found) === month ? found : undefined;
}

/** Between instants and the readings of a zone's clocks. */
export interface Clocks {
  reading(instant: Exact): Exact;
  instant(reading: Exact): Exact;
}

export function clocksOf(zone: string | undefined): Clocks {
  if (zone === undefined || zone === 'UTC')
    return { reading: (instant) => instant, instant: (reading) => reading };
  const offsetAt = zoneOffsets(zone);
  return {
    reading: (instant) => add(instant, 1000 * offsetAt(Number(floored(instant, 1000)))),
    instant(reading) {
      const ms = Number(floored(reading, 1000));
      return add(reading, 1000 * (instantOf(ms, offsetAt) - ms));
    },
  };
}

export function intervalOf(count: Exact, unit: Unit): Interval {
  if (isOfMonths(unit)) return { months: Number(count) * MONTHS[unit] + 0, days: 0, micros: 0 };
  if (unit === 'week' || unit === 'day')
    return { months: 0, days: Number(count) * (unit === 'week' ? 7 : 1), micros: 0 };
  return { months: 0, days: 0, micros: multiply(count, MICROS[unit]) };
}

export const scaled = ({ months, days, micros }: Interval, by: Exact): Interval => ({
  months: months * Number(by) + 0,
  days: days * Number(by) + 0,
  micros: multiply(micros, by),
});

export const summed = (a: Interval, b: Interval): Interval => ({
  months: a.months + b.months,
  days: a.days + b.days,
  micros: add(a.micros, b.micros),
});

/** For comparing, a month is 30 days. */
export const lengthOf = ({ months, days, micros }: Interval): Exact =>
  add(midnightOf(30 * months + days), micros);

/** Months and days move the clock's reading, and the rest moves the instant. */
export function moved(instant: Exact, { months, days, micros }: Interval, clocks: Clocks): Exact {
  let result = instant;
  if (months !== 0 || days !== 0) {
    const reading = clocks.reading(instant);
    const day = dayOf(reading);
    const [year, month] = [yearOf(day), monthOf(day) + months];
    const sameDay = Math.min(dayFrom(year, month, dayOfMonth(day)), dayFrom(year, month + 1, 0));
    result = clocks.instant(add(midnightOf(sameDay + days), timeOf(reading)));
  }
  dayOf((result = add(result, micros)));
  return result;
}

export function truncated(instant: Exact, unit: Unit, clocks: Clocks): Exact {
  const reading = clocks.reading(instant);
  const day = dayOf(reading);
  if (isOfMonths(unit)) {
    const month = monthOf(day);
    return clocks.instant(
      midnightOf(dayFrom(yearOf(day), month - ((month - 1) % MONTHS[unit]), 1)),
    );
  }
  if (unit === 'week') return clocks.instant(midnightOf(day + 1 - isoDayOfWeek(day)));
  if (unit === 'day') return clocks.instant(midnightOf(day));
  return subtract(instant, remainder(timeOf(reading), MICROS[unit]));
}

export function unitsBetween(unit: Unit, from: Exact, to: Exact, clocks: Clocks): Exact {
  const [first, last] = [dayOf(clocks.reading(from)), dayOf(clocks.reading(to))];
  if (isOfMonths(unit)) {
    const place = (day: number) => Math.floor((12 * yearOf(day) + monthOf(day) - 1) / MONTHS[unit]);
    return place(last) - place(first);
  }
  if (unit === 'week' || unit === 'day') return quotient(last - first, unit === 'week' ? 7 : 1);
  return quotient(
    subtract(truncated(to, unit, clocks), truncated(from, unit, clocks)),
    MICROS[unit],
  );
}
