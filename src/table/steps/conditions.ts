// Conditions as the kernel is told them. Each gives `undefined` where only the browser knows the answer.
import { DataType, DateUnit, Precision, TimeUnit, type Dictionary, type Int32 } from 'apache-arrow';
import { Column } from '../column';
import { finish } from '../pace';
import { itemsOf, filterRows, type Condition } from '../relational/filter';
import type { SortKey } from '../relational/groups';
import { isOrdered, labelColumn } from '../relational/keys';
import { operandFor, tryOperand, type Operand } from '../relational/operand';
import { Table } from '../table';
import { valueText } from '../text/format';
import type { Key, Literal, Test } from '../deferred/plan';

export const isTextual = (column: Column): boolean =>
  column.kind === 'text' || (column.kind === 'category' && labelColumn(column).kind === 'text');

/** Whether every engine compares and orders a column's values as the browser does. */
export function isComparable(column: Column): boolean {
  const { type } = column.field;
  if (DataType.isFloat(type)) return type.precision !== Precision.HALF;
  if (DataType.isDate(type)) return type.unit === DateUnit.DAY;
  return isTextual(column) || ['number', 'integer', 'boolean', 'timestamp'].includes(column.kind);
}

export function keyFor(column: Column): Key | undefined {
  if (!isComparable(column)) return undefined;
  return {
    column: column.name,
    ...(isOrdered(column) && { labels: column.categories() as string[] }),
  };
}

/** All of a list's items, or `undefined` if any is. */
export const allOf = <T>(items: readonly (T | undefined)[]): T[] | undefined =>
  items.includes(undefined) ? undefined : (items as T[]);

export const sortKeysFor = (schema: Table, keys: readonly SortKey[]): Key[] | undefined =>
  allOf(keys.map(({ column }) => keyFor(schema.column(column))))?.map((key, at) => ({
    ...key,
    descending: keys[at].order === 'desc',
  }));

function literalOf({ field: { type } }: Column, { key }: Operand): Literal | undefined {
  if (DataType.isFloat(type) || typeof key === 'string') return String(key);
  if (!Number.isFinite(Number(key))) return undefined;
  if (DataType.isDecimal(type)) return `${key}e${-type.scale}`;
  if (DataType.isInt(type))
    return BigInt.asIntN(64, BigInt(key)) === BigInt(key) ? String(key) : undefined;
  if (!DataType.isTimestamp(type)) return String(key);
  const ticks = BigInt(key);
  if (type.unit !== TimeUnit.NANOSECOND) return String(ticks * 1000n ** BigInt(2 - type.unit));
  return ticks % 1000n === 0n ? String(ticks / 1000n) : undefined;
}

function comparison(
  column: Column,
  test: '<' | '<=' | '>' | '>=',
  given: unknown,
): Test | undefined {
  const operand = operandFor(column, given);
  const value = literalOf(column, operand);
  // The value lies between two that the column can hold, and `value` is the lower.
  const adjusted = !operand.above ? test : test[0] === '<' ? '<=' : '>';
  return value === undefined ? undefined : { test: adjusted, column: column.name, value };
}

export function membership(column: Column, items: readonly unknown[]): Test | undefined {
  const source = column.kind === 'category' ? labelColumn(column) : column;
  const operands = items.flatMap((item) => (item == null ? [] : (tryOperand(source, item) ?? [])));
  const values = allOf(operands.filter(({ above }) => !above).map((one) => literalOf(source, one)));
  return values && { test: 'in', column: column.name, values };
}

export function between(column: Column, ends: readonly unknown[]): Test | undefined {
  const of = allOf(
    ends.map((end, side): Test | undefined =>
      end == null || end === ''
        ? { test: 'null', column: column.name, not: true }
        : comparison(column, side === 0 ? '>=' : '<=', end),
    ),
  );
  return of && { test: 'all', of };
}

function negated(test: Test | undefined): Test | undefined {
  if (!test || test.test === 'inside') return undefined;
  if (!('of' in test)) return { ...test, not: !test.not };
  // An open end of a range lets every value in, so none is outside it.
  const of = allOf(test.of.filter((part) => part.test !== 'null').map(negated));
  return of && { test: 'any', of };
}

export const COMPARISONS = {
  'greater than': '>',
  'less than': '<',
  'greater than or equal to': '>=',
  'less than or equal to': '<=',
} as const;

export function testFor(schema: Table, asked: Condition): Test | undefined {
  const { condition, value } = asked;
  const column = schema.column(asked.column);
  if (!isComparable(column)) return undefined;
  if (condition === 'is null' || condition === 'is not null')
    return { test: 'null', column: column.name, not: condition === 'is not null' };
  if (isOrdered(column)) return membership(column, labelsThatMeet(column, asked));
  switch (condition) {
    case 'equals':
      return membership(column, [value]);
    case 'in':
      return membership(column, itemsOf(value));
    case 'between':
      return between(column, itemsOf(value));
    case 'contains':
    case 'starts with':
    case 'ends with':
      if (!isTextual(column)) return undefined;
      return { test: condition, column: column.name, value: valueText(value) ?? '' };
    case 'not equals':
    case 'not in':
    case 'not between':
    case 'not contains':
      return negated(testFor(schema, { ...asked, condition: condition.slice(4) as 'in' }));
    default:
      return comparison(column, COMPARISONS[condition], value);
  }
}

/** Only the browser knows the order of categories, so it tries the condition on each. */
export function labelsThatMeet(column: Column, asked: Condition): unknown[] {
  const { data, field } = column;
  const codes = (data.type as Dictionary<DataType, Int32>).indices.ArrayType.from(
    column.categories()?.keys() ?? [],
  );
  const each = data.clone(data.type, 0, codes.length, 0, [undefined, codes] as never);
  const table = new Table([new Column(field, each)]);
  return finish(filterRows(table, [asked], 'all')).columns[0].values();
}
