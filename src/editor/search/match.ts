import { distance } from 'fastest-levenshtein';
import type { MenuItem } from '../editor';

export type Searchable = Omit<MenuItem, 'run'>;

/** Words that a query may have, and an item need not. */
const FILLERS = new Set('a an the by of to on in my row column data table node'.split(' '));

/** How a query matches, from best to worst. */
const COST = {
  /** The name of something that only its name finds. */
  ownName: 0,
  /** What other tools call it. This beats a label, since "merge" means Join and not Merge. */
  alias: 1,
  label: 2,
  labelStart: 3,
  wholeWords: 4,
  wordStarts: 5,
  description: 6,
  /** Starts with a name and goes on, as "sort by price" does. */
  sentence: 7,
  misspelt: 8,
};

/** `df.sort_values()` is "sort" and "value". */
function wordsOf(text: string): string[] {
  return text
    .toLowerCase()
    .normalize('NFD')
    .replace(/\p{M}|^(df|pd|pl)\./gu, '')
    .replaceAll('colour', 'color')
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
    .map((word) => word.replace(/(?<=..[^s])s$/, ''));
}

/** Without spaces, so that "group by", "groupby" and "group_by" are one. */
export const squash = (text: string): string => wordsOf(text).join('');

function isMisspelling(typed: string, word: string): boolean {
  if (typed.length < 3 || typed[0] !== word[0]) return false;
  const isSwap = [...typed].sort().join() === [...word].sort().join();
  return distance(typed, word) <= (isSwap || typed.length > 9 ? 2 : 1);
}

function costOf(item: Searchable, typed: readonly string[]): number {
  const { label, aliases = [], keywords = [], detail = '', hint = '', onlyFor } = item;
  const [query, name] = [typed.join(''), squash(label)];
  if (onlyFor && !onlyFor.test(query)) return Infinity;
  if (query === '') return 0;
  const others = aliases.map(squash);
  if (onlyFor && name === query) return COST.ownName;
  if (others.includes(query)) return COST.alias + (name === query ? 0 : 0.5);
  if (name === query) return COST.label;
  if (name.startsWith(query)) return COST.labelStart;

  const own = wordsOf(label);
  const words = [...own, ...[...aliases, ...keywords].flatMap(wordsOf), ...others];
  const telling = typed.filter((word) => !FILLERS.has(word));
  const wanted = telling.length > 0 ? telling : typed;
  if (others.includes(wanted.join(''))) return COST.labelStart + 0.5;
  const has = (list: string[], fits: (part: string, word: string) => boolean): boolean =>
    wanted.every((part) => list.some((word) => fits(part, word)));
  const starts = (part: string, word: string): boolean => word.startsWith(part);
  const unlessInLabel = has(own, starts) ? 0 : 0.5;
  if (has(words, Object.is)) return COST.wholeWords + unlessInLabel;
  if (has(words, starts)) return COST.wordStarts + unlessInLabel;
  if (query.length > 3 && name.includes(query)) return COST.description;
  if (has([...words, ...wordsOf(`${hint} ${detail}`)], Object.is)) return COST.description;
  for (let length = typed.length - 1; length > 0; length--) {
    const start = typed.slice(0, length).join('');
    if (others.includes(start)) return COST.sentence + 1 / (length + 1);
  }
  const isNear = (part: string, word: string): boolean =>
    starts(part, word) || isMisspelling(part, word);
  if (isMisspelling(query, name)) return COST.misspelt;
  if (has(own, isNear)) return COST.misspelt + 0.3;
  const isLike = query.length > 5 && words.some((word) => isMisspelling(query, word));
  return isLike ? COST.misspelt + 0.6 : Infinity;
}

/** The items that match a query, best first and otherwise in their order. */
export function search<Item extends Searchable>(items: readonly Item[], query: string): Item[] {
  const typed = wordsOf(query);
  const found = items
    .map((item) => ({ item, cost: costOf(item, typed) }))
    .filter(({ cost }) => cost < Infinity)
    .sort((a, b) => a.cost - b.cost);
  // Guesses are for when nothing is sure: once "pie" is understood, "piecewise" is only noise.
  const best = found[0]?.cost;
  const worst =
    best < COST.label ? COST.wordStarts : best < COST.sentence ? COST.sentence : Infinity;
  return found.filter(({ cost }) => typed.length === 0 || cost < worst).map(({ item }) => item);
}
