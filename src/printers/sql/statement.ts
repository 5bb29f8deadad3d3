import { freeName } from '../../table';
import { comment, sqlName } from '../quote';
import {
  hasWindow,
  indented,
  isBare,
  isRowwise,
  isWhole,
  orderWithin,
  selectFrom,
  selectText,
  termOf,
  type Select,
  type Term,
} from './select';

/** DuckDB reads a table in its order, and this numbers the rows as they come. */
export const ROW_NUMBER: Term = {
  text: 'row_number() OVER ()',
  rank: 10,
  isComputed: true,
  isWindow: true,
};

/** DuckDB's names ignore case. */
const ignoringCase = (names: Iterable<string>) => {
  const known = new Set(Array.from(names, (name) => name.toLowerCase()));
  return { has: (name: string): boolean => known.has(name.toLowerCase()) };
};

/** The common table expressions of one query. */
export class Statement {
  private readonly taken: string[];
  private readonly notes = new Set<string>();
  private readonly tables: { name: string; text: string }[] = [];
  private readonly hidden: string[] = [];

  constructor(variables: readonly string[]) {
    this.taken = [...variables];
  }

  note(text: string): void {
    this.notes.add(text);
  }

  /** Gives the name, ready for SQL. */
  define(word: string, text: string): string {
    const name = freeName(word, ignoringCase(this.taken));
    this.taken.push(name);
    this.tables.push({ name: sqlName(name), text });
    return sqlName(name);
  }

  /** A new SELECT from this one. What it is ordered by comes along, in hidden columns if need be. */
  wrapped(select: Select): Select {
    const items = new Map(select.items);
    const orderBy = select.orderBy.map(({ term, isDescending }) => {
      let [name] = [...items].find(([, { text }]) => text === term.text) ?? [];
      if (name === undefined) {
        const own = this.hidden.find((one) => sqlName(one) === term.text);
        const word = term.text.startsWith('row_number(')
          ? `${select.word ?? 'table'}_row`
          : 'sort_key';
        name =
          own ?? freeName(word, ignoringCase([...items.keys(), ...select.star, ...this.hidden]));
        this.hidden.push(name);
        items.set(name, term);
      }
      return { term: termOf(name), isDescending };
    });
    const inner = { ...select, items, orderBy: select.limit ? select.orderBy : [] };
    const word =
      isWhole({ ...select, orderBy: [] }) && items.size > select.items.size
        ? `${select.word}_numbered`
        : select.word;
    const outer = selectFrom(this.define(word ?? 'step', selectText(inner)), [
      ...select.items.keys(),
    ]);
    return { ...outer, star: [...items.keys()], orderBy, word: select.word };
  }

  /** A SELECT that is just a table's name, so that it can be joined, or read twice. */
  bare(select: Select): Select {
    const isNamed = !/^\w+\(/.test(select.from[0]);
    return isNamed &&
      isBare(select) &&
      select.star.every((name) => select.items.has(name) || this.hidden.includes(name))
      ? select
      : this.wrapped(select);
  }

  /** A SELECT whose `orderBy` gives the order of its rows, and to which a window or a join can be added. */
  numbered(select: Select): Select {
    if (select.orderBy.length > 0) return this.open(select);
    return this.wrapped({ ...this.open(select), orderBy: [{ term: ROW_NUMBER }] });
  }

  /** As `numbered`, but ordered by one hidden column that is never missing. */
  renumbered(given: Select): Select {
    if (given.orderBy.length === 0) return this.numbered(given);
    const select = this.open(given);
    const text = `row_number() OVER (ORDER BY ${orderWithin(select)})`;
    return this.wrapped({ ...select, orderBy: [{ term: { ...ROW_NUMBER, text } }] });
  }

  /** A SELECT to which a window, a join or a grouping can be added. */
  open(select: Select): Select {
    return isRowwise(select) && !hasWindow(select) ? select : this.wrapped(select);
  }

  /** The name of a table that has just these columns, and has its rows in order. */
  table(select: Select, word = select.word ?? 'step'): string {
    return isWhole(select) && !/^\w+\(/.test(select.from[0])
      ? select.from[0]
      : this.define(word, selectText(select));
  }

  text(select: Select): string {
    const last = this.tables.at(-1);
    const isLast =
      isWhole(select) && select.from[0] === last?.name && !/^\s*(WITH|--)/i.test(last.text);
    const tables = this.tables.slice(0, isLast ? -1 : undefined);
    const parts = tables.map(({ name, text }) => `${name} AS (\n${indented(text)}\n)`);
    return `${[
      ...Array.from(this.notes, (note) => comment('--', note)),
      ...(parts.length > 0 ? [`WITH ${parts.join(',\n')}`] : []),
      isLast ? last.text : selectText(select),
    ].join('\n')}\n`;
  }
}
