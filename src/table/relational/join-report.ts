// What a join tells the user about its keys.
import type { Remarks } from '../steps/derivation';
import type { Table } from '../table';
import { textReader } from '../text/format';
import { toJsonText } from '../value-key';
import type { JoinOptions } from './join';

export const MAX_EXAMPLES = 5;

export interface Unmatched {
  /** How many of the side's `total` rows found no match. */
  readonly count: number;
  readonly total: number;
  /** A few of their distinct keys. */
  readonly examples: Table;
}

export interface Matches {
  readonly left: Unmatched;
  readonly right: Unmatched;
  /** A few of the keys that repeat on both sides. */
  readonly repeated: Table;
  /** How many more pairs there are than left rows with a match. */
  readonly added: number;
}

const counted = (count: number): string => count.toLocaleString('en-US');

/** Text is in quotes, which shows a stray space. */
function listed(keys: Table): string {
  const readers = keys.columns.map((column) => {
    const textAt = textReader(column);
    return (row: number): string => {
      const text = textAt(row)?.replace(/^(.{40}).+/su, '$1…');
      if (text === undefined) return '(missing)';
      return typeof column.get(row) === 'string' ? toJsonText(text) : text;
    };
  });
  return Array.from({ length: keys.numRows }, (_, row) => {
    const parts = readers.map((read) => read(row));
    return parts.length > 1 ? `(${parts.join(', ')})` : parts[0];
  }).join(', ');
}

export function reportJoin(
  { left, right, repeated, added }: Matches,
  how: JoinOptions['how'],
  remarks: Remarks,
): void {
  if (left.total + right.total === 0) return;
  const isFilter = how === 'semi' || how === 'anti';
  if (!isFilter && left.count === left.total && left.total > 0 && right.total > 0) {
    remarks.warn(
      `No key matches. The left has ${listed(left.examples)}, and the right ${listed(right.examples)}. Check the key columns, and their spelling.`,
    );
  }
  const share = ({ count, total }: Unmatched): string => `${counted(count)} of ${counted(total)}`;
  remarks.note(`No match: ${share(left)} left rows, ${share(right)} right rows.`);
  for (const [side, { count, examples }] of Object.entries({ Left: left, Right: right }))
    if (count > 0) remarks.note(`${side} keys with no match include ${listed(examples)}.`);
  if (isFilter) return;
  if (repeated.numRows > 0) {
    remarks.warn(
      `Keys repeat on both sides, such as ${listed(repeated)}. Every pair makes a row, so sums count some rows more than once. Add a key, or group one side first.`,
    );
  }
  if (added > 0) remarks.note(`Rows added because a right key repeats: ${counted(added)}.`);
}
