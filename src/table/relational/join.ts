import { NO_ROW, range } from '../buffers';
import { freeName } from '../names';
import { Table } from '../table';
import { groupRows, membersOf } from './groups';
import { ranksOf } from './keys';
import { stackColumns } from './stack';

export const JOIN_TYPES = ['inner', 'left', 'right', 'full', 'semi', 'anti'] as const;
export const MAX_RESULT_ROWS = 50_000_000;

export interface JoinOptions {
  how: (typeof JOIN_TYPES)[number];
  leftKeys: readonly string[];
  rightKeys: readonly string[];
  /** Added to the name of a right column that the left table has too. */
  suffix: string;
  /** The result of `rightNames`, for tables that lack some of their columns. */
  names?: readonly (readonly [string, string])[];
}

/** The right table's columns other than its keys, each with its name in the result. */
export function rightNames(
  left: Table,
  right: Table,
  { rightKeys, suffix }: JoinOptions,
): [string, string][] {
  const taken = new Set([...left.columnNames, ...right.columnNames]);
  return right.columnNames
    .filter((name) => !rightKeys.includes(name))
    .map((name) => {
      const free = left.find(name) ? freeName(name + suffix, taken) : name;
      taken.add(free);
      return [name, free];
    });
}

/** Rows follow the left table, then unmatched right rows. A missing key matches nothing. */
export function joinTables(left: Table, right: Table, options: JoinOptions) {
  const { how, leftKeys, rightKeys } = options;
  const [size, total] = [left.numRows, left.numRows + right.numRows];
  const keys = leftKeys.map((name, k) =>
    stackColumns(name, [left.column(name), right.column(rightKeys[k])], `The join on "${name}"`),
  );
  const groups = groupRows(keys, total);
  const keyRanks = keys.map(ranksOf);
  const hasKey = (row: number) => keyRanks.every(({ ranks, count }) => ranks[row] < count);
  const { rows: candidates, starts } = membersOf(groups, range(size, total).filter(hasKey));
  const matchCount = (row: number) => starts[groups.ids[row] + 1] - starts[groups.ids[row]];

  let [pairs, unmatched] = [0, 0];
  const isMatched = new Uint8Array(groups.count);
  for (let row = 0; row < size; row++) {
    pairs += matchCount(row);
    if (matchCount(row) === 0) unmatched++;
    else isMatched[groups.ids[row]] = 1;
  }
  if (how === 'semi' || how === 'anti') {
    const rows = range(0, size).filter((row) => matchCount(row) > 0 === (how === 'semi'));
    return { table: left.take(rows), unmatched, repeats: 0 };
  }
  if (pairs > MAX_RESULT_ROWS) {
    throw new Error(
      `This join would give ${pairs.toLocaleString('en')} rows, and the limit is ${MAX_RESULT_ROWS.toLocaleString('en')}. Its keys repeat on both sides: add a key, or group one side first.`,
    );
  }

  const [keepsLeft, keepsRight] = ['left', 'right'].map((side) => how === side || how === 'full');
  const extra = range(size, keepsRight ? total : size).filter((row) => !isMatched[groups.ids[row]]);
  const length = pairs + (keepsLeft ? unmatched : 0) + extra.length;
  const [leftRows, rightRows] = [0, 1].map(() => new Uint32Array(length).fill(NO_ROW));
  let at = 0;
  for (let row = 0; row < size; row++) {
    const id = groups.ids[row];
    if (keepsLeft && matchCount(row) === 0) leftRows[at++] = row;
    for (let m = starts[id]; m < starts[id + 1]; m++) {
      leftRows[at] = row;
      rightRows[at++] = candidates[m] - size;
    }
  }
  for (const row of extra) rightRows[at++] = row - size;

  // A key appears once, under its left name, with the value of whichever side has the row.
  const keyRows = leftRows.map((row, i) => (row === NO_ROW ? size + rightRows[i] : row));
  const columns = left.take(leftRows).columns.map((column) => {
    const k = leftKeys.indexOf(column.name);
    return k >= 0 && keepsRight ? keys[k].take(keyRows) : column;
  });
  const matched = right.take(rightRows);
  for (const [from, to] of options.names ?? rightNames(left, right, options)) {
    const column = matched.find(from);
    if (column) columns.push(column.rename(to));
  }
  return {
    table: new Table(columns).withGeometryOf(left),
    unmatched,
    repeats: pairs - (size - unmatched),
  };
}
