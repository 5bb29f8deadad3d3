// The relational steps that can run on either side.
import { DataType } from 'apache-arrow';
import type { Column } from '../column';
import { groupBy, nameOf, type Aggregate } from '../relational/aggregate';
import { binNumbers, binTimes, type BinUnit } from '../relational/bin';
import { filterRows, type Condition } from '../relational/filter';
import { distinctRows, sortRows, type SortKey } from '../relational/groups';
import { joinTables, rightNames, type JoinOptions } from '../relational/join';
import { isOrdered } from '../relational/keys';
import type { Table } from '../table';
import { zoneOf } from '../zones';
import { alsoNeeding, type Derivation } from './derive';
import type { Renaming } from './plan';
import { unmarked } from './row-marks';
import { allOf, isComparable, isTextual, keyFor, testFor } from './tests';

export function filtering(
  schema: Table,
  conditions: readonly Condition[],
  match: 'all' | 'any',
): Derivation {
  const of = allOf(conditions.map((condition) => testFor(schema, condition)));
  return {
    needs: alsoNeeding(...conditions.map(({ column }) => column)),
    apply: (table) => filterRows(table, conditions, match),
    step: of && (() => ({ step: 'filter', test: { test: match, of } })),
  };
}

export function sorting(schema: Table, by: readonly SortKey[]): Derivation {
  const keys = allOf(by.map(({ column }) => keyFor(schema.column(column))))?.map((key, at) => ({
    ...key,
    descending: by[at].order === 'desc',
  }));
  return {
    needs: alsoNeeding(...by.map(({ column }) => column)),
    apply: (table) => sortRows(table, by),
    step: keys && (() => ({ step: 'sort', keys })),
  };
}

/** Neither end may be negative. */
export const slicing = (start: number, end: number): Derivation => ({
  needs: alsoNeeding(),
  apply: (table) => table.slice(start, end),
  step: () => ({ step: 'slice', start, end: Math.max(start, end) }),
});

export const renaming = (names: Renaming): Derivation => ({
  needs: (columns) => [names.flatMap(([from, to]) => (columns.includes(to) ? from : []))],
  // A tooltip must not show, from the source's row, a column that was dropped here.
  apply: (table) =>
    unmarked(table).withColumns(names.flatMap(([from, to]) => table.find(from)?.rename(to) ?? [])),
  step: (columns) => ({ step: 'columns', names: names.filter(([, to]) => columns.includes(to)) }),
});

export function deduplicating(
  schema: Table,
  keys: readonly string[],
  keep: 'first' | 'last',
): Derivation {
  return {
    needs: alsoNeeding(...keys),
    apply: (table) => distinctRows(table, table.select(keys).columns, keep),
    step: schema.select(keys).columns.every(isComparable)
      ? () => ({ step: 'distinct', keys: [...keys], keep })
      : undefined,
  };
}

const adding = (column: string, as: string, make: (source: Column) => Column): Derivation => ({
  needs: (columns) => alsoNeeding(column)(columns.filter((name) => name !== as)),
  apply: (table) => table.withColumn(make(table.column(column)).rename(as)),
});

export function binning(column: Column, as: string, width: number): Derivation {
  const [, whole, fraction = '', exponent] =
    /^(\d)\.?(\d*)e(.*)$/.exec(width.toExponential()) ?? [];
  const shift = fraction.length - Number(exponent);
  const [units, per] = [
    Number(`${whole}${fraction}e${Math.max(0, -shift)}`),
    Number(`1e${Math.max(0, shift)}`),
  ];
  const isExact = fraction.length < 6 && Math.abs(shift) < 16 && isComparable(column);
  return {
    ...adding(column.name, as, (source) => binNumbers(source, width)),
    step: isExact ? () => ({ step: 'bin', column: column.name, as, units, per }) : undefined,
  };
}

export function truncating(column: Column, as: string, unit: BinUnit): Derivation {
  // Engines differ on weeks, and on the clocks of other zones.
  const agrees =
    unit !== 'week' && isComparable(column) && /^((Etc\/)?UTC)?$/.test(zoneOf(column) ?? '');
  return {
    ...adding(column.name, as, (source) => binTimes(source, unit)),
    step: agrees ? () => ({ step: 'truncate', column: column.name, as, unit }) : undefined,
  };
}

function canSummarise(column: Column | undefined, op: Aggregate['op']): boolean {
  if (!column) return true;
  if (op === 'count' || op === 'count distinct') return isComparable(column);
  if (op === 'min' || op === 'max') return isComparable(column) && !isOrdered(column);
  // Some engines give only an approximate median, and an arbitrary first row.
  const isNumeric = isComparable(column) && ['number', 'integer', 'boolean'].includes(column.kind);
  return isNumeric && ['sum', 'mean', 'std', 'variance'].includes(op);
}

export function grouping(
  schema: Table,
  by: readonly string[],
  aggregates: readonly (Aggregate & { finite?: boolean })[],
): Derivation {
  const keys = allOf(by.map((name) => keyFor(schema.column(name))));
  const summaries = aggregates.map((one) => ({ ...one, as: nameOf(one) }));
  const agrees =
    by.length + aggregates.length > 0 &&
    aggregates.every(({ column, op }) => canSummarise(schema.find(column), op));
  return {
    needs: () => alsoNeeding(...aggregates.flatMap(({ column }) => column || []))(by),
    apply: (table) => groupBy(table, by, aggregates),
    step: keys && agrees ? () => ({ step: 'group', keys, summaries }) : undefined,
  };
}

function canMatch(left: Column, right: Column): boolean {
  if (!isComparable(left) || !isComparable(right) || isOrdered(left) || isOrdered(right))
    return false;
  const isSigned = ({ field: { type } }: Column): boolean =>
    DataType.isInt(type) && (type.isSigned || type.bitWidth < 64);
  return (
    [isTextual, isSigned].some((test) => test(left) && test(right)) ||
    String(left.field.type) === String(right.field.type)
  );
}

export function joining(left: Table, right: Table, options: JoinOptions): Derivation {
  const { how, leftKeys, rightKeys } = options;
  const names = how === 'semi' || how === 'anti' ? [] : rightNames(left, right, options);
  const wanted = (columns: readonly string[]): Renaming =>
    names.filter(([, to]) => columns.includes(to));
  const keys: Renaming = leftKeys.map((name, at) => [name, rightKeys[at]]);
  const agrees = keys.every(([ours, theirs]) => canMatch(left.column(ours), right.column(theirs)));
  return {
    needs: (columns) => [
      ...alsoNeeding(...leftKeys)(columns.filter((name) => left.find(name))),
      ...alsoNeeding(...rightKeys)(wanted(columns).map(([from]) => from)),
    ],
    apply: (ours, theirs) => joinTables(ours, theirs, { ...options, names }).table,
    step: agrees
      ? (columns, plan) => ({ step: 'join', how, right: plan, keys, names: wanted(columns) })
      : undefined,
  };
}
