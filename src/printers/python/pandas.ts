import { columnsIn, type FormulaColumn } from '../../table/formula/tree';
import { nameOf, type Aggregate } from '../../table/relational/aggregate';
import { rightNames } from '../../table/relational/join';

import { pivotedBy } from '../cells';
import type { Facts } from '../facts';
import { decimalsOf, namesIn, needsSorting, type Operations } from '../forms';
import { columnOf, isNarrow, isSingle, requiredBy, typeOf } from '../formulas';
import { noForm } from '../no-form';
import type { Printer } from '../print';
import {
  pythonDict,
  pythonKeywords,
  pythonList,
  pythonNames,
  pythonRenaming,
  pythonText,
  pythonValue,
} from '../quote';
import { PandasFormulas } from './pandas-formulas';
import { pandasSources } from './pandas-sources';
import { groupOptions, windowColumn } from './pandas-windows';
import type { SortKey } from '../../table/relational/groups';
import { melting, picking, areaOf, sliceOf } from './common';
import {
  chained,
  infix,
  invoke,
  listOf,
  method,
  number,
  Script,
  start,
  type Chain,
} from './script';

/** `agg` takes these for their own parameters. */
const RESERVED = /^(func|engine|engine_kwargs)$/;

const METHODS: Partial<Record<Aggregate['op'], string>> = {
  variance: 'var',
  'count distinct': 'nunique',
};

const withReady = (chain: Chain, names: Iterable<string>): Chain => ({
  ...chain,
  ready: new Set([...(chain.ready ?? []), ...names]),
});

export function pandasPrinter(variables: readonly string[]): Printer<Chain> {
  const script = new Script(variables);
  const d = script.row;
  const lambda = (body: string): string => `lambda ${d}: ${body}`;
  const cell = (name: string): string => `${d}[${pythonText(name)}]`;

  /** A method whose keyword arguments name new columns. */
  function naming(chain: Chain, name: string, entries: [string, string][]): Chain {
    if (entries.some(([as]) => as === 'self')) noForm('pandas takes the name "self" for its own');
    const odd = entries.flatMap(([as]) => (name === '.agg' && RESERVED.test(as) ? as : []));
    const safe = entries.map(([as, code]) => [odd.includes(as) ? `${as} ` : as, code] as const);
    return chained(
      chain,
      invoke(name, ...pythonKeywords(safe)),
      odd.length > 0 &&
        invoke('.rename', `columns=${pythonRenaming(odd.map((as) => [`${as} `, as]))}`),
    );
  }

  /** Dates and decimals are Python objects in a frame, with which pandas does little. `convert` adds a step's own needs. */
  function prepared(
    chain: Chain,
    facts: Facts,
    names: readonly string[],
    convert?: (name: string) => string | false,
  ): Chain {
    const [dates, types]: [string[], [string, string][]] = [[], []];
    for (const name of new Set(names)) {
      const column = facts.schema.find(name);
      const kind = column && !chain.ready?.has(name) && typeOf(column).kind;
      const dtype = kind === 'decimal' ? 'float64' : column && convert?.(name);
      if (kind === 'date') dates.push(name);
      else if (dtype) types.push([name, pythonText(dtype)]);
      script.hasNullables ||= /Int|boolean|string/.test(dtype || '');
    }
    const times = dates.map((name): [string, string] => [
      name,
      lambda(invoke(script.use('pd.to_datetime'), cell(name))),
    ]);
    const typed = chained(chain, types.length > 0 && invoke('.astype', pythonDict(types)));
    return withReady(dates.length > 0 ? naming(typed, '.assign', times) : typed, names);
  }

  /** pandas sorts a category in the order of its labels, even if it is not ordered, and a gap amid booleans. */
  const sortable = (facts: Facts) => (name: string) =>
    facts.stored(name)?.kind === 'boolean'
      ? facts.hasGaps(name) && 'boolean'
      : facts.orderOf(name) === 'by value' && 'object';
  /** A first gap would turn these into floats. */
  const long = (facts: Facts) => (name: string) =>
    facts.hasLongIntegers(name) && !facts.hasGaps(name) && 'Int64';

  function assign(given: Chain, columns: readonly FormulaColumn[], facts: Facts): Chain {
    if (columns.length === 0) return given;
    const read = columns.flatMap(({ formula }, at) =>
      columnsIn(formula).filter((name) => !columns.slice(0, at).some(({ as }) => as === name)),
    );
    const chain = prepared(given, facts, read);
    const entries = columns.map(({ as, formula }, at): [string, string] => {
      const print = new PandasFormulas(script, facts.with(columns.slice(0, at)));
      const { text } = print.value(formula, true);
      return [as, print.isScalar(formula) ? text : lambda(text)];
    });
    // A name can be given only once in a call.
    const calls = entries.reduce<[string, string][][]>((all, entry) => {
      const last = all.at(-1);
      return last && !last.some(([as]) => as === entry[0])
        ? all.with(-1, [...last, entry])
        : [...all, [entry]];
    }, []);
    return withReady(
      calls.reduce((so, part) => naming(so, '.assign', part), chain),
      columns.map(({ as }) => as),
    );
  }

  /** The name of a method that summarises a Series, or else a call of one. */
  function summary({ op, column, q = 0.5 }: Aggregate, facts: Facts, mayBeEmpty: boolean): string {
    const isTruth = facts.schema.column(column).kind === 'boolean';
    if (op === 'quantile')
      return isTruth ? noForm('pandas takes no quantile of booleans') : `.quantile(${q})`;
    if (op === 'sum' && mayBeEmpty) return '.sum(min_count=1)';
    const isText = /text|time$/.test(typeOf(facts.schema.column(column)).kind);
    if ((op === 'min' || op === 'max') && isText && facts.hasGaps(column))
      return `.dropna().${op}()`;
    return METHODS[op] ?? op;
  }

  function measured(
    chain: Chain,
    facts: Facts,
    keys: readonly string[],
    aggregates: readonly Aggregate[],
  ): Chain {
    const asked = (name: string, ops: RegExp) =>
      aggregates.some(({ column, op }) => column === name && ops.test(op));
    const dtypeOf = (name: string): string | false => {
      const column = facts.schema.column(name);
      const isSummed = asked(name, /sum|mean|median|std|variance|quantile/);
      if (isSummed && isSingle(column)) return 'float64';
      if (column.kind === 'boolean' && facts.hasGaps(name)) return 'boolean';
      if (column.kind === 'category' && asked(name, /min|max/) && !column.field.type.isOrdered)
        return 'object';
      return keys.includes(name) && sortable(facts)(name);
    };
    const read = aggregates.flatMap(({ column, op }) =>
      column && !op.startsWith('count') ? column : [],
    );
    return prepared(chain, facts, [...keys, ...read], dtypeOf);
  }

  function grouping(keys: readonly string[], facts: Facts, asIndex: boolean): string {
    return invoke(
      '.groupby',
      pythonNames(keys),
      !asIndex && 'as_index=False',
      ...groupOptions(keys, facts),
    );
  }

  const sorted = (keys: readonly string[], ...options: (string | false)[]): string =>
    invoke('.sort_values', pythonNames(keys), ...options);

  function sortedBy(keys: readonly SortKey[], facts: Facts): string {
    const rises = keys.map(({ order }) => order === 'asc');
    const ascending = new Set(rises).size > 1 ? pythonValue(rises) : !rises[0] && 'False';
    // With several keys it is stable anyway.
    const isUnstable = keys.length === 1 && facts.repeats(namesIn(keys));
    return sorted(
      namesIn(keys),
      ascending && `ascending=${ascending}`,
      isUnstable && 'kind="stable"',
    );
  }

  /** A test of whether a row's keys are among those of another frame. */
  function among(
    keys: readonly string[],
    other: string,
    theirs: readonly string[],
    dropsGaps: boolean,
  ): string {
    const known = (names: string) => `${other}[${names}]${dropsGaps ? '.dropna()' : ''}`;
    if (keys.length === 1) return `${cell(keys[0])}.isin(${known(pythonText(theirs[0]))})`;
    const index = script.use('pd.MultiIndex.from_frame');
    return `${index}(${d}[${pythonList(keys)}]).isin(${index}(${known(pythonList(theirs))}))`;
  }

  const operations: Operations<Chain> = {
    keep({ test }, [table], { facts }) {
      const required = requiredBy(test);
      if (required)
        return chained(
          table,
          invoke(
            '.dropna',
            required.length < facts.names.length && `subset=${pythonNames(required)}`,
          ),
        );
      const chain = prepared(table, facts, columnsIn(test));
      return chained(chain, `.loc[${lambda(new PandasFormulas(script, facts).mask(test).text)}]`);
    },

    inside({ columns, polygon }, [table], { facts }) {
      const chain = prepared(table, facts, columns);
      const test = invoke(
        script.use('shapely.contains_xy'),
        areaOf(script, polygon),
        ...columns.map(cell),
      );
      return chained(chain, `.loc[${lambda(test)}]`);
    },

    assign: ({ columns }, [table], { facts }) => assign(table, columns, facts),

    categorize: ({ names }, [table]) =>
      chained(table, invoke('.astype', pythonDict(names.map((name) => [name, '"category"'])))),

    pick({ names }, [table], { facts }) {
      const { kept, dropped, renamed } = picking(names, facts);
      const chain = chained(
        table,
        kept && `.loc[:, ${pythonList(kept)}]`,
        dropped && invoke('.drop', `columns=${pythonNames(dropped)}`),
        renamed && invoke('.rename', `columns=${pythonRenaming(renamed)}`),
      );
      return {
        ...chain,
        ready: new Set(names.flatMap(([from, to]) => (table.ready?.has(from) ? to : []))),
      };
    },

    sort: ({ keys }, [table], { facts }) => ({
      ...chained(prepared(table, facts, namesIn(keys), sortable(facts)), sortedBy(keys, facts)),
      isShuffled: true,
    }),

    head({ partitionBy, count, tiedIn }, [table], { facts }) {
      if (!tiedIn) return chained(table, `${grouping(partitionBy, facts, true)}.head(${count})`);
      const asked = { op: 'rank', column: tiedIn.column, size: 1, as: '' } as const;
      const rank = windowColumn(
        script,
        asked,
        { partitionBy, orderBy: [tiedIn], fullWindows: false },
        facts,
      );
      return chained(table, `.loc[${lambda(`${rank.text} <= ${count}`)}]`);
    },

    window(windows, [table], { facts, isOrdered }) {
      const { columns, partitionBy, orderBy } = windows;
      const read = [
        ...partitionBy,
        ...namesIn(orderBy),
        ...columns.flatMap(({ column }) => column || []),
      ];
      const dtypeOf = (name: string): string | false => {
        const column = facts.schema.column(name);
        const does = (ops: RegExp): boolean =>
          columns.some((one) => one.column === name && ops.test(one.op));
        if (does(/rolling|share|percent|mean|sum|difference/) && isSingle(column)) return 'float64';
        // A nullable integer takes no mean, and divides by zero in its own way.
        if (
          does(/share|percent|fill mean/) &&
          column.kind === 'integer' &&
          script.hasNullables &&
          !facts.hasLongIntegers(name)
        )
          return 'float64';
        if (does(/sum|difference/) && isNarrow(column)) return 'Int64';
        return (does(/lag|lead|difference/) && long(facts)(name)) || sortable(facts)(name);
      };
      const isSorted = needsSorting(windows, facts);
      const restores = isSorted && isOrdered;
      const ready = chained(
        prepared(table, facts, read, dtypeOf),
        restores && table.isShuffled && '.reset_index(drop=True)',
      );
      const chain = isSorted
        ? { ...chained(ready, sortedBy(orderBy, facts)), isShuffled: !restores }
        : ready;
      const entries = columns.map((one): [string, string] => [
        one.as,
        windowColumn(script, one, windows, facts).text,
      ]);
      // In `assign` a lambda sees the columns before it, and each of these must see the old ones.
      const isOverwritten = columns.some(
        ({ as }, at) =>
          at < columns.length - 1 &&
          [
            ...partitionBy,
            ...namesIn(orderBy),
            ...columns.slice(at + 1).map(({ column }) => column),
          ].includes(as),
      );
      const made = isOverwritten
        ? chained(chain, invoke('.pipe', lambda(invoke(`${d}.assign`, ...pythonKeywords(entries)))))
        : naming(
            chain,
            '.assign',
            entries.map(([as, text]) => [as, lambda(text)]),
          );
      return withReady(
        chained(made, restores && '.sort_index()'),
        columns.map(({ as }) => as),
      );
    },

    slice: (step, [table]) =>
      chained(table, sliceOf(step) ?? `.iloc[${step.start || ''}:${step.end}]`),

    distinct: ({ keys, keep }, [table], { facts }) =>
      chained(
        table,
        invoke(
          '.drop_duplicates',
          keys.length < facts.names.length && pythonNames(keys),
          keep === 'last' && 'keep="last"',
        ),
      ),

    bin({ column, as, width }, [table], { facts }) {
      const value = new PandasFormulas(script, facts).widened(
        columnOf(facts.schema.column(column)),
      );
      const [size, digits] = [number(String(width)), decimalsOf(width)];
      const edge =
        digits === undefined
          ? infix('*', infix('//', value, size), size)
          : method(
              infix(
                '*',
                infix('//', method(infix('/', value, size), 'round', '9'), number('1')),
                size,
              ),
              'round',
              String(digits),
            );
      return naming(prepared(table, facts, [column]), '.assign', [[as, lambda(edge.text)]]);
    },

    group({ keys, aggregates }, [table], { facts, result }) {
      const chain = withReady(measured(table, facts, keys, aggregates), aggregates.map(nameOf));
      const summaries = aggregates.map((one): [string, string] => [
        nameOf(one),
        one.column && summary(one, facts, result.hasGaps(nameOf(one))),
      ]);
      if (keys.length === 0) {
        const cells = summaries.map(([as, how], at): [string, string] => {
          const end = { first: '.dropna().head(1).max()', last: '.dropna().tail(1).max()' }[how];
          return [
            as,
            `[${how ? cell(aggregates[at].column) + (end ?? (how[0] === '.' ? how : `.${how}()`)) : `len(${d})`}]`,
          ];
        });
        return chained(
          chain,
          invoke('.pipe', lambda(invoke(script.use('pd.DataFrame'), pythonDict(cells)))),
        );
      }
      if (aggregates.length === 0)
        return chained(
          chain,
          `.loc[:, ${pythonList(keys)}]`,
          '.drop_duplicates()',
          sorted(keys, 'ignore_index=True'),
        );
      const named = summaries.map(([as, how], at): [string, string] => [
        as,
        `(${pythonText(aggregates[at].column || keys[0])}, ${how[0] === '.' ? `lambda s: s${how}` : `"${how || 'size'}"`})`,
      ]);
      return naming(chained(chain, grouping(keys, facts, false)), '.agg', named);
    },

    join(step, tables, { inputs: [ours, theirs], isOrdered }) {
      const { how, leftKeys, rightKeys } = step;
      const keepsRight = how === 'right' || how === 'full';
      const side = (at: number, facts: Facts, keys: readonly string[], gainsGaps: boolean): Chain =>
        prepared(
          tables[at],
          facts,
          gainsGaps ? [...keys, ...facts.names.filter(long(facts))] : keys,
          (name) => gainsGaps && long(facts)(name),
        );
      const left = side(0, ours, leftKeys, keepsRight);
      const given = side(1, theirs, rightKeys, how === 'left' || how === 'full');
      // pandas matches a missing key with a missing key.
      const hasGaps = leftKeys.some(
        (name, at) => ours.hasGaps(name) && theirs.hasGaps(rightKeys[at]),
      );
      if (how === 'semi' || how === 'anti') {
        const test = among(leftKeys, script.named(given).head, rightKeys, hasGaps);
        return chained(left, `.loc[${lambda(`${how === 'anti' ? '~' : ''}${test}`)}]`);
      }
      const names = [
        ...rightKeys.map((name, at) => [name, leftKeys[at]] as const),
        ...rightNames(ours.schema, theirs.schema, step),
      ];
      const changed = names.filter(([from, to]) => from !== to);
      const right = chained(
        given,
        changed.length > 0 && invoke('.rename', `columns=${pythonRenaming(changed)}`),
      );
      const ready = names.flatMap(([from, to]) => (given.ready?.has(from) ? to : []));
      const merge = (other: Chain, kind: string): string =>
        invoke(
          '.merge',
          script.argument(
            chained(other, hasGaps && invoke('.dropna', `subset=${pythonNames(leftKeys)}`)),
          ),
          `on=${pythonNames(leftKeys)}`,
          kind !== 'inner' && `how="${kind}"`,
        );
      if (!keepsRight || (!isOrdered && !hasGaps))
        return withReady(chained(left, merge(right, how === 'full' ? 'outer' : how)), ready);
      // Its own right and outer joins have another order.
      const [first, second] = [script.named(left), script.named(right)];
      const matched = script.define('matched', first.head, [
        merge(second, how === 'full' ? 'left' : 'inner'),
      ]);
      const unmatched = script.define('unmatched', second.head, [
        `.loc[${lambda(`~${among(leftKeys, first.head, leftKeys, hasGaps)}`)}]`,
      ]);
      const stacked = invoke(
        script.use('pd.concat'),
        listOf([matched, unmatched]),
        'ignore_index=True',
      );
      return withReady({ ...start(stacked), ready: left.ready }, ready);
    },

    concat(_, tables, { inputs }) {
      const parts = tables.map((table, at) => {
        const facts = inputs[at];
        const isLacking = (name: string) => inputs.some(({ schema }) => !schema.find(name));
        return prepared(table, facts, facts.names, (name) => isLacking(name) && long(facts)(name));
      });
      const list = listOf(parts.map((part) => script.argument(part)));
      return withReady(
        start(invoke(script.use('pd.concat'), list, 'ignore_index=True')),
        inputs.flatMap(({ names }) => names),
      );
    },

    pivot({ keys, names, values, op }, [table], { facts, result }) {
      const aggregates = values ? [{ column: values, op }] : [];
      const chain = prepared(
        measured(table, facts, [...keys, names], aggregates),
        facts,
        values ? [values].filter(long(facts)) : [],
        long(facts),
      );
      const how = values && summary(aggregates[0], facts, facts.hasGaps(values));
      const cells = !how
        ? '.size()'
        : how.startsWith('.dropna')
          ? `.agg(lambda s: s${how})`
          : how[0] === '.'
            ? how
            : `.${how}()`;
      const headers = result.names.slice(keys.length);
      const isPlain = pivotedBy(facts, names).every(
        ({ type, value }, at) => type.kind === 'text' && value === headers[at],
      );
      return withReady(
        chained(
          chain,
          grouping([...keys, names], facts, true) + (values ? `[${pythonText(values)}]` : ''),
          cells,
          keys.length > 0 ? '.unstack()' : '.to_frame().T',
          facts.hasGaps(...keys) && '.sort_index()',
          facts.hasGaps(names) && '.sort_index(axis=1)',
          isPlain && facts.stored(names)?.kind !== 'category'
            ? '.rename_axis(columns=None)'
            : invoke('.set_axis', pythonList(headers), 'axis=1'),
          invoke('.reset_index', keys.length === 0 && 'drop=True'),
        ),
        headers,
      );
    },

    unpivot({ columns, nameAs, valueAs }, [table], { facts }) {
      const kept = facts.names.filter((name) => !columns.includes(name));
      const { name, value, renamed } = melting({ nameAs, valueAs }, facts);
      const chain = chained(
        prepared(table, facts, columns),
        invoke(
          '.melt',
          kept.length > 0 && `id_vars=${pythonNames(kept)}`,
          `value_vars=${pythonList(columns)}`,
          `var_name=${pythonText(name)}`,
          value !== 'value' && `value_name=${pythonText(value)}`,
        ),
        renamed && invoke('.rename', `columns=${renamed}`),
      );
      return withReady(chain, [valueAs]);
    },
  };

  return {
    language: 'pandas',
    operations,
    sources: pandasSources(script, assign),
    ...script.printer((chain) => chain),
  };
}
