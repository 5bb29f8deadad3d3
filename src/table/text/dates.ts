import { MS_PER_DAY } from '../numbers';
import { type OffsetAt, instantOf } from '../zones';

/** Which part comes first in a date such as 01/02/2024. */
export type DateOrder = 'day first' | 'month first';

export interface ParsedDate {
  /** The clock reading as milliseconds since 1970, to the whole second. */
  clock: number;
  nanoseconds: number;
  hasTime: boolean;
  /** Milliseconds ahead of UTC, when the text says. */
  offset?: number;
}

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const TIME =
  /(?:T|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:([-/.])|年) ?(\d\d?)(?:\2|月) ?(\d\d?)[日.]?$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?[-/, ]*(\d{4}|\d\d)$/i;
const NAME_THEN_DAY = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?[-/, ]+(\d{4})$/i;

const monthNamed = (name: string) => MONTHS.findIndex((m) => m.startsWith(name.toLowerCase())) + 1;

/** Two digits mean 1969 to 2068, as in POSIX and pandas. */
const fullYear = (year: string) => (year.length > 2 ? +year : +year + (+year < 69 ? 2000 : 1900));

function calendarParts(text: string, order: DateOrder): [number, number, number] | undefined {
  let match = YEAR_FIRST.exec(text);
  if (match) return [+match[1], +match[3], +match[4]];
  if ((match = YEAR_LAST.exec(text))) {
    const [, first, separator, second, year] = match;
    // 1.2.10 is more often a version than a date.
    if (separator === '.' && year.length === 2 && text.length < 8) return undefined;
    const dayFirst = order === 'day first' || separator === '.';
    return dayFirst ? [fullYear(year), +second, +first] : [fullYear(year), +first, +second];
  }
  if ((match = DAY_THEN_NAME.exec(text))) {
    return [fullYear(match[3]), monthNamed(match[2]), +match[1]];
  }
  match = NAME_THEN_DAY.exec(text);
  return match ? [+match[3], monthNamed(match[1]), +match[2]] : undefined;
}

export const hasShortYear = (text: string): boolean =>
  /^\d\d?[-/. ](?:\d\d?|[a-z]+)[-/. ]\d\d(?![\d:])/i.test(text);

/** Reads ISO 8601 and the usual spellings of people and spreadsheets. Undefined for anything else. */
export function parseDate(text: string, order: DateOrder = 'day first'): ParsedDate | undefined {
  if (text.length > 64) return undefined;
  const plain = text.replace(/[\u00a0\u202f]/g, ' ').replace(WEEKDAY, '');
  const time = plain.includes(':') ? TIME.exec(plain) : null;
  const parts = calendarParts(time ? plain.slice(0, time.index) : plain, order);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  const date = new Date(0);
  const midnight = date.setUTCFullYear(year, month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  if (!time) return { clock: midnight, nanoseconds: 0, hasTime: false };

  const [, hours, minutes, seconds = '0', fraction = '', half, zone] = time;
  if (+hours > (half ? 12 : 23) || +minutes > 59 || +seconds > 59) return undefined;
  const hour = half ? (+hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : +hours;
  const [, sign, zoneHours = 0, zoneMinutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone ?? '') ?? [];
  const offset = (sign === '-' ? -60_000 : 60_000) * (+zoneHours * 60 + +zoneMinutes);
  return {
    clock: midnight + ((hour * 60 + +minutes) * 60 + +seconds) * 1000,
    nanoseconds: +fraction.padEnd(9, '0'),
    hasTime: true,
    offset: zone ? offset : undefined,
  };
}

/** As `parseDate`, but undefined too where the day and the month could be either way round. */
export function parsePlainDate(text: string): ParsedDate | undefined {
  const [a, b] = [parseDate(text, 'day first'), parseDate(text, 'month first')];
  return a && b && a.clock !== b.clock ? undefined : (a ?? b);
}

/** Milliseconds since 1970 for a spreadsheet's count of days, if that is within the years 1 to 9999. */
export function serialClock(serial: number): number | undefined {
  // Day 60 is the 29th of February 1900, which Excel counts although it never was.
  const days = serial - (serial > 0 && serial < 60 ? 25_568 : 25_569);
  return days > -719_162 && days < 2_932_897 ? Math.round(days * MS_PER_DAY) : undefined;
}

export function serialDate(serial: number): ParsedDate | undefined {
  const time = serialClock(serial);
  if (time === undefined) return undefined;
  const clock = Math.floor(time / 1000) * 1000;
  return { clock, nanoseconds: (time - clock) * 1e6, hasTime: time % MS_PER_DAY !== 0 };
}

/** Nanoseconds since 1970. `offsetAt` places a time that names no offset of its own. */
export function epochNanoseconds(date: ParsedDate, offsetAt: OffsetAt): bigint {
  const { clock, offset, nanoseconds } = date;
  const instant = offset === undefined ? instantOf(clock, offsetAt) : clock - offset;
  return BigInt(instant) * 1_000_000n + BigInt(nanoseconds);
}

/** Nanoseconds since midnight, for `HH:MM` with optional seconds, fraction and am or pm. */
export function parseClock(text: string): number | undefined {
  const parsed = parseDate(`1970-01-01 ${text}`);
  if (!parsed?.hasTime || parsed.offset !== undefined) return undefined;
  return parsed.clock * 1e6 + parsed.nanoseconds;
}
