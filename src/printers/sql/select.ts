// One SELECT, into which steps are merged for as long as their meaning allows.
import type { Expression } from '../expression';
import { INDENT, sqlLayout, WIDTH } from '../layout';
import { noForm } from '../no-form';
import { sqlName } from '../quote';

export interface Term extends Expression {
  /** It is no plain column of the tables in FROM. */
  readonly isComputed?: boolean;
  readonly isWindow?: boolean;
}

export interface OrderTerm {
  readonly term: Term;
  readonly isDescending?: boolean;
}

export interface Select {
  readonly word?: string;
  /** A table, then a line for each join. */
  readonly from: readonly string[];
  /** The columns that `*` gives. */
  readonly star: readonly string[];
  /** The columns of the result. */
  readonly items: ReadonlyMap<string, Term>;
  readonly where: readonly Expression[];
  readonly groupBy?: readonly string[];
  readonly having: readonly Expression[];
  /** The window that its columns call `w`. */
  readonly window?: string;
  readonly qualify?: Expression;
  readonly isDistinct?: boolean;
  /** It settles every tie that matters. With none, the rows are in the order of the one table in FROM. */
  readonly orderBy: readonly OrderTerm[];
  readonly limit?: string;
}

export const termOf = (name: string): Term => ({ text: sqlName(name), rank: 10 });

export const selectFrom = (from: string, names: readonly string[]): Select => ({
  from: [from],
  star: names,
  items: new Map(names.map((name) => [name, termOf(name)])),
  where: [],
  having: [],
  orderBy: [],
});

export const itemOf = ({ items }: Select, name: string): Term =>
  items.get(name) ??
  noForm(`"${name}" is in a pandas index, which DuckDB does not see. Use reset_index() first`);

export const hasWindow = ({ items, orderBy, window, qualify }: Select): boolean =>
  (window ?? qualify) !== undefined ||
  [...items.values(), ...orderBy.map(({ term }) => term)].some(({ isWindow }) => isWindow);

/** Whether its rows are still those of FROM and WHERE, each as it is. */
export const isRowwise = ({ groupBy, qualify, isDistinct, limit }: Select): boolean =>
  !groupBy && !qualify && !isDistinct && limit === undefined;

/** Whether it is just its table, but for columns that are hidden and for their order. */
export const isBare = (select: Select): boolean =>
  isRowwise(select) &&
  select.from.length === 1 &&
  select.where.length === 0 &&
  [...select.items].every(
    ([name, { text }]) => text === sqlName(name) && select.star.includes(name),
  ) &&
  select.orderBy.every(({ term }) => !term.isComputed);

/** Whether it is just its table, with the same columns in the same order. */
export const isWhole = (select: Select): boolean =>
  isBare(select) &&
  select.orderBy.length === 0 &&
  JSON.stringify([...select.items.keys()]) === JSON.stringify(select.star);

export const indented = (text: string): string => text.replace(/^(?=.)/gm, INDENT);

function clause(keyword: string, parts: readonly string[], separator = ','): string[] {
  if (parts.length === 0) return [];
  const line = `${keyword} ${parts.join(separator === ',' ? ', ' : ` ${separator} `)}`;
  if (
    (parts.length === 1 && (keyword !== 'SELECT' || line.length <= WIDTH)) ||
    (line.length <= WIDTH - INDENT.length && !line.includes('\n'))
  )
    return [line];
  return separator === ','
    ? [keyword, indented(parts.join(',\n'))]
    : [`${keyword} ${parts.join(`\n    ${separator} `)}`];
}

function columnsOf({ items, star, groupBy }: Select): string[] {
  const written = ([name, { text }]: [string, Term]): string =>
    text === sqlName(name) || (text.endsWith(`.${sqlName(name)}`) && /^[\w"]+\.[^ ]+$/.test(text))
      ? text
      : `${text} AS ${sqlName(name)}`;
  const all = [...items];
  const listed = all.map(written);
  const kept = star.filter((name) => items.has(name));
  const isAmbiguous = new Set(star.map((name) => name.toLowerCase())).size < star.length;
  if (groupBy || isAmbiguous || kept.length === 0 || kept.some((name, at) => all[at][0] !== name))
    return listed;
  const gone = star.filter((name) => !items.has(name)).map(sqlName);
  const replaced = all.slice(0, kept.length).filter(([name, { text }]) => text !== sqlName(name));
  const part = (keyword: string, names: string[]) =>
    names.length > 0 ? ` ${keyword} (${names.join(', ')})` : '';
  const starred = [
    `*${part('EXCLUDE', gone)}${part(
      'REPLACE',
      replaced.map(([name, { text }]) => `${text} AS ${sqlName(name)}`),
    )}`,
    ...listed.slice(kept.length),
  ];
  return starred.join().length <= listed.join().length ? starred : listed;
}

export const unordered = (select: Select): Select =>
  select.limit ? select : { ...select, orderBy: [] };

/** Its order within a window or an aggregate, where the result's names do not count. */
export const orderWithin = ({ orderBy }: Pick<Select, 'orderBy'>, isReversed = false): string =>
  orderBy
    .map(({ term: { text }, isDescending = false }) => {
      const mayLack = isReversed && (orderBy.length > 1 || !/_row(_\d+)?$/.test(text));
      return `${text}${isDescending === isReversed ? '' : ' DESC'}${mayLack ? ' NULLS FIRST' : ''}`;
    })
    .join(', ');

function orderText({ orderBy, items }: Select): string[] {
  return orderBy.map(({ term, isDescending }) => {
    const [alias] = [...items].find(([, { text }]) => text === term.text) ?? [];
    // Alone in ORDER BY, a name would mean the result's column, and not the table's.
    const isHidden = [...items.keys()].some((name) => sqlName(name) === term.text);
    const text =
      alias !== undefined ? sqlName(alias) : isHidden ? `coalesce(${term.text})` : term.text;
    return isDescending ? `${text} DESC` : text;
  });
}

/** What goes on from a keyword's line is indented. */
const laidOut = (line: string, indent: string): string =>
  sqlLayout.broken(line, indent).replace(/^(?=OR |AND )/gm, INDENT);

export function selectText(select: Select): string {
  const { from, where, groupBy = [], having, window, qualify, isDistinct, limit } = select;
  const conjuncts = (tests: readonly Expression[]): string[] =>
    tests.map(({ text, rank }) => (tests.length > 1 && rank === 0 ? `(${text})` : text));
  return [
    ...clause(isDistinct ? 'SELECT DISTINCT' : 'SELECT', columnsOf(select)),
    `FROM ${from.join('\n')}`,
    ...clause('WHERE', conjuncts(where), 'AND'),
    ...clause('GROUP BY', groupBy),
    ...clause('HAVING', conjuncts(having), 'AND'),
    ...(window === undefined ? [] : [`WINDOW w AS (${window})`]),
    ...(qualify ? [`QUALIFY ${qualify.text}`] : []),
    ...clause('ORDER BY', orderText(select)),
    ...(limit ? [limit] : []),
  ]
    .join('\n')
    .replace(/^( *)(.+)$/gm, (_, indent: string, line: string) => laidOut(line, indent));
}
