import type { Cell } from '../../scales';
import type { Column, Table } from '../../table';
import { alsoNeeding, type Derivation, type Test } from '../../table/deferred';
import { allOf, between, isComparable, membership } from '../../table/deferred/tests';
import { selectRows } from './select-rows';
import { boundToNumber, type Clause } from './selection';

/** Each becomes a part of one expression, and engines slow down on very long ones. */
const MAX_PARTS = 400;

export const columnsOf = (clause: Clause): string[] =>
  'column' in clause ? [clause.column] : clause.columns;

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
      const isPlain =
        columns.length === 2 &&
        polygon.length <= MAX_PARTS &&
        polygon.every(([x]) => Math.abs(x) <= 180);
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

export function selecting(
  schema: Table,
  clauses: readonly Clause[],
  asksKernel: boolean,
): Derivation {
  const of = asksKernel ? allOf(clauses.map((clause) => testOf(schema, clause))) : undefined;
  return {
    needs: alsoNeeding(...clauses.flatMap(columnsOf)),
    apply: async (table) => table.take(await selectRows(table, clauses)),
    step: of && (() => ({ step: 'filter', test: { test: 'all', of } })),
  };
}
