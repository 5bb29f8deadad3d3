import { operandsOf, type Formula, type FormulaColumn } from '../../table/formula/tree';
import { nameOf, type Aggregate } from '../../table/relational/aggregate';
import { pivotedBy } from '../cells';
import { atom, type Expression } from '../expression';
import type { Facts } from '../facts';
import { decimalsOf, namesIn, type Operations } from '../forms';
import { columnOf, isNull, isSingle, test, typeOf } from '../formulas';
import { noteOf } from '../frames';
import { noForm } from '../no-form';
import type { Printer } from '../print';
import { comment, sqlName, sqlText } from '../quote';
import { fn, infix, number, SqlFormulas, typed, when } from './formulas';
import { joining } from './join';
import {
  itemOf,
  orderWithin,
  unordered,
  selectFrom,
  selectText,
  termOf,
  type Select,
  type Term,
} from './select';
import { sqlSources } from './sources';
import { ROW_NUMBER, Statement } from './statement';
import { windowing } from './windows';

/** A computed column that is no longer than this is written out again where a later step reads it. */
const MAX_REPEATED = 48;

const FUNCTIONS: Partial<Record<Aggregate['op'], string>> = {
  mean: 'avg',
  std: 'stddev',
  quantile: 'quantile_cont',
};

const computed = (expression: Expression, isWindow = false): Term => ({
  ...expression,
  isComputed: true,
  isWindow,
});

const formulas = (select: Select, facts: Facts): SqlFormulas =>
  new SqlFormulas(facts, (name) => itemOf(select, name));

/** The columns that a formula reads, once for each time that it does. */
const usesIn = (formula: Formula): string[] =>
  formula.node === 'column' ? [formula.name] : operandsOf(formula).flatMap(usesIn);

const withItem = (select: Select, name: string, term: Term): Select => ({
  ...select,
  items: new Map(select.items).set(name, term),
});

export function sqlPrinter(variables: readonly string[]): Printer<Select> {
  const statement = new Statement(variables);

  /** A SELECT in which these columns can be read again. */
  function reading(select: Select, names: readonly string[]): Select {
    const isLong = (name: string): boolean => {
      const { isComputed, isWindow, text } = itemOf(select, name);
      const uses = names.filter((one) => one === name).length;
      return Boolean(isComputed && (isWindow || uses * text.length > MAX_REPEATED));
    };
    return select.isDistinct || names.some(isLong) ? statement.wrapped(select) : select;
  }

  function filtered(
    given: Select,
    names: readonly string[],
    testsOf: (select: Select) => Expression[],
  ): Select {
    const isClosed =
      given.limit !== undefined ||
      given.qualify ||
      [...given.items.values()].some(({ isWindow }) => isWindow);
    const select = reading(isClosed ? statement.wrapped(given) : given, names);
    const clause = select.groupBy ? 'having' : 'where';
    return { ...select, [clause]: [...select[clause], ...testsOf(select)] };
  }

  function assign(given: Select, columns: readonly FormulaColumn[], facts: Facts): Select {
    return columns.reduce((before, { as, formula }, at) => {
      const select = reading(before, usesIn(formula));
      return withItem(
        select,
        as,
        computed(formulas(select, facts.with(columns.slice(0, at))).expression(formula)),
      );
    }, given);
  }

  /** `where` takes only some rows of the group. */
  function summary(
    { op, column, q = 0.5 }: Aggregate,
    select: Select,
    facts: Facts,
    where?: Expression,
  ): Expression {
    const only = (call: Expression, ...tests: Expression[]): Expression => {
      const all = where ? [where, ...tests] : tests;
      return all.length > 0
        ? atom(`${call.text} FILTER (WHERE ${infix('AND', ...all).text})`)
        : call;
    };
    if (!column) return only(atom('count(*)'));
    const [print, stored] = [formulas(select, facts), facts.schema.column(column)];
    const { kind } = typeOf(stored);
    let value = op === 'min' || op === 'max' ? print.ordered(column) : print.column(column);
    if (op === 'count distinct') return only(atom(`count(DISTINCT ${value.text})`));
    if (op === 'first' || op === 'last') {
      const end = atom(`${op}(${value.text} ORDER BY ${orderWithin(select)})`);
      return only(end, ...(facts.hasGaps(column) ? [infix('IS NOT', value, atom('NULL'))] : []));
    }
    if (kind === 'boolean' && !/min|max|count/.test(op)) value = typed(value, 'INTEGER');
    if (/median|quantile/.test(op) && (kind === 'decimal' || isSingle(stored)))
      value = typed(value, 'DOUBLE');
    const call = fn(FUNCTIONS[op] ?? op, value, ...(op === 'quantile' ? [String(q)] : []));
    if (!/std|variance/.test(op) || !facts.hasInfinity(column)) return only(call);
    // DuckDB refuses the spread of infinite values.
    const isFinite = fn('isfinite', value);
    return when(only(fn('bool_and', isFinite)), only(call, isFinite));
  }

  function grouped(
    given: Select,
    keys: readonly string[],
    facts: Facts,
    needsOrder: boolean,
    isOrdered: boolean,
    itemsOf: (select: Select) => [string, Expression][],
  ): Select {
    const select = needsOrder ? statement.numbered(given) : statement.open(given);
    const print = formulas(select, facts);
    const terms = keys.map((name): [string, Term] => [
      name,
      facts.hasNaN(name) ? computed(print.column(name)) : itemOf(select, name),
    ]);
    const items = new Map([
      ...terms,
      ...itemsOf(select).map(([as, value]) => [as, computed(value)] as const),
    ]);
    return {
      ...select,
      items,
      groupBy: terms.map(([name, { text, isComputed }]) =>
        isComputed && !select.star.some((one) => one.toLowerCase() === name.toLowerCase())
          ? sqlName(name)
          : text,
      ),
      orderBy: isOrdered
        ? keys.map((name) => ({
            term: facts.orderOf(name) ? computed(print.ordered(name)) : (items.get(name) as Term),
          }))
        : [],
    };
  }

  const operations: Operations<Select> = {
    keep: ({ test: given }, [table], { facts }) =>
      filtered(table, usesIn(given), (select) => formulas(select, facts).conjuncts(given)),

    inside: ({ columns, polygon }, [table], { facts }) =>
      filtered(table, columns, (select) => {
        const [x, y] = columns.map((name) => formulas(select, facts).column(name).text);
        const edges = polygon.map(
          (corner, at) => `[${[...corner, ...(polygon.at(at - 1) ?? [])].join(', ')}]`,
        );
        statement.note(
          'A point is in an area if a ray from it crosses an odd number of its edges.',
        );
        const crosses = `(e[2] > ${y}) <> (e[4] > ${y})\n        AND ${x} < e[1] + (${y} - e[2]) / (e[4] - e[2]) * (e[3] - e[1])`;
        const list = `[\n        ${edges.join(',\n        ')}\n    ]::DOUBLE[][]`;
        return [
          { text: `len(list_filter(\n    ${list},\n    lambda e: ${crosses}\n)) % 2 = 1`, rank: 4 },
        ];
      }),

    assign: ({ columns }, [table], { facts }) => assign(table, columns, facts),

    // A category has the values of its text.
    categorize: (_, [table]) => table,

    pick({ names }, [table]) {
      // GROUP BY may go by a name that is about to change.
      const isAliased = table.groupBy?.some(
        (text) => ![...table.items.values()].some((term) => term.text === text),
      );
      const select =
        table.isDistinct || isAliased || table.groupBy?.length === 0
          ? statement.wrapped(table)
          : table;
      return {
        ...select,
        items: new Map(
          names.flatMap(([from, to]) =>
            select.items.has(from) ? [[to, itemOf(select, from)]] : [],
          ),
        ),
      };
    },

    sort({ keys, isNeeded }, [table], { facts, isOrdered }) {
      if (!isOrdered && !isNeeded) return table;
      const names = namesIn(keys);
      const hasTies = facts.repeats(names);
      const needsNumbers = hasTies && table.orderBy.length === 0;
      const select =
        needsNumbers || table.isDistinct
          ? statement.open(table)
          : table.limit
            ? statement.wrapped(table)
            : table;
      const first = names.map((name) => ({
        term:
          facts.hasNaN(name) || facts.orderOf(name)
            ? computed(formulas(select, facts).ordered(name), itemOf(select, name).isWindow)
            : itemOf(select, name),
        isDescending: keys.find(({ column }) => column === name)?.order === 'desc',
      }));
      const earlier = select.orderBy.filter(
        ({ term }) => !first.some((key) => key.term.text === term.text),
      );
      return {
        ...select,
        orderBy: [...first, ...(needsNumbers ? [{ term: ROW_NUMBER }] : hasTies ? earlier : [])],
      };
    },

    head({ partitionBy, count, tiedIn }, [table], { facts, isOrdered }) {
      const select = statement.open(table);
      const print = formulas(select, facts);
      const by = partitionBy.map((name) => print.column(name).text).join(', ');
      const orderBy = tiedIn
        ? [{ term: print.ordered(tiedIn.column), isDescending: tiedIn.order === 'desc' }]
        : select.orderBy.slice(new Set(partitionBy).size);
      const order = orderWithin({ orderBy });
      const window = [by && `PARTITION BY ${by}`, order && `ORDER BY ${order}`].join(' ').trim();
      const place = atom(`${tiedIn ? 'rank' : 'row_number'}() OVER (${window})`);
      return {
        ...select,
        qualify: infix('<=', place, number(String(count))),
        orderBy: isOrdered ? select.orderBy : [],
      };
    },

    window: (windows, [table], setting) => windowing(statement, windows, table, setting),

    slice({ start, end }, [table]) {
      if (start >= 0 && end >= 0) {
        const select = table.limit ? statement.wrapped(table) : table;
        return {
          ...select,
          limit: `LIMIT ${Math.max(0, end - start)}${start > 0 ? ` OFFSET ${start}` : ''}`,
        };
      }
      const select = statement.numbered(table);
      const place = atom(`row_number() OVER (ORDER BY ${orderWithin(select)})`);
      const at = (count: number): Expression =>
        count < 0
          ? infix('-', atom('count(*) OVER ()'), number(String(-count)))
          : number(String(count));
      const tests = [
        ...(start === 0 ? [] : [infix('>', place, at(start))]),
        infix('<=', place, at(end)),
      ];
      return { ...select, qualify: infix('AND', ...tests) };
    },

    distinct({ keys, keep }, [table], { facts, isOrdered }) {
      if (
        !isOrdered &&
        keys.length === facts.names.length &&
        !keys.some((name) => facts.hasNaN(name))
      )
        return { ...statement.open(table), isDistinct: true, orderBy: [] };
      const select = statement.numbered(table);
      const by = keys.map((name) => formulas(select, facts).column(name).text).join(', ');
      const first = atom(
        `row_number() OVER (PARTITION BY ${by} ORDER BY ${orderWithin(select, keep === 'last')})`,
      );
      return {
        ...select,
        qualify: infix('=', first, number('1')),
        orderBy: isOrdered ? select.orderBy : [],
      };
    },

    bin({ column, as, width }, [table], { facts }) {
      const select = reading(table, [column]);
      const value = formulas(select, facts).expression(columnOf(facts.schema.column(column)));
      const [size, digits] = [number(String(width)), decimalsOf(width)];
      const share = infix('/', value, size);
      const edge =
        digits === undefined
          ? infix('*', fn('floor', share), size)
          : fn('round', infix('*', fn('floor', fn('round', share, '9')), size), String(digits));
      return withItem(
        select,
        as,
        computed(facts.hasInfinity(column) ? when(fn('isfinite', value), edge) : edge),
      );
    },

    group: ({ keys, aggregates }, [table], { facts, isOrdered }) =>
      grouped(
        table,
        keys,
        facts,
        aggregates.some(({ op }) => op === 'first' || op === 'last'),
        isOrdered,
        (select) => aggregates.map((one) => [nameOf(one), summary(one, select, facts)]),
      ),

    join: (step, tables, setting) => joining(statement, step, tables, setting),

    concat(_, tables, { word }) {
      const parts = tables.map((table) => {
        const text = selectText(table);
        return table.orderBy.length > 0 || table.limit ? `(${text})` : text;
      });
      const names = [...new Set(tables.flatMap(({ items }) => [...items.keys()]))];
      return selectFrom(statement.define(word, parts.join('\nUNION ALL BY NAME\n')), names);
    },

    pivot({ keys, names, values = '', op }, [table], { facts, result, isOrdered }) {
      const column = columnOf(facts.schema.column(names));
      const aggregate = { column: values, op: values ? op : 'count' } as const;
      const read = result.names
        .slice(keys.length)
        .flatMap(() => (values ? [names, values] : [names]));
      return grouped(
        reading(table, read),
        keys,
        facts,
        /first|last/.test(aggregate.op),
        isOrdered,
        (select) =>
          pivotedBy(facts, names).map((label, at) => {
            const where = formulas(select, facts).expression(
              isNull(label) ? test('is null', column) : test('=', column, label),
            );
            const [name, cell] = [
              result.names[keys.length + at],
              summary(aggregate, select, facts, where),
            ];
            // A cell with no rows is missing, and not 0.
            if (!aggregate.op.startsWith('count') || !result.hasGaps(name)) return [name, cell];
            return [name, values ? when(fn('bool_or', where), cell) : fn('nullif', cell, '0')];
          }),
      );
    },

    unpivot({ columns, nameAs, valueAs }, [table], { isOrdered }) {
      const select = statement.bare(isOrdered ? statement.renumbered(table) : unordered(table));
      const listed = columns.map((name) => itemOf(select, name).text).join(', ');
      const isKept = (name: string): boolean => !columns.includes(name);
      const from = `UNPIVOT INCLUDE NULLS (${sqlName(valueAs)} FOR ${sqlName(nameAs)} IN (${listed}))`;
      const place = fn('list_position', `[${columns.map(sqlText).join(', ')}]`, termOf(nameAs));
      return {
        ...selectFrom('', [...[...select.items.keys()].filter(isKept), nameAs, valueAs]),
        from: [select.from[0], from],
        star: [...select.star.filter(isKept), nameAs, valueAs],
        orderBy: isOrdered ? [{ term: computed(place) }, ...select.orderBy] : [],
      };
    },
  };

  return {
    language: 'SQL',
    operations,
    sources: sqlSources(statement, assign),
    check({ names }) {
      const folded = names.map((name) => name.toLowerCase());
      const twin = names.find((name, at) => folded.indexOf(name.toLowerCase()) < at);
      if (twin !== undefined)
        noForm(`DuckDB cannot tell "${twin}" from the same name in another case`);
      if (names.some((name) => /^$|[\p{Cc}\p{Zl}\p{Zp}]/u.test(name)))
        noForm('a column has no name, or a line break in it');
    },
    checkLast(select, { schema }) {
      for (const column of schema.columns.filter(({ name }) => !select.items.has(name))) {
        // An index with no name is only the numbers that the rows once had.
        if (noteOf(column).label !== null || column.kind !== 'integer') itemOf(select, column.name);
        statement.note(`This lacks "${column.name}", since DuckDB does not see a pandas index.`);
      }
    },
    called: (select, word) => ({ ...select, word }),
    share: (select) => statement.bare(select),
    gap(message, word, tables, { names }) {
      const from = tables.map((table) => statement.table(table)).join(' and ');
      const advice = sqlText(`Write the query of ${word}${from && ` from ${from}`} here.`);
      // `query` needs its text at once, so this fails even if no row of it would be read.
      const text = `${comment('--', message)}\nFROM query(error(${advice}))`;
      return { ...selectFrom(statement.define(word, text), names), word };
    },
    finish: (select) => statement.text(select),
  };
}
