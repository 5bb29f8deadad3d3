import { DataType, TimeUnit } from 'apache-arrow';
import { freeName, type Column } from '../../table';
import type { SortKey } from '../../table/relational/groups';
import { isRank } from '../../table/relational/window';
import { columnsIn, type FormulaColumn } from '../../table/formula/tree';
import { nameOf, type Aggregate } from '../../table/relational/aggregate';
import { rightNames } from '../../table/relational/join';
import { pivotedBy } from '../cells';
import { atom, type Expression } from '../expression';
import type { Facts } from '../facts';
import { decimalsOf, followsOrder, namesIn, needsSorting, type Operations } from '../forms';
import {
  columnOf,
  isCall,
  isNull,
  isSingle,
  requiredBy,
  test,
  typeOf,
  withRanges,
  zoneIn,
  joined,
} from '../formulas';
import { noForm } from '../no-form';
import type { Printer } from '../print';
import {
  isPythonName,
  pythonList,
  pythonNames,
  pythonRenaming,
  pythonText,
  pythonValue,
} from '../quote';
import { areaOf, melting, picking, sliceOf } from './common';
import { PolarsFormulas } from './polars-formulas';
import { eager, lazy, polarsSources } from './polars-sources';
import { windowColumn } from './polars-windows';
import {
  chained,
  infix,
  invoke,
  listOf,
  method,
  number,
  Script,
  start,
  then,
  type Chain,
} from './script';

const METHODS: Partial<Record<Aggregate['op'], string>> = {
  variance: 'var',
  'count distinct': 'n_unique',
};

/** Expressions under their names: as keywords if they all can be. */
const named = (entries: readonly (readonly [string, Expression])[]): string[] =>
  entries.every(([as]) => isPythonName(as) && as !== 'self')
    ? entries.map(([as, { text }]) => `${as}=${text}`)
    : entries.map(([as, value]) => method(value, 'alias', pythonText(as)).text);

export function polarsPrinter(variables: readonly string[]): Printer<Chain> {
  const script = new Script(variables);
  const formulas = (facts: Facts): PolarsFormulas => new PolarsFormulas(script, facts);

  /** A key by its name where that is enough. */
  const keyOf = (name: string, facts: Facts): string =>
    facts.hasNaN(name) || facts.orderOf(name)
      ? formulas(facts).ordered(name).text
      : pythonText(name);

  function withoutNaN(chain: Chain, names: readonly string[], facts: Facts): Chain {
    const floats = [...new Set(names)].filter((name) => facts.hasNaN(name)).map(pythonText);
    return floats.length > 0
      ? chained(chain, `.with_columns(${invoke(script.use('pl.col'), ...floats)}.fill_nan(None))`)
      : chain;
  }

  function assign(chain: Chain, columns: readonly FormulaColumn[], facts: Facts): Chain {
    // The expressions of one call do not see one another.
    const calls: [string, Expression][][] = [];
    for (const [at, { as, formula }] of columns.entries()) {
      const print = formulas(facts.with(columns.slice(0, at)));
      const needed = [as, ...columnsIn(formula)];
      if (calls.at(-1)?.some(([name]) => needed.includes(name)) ?? true) calls.push([]);
      calls[calls.length - 1].push([as, print.expression(formula)]);
      if (print.isNarrow(formula)) script.narrow.add(as);
    }
    return chained(chain, ...calls.map((entries) => invoke('.with_columns', ...named(entries))));
  }

  /** `where` takes only some rows of the group. */
  function summary(
    { op, column, q = 0.5 }: Aggregate,
    facts: Facts,
    mayBeEmpty: boolean,
    where?: Expression,
  ): Expression {
    const print = formulas(facts);
    if (!column) return where ? method(where, 'sum') : print.polars('len');
    const stored = facts.schema.column(column);
    const formula = columnOf(stored);
    let value =
      /min|max/.test(op) && stored.kind === 'category'
        ? facts.orderOf(column) === 'as declared'
          ? print.ordered(column)
          : print.expression(formula)
        : print.column(column);
    if (op === 'sum' && (print.isNarrow(formula) || stored.kind === 'boolean'))
      value = print.typed(value, 'integer');
    else if (
      /sum|mean|median|std|variance|quantile/.test(op) &&
      (isSingle(stored) || (op !== 'sum' && /decimal|boolean/.test(formula.type.kind)))
    )
      value = print.typed(value, 'number');
    else if (/first|last/.test(op) && formula.type.kind === 'decimal')
      value = print.typed(value, 'number');
    // In a group, `drop_nulls` of Polars 1.32 can change the order.
    const isEnd = /first|last/.test(op) && facts.hasGaps(column);
    const tests = [
      ...(where ? [where] : []),
      ...(isEnd ? [method(print.column(column), 'is_not_null')] : []),
    ];
    if (tests.length > 0) value = method(value, 'filter', ...tests);
    if (op === 'count distinct' && facts.hasGaps(column)) value = method(value, 'drop_nulls');
    // Polars 1.32 miscounts floats with `n_unique` after `drop_nulls`.
    if (op === 'count distinct' && stored.kind === 'number' && facts.hasGaps(column))
      return then(value, '.unique().len()');
    // Polars 1 has no least or greatest of an Enum in a group.
    if (/min|max/.test(op) && facts.orderOf(column) === 'as declared')
      return then(value, `.drop_nulls().sort().${op === 'min' ? 'first' : 'last'}()`);
    if (op === 'quantile') return method(value, 'quantile', String(q), '"linear"');
    const result = method(value, METHODS[op] ?? op);
    if (op !== 'sum' || !mayBeEmpty) return result;
    return method(
      print.polars('when', infix('>', method(value, 'count'), number('0'))),
      'then',
      result,
    );
  }

  function grouped(
    chain: Chain,
    keys: readonly string[],
    facts: Facts,
    entries: [string, Expression][],
  ): Chain {
    for (const [as, { text }] of entries)
      if (/(len|count|n_unique)\(\)\)?$/.test(text)) script.narrow.add(as);
    if (keys.length === 0) return chained(chain, invoke('.select', ...named(entries)));
    return chained(
      chain,
      invoke('.group_by', ...groupKeys(keys, facts)),
      invoke('.agg', ...named(entries)),
    );
  }

  function sortedBy(keys: readonly string[], facts: Facts, ...options: (string | false)[]): string {
    const by = keys.map((name) => keyOf(name, facts));
    return invoke(
      '.sort',
      ...by,
      options[0],
      facts.hasGaps(...keys) && 'nulls_last=True',
      options[1],
    );
  }

  function sorting(keys: readonly SortKey[], facts: Facts, isOrdered?: boolean): string {
    const falls = keys.map(({ order }) => order === 'desc');
    const descending = new Set(falls).size > 1 ? pythonValue(falls) : falls[0] && 'True';
    const isStable = Boolean(isOrdered) && facts.repeats(namesIn(keys));
    return sortedBy(
      namesIn(keys),
      facts,
      descending && `descending=${descending}`,
      isStable && 'maintain_order=True',
    );
  }

  const groupKeys = (keys: readonly string[], facts: Facts): string[] =>
    keys.map((name) => (facts.hasNaN(name) ? formulas(facts).column(name).text : pythonText(name)));

  const over = (
    value: Expression,
    keys: readonly string[],
    facts: Facts,
    order: string | false = false,
  ): Expression =>
    keys.length > 0 || order ? method(value, 'over', ...groupKeys(keys, facts), order) : value;

  /** Gives tables one kind of frame, and gives the columns that meet one type. */
  function alike(
    tables: Chain[],
    inputs: readonly Facts[],
    pairs: readonly (readonly string[])[],
    isStrict: boolean,
  ): Chain[] {
    const isLazy = tables.some((table) => table.isLazy);
    return tables.map((table, side) => {
      const casts = pairs.flatMap((names) => {
        const columns = names.flatMap((name, at) => inputs[at].schema.find(name) ?? []);
        const own = inputs[side].schema.find(names[side]);
        const dtype = own && commonType(columns, isStrict);
        return dtype
          ? method(formulas(inputs[side]).polars('col', pythonText(own.name)), 'cast', dtype)
          : [];
      });
      const chain = chained(table, casts.length > 0 && invoke('.with_columns', ...casts));
      return isLazy ? lazy(chain) : chain;
    });
  }

  const operations: Operations<Chain> = {
    keep({ test: given }, [table], { facts }) {
      const required = requiredBy(given);
      if (required && !required.some((name) => facts.hasNaN(name)))
        return chained(
          table,
          invoke('.drop_nulls', required.length < facts.names.length && pythonNames(required)),
        );
      const parts = isCall(given, 'and') ? withRanges(given.args) : [given];
      const tests = parts.map((part) =>
        Array.isArray(part)
          ? joined('and', [test('>=', part[0], part[1]), test('<=', part[0], part[2])])
          : part,
      );
      return chained(
        table,
        invoke('.filter', ...tests.map((one) => formulas(facts).expression(one))),
      );
    },

    inside({ columns, polygon }, [table]) {
      const within = invoke(
        script.use('shapely.contains_xy'),
        areaOf(script, polygon),
        'xy[0].to_numpy(), xy[1].to_numpy()',
      );
      const mask = invoke(
        script.use('pl.map_batches'),
        pythonList(columns),
        `lambda xy: pl.Series(${within})`,
        'pl.Boolean',
      );
      return chained(table, invoke('.filter', mask));
    },

    assign: ({ columns }, [table], { facts }) => assign(table, columns, facts),

    categorize({ names }, [table], { facts }) {
      // Its categories are of text only.
      const texts = names.filter((name) => facts.stored(name)?.kind === 'text');
      const cast = () =>
        method(formulas(facts).polars('col', ...texts.map(pythonText)), 'cast', 'pl.Categorical');
      return chained(table, texts.length > 0 && invoke('.with_columns', cast()));
    },

    pick({ names }, [table], { facts }) {
      const { kept, dropped, renamed } = picking(names, facts);
      for (const [, to] of names.filter(([from]) => script.narrow.has(from))) script.narrow.add(to);
      return chained(
        table,
        kept && invoke('.select', ...kept.map(pythonText)),
        dropped && invoke('.drop', ...dropped.map(pythonText)),
        renamed && invoke('.rename', pythonRenaming(renamed)),
      );
    },

    sort: ({ keys, isNeeded }, [table], { facts, isOrdered }) =>
      chained(table, sorting(keys, facts, isOrdered || isNeeded)),

    head({ partitionBy, count, tiedIn }, [table], { facts }) {
      const print = formulas(facts);
      const place = tiedIn
        ? method(
            print.ordered(tiedIn.column),
            'rank',
            '"min"',
            tiedIn.order === 'desc' && 'descending=True',
          )
        : print.polars('int_range', 'pl.len()');
      return chained(
        table,
        invoke(
          '.filter',
          infix(tiedIn ? '<=' : '<', over(place, partitionBy, facts), number(String(count))),
        ),
      );
    },

    window(windows, [table], { facts, isOrdered }) {
      const { columns, partitionBy, orderBy } = windows;
      const names = namesIn(orderBy);
      const isSorted = needsSorting(windows, facts);
      // `order_by` promises nothing about ties, and puts missing values first.
      const isPlain =
        !facts.repeats([...partitionBy, ...names]) &&
        orderBy.every(
          ({ column, order }) =>
            order === 'asc' && !facts.hasGaps(column) && !facts.orderOf(column),
        );
      const entries = columns.map((one): [string, Expression] => {
        if (isRank(one.op)) script.narrow.add(one.as);
        const order =
          isSorted &&
          isPlain &&
          (followsOrder(one) || (isRank(one.op) && names.length > 1)) &&
          `order_by=${pythonNames(names)}`;
        return [
          one.as,
          over(windowColumn(formulas(facts), one, windows), partitionBy, facts, order),
        ];
      });
      const adding = invoke('.with_columns', ...named(entries));
      if (!isSorted || isPlain) return chained(table, adding);
      const row = pythonText(
        freeName('row', new Set([...facts.names, ...columns.map(({ as }) => as)])),
      );
      const back = isOrdered ? [`.sort(${row})`, `.drop(${row})`] : [];
      return chained(
        table,
        isOrdered && `.with_row_index(${row})`,
        sorting(orderBy, facts, true),
        adding,
        ...back,
      );
    },

    slice(step, [table]) {
      const { start: from, end } = step;
      if (Math.min(from, end) < 0) return chained(eager(table), `[${from || ''}:${end}]`);
      return chained(table, sliceOf(step) ?? `.slice(${from}, ${Math.max(0, end - from)})`);
    },

    distinct: ({ keys, keep }, [table], { facts, isOrdered }) =>
      chained(
        withoutNaN(table, keys, facts),
        invoke(
          '.unique',
          keys.length < facts.names.length && pythonNames(keys),
          (isOrdered || keys.length < facts.names.length) && `keep="${keep}"`,
          isOrdered && 'maintain_order=True',
        ),
      ),

    bin({ column, as, width }, [table], { facts }) {
      const print = formulas(facts);
      const value = print.widened(columnOf(facts.schema.column(column)));
      const [size, digits] = [number(String(width)), decimalsOf(width)];
      const share = infix('/', value, size);
      const edge =
        digits === undefined
          ? infix('*', method(share, 'floor'), size)
          : method(infix('*', then(share, '.round(9).floor()'), size), 'round', String(digits));
      const finite = facts.hasInfinity(column)
        ? method(print.polars('when', method(value, 'is_finite')), 'then', edge)
        : edge;
      return chained(table, invoke('.with_columns', ...named([[as, finite]])));
    },

    group({ keys, aggregates }, [given], { facts: before, result, isOrdered }) {
      const read = [...keys, ...aggregates.map(({ column }) => column)];
      const [table, facts] = [withoutNaN(given, read, before), before.without(read)];
      const entries = aggregates.map((one): [string, Expression] => [
        nameOf(one),
        summary(one, facts, result.hasGaps(nameOf(one))),
      ]);
      return chained(
        grouped(table, keys, facts, entries),
        isOrdered && keys.length > 0 && sortedBy(keys, result.without(keys)),
      );
    },

    join(step, tables, { inputs, isOrdered }) {
      const { how, leftKeys, rightKeys, suffix } = step;
      const pairs = leftKeys.map((name, at) => [name, rightKeys[at]]);
      const clean = tables.map((table, side) =>
        withoutNaN(table, side ? rightKeys : leftKeys, inputs[side]),
      );
      const [left, given] = alike(clean, inputs, pairs, true);
      const isFilter = how === 'semi' || how === 'anti';
      const changed = isFilter
        ? []
        : rightNames(inputs[0].schema, inputs[1].schema, step).filter(([from, to]) => from !== to);
      const isSuffixed = changed.every(([from, to]) => to === from + suffix) && suffix !== '';
      for (const [, to] of changed.filter(([from]) => script.narrow.has(from)))
        script.narrow.add(to);
      const renamed = chained(
        given,
        !isSuffixed && changed.length > 0 && invoke('.rename', pythonRenaming(changed)),
      );
      const right = how === 'right' ? script.named(renamed).head : script.argument(renamed);
      const on = pairs.every(([ours, theirs]) => ours === theirs)
        ? `on=${pythonNames(leftKeys)}`
        : `left_on=${pythonNames(leftKeys)}, right_on=${pythonNames(rightKeys)}`;
      const join = (kind: string): string =>
        invoke(
          '.join',
          right,
          on,
          kind !== 'inner' && `how="${kind}"`,
          kind !== 'semi' &&
            isSuffixed &&
            changed.length > 0 &&
            suffix !== '_right' &&
            `suffix=${pythonText(suffix)}`,
          kind === 'full' && 'coalesce=True',
          isOrdered &&
            `maintain_order="${/semi|anti/.test(kind) || (kind !== 'full' && !inputs[1].repeats(rightKeys)) ? 'left' : 'left_right'}"`,
        );
      // Its own right join has another order of rows and of columns.
      return how === 'right' ? chained(left, join('semi'), join('full')) : chained(left, join(how));
    },

    concat(_, tables, { inputs, result }) {
      const parts = alike(
        tables,
        inputs,
        result.names.map((name) => inputs.map(() => name)),
        false,
      );
      const shapes = new Set(
        inputs.map(({ schema }) =>
          JSON.stringify(schema.columns.map(({ field }) => String(field))),
        ),
      );
      const isAlike = shapes.size === 1 && !result.names.some((name) => script.narrow.has(name));
      const list = listOf(parts.map((part) => script.argument(part)));
      return {
        ...start(invoke(script.use('pl.concat'), list, !isAlike && 'how="diagonal_relaxed"')),
        isLazy: parts[0].isLazy,
      };
    },

    pivot({ keys, names, values = '', op }, [table], { facts, result }) {
      const aggregate = { column: values, op: values ? op : 'count' } as const;
      const [labels, headers] = [pivotedBy(facts, names), result.names.slice(keys.length)];
      const mayBeEmpty = values !== '' && facts.hasGaps(values);
      const order = keys.length > 0 && sortedBy(keys, result);
      const isPlain = labels.every(
        ({ type, value }, at) => /text|integer/.test(type.kind) && value === headers[at],
      );
      if (isPlain && order && !headers.includes('value') && ![...keys, names].includes('value')) {
        for (const header of headers) script.narrow.add(header);
        const long = grouped(table, [...keys, names], facts, [
          ['value', summary(aggregate, facts, mayBeEmpty)],
        ]);
        const wide = invoke(
          '.pivot',
          pythonText(names),
          `index=${pythonNames(keys)}`,
          'values="value"',
        );
        return chained(eager(chained(long, sortedBy([names], facts))), wide, order);
      }
      const [print, column] = [formulas(facts), columnOf(facts.schema.column(names))];
      const entries = labels.map((label, at): [string, Expression] => {
        const where = print.expression(
          isNull(label) ? test('is null', column) : test('=', column, label),
        );
        const cell = summary(aggregate, facts, true, where);
        const isCount = aggregate.op.startsWith('count');
        return [
          headers[at],
          isCount ? method(print.polars('when', method(where, 'any')), 'then', cell) : cell,
        ];
      });
      return chained(grouped(table, keys, facts, entries), order);
    },

    unpivot({ columns, nameAs, valueAs }, [table], { facts }) {
      const kept = facts.names.filter((name) => !columns.includes(name));
      const dtype = commonType(facts.schema.select(columns).columns, false);
      if (columns.some((name) => script.narrow.has(name))) script.narrow.add(valueAs);
      const { name, value, renamed } = melting({ nameAs, valueAs }, facts);
      return chained(
        eager(table),
        dtype &&
          invoke(
            '.with_columns',
            method(atom(invoke(script.use('pl.col'), ...columns.map(pythonText))), 'cast', dtype),
          ),
        invoke(
          '.unpivot',
          pythonList(columns),
          kept.length > 0 && `index=${pythonNames(kept)}`,
          `variable_name=${pythonText(name)}`,
          value !== 'value' && `value_name=${pythonText(value)}`,
        ),
        renamed && invoke('.rename', renamed),
      );
    },
  };

  return {
    language: 'Polars',
    operations,
    sources: polarsSources(script, assign),
    check({ names }) {
      const pattern = names.find((name) => /^(\*|\^.*\$)$/s.test(name));
      if (pattern !== undefined) noForm(`Polars takes the name "${pattern}" for a pattern`);
    },
    ...script.printer(eager),
  };
}

/** The type to cast columns to, if Polars would not find it by itself. A join is stricter than a stack. */
function commonType(columns: readonly Column[], isStrict: boolean): string | undefined {
  const types = columns.map(typeOf);
  const kinds = new Set(types.map(({ kind }) => kind));
  const isAlike = new Set(columns.map((one) => `${one.field.type} ${one.categories()}`)).size === 1;
  if (kinds.has('text') && columns.some(({ kind }) => kind === 'category'))
    return isAlike && !isStrict ? undefined : 'pl.String';
  if (isAlike || kinds.has('null')) return undefined;
  if (kinds.has('timestamp')) {
    const zones = new Set(types.map(zoneIn));
    const zone = zones.size > 1 ? 'UTC' : [...zones][0];
    const isFine = columns.some(
      ({ field }) => DataType.isTimestamp(field.type) && field.type.unit === TimeUnit.NANOSECOND,
    );
    return invoke('pl.Datetime', isFine ? '"ns"' : '"us"', zone && pythonText(zone));
  }
  return kinds.has('decimal') || (isStrict && kinds.has('number')) ? 'pl.Float64' : undefined;
}
