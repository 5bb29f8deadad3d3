import { NO_ROW } from '../buffers';
import { Column } from '../column';
import { uniqueNames } from '../names';
import { sliced, type Work } from '../pace';
import { Table } from '../table';
import { textReader } from '../text/format';
import { type AggregateName, aggregate } from './aggregate';
import { endRows, groupRows, splitGroups, takeRows } from './groups';
import { MAX_RESULT_ROWS } from './join';
import { stackColumns } from './stack';

const MAX_PIVOT_COLUMNS = 1000;

/** A row for each combination of `keys` and a column for each value of `names`. */
export function* pivot(
  keys: readonly Column[],
  names: Column,
  values: Column | undefined,
  op: AggregateName,
): Work<Table> {
  const down = yield* groupRows(keys, names.length);
  const across = yield* groupRows([names], names.length);
  if (across.count > MAX_PIVOT_COLUMNS || across.count * down.count > MAX_RESULT_ROWS) {
    throw new Error(
      `"${names.name}" has ${across.count} values, too many to make a column of each. Filter or bin it first.`,
    );
  }
  const cells = yield* splitGroups(down, names);
  const results = yield* aggregate(values, { op }, cells);
  const cellsOf = Array.from({ length: across.count }, () =>
    new Uint32Array(down.count).fill(NO_ROW),
  );
  yield* sliced(names.length, (from, to) => {
    for (let row = from; row < to; row++) cellsOf[across.ids[row]][down.ids[row]] = cells.ids[row];
  });
  const textAt = textReader(names);
  const labels = Array.from(yield* endRows(across), (row) => textAt(row) ?? 'null');
  const firsts = yield* endRows(down);
  const columns = [
    ...keys.map((key) => key.take(firsts)),
    ...cellsOf.map((rows) => results.take(rows)),
  ];
  const headers = uniqueNames([...keys.map((key) => key.name), ...labels]);
  return new Table(columns.map((column, c) => column.rename(headers[c])));
}

/** A row for each cell of the named columns, one column after another, as pandas' `melt` gives. */
export function* unpivot(
  table: Table,
  names: readonly string[],
  nameAs: string,
  valueAs: string,
): Work<Table> {
  const { numRows } = table;
  if (numRows * names.length > MAX_RESULT_ROWS) {
    throw new Error(
      `This would give more than ${MAX_RESULT_ROWS.toLocaleString('en')} rows. Choose fewer columns.`,
    );
  }
  const values = yield* stackColumns(valueAs, table.select(names).columns, 'Unpivot');
  const [rows, sources] = [new Uint32Array(values.length), new Uint32Array(values.length)];
  yield* sliced(values.length, (from, to) => {
    for (let i = from; i < to; i++) sources[i] = (i - (rows[i] = i % numRows)) / numRows;
  });
  const kept = table.select(table.columnNames.filter((name) => !names.includes(name)));
  const labels = Column.fromValues(nameAs, names).take(sources);
  return new Table([...(yield* takeRows(kept, rows)).columns, labels, values]);
}
