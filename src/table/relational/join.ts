import { NO_ROW } from '../buffers';
import type { Column } from '../column';
import { freeName } from '../names';
import { rowsWhere, sliced, type Work } from '../pace';
import { Table } from '../table';
import { presenceIn } from './aggregate';
import { groupRows, membersOf, takeRows } from './groups';
import { MAX_EXAMPLES, type Matches } from './join-report';
import { stackColumns } from './stack';

export const JOIN_TYPES = ['inner', 'left', 'right', 'full', 'semi', 'anti'] as const;
export const MAX_RESULT_ROWS = 50_000_000;

export interface JoinOptions {
  how: (typeof JOIN_TYPES)[number];
  leftKeys: readonly string[];
  rightKeys: readonly string[];
  /** Added to the name of a right column that the left table has too. */
  suffix: string;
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

/**
 * Rows follow the left table, then unmatched right rows. A missing key matches nothing.
 * Tables that lack some of their columns need the `names` of the whole ones.
 */
export function* joinTables(
  left: Table,
  right: Table,
  options: JoinOptions,
  names = rightNames(left, right, options),
): Work<{ table: Table; matches: Matches }> {
  const { how, leftKeys, rightKeys } = options;
  const [size, total] = [left.numRows, left.numRows + right.numRows];
  const keys: Column[] = [];
  const tests: ((row: number) => boolean)[] = [];
  for (const [k, name] of leftKeys.entries()) {
    const sides = [left.column(name), right.column(rightKeys[k])];
    keys.push(yield* stackColumns(name, sides, `The join on "${name}"`));
    const isPresent = yield* presenceIn(keys[k]);
    if (isPresent) tests.push(isPresent);
  }
  // Rows are numbered through both tables, the left one first.
  const groups = yield* groupRows(keys, total);
  const { ids } = groups;
  const keyed = yield* rowsWhere(total, (row) => row >= size && tests.every((test) => test(row)));
  const { rows: candidates, starts } = yield* membersOf(groups, keyed);
  const matchCount = (row: number): number => starts[ids[row] + 1] - starts[ids[row]];

  let pairs = 0;
  const matchedLeftRows = new Uint32Array(groups.count);
  yield* sliced(size, (from, to) => {
    for (let row = from; row < to; row++) {
      pairs += matchCount(row);
      if (matchCount(row) > 0) matchedLeftRows[ids[row]]++;
    }
  });
  const isMatched = (row: number): boolean => matchedLeftRows[ids[row]] > 0;
  const loneLeft = yield* rowsWhere(size, (row) => !isMatched(row));
  const loneRight = yield* rowsWhere(right.numRows, (row) => !isMatched(size + row));
  const repeated = yield* rowsWhere(size, (i) => matchedLeftRows[ids[i]] > 1 && matchCount(i) > 1);
  const examplesOf = (side: Table, by: readonly string[], rows: Uint32Array, first = 0): Table => {
    const rowOfKey = new Map<number, number>();
    for (let i = 0; i < rows.length && rowOfKey.size < MAX_EXAMPLES; i++)
      rowOfKey.set(ids[first + rows[i]], rows[i]);
    return side.select([...new Set(by)]).take(Uint32Array.from(rowOfKey.values()));
  };
  const matches: Matches = {
    left: { count: loneLeft.length, total: size, examples: examplesOf(left, leftKeys, loneLeft) },
    right: {
      count: loneRight.length,
      total: right.numRows,
      examples: examplesOf(right, rightKeys, loneRight, size),
    },
    repeated: examplesOf(left, leftKeys, repeated),
    added: pairs - (size - loneLeft.length),
  };
  if (how === 'semi' || how === 'anti') {
    const rows = how === 'anti' ? loneLeft : yield* rowsWhere(size, isMatched);
    return { table: yield* takeRows(left, rows), matches };
  }
  if (pairs > MAX_RESULT_ROWS) {
    throw new Error(
      `This join would give ${pairs.toLocaleString('en')} rows, and the limit is ${MAX_RESULT_ROWS.toLocaleString('en')}. Its keys repeat on both sides: add a key, or group one side first.`,
    );
  }

  const [keepsLeft, keepsRight] = ['left', 'right'].map((side) => how === side || how === 'full');
  const fromLeft = pairs + (keepsLeft ? loneLeft.length : 0);
  const length = fromLeft + (keepsRight ? loneRight.length : 0);
  const [leftRows, rightRows] = [new Uint32Array(length), new Uint32Array(length)];
  // By the rows of the result, since one key may make any number of them.
  let [row, next] = [0, 0];
  yield* sliced(fromLeft, (from, to) => {
    for (let at = from; at < to; at++) {
      while (!keepsLeft && matchCount(row) === 0) row++;
      leftRows[at] = row;
      rightRows[at] = matchCount(row) > 0 ? candidates[starts[ids[row]] + next] - size : NO_ROW;
      if (++next < matchCount(row)) continue;
      next = 0;
      row++;
    }
  });
  leftRows.fill(NO_ROW, fromLeft);
  if (keepsRight) rightRows.set(loneRight, fromLeft);

  // A key appears once, under its left name, with the value of whichever side has the row.
  const keyRows = keepsRight ? leftRows.slice() : leftRows;
  for (let at = fromLeft; at < length; at++) keyRows[at] = size + rightRows[at];
  const columns = (yield* takeRows(left, leftRows)).columns.map((column) => {
    const k = leftKeys.indexOf(column.name);
    return k >= 0 && keepsRight ? keys[k].take(keyRows) : column;
  });
  const matched = yield* takeRows(right, rightRows);
  for (const [from, to] of names) {
    const column = matched.find(from);
    if (column) columns.push(column.rename(to));
  }
  return { table: new Table(columns).withGeometryOf(left), matches };
}
