// Columns that are worked out from a row's neighbours, with the meaning of SQL's window functions.
import { DataType, DateUnit, Decimal, Duration, Float64, Int64 } from 'apache-arrow';
import { NO_ROW } from '../buffers';
import { decimalData, numericData } from '../build-flat';
import { Column } from '../column';
import { dataInSlices } from '../concat-data';
import type { Work } from '../pace';
import type { Table } from '../table';
import { presenceIn, sumsOf } from './aggregate';
import { endRows, groupRows, type SortKey } from './groups';
import { keyReader } from './keys';
import { ranksOf } from './ranks';
import { Sequence, type Partition } from './sequence';

export const WINDOW_OPS = [
  'rolling mean',
  'rolling sum',
  'rolling min',
  'rolling max',
  'cumulative sum',
  'share of total',
  'difference',
  'percent change',
  'lag',
  'lead',
  'rank',
  'dense rank',
  'row number',
] as const;
export type WindowOpName = (typeof WINDOW_OPS)[number];

/** Missing values, NaN among them, are skipped. A result that would be NaN is missing. */
export interface WindowColumn {
  op: WindowOpName;
  /** Empty for `row number`, and may be for a rank. A row where it is missing has no rank. */
  column: string;
  /** The rows in a rolling window, the row itself among them, or how many rows away to look. */
  size: number;
  as: string;
}

export interface WindowOptions extends Partition {
  /** Each reads the table as it came, and none reads another. */
  columns: readonly WindowColumn[];
  /** A rolling result is missing unless its window has `size` values, as in pandas. */
  fullWindows: boolean;
}

export const isRank = (op: unknown): boolean => op === 'rank' || op === 'dense rank';
export const isRolling = (op: unknown): boolean => String(op).startsWith('rolling');

/** What a rank goes by: the order, unless it names a column that the order does not start with. */
export function rankKeys(column: string, orderBy: readonly SortKey[]): readonly SortKey[] {
  if (column === '' || column === orderBy[0]?.column) return orderBy;
  return [orderBy.find((key) => key.column === column) ?? { column, order: 'asc' }];
}

export function* withWindows(table: Table, options: WindowOptions): Work<Table> {
  let [result, sequence] = [table, undefined as Sequence | undefined];
  for (const asked of options.columns) {
    const column = isRank(asked.op)
      ? yield* ranked(table, asked, options)
      : yield* computed(table, asked, options, (sequence ??= yield* Sequence.of(table, options)));
    result = result.withColumn(column.rename(asked.as));
  }
  return result;
}

type Whole = number | bigint;

/** `valueAt` is called for 0, 1, 2 and so on. */
function* built(
  length: number,
  type: DataType,
  valueAt: (at: number) => Whole | null,
): Work<Column> {
  const data = DataType.isDecimal(type)
    ? dataInSlices(
        length,
        valueAt,
        (all) =>
          decimalData(
            all.map((value) => (value === null ? null : BigInt(value))),
            type,
          ),
        2 ** 13,
      )
    : dataInSlices(length, valueAt, (all) => numericData(all, type));
  return Column.fromData('', yield* data);
}

const doubles = (length: number, valueAt: (at: number) => number): Work<Column> =>
  built(length, new Float64(), (at) => {
    const value = valueAt(at);
    return Number.isNaN(value) ? null : value;
  });

function* ranked(table: Table, { op, column }: WindowColumn, options: Partition): Work<Column> {
  const orderBy = rankKeys(column, options.orderBy);
  const sequence = yield* Sequence.of(table, { ...options, orderBy });
  const keys = orderBy.map((key) => table.column(key.column));
  const ranks = yield* sequence.ranks(yield* groupRows(keys, table.numRows), op === 'dense rank');
  const isPresent = column ? yield* presenceIn(table.column(column)) : undefined;
  return yield* built(table.numRows, new Int64(), (row) =>
    isPresent?.(row) === false ? null : ranks[row],
  );
}

function* computed(
  table: Table,
  asked: WindowColumn,
  { fullWindows }: WindowOptions,
  sequence: Sequence,
): Work<Column> {
  const { op, size } = asked;
  const { numRows } = table;
  const { places, groups } = sequence;
  if (op === 'row number')
    return yield* built(numRows, new Int64(), (row) => sequence.before(places[row]) + 1);
  const column = table.column(asked.column);
  yield* column.loadData();
  const away = (by: number) => sequence.scan((place) => sequence.earlier(place, by));
  if (op === 'lag' || op === 'lead') return column.take(yield* away(op === 'lag' ? size : -size));
  const least = fullWindows && isRolling(op) ? size : 1;
  if (op === 'rolling min' || op === 'rolling max')
    return yield* extremes(column, asked, least, sequence);
  const isTime = ['date', 'timestamp', 'duration'].includes(column.kind);
  if (!(isTime && op === 'difference') && !isNumeric(column))
    throw new Error(
      `"${op}" needs numbers, but "${column.name}" holds ${column.kind} values. Convert it with a Columns node.`,
    );
  const numbers = yield* column.loadNumbers();
  if (op === 'share of total') {
    const totalOf = yield* sumsOf(groups, (row) => numbers[row], yield* presenceIn(column));
    return yield* doubles(numRows, (row) => numbers[row] / totalOf(groups.ids[row]));
  }
  if (op === 'difference') return yield* differences(column, yield* away(size));
  if (op !== 'percent change')
    return yield* sums(column, op, isRolling(op) ? size : Infinity, least, sequence);
  const earlier = yield* away(size);
  // Adding zero turns -0 into 0.
  return yield* doubles(numRows, (row) =>
    earlier[row] === NO_ROW ? NaN : numbers[row] / (numbers[earlier[row]] + 0) - 1,
  );
}

export const isNumeric = ({ kind }: Column): boolean =>
  ['number', 'integer', 'boolean', 'null'].includes(kind);

const add = (a: number, b: number): number => a + b;

/** For each place, how many values its window has. */
function* countsOf(column: Column, size: number, sequence: Sequence): Work<Float64Array> {
  const isPresent = yield* presenceIn(column);
  return yield* sequence.rolled(size, (row) => (isPresent?.(row) === false ? 0 : 1), add);
}

function* extremes(
  column: Column,
  { op, size }: WindowColumn,
  least: number,
  sequence: Sequence,
): Work<Column> {
  const { ranks, count } = yield* ranksOf(column);
  const [combine, none] = op === 'rolling min' ? [Math.min, count] : [Math.max, -1];
  const rankOf = (row: number): number => (ranks[row] < count ? ranks[row] : none);
  const best = yield* sequence.rolled(size, rankOf, combine);
  const counts = yield* countsOf(column, size, sequence);
  const rowOfRank = yield* endRows({ ids: ranks, count: count + 1 });
  return column.take(
    yield* sequence.scan((place) => (counts[place] < least ? NO_ROW : rowOfRank[best[place]])),
  );
}

/** `a + sign * b`, in doubles while that is exact. */
function added(a: Whole, b: Whole, sign: 1 | -1): Whole {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + sign * b))
    return a + sign * b;
  return sign > 0 ? BigInt(a) + BigInt(b) : BigInt(a) - BigInt(b);
}

/** Exact results from a column of integers, decimals or times. */
function exact(column: Column, valueAt: (at: number) => Whole | null): Work<Column> {
  const { type } = column.field;
  const wide = DataType.isDecimal(type)
    ? new Decimal(type.scale, Math.max(38, type.precision), Math.max(128, type.bitWidth))
    : DataType.isTimestamp(type) || DataType.isDuration(type)
      ? new Duration(type.unit)
      : new Int64();
  const bits = DataType.isDecimal(wide) ? wide.bitWidth : 64;
  return built(column.length, wide, (at) => {
    const value = valueAt(at);
    if (typeof value !== 'bigint' || BigInt.asIntN(bits, value) === value) return value;
    throw new Error(
      `A result from "${column.name}" does not fit in ${bits} bits. Convert it to a number with a Columns node.`,
    );
  });
}

const isInexact = ({ kind, field }: Column): boolean =>
  kind === 'null' || DataType.isFloat(field.type);

/** Dates differ by a number of days, and timestamps by a duration. */
function* differences(column: Column, earlier: Uint32Array): Work<Column> {
  const numbers = yield* column.loadNumbers();
  if (isInexact(column))
    return yield* doubles(column.length, (row) =>
      earlier[row] === NO_ROW ? NaN : numbers[row] - numbers[earlier[row]],
    );
  const { type } = column.field;
  const perDay = DataType.isDate(type) && type.unit === DateUnit.MILLISECOND && 86_400_000;
  const keyAt = keyReader(column) as (row: number) => Whole | null;
  return yield* exact(column, (row) => {
    const [now, then] = [keyAt(row), earlier[row] === NO_ROW ? null : keyAt(earlier[row])];
    if (now === null || then === null) return null;
    return perDay ? Math.round((Number(now) - Number(then)) / perDay) : added(now, then, -1);
  });
}

function* sums(
  column: Column,
  op: WindowOpName,
  size: number,
  least: number,
  sequence: Sequence,
): Work<Column> {
  const { rows, places } = sequence;
  const counts = yield* countsOf(column, size, sequence);
  if (op === 'rolling mean' || isInexact(column)) {
    const numbers = yield* column.loadNumbers();
    const totals = yield* sequence.rolled(size, (row) => numbers[row] || 0, add);
    const inOrder = yield* doubles(column.length, (place) =>
      counts[place] < least ? NaN : totals[place] / (op === 'rolling mean' ? counts[place] : 1),
    );
    return inOrder.take(places);
  }
  const keyAt = keyReader(column) as (row: number) => Whole | null;
  let total: Whole = 0;
  const inOrder = yield* exact(column, (place) => {
    const before = sequence.before(place);
    total = added(before === 0 ? 0 : total, keyAt(rows[place]) ?? 0, 1);
    if (before >= size) total = added(total, keyAt(rows[place - size]) ?? 0, -1);
    return counts[place] < least ? null : total;
  });
  return inOrder.take(places);
}
