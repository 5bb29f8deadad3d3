import { DataType, Precision } from 'apache-arrow';
import { validityOf } from '../buffers';
import type { Column } from '../column';
import { MS_PER_DAY, TICKS_PER_SECOND, unscaledDecimal } from '../numbers';
import { isDate, toJsonText } from '../value-key';
import { clockText } from '../values';
import { zoneOf, zoneOffsets } from '../zones';
import { toWkt } from '../geometry/wkt';
import type { Geometry } from 'geojson';

export type TextReader = (i: number) => string | null;

/** Reads rows as text that loses nothing and is the same for every reader; null where missing. */
export function textReader(column: Column): TextReader {
  const read = presentTextReader(column);
  const isValid = validityOf(column.data);
  return isValid ? (i) => (isValid(i) ? read(i) : null) : read;
}

function presentTextReader(column: Column): TextReader {
  const { data, kind } = column;
  const { type, values } = data;
  if (DataType.isDecimal(type)) return (i) => decimalText(unscaledDecimal(data, i), type.scale);
  if (DataType.isTimestamp(type)) return timestampReader(column, TICKS_PER_SECOND[type.unit]);
  if (DataType.isFloat(type) && type.precision === Precision.SINGLE) {
    return (i) => String(shortestSingle(values[i]));
  }
  if (DataType.isDuration(type)) {
    return (i) => durationText(values[i], TICKS_PER_SECOND[type.unit]);
  }
  const read = column.reader;
  if (kind === 'date') return (i) => dayText((read(i) as Date).getTime());
  if (kind === 'geometry') return (i) => toWkt(read(i) as Geometry);
  if (kind === 'binary') {
    const hex = (byte: number) => byte.toString(16).padStart(2, '0');
    return (i) => `0x${Array.from(read(i) as Uint8Array, hex).join('')}`;
  }
  return (i) => valueText(read(i));
}

export function valueText(value: unknown): string | null {
  if (value == null) return null;
  if (isDate(value)) return value.toJSON();
  return typeof value === 'object' ? toJsonText(value) : String(value);
}

/** The shortest decimal that is the same 32-bit float: 0.1 rather than 0.10000000149. */
export function shortestSingle(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

export function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

const dayText = (ms: number): string => new Date(ms).toJSON()?.split('T')[0] ?? 'out of range';

export function floorDivide(a: bigint, b: bigint): bigint {
  return a / b - (a % b < 0n ? 1n : 0n);
}

function timestampReader(column: Column, ticksPerSecond: number): TextReader {
  const zone = zoneOf(column);
  const offsetAt = zoneOffsets(zone);
  const ticksPerDay = BigInt(86_400 * ticksPerSecond);
  return (i) => {
    const ticks: bigint = column.data.values[i];
    const seconds = offsetAt(Number(floorDivide(ticks, BigInt(ticksPerSecond))) * 1000) / 1000;
    const local = ticks + BigInt(seconds * ticksPerSecond);
    const day = floorDivide(local, ticksPerDay);
    const time = clockText(Number(local - day * ticksPerDay), ticksPerSecond);
    const offset = (seconds < 0 ? '-' : '+') + clockText(Math.abs(seconds), 1).replace(/:00$/, '');
    return `${dayText(Number(day) * MS_PER_DAY)} ${time}${zone ? offset : ''}`;
  };
}

function durationText(ticks: bigint, ticksPerSecond: number): string {
  const size = ticks < 0n ? -ticks : ticks;
  const ticksPerDay = BigInt(86_400 * ticksPerSecond);
  const days = size / ticksPerDay;
  const time = clockText(Number(size % ticksPerDay), ticksPerSecond);
  return `${ticks < 0n ? '-' : ''}${days > 0n ? `${days}d ` : ''}${time}`;
}
