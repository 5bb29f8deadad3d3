// Between Arrow's columns and a formula's values.
import {
  DataType,
  DateDay,
  DateUnit,
  Decimal,
  DurationMicrosecond,
  Float64,
  Int64,
  Null,
  Precision,
  TimeMicrosecond,
  TimestampMicrosecond,
  type Data,
  type Timestamp,
} from 'apache-arrow';
import { assemble, validityOf } from '../buffers';
import { booleanData, decimalData, numericData, textData } from '../build-flat';
import type { Column } from '../column';
import { MS_PER_DAY, storedReader, TICKS_PER_SECOND } from '../numbers';
import { keyReader, labelColumn } from '../relational/keys';
import { zoneOf } from '../zones';
import { intervalOf, lengthOf, type Interval } from './calendar';
import { floored, multiply, shifted, toDouble, type Exact } from './exact';
import type { Reader } from './operations';
import type { Formula, ValueType } from './tree';
import type { Value } from './values';

export function typeOf(column: Column): ValueType {
  const { kind, field } = column;
  const { type } = field;
  if (DataType.isDecimal(type)) return { kind: 'decimal', scale: Math.max(0, type.scale) };
  if (DataType.isInt(type) && !type.isSigned && type.bitWidth === 64)
    return { kind: 'integer', wide: true };
  if (DataType.isFloat(type) && type.precision === Precision.SINGLE)
    return { kind: 'number', single: true };
  if (DataType.isInterval(type)) return { kind: 'interval' };
  switch (kind) {
    case 'category':
      return typeOf(labelColumn(column.take(new Uint32Array())));
    case 'timestamp':
      return zoneOf(column) ? { kind, zone: zoneOf(column) } : { kind };
    case 'duration':
      return { kind: 'interval' };
    case 'list':
    case 'struct':
    case 'binary':
    case 'geometry':
      return { kind: 'other' };
    default:
      return { kind };
  }
}

/** The column must have been loaded. */
export function readerOf(column: Column): Reader {
  const { kind, data } = column;
  const { type } = data;
  const isValid = validityOf(data);
  const mapped =
    <T>(read: (row: number) => unknown, change: (stored: T) => Value): Reader =>
    (row) => {
      const stored = read(row);
      return stored === null ? null : change(stored as T);
    };
  if (kind === 'category') {
    const [read, codeAt, labels] = [
      readerOf(labelColumn(column)),
      storedReader(data),
      [] as Value[],
    ];
    return (row) => (isValid && !isValid(row) ? null : (labels[codeAt(row)] ??= read(codeAt(row))));
  }
  if (kind === 'boolean' || kind === 'text') return column.reader as Reader;
  if (DataType.isInterval(type))
    return mapped(column.reader, ({ ms, ...rest }: Interval & { ms: number }) => ({
      ...rest,
      micros: Math.trunc(Math.round(ms * 1e6) / 1e3),
    }));
  if (typeOf(column).kind === 'other') return (row) => (isValid?.(row) ?? true) || null;
  const read = keyReader(column);
  if (DataType.isDecimal(type) && type.scale < 0)
    return mapped(read, (digits: Exact) => shifted(digits, -type.scale));
  if (DataType.isDate(type))
    return type.unit === DateUnit.DAY ? read : mapped(read, (ms: Exact) => floored(ms, MS_PER_DAY));
  if (kind !== 'timestamp' && kind !== 'time' && kind !== 'duration') return read;
  const perSecond = TICKS_PER_SECOND[(type as Timestamp).unit];
  const micros = mapped(read, (ticks: Exact) =>
    perSecond > 1e6 ? floored(ticks, 1000) : multiply(ticks, 1e6 / perSecond),
  );
  return kind === 'duration'
    ? mapped(micros, (span: Exact) => intervalOf(span, 'microsecond'))
    : micros;
}

function durationOf(interval: Interval): Exact {
  if (interval.months === 0) return lengthOf(interval);
  throw new Error(
    'A column cannot hold months or years, as their lengths vary. Add them to a date.',
  );
}

/** A formula's values as one chunk. */
export function dataOf(values: Value[], formula: Formula): Data {
  const { type } = formula;
  const each = <T, U>(change: (value: T) => U) =>
    values.map((value) => (value === null ? null : change(value as T)));
  const numbers = values as (Exact | null)[];
  const decimals = (scale: number) => {
    const digits = (formula.node === 'cast' && formula.digits) || 38;
    return decimalData(numbers, new Decimal(scale, digits, 128));
  };
  switch (type.kind) {
    case 'boolean':
      return booleanData(values as boolean[]);
    case 'text':
      return textData(values as string[]);
    case 'number':
      return numericData(numbers, new Float64());
    case 'integer':
      return type.wide ? decimals(0) : numericData(numbers, new Int64());
    case 'decimal':
      return type.loose
        ? numericData(
            each((digits: Exact) => toDouble(digits, type.scale)),
            new Float64(),
          )
        : decimals(type.scale);
    case 'date':
      return numericData(numbers, new DateDay());
    case 'time':
      return numericData(numbers, new TimeMicrosecond());
    case 'timestamp':
      return numericData(numbers, new TimestampMicrosecond(type.zone));
    case 'interval':
      return numericData(each(durationOf), new DurationMicrosecond());
    default:
      return assemble(new Null(), values.length, {});
  }
}
