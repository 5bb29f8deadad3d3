import { tally, wordsOf } from '../../scales';
import type { Column, Table } from '../../table';

const MAX_COLUMNS = 60;
/** Less than this share of the left's keys are found by chance. */
const LEAST_SHARE = 0.3;

const FAMILIES: Record<string, string | undefined> = {
  text: 'text',
  category: 'text',
  integer: 'integer',
  date: 'time',
  timestamp: 'time',
};

function keysOf(table: Table) {
  return table.columns
    .filter(({ kind }) => FAMILIES[kind])
    .slice(0, MAX_COLUMNS)
    .map((column) => {
      const values = new Set(tally(column).cells.filter((cell) => cell !== null));
      return { column, values, uniqueness: values.size / (table.numRows || 1) };
    });
}

const shareWord = (a: Column, b: Column): boolean =>
  wordsOf(a.name).some((word) => wordsOf(b.name).includes(word));

/** The two columns that most likely match, judged by some rows of each table. */
export function guessKeys(left: Table, right: Table): [string, string] | undefined {
  const theirKeys = keysOf(right);
  const pairs = keysOf(left).flatMap((ours) =>
    theirKeys.flatMap((theirs) => {
      const family = FAMILIES[ours.column.kind];
      const isNamedAlike = shareWord(ours.column, theirs.column);
      // Any two columns of small numbers have values in common.
      if (family !== FAMILIES[theirs.column.kind] || (family === 'integer' && !isNamedAlike))
        return [];
      const found = [...ours.values].filter((value) => theirs.values.has(value)).length;
      const share = found / (Math.min(ours.values.size, theirs.values.size) || 1);
      const score = share * Math.max(ours.uniqueness, theirs.uniqueness) * (isNamedAlike ? 1.5 : 1);
      return share < LEAST_SHARE ? [] : { score, names: [ours.column.name, theirs.column.name] };
    }),
  );
  return pairs.sort((a, b) => b.score - a.score)[0]?.names as [string, string] | undefined;
}
