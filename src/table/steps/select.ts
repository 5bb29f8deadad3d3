import type { Cell } from '../cells';
import type { Column } from '../column';
import type { Test } from '../deferred/plan';
import { boundToNumber, columnsOf, selectedRows, type Clause } from '../relational/select';
import type { Table } from '../table';
import { allOf, between, isComparable, membership } from './conditions';
import { alsoNeeding, type Deriver } from './derivation';

/** Each becomes a part of one expression, and engines slow down on very long ones. */
const MAX_PARTS = 400;

function among(column: Column, cells: readonly Cell[]): Test | undefined {
  // A selection names a time to the millisecond, which the kernel would take as exact.
  const present = column.kind === 'timestamp' ? undefined : membership(column, cells);
  const missing: Test[] = cells.includes(null) ? [{ test: 'null', column: column.name }] : [];
  return present && { test: 'any', of: [present, ...missing] };
}

function testOf(schema: Table, clause: Clause): Test | undefined {
  const columns = schema.select(columnsOf(clause)).columns;
  if (!columns.every(isComparable)) return undefined;
  switch (clause.type) {
    case 'range':
      return between(columns[0], [clause.min, clause.max].map(boundToNumber));
    case 'values':
      return among(columns[0], clause.values);
    case 'area': {
      const { polygon } = clause;
      const isPlain = columns.length === 2 && polygon.length <= MAX_PARTS;
      return isPlain ? { test: 'inside', columns: clause.columns, polygon } : undefined;
    }
    case 'rows': {
      const rows = clause.keys.map((key) =>
        allOf(columns.map((column, at) => among(column, [key[at]]))),
      );
      const of = allOf(rows)?.map((parts): Test => ({ test: 'all', of: parts }));
      return of && of.length * columns.length <= MAX_PARTS ? { test: 'any', of } : undefined;
    }
  }
}

/** Each view that follows a brush has a filter of its own, and all ask for the same rows. */
const latest = new WeakMap<Column, { key: string; from: Column[]; rows: Uint32Array }>();

export const selecting: Deriver<'select'> = ({ clauses }, [schema]) => ({
  needs: alsoNeeding(...clauses.flatMap(columnsOf)),
  *apply(table) {
    const key = JSON.stringify(clauses);
    const from = clauses.flatMap(columnsOf).map((name) => table.column(name));
    const known = latest.get(from[0]);
    const isKnown = known?.key === key && known.from.every((one, at) => one === from[at]);
    const rows = isKnown ? known.rows : yield* selectedRows(table, clauses);
    if (from[0]) latest.set(from[0], { key, from, rows });
    return table.take(rows);
  },
  // Worked out on demand, since a brush on a table in the browser never asks.
  get kernelStep() {
    const of = allOf(clauses.map((clause) => testOf(schema, clause)));
    return of && (() => ({ step: 'filter' as const, test: { test: 'all' as const, of } }));
  },
});
