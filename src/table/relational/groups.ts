import { NO_ROW } from '../buffers';
import type { Column } from '../column';
import { rowsWhere, sliced, wholeTurn, type Work } from '../pace';
import type { Table } from '../table';
import { rankNumbers, ranksOf } from './ranks';

/** The group of each row. Groups are numbered in the order of their keys, missing keys last. */
export interface Groups {
  readonly ids: Uint32Array;
  readonly count: number;
}

/** With no keys there is one group, even of no rows. */
export function* groupRows(keys: readonly Column[], numRows: number): Work<Groups> {
  let groups: Groups | undefined;
  for (const key of keys) groups = yield* splitGroups(groups, key);
  return groups ?? { ids: new Uint32Array(numRows), count: 1 };
}

/** Parts each group by a further key. */
export function* splitGroups(groups: Groups | undefined, key: Column): Work<Groups> {
  const { ranks, count } = yield* ranksOf(key);
  if (!groups || groups.count === 1)
    return { ids: ranks, count: count + Number(ranks.includes(count)) };
  const { ids } = groups;
  const pairs = yield* rankNumbers(ids.length, (row) => ids[row] * (count + 1) + ranks[row]);
  return { ids: pairs.ranks, count: pairs.count };
}

/** Each group's first or last row, of those that pass `test`. `NO_ROW` for a group with none. */
export function* endRows(
  { ids, count }: Groups,
  end: 'first' | 'last' = 'first',
  test?: (row: number) => boolean,
): Work<Uint32Array> {
  const rows = new Uint32Array(count).fill(NO_ROW);
  const isLast = end === 'last';
  yield* sliced(ids.length, (from, to) => {
    for (let row = from; row < to; row++)
      if ((isLast || rows[ids[row]] === NO_ROW) && (!test || test(row))) rows[ids[row]] = row;
  });
  return rows;
}

/** Group g's rows are `rows` from `starts[g]` up to `starts[g + 1]`. */
export interface Members {
  readonly rows: Uint32Array;
  readonly starts: Uint32Array;
}

/** The rows of `order`, or else all, stably sorted by group. */
export function* membersOf({ ids, count }: Groups, order?: Uint32Array): Work<Members> {
  const { length } = order ?? ids;
  // Each group's cursor begins one place up, and ends where the next group starts.
  const starts = new Uint32Array(count + 2);
  yield* sliced(length, (from, to) => {
    for (let i = from; i < to; i++) starts[ids[order ? order[i] : i] + 2]++;
  });
  yield* sliced(count, (from, to) => {
    for (let g = from; g < to; g++) starts[g + 2] += starts[g + 1];
  });
  const rows = new Uint32Array(length);
  yield* sliced(length, (from, to) => {
    for (let i = from; i < to; i++) {
      const row = order ? order[i] : i;
      rows[starts[ids[row] + 1]++] = row;
    }
  });
  return { rows, starts: starts.subarray(0, count + 1) };
}

export interface SortKey {
  column: string;
  order: 'asc' | 'desc';
}

/** The rows' numbers in order: stable, with missing values last in both directions. */
export function* sortedRows(table: Table, keys: readonly SortKey[]): Work<Uint32Array> {
  let rows: Uint32Array | undefined;
  for (const { column, order } of keys.toReversed()) {
    const { ranks, count } = yield* ranksOf(table.column(column));
    const ids = order === 'asc' ? ranks : new Uint32Array(ranks.length);
    if (order !== 'asc')
      yield* sliced(ids.length, (from, to) => {
        for (let i = from; i < to; i++) ids[i] = ranks[i] === count ? count : count - 1 - ranks[i];
      });
    ({ rows } = yield* membersOf({ ids, count: count + 1 }, rows));
  }
  return rows ?? (yield* rowsWhere(table.numRows));
}

/** `Table.take` for rows in any order, which is slow on a table that is itself a take. */
export function* takeRows(table: Table, rows: Uint32Array): Work<Table> {
  yield* wholeTurn(rows.length);
  return table.take(rows);
}

/** One row for each combination of values in `keys`, in the table's order. */
export function* distinctRows(
  table: Table,
  keys: readonly Column[],
  keep: 'first' | 'last',
): Work<Table> {
  const groups = yield* groupRows(keys, table.numRows);
  const kept = yield* endRows(groups, keep);
  return table.take(yield* rowsWhere(table.numRows, (row) => kept[groups.ids[row]] === row));
}
