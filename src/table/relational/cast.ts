import {
  type Data,
  DateDay,
  Dictionary,
  Float64,
  Int32,
  Int64,
  TimeUnit,
  Timestamp,
  Vector,
} from 'apache-arrow';
import { assemble, packBits } from '../buffers';
import { booleanData, numericData, textData, validityFor } from '../build-flat';
import { Column } from '../column';
import { dataInSlices } from '../concat-data';
import { MS_PER_DAY } from '../numbers';
import { wholeTurn, type Work } from '../pace';
import {
  epochNanoseconds,
  parseDate,
  parsePlainDate,
  serialDate,
  type ParsedDate,
} from '../text/dates';
import { textReader } from '../text/format';
import type { Spelling } from '../text/infer';
import { meansMissing, parseBoolean, parseNumber } from '../text/numbers';
import { endRows } from './groups';
import { keyReader } from './keys';
import { scaledOperand } from './operand';
import { ranksOf } from './ranks';

export const CAST_TYPES = [
  'text',
  'number',
  'integer',
  'boolean',
  'date',
  'timestamp',
  'category',
] as const;
export type CastType = (typeof CAST_TYPES)[number];

export interface CastOptions extends Spelling {
  /** Called for a value that does not convert, which becomes missing unless this throws. */
  onInvalid(row: number, text: string): void;
}

/** Parsing is slow, so its slices are short. */
const SLICE_TEXTS = 2 ** 11;

/** Converts by way of each value's exact text, so that nothing is rounded unseen. */
export function* castColumn(column: Column, type: CastType, options: CastOptions): Work<Column> {
  const { name, length, kind } = column;
  if (kind === type) return column;
  if (type === 'category') return yield* toCategory(column);
  yield* column.loadData();
  const [read, keyAt] = [textReader(column), keyReader(column)];
  const textAt = (row: number): string | null => (keyAt(row) === null ? null : read(row));
  const parsing =
    <T>(parse: (text: string) => T | undefined) =>
    (row: number): T | null => {
      const text = textAt(row);
      if (text === null || meansMissing(text.trim())) return null;
      const value = parse(text.trim());
      if (value === undefined) options.onInvalid(row, text);
      return value ?? null;
    };
  const built = function* <T>(
    valueAt: (row: number) => T,
    build: (all: T[]) => Data,
  ): Work<Column> {
    return Column.fromData(name, yield* dataInSlices(length, valueAt, build, SLICE_TEXTS));
  };
  const isText = kind === 'text' || kind === 'category';
  const digitsOf = (text: string) => {
    if (kind === 'boolean') return String(Number(text === 'true'));
    if (!isText || options.decimal)
      return parseNumber(text, (isText && options.decimal) || '.')?.digits;
    // With no word on the decimal mark, a comma could mean either thing.
    return /^[^.]*,[^.]*$/.test(text) ? undefined : parseNumber(text, '.')?.digits;
  };
  const dateOf = (text: string) => {
    if (options.serialDates && /^[\d.]+$/.test(text)) return serialDate(Number(text));
    return options.dateOrder ? parseDate(text, options.dateOrder) : parsePlainDate(text);
  };
  switch (type) {
    case 'text':
      return yield* built(textAt, textData);
    case 'number':
      return yield* built(parsing(digitsOf), (all) =>
        numericData(
          all.map((digits) => (digits === null ? null : +digits)),
          new Float64(),
        ),
      );
    case 'integer': {
      const wholeAt = parsing((text) => {
        const { key, above = true } = scaledOperand(digitsOf(text) ?? '', 0) ?? {};
        const whole = above ? undefined : BigInt(key as number);
        return whole === BigInt.asIntN(64, whole ?? 0n) ? whole : undefined;
      });
      return yield* built(wholeAt, (all) => numericData(all, new Int64()));
    }
    case 'boolean': {
      const spelt = (text: string) =>
        text.replace(/^(1|y|yes)$/i, 'true').replace(/^(0|n|no)$/i, 'false');
      return yield* built(
        parsing((text) => parseBoolean(spelt(text))),
        booleanData,
      );
    }
    case 'date':
      // A zoned time's text shows its own zone's clock, so this is its day there.
      return yield* built(parsing(dateOf), (dates) =>
        numericData(
          dates.map((date) => date && Math.floor(date.clock / MS_PER_DAY)),
          new DateDay(),
        ),
      );
    case 'timestamp':
      return Column.fromData(name, yield* timestampData(length, parsing(dateOf)));
  }
}

/** Times that name their offsets become UTC instants. Only fractions of a microsecond need a second pass. */
function* timestampData(length: number, dateAt: (row: number) => ParsedDate | null): Work<Data> {
  let [zone, isFine] = [undefined as string | undefined, false];
  const isValid = new Uint8Array(length);
  const pass = (unit: TimeUnit, divisor: bigint, read: typeof dateAt): Work<Data> => {
    const ticksAt = (row: number): bigint | null => {
      const date = read(row);
      if (!date) return null;
      isValid[row] = 1;
      if (date.offset !== undefined) zone = 'UTC';
      isFine ||= date.nanoseconds % 1000 !== 0;
      return epochNanoseconds(date, () => 0) / divisor;
    };
    const type = new Timestamp(unit);
    return dataInSlices(length, ticksAt, (ticks) => numericData(ticks, type), SLICE_TEXTS);
  };
  let data = yield* pass(TimeUnit.MICROSECOND, 1000n, dateAt);
  if (isFine) data = yield* pass(TimeUnit.NANOSECOND, 1n, (i) => (isValid[i] ? dateAt(i) : null));
  return data.clone(new Timestamp((data.type as Timestamp).unit, zone));
}

function* toCategory(column: Column): Work<Column> {
  const { length } = column;
  const { ranks, count } = yield* ranksOf(column);
  const firsts = yield* endRows({ ids: ranks, count: count + 1 });
  const labels = yield* column.take(firsts.subarray(0, count)).loadData();
  yield* wholeTurn(length);
  const hasGaps = ranks.includes(count);
  const data = assemble(new Dictionary(labels.type, new Int32()), length, {
    validity: hasGaps ? packBits(length, (row) => ranks[row] < count) : undefined,
    values: hasGaps ? ranks.map((rank) => (rank < count ? rank : 0)) : ranks,
    dictionary: new Vector([labels]),
  });
  return Column.fromData(column.name, data);
}

/** The column as a category with these labels, which must include all its values. */
export function withLabels(column: Column, labels: Column, isOrdered: boolean): Column {
  const [labelAt, keyAt] = [keyReader(labels), keyReader(column)];
  const codeOf = new Map(Array.from({ length: labels.length }, (_, code) => [labelAt(code), code]));
  const codes = Array.from({ length: column.length }, (_, i) => codeOf.get(keyAt(i)) ?? null);
  const type = new Dictionary(labels.field.type, new Int32(), null, isOrdered);
  const data = assemble(type, column.length, {
    validity: validityFor(codes),
    values: Int32Array.from(codes, Number),
    dictionary: new Vector([labels.data]),
  });
  return Column.fromData(column.name, data);
}
