// Variables, functions and queries, which pandas and Polars take in alike but for the conversions.
import { isRow } from '../../table';
import { DeferredTable } from '../../table/deferred';
import { noteIn } from '../../table/table';
import type { Facts } from '../facts';
import {
  frameAmong,
  frameOf,
  hasPandasIndex,
  isNullable,
  isRelabelled,
  levelsOf,
  noteOf,
  type Frame,
} from '../frames';
import { noForm } from '../no-form';
import type { Sources } from '../print';
import {
  pythonBlock,
  pythonKeywords,
  pythonList,
  pythonNames,
  pythonText,
  pythonValue,
} from '../quote';
import { queryText } from '../sql/query';
import type { MakingOf } from '../stage';
import { chained, invoke, start, type Chain, type Script } from './script';

/** How a language takes in and hands out other libraries' tables. */
export interface Dialect {
  adopt(chain: Chain, frame: Frame, facts: Facts): Chain;
  hand(chain: Chain, frame: Frame, facts: Facts): Chain;
}

export const wrapped = (script: Script, name: string, chain: Chain, ...args: string[]): Chain =>
  start(invoke(name, script.argument(chain), ...args));

/** Calls that give a pandas object the columns that the graph shows. */
export function asShown(script: Script, chain: Chain, frame: Frame, { schema }: Facts): Chain {
  const levels = levelsOf(schema);
  const own = schema.columns.filter((column) => !levels.includes(column));
  const namesOf = (columns: typeof own): string => pythonList(columns.map(({ name }) => name));
  const isNamedAlike = levels.every((level) => level.name === (noteOf(level).label ?? 'index'));
  const periods = schema.columns.filter((column) => noteOf(column).period);
  script.hasNullables ||= schema.columns.some(isNullable);
  const starts = periods.map(({ name }): [string, string] => [
    name,
    `lambda ${script.row}: ${script.row}[${pythonText(name)}].dt.start_time`,
  ]);
  return chained(
    chain,
    frame === 'pandas Series'
      ? invoke('.to_frame', isRelabelled(own[0]) && pythonText(own[0].name))
      : own.some(isRelabelled) && invoke('.set_axis', namesOf(own), 'axis=1'),
    levels.length > 0 && invoke('.reset_index', !isNamedAlike && `names=${namesOf(levels)}`),
    periods.length > 0 && invoke('.assign', ...pythonKeywords(starts)),
  );
}

/** Arrow's conversion to pandas, which Polars uses too. */
export function arrowToPandas(
  script: Script,
  chain: Chain,
  facts: Facts,
  mayHaveIndex = hasPandasIndex(facts.schema),
): Chain {
  // With gaps they would become floats, and lose digits.
  const long = facts.schema.columns.filter(
    ({ name }) => facts.hasLongIntegers(name) && facts.hasGaps(name),
  );
  const types = new Set(
    long.map(({ field }) => (field.type.isSigned === false ? 'UInt64' : 'Int64')),
  );
  const pairs = [...types].map(
    (type) => `${script.use(`pa.${type.toLowerCase()}`)}(): ${script.use(`pd.${type}Dtype`)}()`,
  );
  script.hasNullables ||= long.length > 0;
  return chained(
    chain,
    invoke(
      '.to_pandas',
      mayHaveIndex && 'ignore_metadata=True',
      long.length > 0 && `types_mapper={${pairs.join(', ')}}.get`,
    ),
  );
}

type Argument = MakingOf<'call'>['args'][number];

/** A value as the function's hint has it. */
function fitted(script: Script, value: unknown, { parameter }: Argument): string {
  const { classes = [], choices = {} } = parameter ?? {};
  const is = (name: string): boolean => classes.includes(name);
  if (value === null || (value === 'None' && value in choices)) return 'None';
  if (is('enum.Enum'))
    return `${script.variable(classes[0].split('.')[1])}[${pythonText(String(value))}]`;
  if (Object.hasOwn(choices, String(value))) return pythonValue(choices[String(value)]);
  if (is('datetime.date') || value instanceof Date) {
    const time = invoke(
      script.use('pd.Timestamp'),
      pythonText(new Date(value as Date).toISOString().replace(/T00:00:00.000Z$/, '')),
    );
    return is('datetime.date') && !is('datetime.datetime') ? `${time}.date()` : time;
  }
  const isPlain = (one: unknown): boolean =>
    Array.isArray(one)
      ? one.every(isPlain)
      : isRow(one)
        ? Object.getPrototypeOf(one) === Object.prototype && Object.values(one).every(isPlain)
        : Object(one) !== one;
  if (!isPlain(value)) noForm('one of its arguments is no plain value');
  const text = pythonValue(is('builtins.str') ? String(value) : value);
  if (is('pathlib.PurePath')) return invoke(script.use('pathlib.Path'), text);
  if (is('builtins.float') && /^-?\d+$/.test(text)) return `${text}.0`;
  const holder = ['tuple', 'set', 'frozenset'].find((name) => is(`builtins.${name}`));
  return holder && Array.isArray(value) ? invoke(holder, text) : text;
}

export function sharedSources(
  script: Script,
  dialect: Dialect,
): Pick<Sources<Chain>, 'variable' | 'query' | 'call'> {
  return {
    variable: ({ name, classes }, _, { result }) =>
      dialect.adopt(start(script.variable(name)), frameOf(classes, result.schema), result),

    query(query, tables, { inputs, result }) {
      const names = tables.map((table) => script.named(table).head);
      const text = queryText(query, names, inputs, (note) => script.note(note));
      return dialect.adopt(
        start(invoke(script.use('duckdb.sql'), pythonBlock(text))),
        'duckdb',
        result,
      );
    },

    call({ name, args, classes }, tables, { inputs, result, word }) {
      const handed = (argument: Argument & { input: number }): Chain => {
        const facts = inputs[argument.input];
        const { schema, table } = facts;
        const hinted = frameAmong(argument.parameter?.classes ?? []);
        const origin = table instanceof DeferredTable && table.recipe.origin;
        const lazy =
          origin &&
          origin.isLazy &&
          (origin.engine === 'Polars' ? 'lazy polars' : (origin.engine.toLowerCase() as Frame));
        const frame = (hinted !== 'rows' && hinted) || lazy || frameOf([], schema);
        const chain = dialect.hand(tables[argument.input], frame, facts);
        if (frame !== 'pandas') return chain;
        const levels = noteIn(schema.metadata).levels
          ? levelsOf(schema).map((level) => level.name)
          : [];
        if (levels.length > 0) return chained(chain, invoke('.set_index', pythonNames(levels)));
        // The function may change what it is given, which must be no view of a variable.
        const isNew = /^\.(to_pandas|assign|agg|merge|sort_values)\(/.test(
          chain.calls.at(-1) ?? '',
        );
        return chained(chain, !isNew && '.copy()');
      };
      const [first] = args;
      const isPiped = first && 'input' in first && first.key === undefined;
      const texts = args
        .slice(Number(isPiped ?? 0))
        .map((one): [string | undefined, string] => [
          one.key,
          'input' in one ? script.argument(handed(one)) : fitted(script, one.value, one),
        ]);
      const others = [
        ...texts.flatMap(([key, text]) => (key === undefined ? text : [])),
        ...pythonKeywords(texts.filter((pair): pair is [string, string] => pair[0] !== undefined)),
      ];
      const piped = isPiped ? handed(first) : undefined;
      const callee = script.variable(name);
      const made =
        piped && !/arrow|duckdb/.test(piped.head + piped.calls.at(-1)) && piped.calls.length > 0
          ? chained(
              { head: piped.head, calls: piped.calls, word },
              invoke('.pipe', callee, ...others),
            )
          : start(invoke(callee, piped && script.argument(piped), ...others));
      return dialect.adopt(made, frameOf(classes, result.schema), result);
    },
  };
}
