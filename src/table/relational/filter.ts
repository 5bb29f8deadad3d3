import { DataType } from 'apache-arrow';
import { firstRows } from '../buffers';
import type { Column } from '../column';
import { rowsWhere, type Work } from '../pace';
import type { Table } from '../table';
import { textReader, valueText } from '../text/format';
import { compareKeys, keyReader } from './keys';
import { operandFor, tryOperand } from './operand';

export const CONDITIONS = [
  'equals',
  'not equals',
  'greater than',
  'less than',
  'greater than or equal to',
  'less than or equal to',
  'between',
  'not between',
  'in',
  'not in',
  'contains',
  'not contains',
  'starts with',
  'ends with',
  'is null',
  'is not null',
] as const;

export type ConditionName = (typeof CONDITIONS)[number];

export interface Condition {
  column: string;
  condition: ConditionName;
  value?: unknown;
}

type RowTest = (i: number) => boolean;

/** The rows that meet all, or any, of the conditions. A missing value meets only `is null`. */
export function* filterRows(
  table: Table,
  conditions: readonly Condition[],
  match: 'all' | 'any',
): Work<Table> {
  if (conditions.length === 0) return table;
  for (const { column: name } of conditions) {
    const column = table.column(name);
    const { type } = column.field;
    yield* DataType.isFloat(type) || DataType.isInt(type)
      ? column.loadNumbers()
      : column.loadData();
  }
  const kept =
    (conditions.length === 1 && keptByLimit(table, conditions[0])) ||
    (yield* keptByTests(table, conditions, match));
  return kept.length === table.numRows ? table : table.take(kept);
}

/** What a slider asks on every move, so it has a loop with no call in it, and no branch. */
function keptByLimit(
  table: Table,
  { column: name, condition, value }: Condition,
): Uint32Array | undefined {
  const column = table.column(name);
  if (!DataType.isFloat(column.field.type) || !/^(greater|less) than/.test(condition))
    return undefined;
  const sign = condition.startsWith('greater') ? 1 : -1;
  const limit = sign * (operandFor(column, value).key as number);
  const tie = condition.endsWith('equal to') ? limit : NaN;
  const numbers = column.numbers();
  const rows = new Uint32Array(numbers.length + 1);
  let count = 0;
  for (let i = 0; i < numbers.length; i++) {
    const signed = sign * numbers[i];
    rows[count] = i;
    count += +(signed > limit) | +(signed === tie);
  }
  return firstRows(rows, count);
}

function keptByTests(
  table: Table,
  conditions: readonly Condition[],
  match: 'all' | 'any',
): Work<Uint32Array> {
  const test = conditions
    .map(({ column, condition, value }) => rowTest(table.column(column), condition, value))
    .reduce((a, b) => (match === 'all' ? (i) => a(i) && b(i) : (i) => a(i) || b(i)));
  return rowsWhere(table.numRows, test);
}

function rowTest(column: Column, condition: ConditionName, value: unknown): RowTest {
  switch (condition) {
    case 'is null':
    case 'is not null': {
      const keyAt = keyReader(column);
      return condition === 'is null' ? (i) => keyAt(i) === null : (i) => keyAt(i) !== null;
    }
    case 'not equals':
    case 'not between':
    case 'not in':
    case 'not contains': {
      const isPresent = rowTest(column, 'is not null', undefined);
      const test = rowTest(column, condition.slice('not '.length) as ConditionName, value);
      return (i) => !test(i) && isPresent(i);
    }
    case 'equals':
      return column.kind === 'category'
        ? memberTest(column, [value])
        : orderTest(column, value, 0, 0);
    case 'greater than':
      return orderTest(column, value, 1, 1);
    case 'less than':
      return orderTest(column, value, -1, -1);
    case 'greater than or equal to':
      return orderTest(column, value, 0, 1);
    case 'less than or equal to':
      return orderTest(column, value, -1, 0);
    case 'between': {
      const ends = itemsOf(value);
      if (ends.length !== 2) throw new Error('"between" needs two values, such as 2, 5.');
      const [low, high] = ends.map((end, side) =>
        end == null || end === ''
          ? rowTest(column, 'is not null', undefined)
          : orderTest(column, end, 0 - side, 1 - side),
      );
      return (i) => low(i) && high(i);
    }
    case 'in':
      return memberTest(column, itemsOf(value));
    default:
      return textTest(column, condition, value);
  }
}

/** Whether the sign of cell minus value is from `lowest` to `highest`. */
function orderTest(column: Column, value: unknown, lowest: number, highest: number): RowTest {
  if (['list', 'struct', 'binary', 'geometry'].includes(column.kind) && lowest + highest !== 0) {
    throw new Error(`Column "${column.name}" holds ${column.kind} values, which have no order.`);
  }
  const { key, above } = operandFor(column, value);
  const [less, equal, more] = [-1, above ? -1 : 0, 1].map((s) => s >= lowest && s <= highest);
  const { type } = column.field;
  if (DataType.isFloat(type) || (DataType.isInt(type) && Number.isSafeInteger(key))) {
    const [numbers, limit] = [column.numbers(), key as number];
    return (i) =>
      numbers[i] > limit ? more : numbers[i] < limit ? less : equal && numbers[i] === limit;
  }
  const keyAt = keyReader(column);
  return (i) => {
    const cell = keyAt(i);
    if (cell === null) return false;
    const sign = compareKeys(cell, key);
    return sign > 0 ? more : sign < 0 ? less : equal;
  };
}

function memberTest(column: Column, items: readonly unknown[]): RowTest {
  // A label that a category column lacks is simply no row's label.
  const read = column.kind === 'category' ? tryOperand : operandFor;
  const operands = items.filter((item) => item != null).map((item) => read(column, item));
  const keys = new Set<unknown>(operands.flatMap((o) => (o && !o.above ? [o.key] : [])));
  const keyAt = keyReader(column);
  return (i) => keys.has(keyAt(i));
}

function textTest(column: Column, condition: ConditionName, value: unknown): RowTest {
  const wanted = valueText(value) ?? '';
  if (column.kind === 'list' && condition === 'contains') {
    const read = column.reader as (i: number) => unknown[] | null;
    return (i) => read(i)?.some((item) => valueText(item) === wanted) ?? false;
  }
  const textAt = textReader(column);
  if (condition === 'starts with') return (i) => textAt(i)?.startsWith(wanted) ?? false;
  if (condition === 'ends with') return (i) => textAt(i)?.endsWith(wanted) ?? false;
  return (i) => textAt(i)?.includes(wanted) ?? false;
}

/** A list as it is, or text split at commas. Double quotes keep a comma or a space in an item. */
export function itemsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== 'string') {
    // An Extent node gives its ends as {x, y}.
    const { x, y } = (value ?? {}) as { x?: unknown; y?: unknown };
    return x !== undefined && y !== undefined ? [x, y] : [value];
  }
  return Array.from(
    `${value},`.matchAll(/\s*"((?:[^"]|"")*)"\s*,|([^,]*),/g),
    ([, quoted, bare]) => (quoted === undefined ? bare.trim() : quoted.replaceAll('""', '"')),
  );
}
