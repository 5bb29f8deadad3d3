import { DataType, Decimal, Float64, Int64 } from 'apache-arrow';
import { NO_ROW, validityOf } from '../buffers';
import { decimalData, numericData } from '../build-flat';
import { Column } from '../column';
import { dataInSlices } from '../concat-data';
import { rowsWhere, sliced, type Work } from '../pace';
import { Table } from '../table';
import { type Groups, endRows, groupRows, membersOf, splitGroups } from './groups';
import { type Key, compareKeys, keyReader } from './keys';
import { ranksOf } from './ranks';

export const AGGREGATES = [
  'count',
  'sum',
  'mean',
  'median',
  'min',
  'max',
  'std',
  'variance',
  'count distinct',
  'first',
  'last',
] as const;
export type AggregateName = (typeof AGGREGATES)[number];

export interface Statistic {
  op: AggregateName | 'quantile';
  /** For a quantile, from 0 to 1. Between two values it is interpolated, as in pandas. */
  q?: number;
  /** Infinities are skipped, as missing values are. */
  finite?: boolean;
}

export interface Aggregate extends Statistic {
  /** Empty to count rows. */
  column: string;
  as?: string;
}

export function nameOf({ column, op, q = 0.5, as }: Aggregate): string {
  const word = op === 'quantile' ? `p${Number((q * 100).toPrecision(12))}` : op.replace(' ', '_');
  return as || (column ? `${word}_${column}` : op);
}

/** One row for each combination of keys, in their order. Missing keys form a group of their own. */
export function* groupBy(
  table: Table,
  keys: readonly string[],
  aggregates: readonly Aggregate[],
): Work<Table> {
  const keyColumns = keys.map((name) => table.column(name));
  const groups = yield* groupRows(keyColumns, table.numRows);
  const firsts = keys.length > 0 ? yield* endRows(groups) : new Uint32Array();
  const columns = keyColumns.map((column) => column.take(firsts));
  for (const asked of aggregates) {
    const column = asked.column ? table.column(asked.column) : undefined;
    columns.push((yield* aggregate(column, asked, groups)).rename(nameOf(asked)));
  }
  return new Table(columns, { numRows: groups.count });
}

type RowTest = (row: number) => boolean;

/** Missing values are skipped. A group with no other values has a missing result, or counts 0. */
export function* aggregate(
  column: Column | undefined,
  statistic: Statistic,
  groups: Groups,
): Work<Column> {
  const { op, finite } = statistic;
  if (!column && op !== 'count') throw new Error(`Choose a column for "${op}".`);
  const { ids } = groups;
  const isPresent = column && (yield* presenceIn(column, finite));
  const counted = function* (test?: RowTest): Work<Column> {
    const counts = yield* countRows(groups, test);
    return yield* numberColumn(op, new Int64(), groups, (g) => counts[g]);
  };
  if (!column || op === 'count') return yield* counted(isPresent);
  switch (op) {
    case 'count distinct': {
      const pairs = yield* splitGroups(groups, column);
      const firsts = yield* endRows(pairs, 'first', isPresent);
      return yield* counted((row) => firsts[pairs.ids[row]] === row);
    }
    case 'first':
    case 'last':
      return column.take(yield* endRows(groups, op, isPresent));
    case 'min':
    case 'max': {
      const [sign, keyAt] = [op === 'min' ? -1 : 1, keyReader(column) as (row: number) => Key];
      if (DataType.isFloat(column.field.type))
        return column.take(yield* extremeRows(yield* column.loadNumbers(), sign, groups, finite));
      const best = new Uint32Array(groups.count).fill(NO_ROW);
      yield* sliced(ids.length, (from, to) => {
        for (let row = from; row < to; row++) {
          if (isPresent && !isPresent(row)) continue;
          const rival = best[ids[row]];
          if (rival === NO_ROW || sign * compareKeys(keyAt(row), keyAt(rival)) > 0)
            best[ids[row]] = row;
        }
      });
      return column.take(best);
    }
    default:
      return yield* arithmetic(column, statistic, groups, isPresent);
  }
}

/** A chart asks this at each move of a brush, so floats have a loop with no call in it. */
function* extremeRows(
  numbers: ArrayLike<number>,
  sign: number,
  { ids, count }: Groups,
  finite = false,
): Work<Uint32Array> {
  const [rows, best] = [new Uint32Array(count).fill(NO_ROW), new Float64Array(count).fill(NaN)];
  const reach = finite ? Number.MAX_VALUE : Infinity;
  yield* sliced(ids.length, (from, to) => {
    for (let row = from; row < to; row++) {
      const value = sign * numbers[row];
      if (value <= best[ids[row]] || !(Math.abs(value) <= reach)) continue;
      best[ids[row]] = value;
      rows[ids[row]] = row;
    }
  });
  return rows;
}

/** Whether each row has a value. Undefined when all do. */
export function* presenceIn(column: Column, finite = false): Work<RowTest | undefined> {
  const data = yield* column.loadData();
  if (DataType.isFloat(data.type)) {
    const numbers = yield* column.loadNumbers();
    return finite ? (row) => Number.isFinite(numbers[row]) : (row) => !Number.isNaN(numbers[row]);
  }
  if (column.kind !== 'category') return validityOf(data);
  const keyAt = keyReader(column);
  return (row) => keyAt(row) !== null;
}

function* countRows({ ids, count }: Groups, test?: RowTest): Work<Uint32Array> {
  const counts = new Uint32Array(count);
  yield* sliced(ids.length, (from, to) => {
    for (let row = from; row < to; row++) if (!test || test(row)) counts[ids[row]]++;
  });
  return counts;
}

function* numberColumn(
  name: string,
  type: DataType,
  { count }: Groups,
  valueOf: (group: number) => number | bigint | null,
): Work<Column> {
  return Column.fromData(
    name,
    yield* dataInSlices(count, valueOf, (values) => numericData(values, type)),
  );
}

/** Neumaier's summation: the rounding error of each addition is kept and added at the end. */
export function* sumsOf(
  { ids, count }: Groups,
  numberAt: (row: number) => number,
  isPresent?: RowTest,
): Work<(group: number) => number> {
  const [totals, errors] = [new Float64Array(count), new Float64Array(count)];
  yield* sliced(ids.length, (from, to) => {
    for (let row = from; row < to; row++) {
      if (isPresent && !isPresent(row)) continue;
      const g = ids[row];
      const total = totals[g];
      const value = numberAt(row);
      const next = (totals[g] = total + value);
      errors[g] += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    }
  });
  return (g) => (Number.isFinite(totals[g]) ? totals[g] + errors[g] : totals[g]);
}

function* arithmetic(
  column: Column,
  { op, q = 0.5 }: Statistic,
  groups: Groups,
  isPresent?: RowTest,
): Work<Column> {
  const { kind, name, field } = column;
  const isMiddle = op === 'mean' || op === 'median' || op === 'quantile';
  const isTime = kind === 'duration' ? op !== 'variance' : kind === 'timestamp' && isMiddle;
  if (!isTime && !['number', 'integer', 'boolean', 'null'].includes(kind)) {
    throw new Error(
      `"${op}" needs numbers, but "${name}" holds ${kind} values. Convert it with a Columns node.`,
    );
  }
  const counts = yield* countRows(groups, isPresent);
  if (op === 'sum' && !DataType.isFloat(field.type))
    return yield* exactSums(column, groups, counts);
  const [keyAt, numbers] = [keyReader(column), yield* column.loadNumbers()];
  const numberAt = (row: number): number => (isTime ? Number(keyAt(row)) : numbers[row]);
  const results = (valueOf: (group: number) => number, least = 1): Work<Column> =>
    numberColumn(op, isTime ? field.type : new Float64(), groups, (g) =>
      counts[g] < least ? null : isTime ? Math.round(valueOf(g)) : valueOf(g),
    );
  if (op === 'median' || op === 'quantile') {
    const share = op === 'median' ? 0.5 : q;
    if (!(share >= 0 && share <= 1))
      throw new Error(`A quantile is from 0 to 1, not ${q}. For the 90th percentile write 0.9.`);
    const { ranks, count } = yield* ranksOf(column);
    const present = yield* rowsWhere(column.length, isPresent);
    const rising = yield* membersOf({ ids: ranks, count }, present);
    const { rows, starts } = yield* membersOf(groups, rising.rows);
    return yield* results((g) => {
      const place = share * (counts[g] - 1);
      const low = numberAt(rows[starts[g] + Math.floor(place)]);
      const high = numberAt(rows[starts[g] + Math.ceil(place)]);
      return low === high ? low : low * (1 - (place % 1)) + high * (place % 1);
    });
  }
  const sumOf = yield* sumsOf(groups, numberAt, isPresent);
  if (op === 'sum') return yield* results(sumOf);
  const meanOf = (g: number): number => sumOf(g) / counts[g];
  if (op === 'mean') return yield* results(meanOf);
  const squared = (row: number): number => (numberAt(row) - meanOf(groups.ids[row])) ** 2;
  const squaresOf = yield* sumsOf(groups, squared, isPresent);
  const varianceOf = (g: number): number => squaresOf(g) / (counts[g] - 1);
  return yield* results(op === 'std' ? (g) => Math.sqrt(varianceOf(g)) : varianceOf, 2);
}

/** Adds in doubles while that is exact, and carries the rest as bigints. */
function* exactSums(column: Column, groups: Groups, counts: Uint32Array): Work<Column> {
  const { ids, count } = groups;
  const { type } = column.field;
  const keyAt = keyReader(column) as (row: number) => number | bigint | null;
  const small = new Float64Array(count);
  const large = new Map<number, bigint>();
  const numbers = DataType.isInt(type) ? yield* column.loadNumbers() : undefined;
  yield* sliced(ids.length, (from, to) => {
    for (let row = from; row < to; row++) {
      const g = ids[row];
      // Most are small, and need no call to read.
      const value = numbers && Math.abs(numbers[row]) < 2 ** 52 ? numbers[row] : (keyAt(row) ?? 0);
      if (typeof value === 'number' && Math.abs(small[g] + value) <= Number.MAX_SAFE_INTEGER)
        small[g] += value;
      else large.set(g, (large.get(g) ?? 0n) + BigInt(value));
    }
  });
  const totalOf = (g: number): bigint | null =>
    counts[g] > 0 ? (large.get(g) ?? 0n) + BigInt(small[g]) : null;
  if (DataType.isDecimal(type)) {
    const wide = new Decimal(
      type.scale,
      Math.max(38, type.precision),
      Math.max(128, type.bitWidth),
    );
    const data = yield* dataInSlices(count, totalOf, (all) => decimalData(all, wide), 2 ** 13);
    return Column.fromData('sum', data);
  }
  const fits = (total: bigint): boolean => BigInt.asIntN(64, total) === total;
  if (![...large.keys()].every((g) => fits(totalOf(g) as bigint)))
    return Column.fromValues(
      'sum',
      Array.from(counts, (_, g) => totalOf(g)),
    );
  return yield* numberColumn('sum', column.kind === 'duration' ? type : new Int64(), groups, (g) =>
    large.has(g) || counts[g] === 0 ? totalOf(g) : small[g],
  );
}
