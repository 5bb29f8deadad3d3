// Which of the tables and columns on offer a query may read. When in doubt, it is all of them.
import { isCode, type Token } from './tokens';

/** These reach columns that the query does not name. */
const MEAN_ALL = [
  ...['#', 'columns', 'natural', 'pivot', 'unpivot', 'describe', 'summarize', 'show'],
  ...['table', 'copy', 'insert', 'query', 'query_table'],
];
const BEFORE_STAR = ['select', 'distinct', 'all', 'by', 'returning'];
const AFTER_STAR = [
  'from',
  'exclude',
  'replace',
  'rename',
  'like',
  'ilike',
  'glob',
  'similar',
  'not',
];
const CALLS_WITH_FROM = ['extract', 'substring', 'trim', 'overlay'];
const AFTER_TABLE = [
  ...['where', 'group', 'order', 'having', 'limit', 'qualify', 'window', 'on', 'using', 'join'],
  ...['inner', 'left', 'right', 'full', 'cross', 'union', 'except', 'intersect'],
];

// DuckDB's names ignore case.
const spellings = (tokens: readonly Token[]): Set<string> =>
  new Set(tokens.map(({ text }) => text.toLowerCase()));
const nameIn = (token: Token | undefined): string | undefined =>
  token?.kind === 'word' || token?.kind === 'identifier' ? token.text.toLowerCase() : undefined;

/** The tables that a query mentions. Of two names that differ only in case, the first counts. */
export function tablesIn<T>(
  tokens: readonly Token[],
  tables: Iterable<[string, T]>,
): Map<string, T> {
  const unused = spellings(tokens);
  return new Map([...tables].filter(([name]) => unused.delete(name.toLowerCase())));
}

/** The columns of a table that a query may read. */
export function columnsIn(
  tokens: readonly Token[],
  table: string,
  columns: readonly string[],
): string[] {
  const words = spellings(tokens);
  const named = columns.filter((column) => words.has(column.toLowerCase()));
  const meansAll =
    tokens.some((token, at) => isCode(token, ...MEAN_ALL) || isStar(tokens, at)) ||
    leavesOutSelect(tokens) ||
    readsWholeRows(tokens, table.toLowerCase());
  return meansAll || named.length === 0 ? [...columns] : named;
}

/** A `*` that is neither a product nor in `count(*)`. */
function isStar(tokens: readonly Token[], at: number): boolean {
  if (!isCode(tokens[at], '*')) return false;
  const [before, after] = [tokens[at - 1], tokens[at + 1]];
  if (isCode(tokens[at - 2], 'count') && isCode(after, ')')) return false;
  const endsValue = isCode(before, ')') || (nameIn(before) && !isCode(before, ...BEFORE_STAR));
  const startsValue = isCode(after, '(') || (nameIn(after) && !isCode(after, ...AFTER_STAR));
  return !(endsValue && startsValue);
}

/** A part that starts with FROM gives every column. */
function leavesOutSelect(tokens: readonly Token[]): boolean {
  // For each open bracket, whether a FROM is expected in it.
  const expectsFrom = [false];
  return tokens.some((token, at) => {
    const last = expectsFrom.length - 1;
    if (isCode(token, '(')) expectsFrom.push(isCode(tokens[at - 1], ...CALLS_WITH_FROM));
    else if (isCode(token, ')')) expectsFrom.length = Math.max(1, last);
    else if (isCode(token, 'select')) expectsFrom[last] = true;
    else if (isCode(token, ';', 'union', 'except', 'intersect')) expectsFrom[last] = false;
    return isCode(token, 'from') && !expectsFrom[last];
  });
}

/** A table's name or alias as a value is its whole row, and `AS t(a, b)` names columns by place. */
function readsWholeRows(tokens: readonly Token[], table: string): boolean {
  const names = new Set([table]);
  const declared = new Set<number>();
  for (const [at, token] of tokens.entries()) {
    if (nameIn(token) !== table || !isCode(tokens[at - 1], 'from', 'join')) continue;
    declared.add(at);
    const next = at + (isCode(tokens[at + 1], 'as') ? 2 : 1);
    const alias = nameIn(tokens[next]);
    if (alias === undefined || isCode(tokens[next], ...AFTER_TABLE)) continue;
    if (isCode(tokens[next + 1], '(')) return true;
    names.add(alias);
    declared.add(next);
  }
  return tokens.some(
    (token, at) =>
      names.has(nameIn(token) ?? '') && !declared.has(at) && !isCode(tokens[at + 1], '.'),
  );
}
