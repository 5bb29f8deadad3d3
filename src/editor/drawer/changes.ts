import type { Column, Table } from '../../table';
import { schemaOf, type AnyTable } from '../../table/deferred';
import { cellTexts } from '../../output/table/cells';

const COMPARED_ROWS = 100;

/** The names of the columns that a step added, changed and left out. */
export interface Changes {
  readonly new: string[];
  readonly changed: string[];
  readonly dropped: string[];
}

/** A step that picks or orders rows hands on each column's own field. An outer join only makes it nullable. */
const isHandedOn = ({ field: before }: Column, { field: after }: Column): boolean =>
  before === after || (before.type === after.type && before.nullable !== after.nullable);

function startAlike(before: Column, after: Column): boolean {
  const [first, second] = [before, after].map((column) => cellTexts(column, 0, COMPARED_ROWS));
  return first.every((text, row) => text === second[row]);
}

/** `filled` are columns that are known to have changed, although they keep their fields. */
export function changesBetween(
  input: AnyTable,
  output: AnyTable,
  filled: readonly string[] = [],
): Changes {
  const [before, after] = [input, output].map(schemaOf);
  const lacking = (from: Table, other: Table): string[] =>
    from.columnNames.filter((name) => !other.find(name));
  const shared = after.columnNames.filter((name) => before.find(name));
  const keptBy = (test: typeof isHandedOn): string[] =>
    shared.filter((name) => test(before.column(name), after.column(name)));
  // SQL and Python make every column anew, so their first values tell. If none agree, the rows have moved.
  const areAligned = before === input && after === output && before.numRows === after.numRows;
  let kept = keptBy(Object.is);
  if (kept.length === 0) kept = keptBy(isHandedOn);
  if (kept.length === 0 && areAligned) kept = keptBy(startAlike);
  return {
    new: lacking(after, before),
    changed: shared.filter(
      (name) =>
        filled.includes(name) ||
        before.column(name).kind !== after.column(name).kind ||
        (kept.length > 0 && !kept.includes(name)),
    ),
    dropped: lacking(before, after),
  };
}
