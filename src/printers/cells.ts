import type { Column } from '../table';
import type { Work } from '../table/pace';
import { endRows, groupRows } from '../table/relational/groups';
import { keyReader } from '../table/relational/keys';
import type { Facts } from './facts';
import { literalOf, type Literal } from './formulas';
import { noForm } from './no-form';

const MAX_ROWS = 1000;

/** The cells of a table that is written in the graph, a list for each column. */
export function cellsOf({ schema }: Facts): Literal[][] {
  if (schema.numRows > MAX_ROWS) noForm(`it has more than ${MAX_ROWS} rows to write out`);
  if (schema.columns.length === 0) noForm('its table has no columns');
  return schema.columns.map((column) => {
    const keyAt = keyReader(column);
    return Array.from({ length: column.length }, (_, row) => literalOf(column, keyAt(row)));
  });
}

/** The values that name a Pivot's new columns, in their order. Missing ones come last. */
function* labelsOf(column: Column): Work<Literal[]> {
  const keyAt = keyReader(column);
  const firsts = yield* endRows(yield* groupRows([column], column.length));
  return Array.from(firsts, (row) => literalOf(column, keyAt(row)));
}

export const pivotedBy = (facts: Facts, name: string): Literal[] =>
  facts.read([name], ['labels', name], (table) => labelsOf(table.column(name)), true) ??
  noForm(`the values of "${name}" cannot be written`);
