// A formula's values: what they are for each type, and how one type becomes another.
import { decimalText, shortestSingle } from '../text/format';
import * as calendar from './calendar';
import { clocksOf, type Interval } from './calendar';
import { exact, shifted, tenTo, toDouble, type Exact } from './exact';
import * as times from './time-text';
import type { Kind, ValueType } from './tree';

/** Integers, the digits of decimals, and times are `Exact`. Only a missing value is null. */
export type Value = Exact | string | boolean | Interval | null;

export const scaleOf = (type: ValueType): number => (type.kind === 'decimal' ? type.scale : 0);
export const zoneIn = (type: ValueType): string | undefined =>
  type.kind === 'timestamp' ? type.zone : undefined;
export const isExact = ({ kind }: ValueType): boolean => kind === 'integer' || kind === 'decimal';

export const KIND_NAMES: Record<Kind, string> = {
  boolean: 'true or false',
  date: 'a date',
  decimal: 'a decimal',
  integer: 'an integer',
  interval: 'an interval',
  null: 'null',
  number: 'a number',
  other: 'a list, shape or the like',
  text: 'text',
  time: 'a time of day',
  timestamp: 'a timestamp',
};

/** Whether an integer or a decimal is within its type's range. */
export function rangeTest(
  type: ValueType,
  { digits = 38, bits = type.kind === 'integer' && type.wide ? 128 : 64 } = {},
): (value: Exact) => boolean {
  const isDecimal = type.kind === 'decimal';
  const end = isDecimal ? BigInt(tenTo(digits)) : 2n ** BigInt(bits - 1);
  const [least, most] = [exact(isDecimal ? 1n - end : -end), exact(end - 1n)];
  if (typeof most === 'number') return (value) => value >= least && value <= most;
  return (value) => typeof value === 'number' || (value >= least && value <= most);
}

function doubleText(value: number): string {
  if (!Number.isFinite(value)) return value < 0 ? '-inf' : 'inf';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16))
    return value.toExponential().replace(/(?<=e[+-])\d$/, '0$&');
  return Object.is(value, -0) ? '-0.0' : Number.isInteger(value) ? `${value}.0` : String(value);
}

const NUMBER = /^\s*([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?\s*$/i;
const unspaced = (text: string): string => text.replace(/(?<=\d)_(?=\d)/g, '');

function readDouble(text: string): number | null | undefined {
  const plain = unspaced(text);
  if (NUMBER.test(plain)) return Number(plain);
  const [, sign, word] = /^\s*([+-]?)(inf|infinity|nan)\s*$/i.exec(text) ?? [];
  if (!word) return undefined;
  return /nan/i.test(word) ? null : Number(`${sign}Infinity`);
}

function readExact(text: string, { kind }: ValueType, scale: number): Exact | undefined {
  if (kind === 'integer' && /^0(x[\da-f]+|b[01]+)$/i.test(text)) return exact(BigInt(text));
  const [found, sign, whole, fraction = '', exponent = 0] = NUMBER.exec(unspaced(text)) ?? [];
  if (!found) return undefined;
  const digits = sign + whole + fraction.slice(0, 60);
  const value = digits.length < 16 ? Number(digits) + 0 : exact(BigInt(digits));
  return shifted(value, scale + Number(exponent) - Math.min(60, fraction.length));
}

export const roundAway = (value: number): number =>
  value < 0 ? -Math.round(-value) : Math.round(value);

const roundToEven = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

function exactOf(whole: number): Exact | undefined {
  if (Number.isSafeInteger(whole)) return whole + 0;
  return Number.isFinite(whole) ? BigInt(whole) : undefined;
}

/** It is given a value that is not missing, and gives undefined if that does not fit. */
export type Conversion = (value: never) => Value | undefined;

function fromText(to: ValueType): Conversion | undefined {
  const clocks = clocksOf(zoneIn(to));
  switch (to.kind) {
    case 'boolean':
      return (text: string) =>
        /^(t|true|y|yes|1)$/i.test(text) || (/^(f|false|n|no|0)$/i.test(text) ? false : undefined);
    case 'integer':
    case 'decimal':
      return (text: string) => readExact(text, to, scaleOf(to));
    case 'number':
      return readDouble;
    case 'date':
      return (text: string) => times.readTimestamp(text)?.day;
    case 'time':
      return times.readTime;
    case 'timestamp':
      return (text: string) => {
        const read = times.readTimestamp(text);
        return read && ((to.zone ? read.instant : undefined) ?? clocks.instant(read.reading));
      };
    default:
      return undefined;
  }
}

function toText(from: ValueType): Conversion | undefined {
  switch (from.kind) {
    case 'number':
      return from.single ? (value: number) => doubleText(shortestSingle(value)) : doubleText;
    case 'decimal':
      return (digits: Exact) => decimalText(BigInt(digits), from.scale);
    case 'date':
      return times.dateText;
    case 'time':
      return times.timeText;
    case 'timestamp': {
      const clocks = from.zone ? clocksOf(from.zone) : undefined;
      return (instant: Exact) => times.timestampText(instant, clocks);
    }
    case 'interval':
      return times.intervalText;
    default:
      return String;
  }
}

/** Undefined where there is no such cast. */
export function conversion(from: ValueType, to: ValueType): Conversion | undefined {
  if (from.kind === 'other') return undefined;
  if (to.kind === 'text') return toText(from);
  if (from.kind === 'text') return fromText(to);
  const [ours, theirs] = [clocksOf(zoneIn(from)), clocksOf(zoneIn(to))];
  const [before, after] = [scaleOf(from), scaleOf(to)];
  const nameOf = (type: ValueType) => (isExact(type) ? 'exact' : type.kind);
  switch (`${nameOf(from)} ${nameOf(to)}`) {
    case 'exact exact':
      return (digits: Exact) => shifted(digits, after - before);
    case 'exact number':
      return (digits: Exact) => toDouble(digits, before);
    case 'number exact':
      return to.kind === 'integer'
        ? (value: number) => exactOf(roundToEven(value))
        : (value: number) => exactOf(roundAway(value * Number(tenTo(after))));
    case 'exact boolean':
    case 'number boolean':
      return (value: Exact) => value !== 0;
    case 'boolean exact':
    case 'boolean number':
      return (value: boolean) => (value ? tenTo(after) : 0);
    case 'date timestamp':
      return (day: number) => theirs.instant(calendar.midnightOf(day));
    case 'timestamp date':
      return (instant: Exact) => calendar.dayOf(ours.reading(instant));
    case 'timestamp time':
      return (instant: Exact) => calendar.timeOf(ours.reading(instant));
    case 'timestamp timestamp':
      if (zoneIn(from) && zoneIn(to)) return (instant: Exact) => instant;
      return (instant: Exact) => theirs.instant(ours.reading(instant));
    default:
      return from.kind === to.kind || from.kind === 'null' ? (value: Value) => value : undefined;
  }
}

/** A value as a literal of the tree holds it. */
export function literalText(value: Value, type: ValueType): string | null {
  const plain: ValueType = zoneIn(type) ? { kind: 'timestamp', zone: 'UTC' } : type;
  return value === null ? null : (toText(plain)?.(value as never) as string);
}

export const literalValue = (text: string | null, type: ValueType): Value =>
  text === null || type.kind === 'text' ? text : (fromText(type)?.(text as never) as Value);
