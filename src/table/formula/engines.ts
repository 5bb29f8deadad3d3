// Which parts of a formula each engine computes as the browser does. `graphcell/_pushdown/formulas.py`
// must translate all that is let through here.
import { operandsOf, type Call, type Cast, type Formula, type FunctionName } from './tree';

/** Engines recurse over an expression, and plan a large one slowly. */
const MAX_NODES = 1000;

type Engines = readonly string[] | 'all';
const DUCKDB = ['DuckDB'];
const NONE: Engines = [];

const onlyIf = (isAlike: boolean, otherwise: Engines = DUCKDB): Engines =>
  isAlike ? 'all' : otherwise;
const literalAt = ({ args }: Call, at: number): string | undefined =>
  args[at]?.node === 'literal' ? (args[at].value ?? undefined) : undefined;
const hasSettings = (call: Call): boolean =>
  call.args.every((_, at) => at === 0 || literalAt(call, at) !== undefined);
const isCount = (call: Call, at: number, least: number): boolean =>
  !call.args[at] || (Number(literalAt(call, at)) >= least && Number(literalAt(call, at)) < 2 ** 30);
const zoneAt = ({ type }: Formula): string | undefined =>
  type.kind === 'timestamp' ? type.zone : undefined;
/** Its clocks never change, so that a day is 24 hours. */
const isSteady = (formula: Formula): boolean => /^((Etc\/)?UTC)?$/.test(zoneAt(formula) ?? '');
const isOfMonths = (formula: Formula): boolean =>
  formula.node === 'call' &&
  formula.name === 'interval' &&
  /year|quarter|month/.test(literalAt(formula, 1) ?? '');

/** What Rust's patterns share with RE2's: no `\b`, `\d` or flags, which there are of all Unicode. */
const SHARED_PATTERN =
  /^(?:[\w ,;:@#=/'"<>.^$|*+?)-]|\((?!\?)|\(\?:|\\[.\\()[\]{}|*+?^$dws]|\{\d+(?:,\d*)?\}|\[\^?(?:\w-\w|[\w ,.@]|\\[dws])+\])*$/;

function matching(call: Call, options: number, ofRe2: string[]): Engines {
  if (call.args[options]) return literalAt(call, options) === 'i' ? ofRe2 : DUCKDB;
  const pattern = literalAt(call, 1) ?? '';
  return SHARED_PATTERN.test(pattern) ? [...ofRe2, 'Polars'] : ofRe2;
}

function arithmetic(call: Call): Engines {
  const { type, args } = call;
  // Spark gives up places to keep a result within 38 digits.
  if (type.kind === 'decimal' && type.scale > 6) return ['Arrow', 'Polars', 'DuckDB', 'Ibis'];
  if (type.kind !== 'timestamp') return 'all';
  if (!isSteady(call)) return NONE;
  return isOfMonths(args[1]) ? ['Polars', 'DuckDB', 'Ibis', 'Spark'] : 'all';
}

const rounding = (call: Call): Engines =>
  onlyIf(
    hasSettings(call) &&
      (call.type.kind === 'number'
        ? Math.abs(Number(literalAt(call, 1) ?? 0)) < 16
        : call.name === 'round' && isCount(call, 1, 0)),
  );
const withSettings = (call: Call): Engines => onlyIf(hasSettings(call));
const only = (engines: Engines) => () => engines;

/** A function that is not listed runs everywhere. */
const LIMITS: { [Name in FunctionName]?: (call: Call) => Engines } = {
  '+': arithmetic,
  '-': arithmetic,
  '*': arithmetic,
  '%': ({ type }) => onlyIf(type.kind === 'integer', ['DuckDB', 'Spark']),
  round: rounding,
  trunc: rounding,
  floor: rounding,
  ceil: rounding,
  cbrt: only(['Polars', 'DuckDB', 'Spark']),
  concat_ws: (call) => onlyIf(literalAt(call, 0) !== undefined),
  initcap: only(NONE),
  strip_accents: only(DUCKDB),
  trim: (call) => (hasSettings(call) ? ['Arrow', 'Polars', 'DuckDB', 'Spark'] : DUCKDB),
  ltrim: (call) => LIMITS.trim?.(call) ?? NONE,
  rtrim: (call) => LIMITS.trim?.(call) ?? NONE,
  substring: (call) => onlyIf(isCount(call, 1, 1) && isCount(call, 2, 0)),
  left: (call) => onlyIf(isCount(call, 1, 0)),
  right: (call) => onlyIf(isCount(call, 1, 1)),
  lpad: only(DUCKDB),
  rpad: only(DUCKDB),
  repeat: only(DUCKDB),
  reverse: only(DUCKDB),
  replace: (call) => onlyIf(hasSettings(call) && literalAt(call, 1) !== ''),
  split_part: (call) => onlyIf(Boolean(literalAt(call, 1)) && isCount(call, 2, 1)),
  strpos: only(['DuckDB', 'Spark']),
  contains: withSettings,
  starts_with: withSettings,
  ends_with: withSettings,
  like: (call) => (call.args[2] ? NONE : onlyIf(/^[^\\]*$/.test(literalAt(call, 1) ?? '\\'))),
  ilike: (call) => LIMITS.like?.(call) ?? NONE,
  regexp_matches: (call) => matching(call, 2, ['Arrow', 'DuckDB']),
  regexp_full_match: (call) => matching(call, 2, ['Arrow', 'DuckDB']),
  regexp_extract: (call) => (Number(literalAt(call, 2)) > 9 ? NONE : matching(call, 3, DUCKDB)),
  regexp_replace: only(DUCKDB),
  to_timestamp: only(NONE),
  last_day: only(['Polars', 'DuckDB', 'Spark']),
  make_date: only(DUCKDB),
  date_trunc: (call) => onlyIf(isSteady(call), NONE),
  date_diff: (call) =>
    onlyIf(isSteady(call.args[1]) || !/hour|minute|second/.test(literalAt(call, 0) ?? ''), NONE),
  strftime: ({ args }) => (zoneAt(args[0]) ? NONE : DUCKDB),
  strptime: (call) => (zoneAt(call) ? NONE : DUCKDB),
  try_strptime: (call) => (zoneAt(call) ? NONE : DUCKDB),
};

const PLAIN_CASTS =
  /^(integer (decimal|number|text|boolean)|decimal number|number (integer|boolean)|boolean (integer|number|text)|date (text|timestamp)|timestamp date)$/;

function casting(cast: Cast): Engines {
  const { value, type, digits } = cast;
  const [from, to] = [value.type.kind, type.kind];
  if (from === 'interval' || to === 'interval' || ('single' in value.type && to === 'text'))
    return NONE;
  if (zoneAt(cast) && !(isSteady(cast) && from !== 'text')) return NONE;
  if (zoneAt(value) && to === 'text') return NONE;
  return onlyIf(digits === undefined && (from === to || PLAIN_CASTS.test(`${from} ${to}`)));
}

function enginesFor(formula: Formula, parent: Formula | undefined): Engines {
  const { type } = formula;
  if (['other', 'time', 'null'].includes(type.kind) || 'wide' in type) return NONE;
  // An interval is a count of microseconds there, which no column may hold.
  if (type.kind === 'interval' && (!parent || formula.node === 'column')) return NONE;
  if (isOfMonths(formula) && parent?.type.kind !== 'timestamp') return NONE;
  // Python's dates have four digits.
  if (
    formula.node === 'literal' &&
    /^(date|timestamp)$/.test(type.kind) &&
    !/^\d{4}-[^(]*$/.test(formula.value ?? '2000-')
  )
    return NONE;
  if (formula.node === 'cast') return casting(formula);
  if (/^[+-]/.test(zoneAt(formula) ?? '')) return NONE;
  // Ibis leaves a zone's clocks to its database's session.
  if (!isSteady(formula))
    return formula.node === 'call' && LIMITS[formula.name] ? NONE : ['Arrow', 'Polars', 'DuckDB'];
  return formula.node === 'call' ? (LIMITS[formula.name]?.(formula) ?? 'all') : 'all';
}

function nameOf(formula: Formula): string {
  if (formula.node === 'call')
    return /^\w+$/.test(formula.name) ? `${formula.name}()` : `"${formula.name}"`;
  if (formula.node === 'cast')
    return `a cast from ${formula.value.type.kind} to ${formula.type.kind}`;
  return formula.node === 'column' ? `"${formula.name}"` : 'this formula';
}

/** Why an engine cannot compute a formula, if it cannot. */
export function obstacleIn(formula: Formula, engine: string): string | undefined {
  if (formula.node === 'column') return undefined;
  const parts: [Formula, Formula?][] = [[formula]];
  for (const [part, parent] of parts) {
    const engines = enginesFor(part, parent);
    if (engines !== 'all' && !engines.includes(engine))
      return `${engine} might give another answer for ${nameOf(part)}.`;
    if (parts.length > MAX_NODES) return `The formula is too long for ${engine}.`;
    for (const operand of operandsOf(part)) parts.push([operand, part]);
  }
  return undefined;
}
