// Gives the values that the Parquet reader finds the types that the file declares.
import {
  Binary,
  Bool,
  type Data,
  DataType,
  DateDay,
  Decimal,
  Field,
  Float32,
  Float64,
  Int,
  IntervalMonthDayNano,
  List,
  Struct,
  Time,
  TimeUnit,
  Timestamp,
  Utf8,
} from 'apache-arrow';
import type { SchemaElement, SchemaTree } from 'hyparquet';
import { assemble, buildOffsets } from '../../../table/buffers';
import {
  binaryData,
  booleanData,
  decimalData,
  numericData,
  textData,
  validityFor,
} from '../../../table/build-flat';

interface Decoder {
  type: DataType;
  build(values: ArrayLike<unknown>): Data;
  /** The elements whose values `build` wants as they are stored. */
  stripped: SchemaElement[];
}

/** Nothing for a column with maps, JSON or variants in it, whose values must decide. */
export function decoderOf(tree: SchemaTree): Decoder | undefined {
  const one = itemDecoder(tree);
  // A repeated field with no annotation is a list too.
  return tree.element.repetition_type === 'REPEATED' ? listOf(one) : one;
}

function itemDecoder({ element, children }: SchemaTree): Decoder | undefined {
  if (children.length === 0) return leafDecoder(element);
  if (element.converted_type === 'LIST') {
    const [repeated] = children;
    if (repeated.children.length !== 1) return undefined;
    return listOf(decoderOf(repeated.children[0]));
  }
  const members = children.map(decoderOf);
  if (element.converted_type || element.logical_type || !members.every((one) => one !== undefined))
    return undefined;
  const names = children.map((child) => child.element.name);
  // The reader makes plain objects, which cannot have this key.
  if (names.includes('__proto__')) return undefined;
  const type = new Struct(names.map((name, c) => new Field(name, members[c].type, true)));
  const build = (rows: ArrayLike<Record<string, unknown> | null>) =>
    assemble(type, rows.length, {
      validity: validityFor(rows),
      children: names.map((name, c) => members[c].build(Array.from(rows, (row) => row?.[name]))),
    });
  return { type, build, stripped: members.flatMap(({ stripped }) => stripped) };
}

function listOf(item: Decoder | undefined): Decoder | undefined {
  if (!item) return undefined;
  const type = new List(new Field('item', item.type, true));
  const build = (rows: ArrayLike<ArrayLike<unknown> | null>) =>
    assemble(type, rows.length, {
      validity: validityFor(rows),
      offsets: buildOffsets(type, rows.length, (i) => rows[i]?.length ?? 0).offsets,
      children: [item.build(Array.from(rows).flatMap((row) => Array.from(row ?? [])))],
    });
  return { type, build, stripped: item.stripped };
}

const present = <T, R>(values: ArrayLike<unknown>, convert: (value: T) => R): (R | null)[] =>
  Array.from(values, (value) => (value == null ? null : convert(value as T)));

const digitsOf = (value: Uint8Array | number | bigint): bigint =>
  typeof value === 'object'
    ? BigInt.asIntN(
        8 * value.length,
        value.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
      )
    : BigInt(value);

/** A Julian day and its nanoseconds. For distant years Spark lets both overflow, which wrapping undoes. */
function microsOfInt96(bytes: Uint8Array): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const days = BigInt(view.getInt32(8, true) - 2_440_588);
  return BigInt.asIntN(64, days * 86_400_000_000n + view.getBigInt64(0, true) / 1000n);
}

/** Parquet stores months, days and milliseconds; Arrow months, days and nanoseconds. */
function intervalData(rows: ArrayLike<Uint8Array | null>, type: DataType): Data {
  const values = new DataView(new ArrayBuffer(16 * rows.length));
  Array.from(rows).forEach((row, i) => {
    if (!row) return;
    const stored = new DataView(row.buffer, row.byteOffset, row.length);
    values.setBigUint64(16 * i, stored.getBigUint64(0, true), true);
    values.setBigInt64(16 * i + 8, BigInt(stored.getUint32(8, true)) * 1_000_000n, true);
  });
  return assemble(type, rows.length, { validity: validityFor(rows), values });
}

function leafDecoder(element: SchemaElement): Decoder | undefined {
  const type = arrowTypeOf(element);
  if (!type) return undefined;
  const asGiven = (build: (values: ArrayLike<never>) => Data) => ({ type, build, stripped: [] });
  const asStored = (build: (values: ArrayLike<never>) => Data) => ({
    type,
    build,
    stripped: [element],
  });
  if (DataType.isBool(type)) return asGiven(booleanData);
  if (DataType.isUtf8(type)) {
    // Only an enumeration's labels come as bytes.
    const text = (label: string | Uint8Array) =>
      typeof label === 'string' ? label : new TextDecoder().decode(label);
    return asGiven((values) =>
      textData(element.converted_type === 'ENUM' ? present(values, text) : values),
    );
  }
  if (DataType.isBinary(type)) return asStored((values) => binaryData(values, type));
  if (DataType.isInterval(type)) return asStored((values) => intervalData(values, type));
  if (DataType.isDecimal(type))
    return asStored((values) => decimalData(present(values, digitsOf), type));
  if (element.type === 'INT96')
    return asStored((values) => numericData(present(values, microsOfInt96), type));
  return asGiven((values) => numericData(values, type));
}

const UNITS = {
  MILLIS: TimeUnit.MILLISECOND,
  MICROS: TimeUnit.MICROSECOND,
  NANOS: TimeUnit.NANOSECOND,
};

function arrowTypeOf(element: SchemaElement): DataType | undefined {
  const { type, logical_type: logical, converted_type: converted = '' } = element;
  const [family, detail] = converted.split('_');
  const unit = UNITS[(logical && 'unit' in logical ? logical.unit : detail) as keyof typeof UNITS];
  switch (logical?.type ?? family) {
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
    case 'UUID':
      return new Utf8();
    case 'DATE':
      return new DateDay();
    case 'TIMESTAMP':
      return new Timestamp(
        unit,
        logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC ? null : 'UTC',
      );
    case 'TIME':
      return new Time(unit, type === 'INT32' ? 32 : 64);
    case 'DECIMAL': {
      const { precision = 38, scale = 0 } = element;
      return new Decimal(scale, precision, precision > 38 ? 256 : 128);
    }
    case 'INTEGER':
    case 'INT':
    case 'UINT':
      return logical?.type === 'INTEGER'
        ? new Int(logical.isSigned, logical.bitWidth as 8)
        : new Int(family === 'INT', Number(detail) as 8);
    case 'INTERVAL':
      return new IntervalMonthDayNano();
    case 'GEOMETRY':
    case 'GEOGRAPHY':
    case 'BSON':
      return new Binary();
    case 'FLOAT16':
      return new Float32();
    case '':
      return plainType(type);
    default:
      return undefined;
  }
}

function plainType(type: SchemaElement['type']): DataType | undefined {
  if (type === 'BOOLEAN') return new Bool();
  if (type === 'INT32' || type === 'INT64') return new Int(true, type === 'INT32' ? 32 : 64);
  if (type === 'INT96') return new Timestamp(TimeUnit.MICROSECOND);
  if (type === 'FLOAT' || type === 'DOUBLE')
    return type === 'FLOAT' ? new Float32() : new Float64();
  return type && new Binary();
}
