import { rowsWhere, sliced, type Work } from '../pace';
import type { Table } from '../table';
import { presenceIn } from './aggregate';
import { groupRows, takeRows, type SortKey } from './groups';
import { Sequence } from './sequence';

/** The result is in the order of the groups, and then best first. A missing value is never kept. */
export interface TopOptions {
  key: SortKey;
  count: number;
  partitionBy: readonly string[];
  /** Of rows that tie for the last place, the earliest are kept, or all. */
  ties: 'first' | 'all';
}

/** `tied` is how many of the rows left out are as good as one that was kept. */
export function* topRows(
  table: Table,
  { key, count, partitionBy, ties }: TopOptions,
): Work<{ top: Table; tied: number }> {
  const column = table.column(key.column);
  const sequence = yield* Sequence.of(table, { partitionBy, orderBy: [key] });
  const { rows } = sequence;
  const ranks = yield* sequence.ranks(yield* groupRows([column], table.numRows));
  const isPresent = yield* presenceIn(column);
  let tied = 0;
  const kept = yield* rowsWhere(rows.length, (place) => {
    if (ranks[rows[place]] > count || isPresent?.(rows[place]) === false) return false;
    const isKept = ties === 'all' || sequence.before(place) < count;
    if (!isKept) tied++;
    return isKept;
  });
  yield* sliced(kept.length, (from, to) => {
    for (let at = from; at < to; at++) kept[at] = rows[kept[at]];
  });
  return { top: yield* takeRows(table, kept), tied };
}
