// Dates and times as text: DuckDB's own form, and the formats of `strftime` and `strptime`.
import { clockText } from '../values';
import * as calendar from './calendar';
import { DAY_NAMES, MICROS, MONTH_NAMES, type Clocks, type Interval } from './calendar';
import { add, quotient, remainder, subtract, type Exact } from './exact';

const padded = (n: number, width = 2): string => String(n).padStart(width, '0');

export function dateText(day: number): string {
  const year = calendar.yearOf(day);
  const rest = `${padded(calendar.monthOf(day))}-${padded(calendar.dayOfMonth(day))}`;
  return year > 0 ? `${padded(year, 4)}-${rest}` : `${padded(1 - year, 4)}-${rest} (BC)`;
}

export const timeText = (micros: number): string =>
  clockText(micros, 1e6).replace(/(\.\d*?)0+$/, '$1');

const offsetText = (micros: number): string =>
  (micros < 0 ? '-' : '+') + timeText(Math.abs(micros)).replace(/(:00)+$/, '');

/** With `clocks`, it ends in their offset from UTC. */
export function timestampText(instant: Exact, clocks?: Clocks): string {
  const reading = clocks?.reading(instant) ?? instant;
  const offset = clocks ? offsetText(subtract(reading, instant) as number) : '';
  return `${dateText(calendar.dayOf(reading))} ${timeText(calendar.timeOf(reading))}${offset}`;
}

export function intervalText({ months, days, micros }: Interval): string {
  const counts = {
    year: Math.trunc(months / 12),
    month: months % 12,
    day: days + Number(quotient(micros, MICROS.day)),
  };
  const parts = Object.entries(counts).flatMap(([unit, n]) =>
    n === 0 ? [] : `${n} ${unit}${Math.abs(n) === 1 ? '' : 's'}`,
  );
  const rest = remainder(micros, MICROS.day) as number;
  if (rest !== 0 || parts.length === 0)
    parts.push((rest < 0 ? '-' : '') + timeText(Math.abs(rest)));
  return parts.join(' ');
}

const TIME = /^\s*(\d\d?):(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?\s*$/;
const TIMESTAMP =
  /^\s*(\d{2,6})([-/ \\])(\d\d?)\2(\d\d?)( \(BC\))?(?:[ T]\s*([\d:.]+)(Z| UTC|[+-]\d\d(?::?\d\d){0,2})?)?\s*$/;

export function readTime(text: string): number | undefined {
  const [, hours, minutes, seconds = 0, fraction = ''] = TIME.exec(text) ?? [];
  const whole = (+hours * 60 + +minutes) * 60 + +seconds;
  const micros = whole * 1e6 + Number(fraction.slice(0, 6).padEnd(6, '0'));
  return +minutes < 60 && +seconds < 60 && micros <= MICROS.day ? micros : undefined;
}

function readOffset(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
  return (text[0] === '-' ? -1e6 : 1e6) * ((hours * 60 + minutes) * 60 + seconds);
}

export function readTimestamp(text: string) {
  const [found, year, , month, date, isEarly, clock, offset] = TIMESTAMP.exec(text) ?? [];
  const day = found ? calendar.realDay(isEarly ? 1 - +year : +year, +month, +date) : undefined;
  const time = clock ? readTime(clock) : 0;
  if (day === undefined || time === undefined) return undefined;
  const reading = add(calendar.midnightOf(day), time);
  return { day, reading, instant: offset ? subtract(reading, readOffset(offset)) : undefined };
}

type Writer = (day: number, time: number, offset?: number) => string | number;

const hourOf = (time: number): number => Math.floor(time / MICROS.hour);
const weeksFrom = (day: number, weekday: number): number =>
  Math.floor((calendar.dayOfYear(day) + 6 - weekday) / 7);

/** Each code of a format: how it is written, and the width of a number. */
const WRITERS: Record<string, [Writer, number?]> = {
  a: [(day) => DAY_NAMES[calendar.dayOfWeek(day)].slice(0, 3)],
  A: [(day) => DAY_NAMES[calendar.dayOfWeek(day)]],
  b: [(day) => MONTH_NAMES[calendar.monthOf(day) - 1].slice(0, 3)],
  B: [(day) => MONTH_NAMES[calendar.monthOf(day) - 1]],
  d: [calendar.dayOfMonth, 2],
  f: [(_, time) => time % 1e6, 6],
  g: [(_, time) => Math.floor(time / 1e3) % 1e3, 3],
  G: [calendar.isoYearOf, 4],
  H: [(_, time) => hourOf(time), 2],
  I: [(_, time) => hourOf(time) % 12 || 12, 2],
  j: [calendar.dayOfYear, 3],
  m: [calendar.monthOf, 2],
  M: [(_, time) => Math.floor(time / MICROS.minute) % 60, 2],
  p: [(_, time) => (hourOf(time) < 12 ? 'AM' : 'PM')],
  S: [(_, time) => Math.floor(time / 1e6) % 60, 2],
  u: [calendar.isoDayOfWeek],
  U: [(day) => weeksFrom(day, calendar.dayOfWeek(day)), 2],
  V: [calendar.isoWeekOf, 2],
  w: [calendar.dayOfWeek],
  W: [(day) => weeksFrom(day, calendar.isoDayOfWeek(day) - 1), 2],
  y: [(day) => Math.abs(calendar.yearOf(day)) % 100, 2],
  Y: [calendar.yearOf, 4],
  z: [(_day, _time, offset = 0) => offsetText(offset)],
  '%': [() => '%'],
};

const SHORTHANDS: Record<string, string> = {
  '%c': '%Y-%m-%d %H:%M:%S',
  '%x': '%Y-%m-%d',
  '%X': '%H:%M:%S',
  '%T': '%H:%M:%S',
  '%h': '%b',
};

/** Plain text and codes, by turns. */
function partsOf(format: string, known: object): string[] {
  const parts = format.replace(/%./g, (code) => SHORTHANDS[code] ?? code).split(/%(-?.?)/s);
  const unknown = parts.find((part, at) => at % 2 && !(part.slice(-1) in known));
  if (unknown === undefined) return parts;
  const codes = Object.keys(known).map((code) => `%${code}`);
  throw new Error(`A format cannot have "%${unknown}". The codes are ${codes.join(' ')}.`);
}

export function formatter(format: string, clocks: Clocks): (instant: Exact) => string {
  const writers = partsOf(format, WRITERS).map((part, at): Writer => {
    if (at % 2 === 0) return () => part;
    const [write, width = 0] = WRITERS[part.slice(-1)];
    return part[0] === '-' ? write : (...when) => String(write(...when)).padStart(width, '0');
  });
  return (instant) => {
    const reading = clocks.reading(instant);
    const [day, time] = [calendar.dayOf(reading), calendar.timeOf(reading)];
    const offset = subtract(reading, instant) as number;
    return writers.map((write) => write(day, time, offset)).join('');
  };
}

const short = (names: string[]): string[] => names.map((name) => name.slice(0, 3));

/** What each code reads: a pattern, or so many digits at most. */
const READERS: Record<string, string | number> = {
  a: short(DAY_NAMES).join('|'),
  A: DAY_NAMES.join('|'),
  b: short(MONTH_NAMES).join('|'),
  B: MONTH_NAMES.join('|'),
  p: 'AM|PM',
  z: String.raw`Z|[+-]\d\d(?::?\d\d)?`,
  '%': '%',
  ...{ Y: 4, y: 2, m: 2, d: 2, j: 3, H: 2, I: 2, M: 2, S: 2, f: 6, g: 3 },
};

export const readsOffset = (format: string): boolean =>
  partsOf(format, READERS).some((part, at) => at % 2 && part === 'z');

/** It gives undefined for a text that does not fit. */
export function scanner(format: string): (text: string) => Exact | undefined {
  const parts = partsOf(format.trim(), READERS);
  const codes = parts.flatMap((part, at) => (at % 2 ? part.slice(-1) : []));
  const source = parts.map((part, at) => {
    if (at % 2 === 0) return part.replace(/[^\w\s]/g, '\\$&').replace(/\s+/g, '\\s+');
    const reader = READERS[part.slice(-1)];
    // A number takes all the digits that it can, and gives none back.
    return typeof reader === 'string'
      ? `(${reader})`
      : `(\\d{${reader}}|\\d{1,${reader - 1}}(?!\\d))`;
  });
  const pattern = new RegExp(`^${source.join('')}$`, 'i');
  return (text) => {
    const match = pattern.exec(text.trim());
    if (!match) return undefined;
    const got: Partial<Record<string, string>> = {};
    codes.forEach((code, at) => (got[code] = match[at + 1].toLowerCase()));
    const { Y, y, m = 1, d = 1, j, H = 0, I, M = 0, S = 0, f = '', g = '', p, z = '' } = got;
    const named = got.b ?? got.B;
    const year = Y ? +Y : y ? +y + (+y < 69 ? 2000 : 1900) : 1900;
    const month = named
      ? MONTH_NAMES.findIndex((one) => one.toLowerCase().startsWith(named)) + 1
      : +m;
    const day = j ? calendar.dayFrom(year, 1, +j) : calendar.realDay(year, month, +d);
    const given = Number(I ?? H);
    const hour = p ? (given % 12) + (p === 'pm' ? 12 : 0) : given;
    const fits = (I ? given >= 1 : true) && given <= (I || p ? 12 : 23) && +M < 60 && +S < 60;
    if (day === undefined || !fits || calendar.yearOf(day) !== year) return undefined;
    const time = ((hour * 60 + +M) * 60 + +S) * 1e6 + Number((f || g).padEnd(6, '0'));
    return add(calendar.midnightOf(day), time - readOffset(z));
  };
}
