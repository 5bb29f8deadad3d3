// The steps that look at a row's neighbours in its group.
import { DataType } from 'apache-arrow';
import type { Column } from '../column';
import type { Key, Test } from '../deferred/plan';
import { fillerFor, fillMissing } from '../relational/fill';
import type { SortKey } from '../relational/groups';
import { isOrdered } from '../relational/keys';
import { topRows } from '../relational/top';
import { isNumeric, isRank, rankKeys, withWindows, type WindowColumn } from '../relational/window';
import type { Table } from '../table';
import { allOf, isComparable, keyFor, membership, sortKeysFor } from './conditions';
import { alsoNeeding, type Deriver } from './derivation';

const namesIn = (keys: readonly SortKey[]): string[] => keys.map(({ column }) => column);

const groupKeysFor = (schema: Table, names: readonly string[]): Key[] | undefined =>
  allOf(names.map((name) => keyFor(schema.column(name))));

/** Not every engine has an integer wide enough for these. */
const isUnsigned64 = ({ field: { type } }: Column): boolean =>
  DataType.isInt(type) && !type.isSigned && type.bitWidth === 64;

function enginesAgree(schema: Table, { op, column: name }: WindowColumn): boolean {
  if (name === '') return true;
  const column = schema.column(name);
  if (!isComparable(column)) return false;
  if (isRank(op) || op === 'lag' || op === 'lead') return true;
  if (op === 'rolling min' || op === 'rolling max')
    return !isOrdered(column) && column.kind !== 'boolean';
  // Each engine has its own idea of the time between two times.
  return isNumeric(column) && !isUnsigned64(column);
}

export const windowing: Deriver<'window'> = (step, [schema]) => {
  const { partitionBy, orderBy, fullWindows } = step;
  const [keys, order] = [groupKeysFor(schema, partitionBy), sortKeysFor(schema, orderBy)];
  const added = step.columns.map(({ as }) => as);
  const read = step.columns.flatMap(({ column }) => column || []);
  const needs = alsoNeeding(...partitionBy, ...namesIn(orderBy), ...read);
  const ranking = ({ op, column }: WindowColumn) =>
    isRank(op) && { by: sortKeysFor(schema, rankKeys(column, orderBy)) };
  return {
    needs: (columns) => needs(columns.filter((name) => !added.includes(name))),
    apply: (table) => withWindows(table, step),
    kernelStep:
      keys && order && step.columns.every((one) => enginesAgree(schema, one))
        ? (wanted) => {
            const columns = step.columns
              .filter(({ as }) => wanted.includes(as))
              .map((one) => ({ ...one, ...ranking(one) }));
            return { step: 'window', keys, order, columns, fullWindows };
          }
        : undefined,
  };
};

export const topping: Deriver<'top'> = (step, [schema], remarks) => {
  const { key, count, partitionBy, ties } = step;
  const [keys, order] = [groupKeysFor(schema, partitionBy), sortKeysFor(schema, [key])];
  return {
    needs: alsoNeeding(key.column, ...partitionBy),
    *apply(table) {
      const { top, tied } = yield* topRows(table, step);
      if (tied > 0)
        remarks.note(
          `Rows that tie for the last place and are left out: ${tied.toLocaleString('en')}. Set "ties" to "all" to keep them.`,
        );
      return top;
    },
    kernelStep: keys && order && (() => ({ step: 'top', keys, order, count, ties })),
  };
};

export const filling: Deriver<'fill'> = (step, [schema]) => {
  const { method, value, partitionBy, orderBy } = step;
  const [keys, order] = [groupKeysFor(schema, partitionBy), sortKeysFor(schema, orderBy)];
  const forKernel = (name: string) => {
    const column = schema.column(name);
    if (!isComparable(column) || isUnsigned64(column)) return undefined;
    if (method !== 'value')
      return method === 'previous' || isNumeric(column) ? { column: name } : undefined;
    const filler = fillerFor(column, value);
    const test = membership(filler, [value]) as Extract<Test, { test: 'in' }> | undefined;
    return (
      test && { column: name, value: test.values[0], isFloat: DataType.isFloat(filler.field.type) }
    );
  };
  const columns = allOf(step.columns.map(forKernel));
  return {
    needs: (wanted) =>
      step.columns.some((name) => wanted.includes(name))
        ? alsoNeeding(...partitionBy, ...namesIn(orderBy))(wanted)
        : [wanted],
    apply(table) {
      const isWhole = [...partitionBy, ...namesIn(orderBy)].every((name) => table.find(name));
      const present = step.columns.filter((name) => table.find(name));
      return isWhole ? fillMissing(table, { ...step, columns: present }) : table;
    },
    kernelStep:
      keys &&
      order &&
      columns &&
      ((wanted) => ({
        step: 'fill',
        method,
        keys,
        order,
        columns: columns.filter(({ column }) => wanted.includes(column)),
      })),
  };
};
