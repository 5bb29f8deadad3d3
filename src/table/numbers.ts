import { Data, DataType, DateUnit, Precision, Type, util } from 'apache-arrow';
import { bitAt, validityOf } from './buffers';
import { finish, sliced, type Work } from './pace';

export const MS_PER_DAY = 86_400_000;
/** Indexed by Arrow's TimeUnit. */
export const TICKS_PER_SECOND = [1, 1e3, 1e6, 1e9] as const;

export type NumberReader = (i: number) => number;

/** Reads 64-bit integers as the nearest doubles, without making a BigInt for each. */
function wideReader({ values, type }: Data): NumberReader {
  const low = new Uint32Array(values.buffer, values.byteOffset, values.length * 2);
  const unsigned = DataType.isInt(type) && !type.isSigned;
  const high = unsigned ? low : new Int32Array(low.buffer, low.byteOffset, low.length);
  return (i) => high[2 * i + 1] * 2 ** 32 + low[2 * i];
}

/** The stored integers or floats, with no unit applied. */
export function storedReader(data: Data): NumberReader {
  const { values } = data;
  const isWide = values.BYTES_PER_ELEMENT === 8 && data.typeId !== Type.Float;
  return isWide ? wideReader(data) : (i) => values[i];
}

/** A decimal's digits as one integer, before its scale is applied. */
export function unscaledDecimal({ values, type }: Data, i: number): bigint {
  const { bitWidth } = type as DataType & { bitWidth: number };
  const words = bitWidth / 32;
  let result = 0n;
  for (let k = words - 1; k >= 0; k--) result = (result << 32n) | BigInt(values[i * words + k]);
  return BigInt.asIntN(bitWidth, result);
}

/** The same as a double, or NaN where that would not be exact. It makes no BigInt. */
export function smallDecimal({ values, type }: Data, i: number): number {
  const words = (type as DataType & { bitWidth: number }).bitWidth / 32;
  const at = i * words;
  if (words === 1) return values[at] | 0;
  const high = values[at + 1] | 0;
  for (let k = 2; k < words; k++) if ((values[at + k] | 0) !== high >> 31) return NaN;
  const digits = high * 2 ** 32 + (values[at] >>> 0);
  return Number.isSafeInteger(digits) ? digits : NaN;
}

function millisecondReader(data: Data, ticksPerSecond: number): NumberReader {
  const read = storedReader(data);
  if (ticksPerSecond === 1) return (i) => read(i) * 1000;
  const ticksPerMs = ticksPerSecond / 1000;
  const divisor = BigInt(ticksPerMs);
  return (i) => {
    const ticks = read(i);
    if (Number.isSafeInteger(ticks)) return ticks / ticksPerMs;
    // Nanoseconds since 1970 overflow a double, which would put whole milliseconds slightly off.
    const exact: bigint = data.values[i];
    return Number(exact / divisor) + Number(exact % divisor) / ticksPerMs;
  };
}

/** Reads rows as numbers, times in milliseconds, ignoring nulls. Undefined for other types. */
export function numberReader(data: Data): NumberReader | undefined {
  const { type, values } = data;
  if (DataType.isFloat(type) && type.precision === Precision.HALF) {
    return (i) => util.uint16ToFloat64(values[i]);
  }
  if (DataType.isInt(type) || DataType.isFloat(type)) return storedReader(data);
  if (DataType.isBool(type)) return (i) => Number(bitAt(values, data.offset + i));
  if (DataType.isDecimal(type)) return (i) => Number(`${unscaledDecimal(data, i)}e${-type.scale}`);
  if (DataType.isDate(type)) {
    return type.unit === DateUnit.DAY ? (i) => values[i] * MS_PER_DAY : storedReader(data);
  }
  if (DataType.isTimestamp(type) || DataType.isTime(type) || DataType.isDuration(type)) {
    return millisecondReader(data, TICKS_PER_SECOND[type.unit]);
  }
  if (DataType.isDictionary(type)) {
    const labels = (data.dictionary?.data ?? []).flatMap((chunk) =>
      Array.from(finish(toNumbers(chunk))),
    );
    const codeAt = storedReader(data);
    return (i) => labels[codeAt(i)];
  }
  return undefined;
}

/** All rows as numbers, NaN where missing. Shares the column's memory where it can. */
export function* toNumbers(data: Data): Work<ArrayLike<number>> {
  const { type, length } = data;
  const isValid = validityOf(data);
  const storedAsIs = DataType.isFloat(type)
    ? type.precision !== Precision.HALF
    : DataType.isInt(type) && type.bitWidth < 64;
  if (storedAsIs && !isValid) return data.values.subarray(0, length);
  const read = numberReader(data);
  const numbers = new Float64Array(length);
  if (!read) return numbers.fill(NaN);
  yield* sliced(length, (from, to) => {
    for (let i = from; i < to; i++) numbers[i] = !isValid || isValid(i) ? read(i) : NaN;
  });
  return numbers;
}
