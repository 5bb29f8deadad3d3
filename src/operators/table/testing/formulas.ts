// Random formulas over one table of awkward values.
import fc from 'fast-check';

/** Python that makes `table`. */
export const TABLE = String.raw`
import datetime as dt, decimal, random
import pyarrow as pa
random.seed(5)
nan, inf = float("nan"), float("inf")
def some(values, kind):
    return pa.array([random.choice([*values, None]) for _ in range(60)], kind)
times = [dt.datetime.fromisoformat(text) for text in (
    "2023-12-31 23:59:59.5", "2024-01-31", "2024-02-29 12:30:15.123456", "2024-03-10 07:30",
    "2024-11-03 05:45", "2021-01-03 01:02:03", "1969-12-29 18:00:00.25")]
words = ["", "a", " Ab c ", "b%_", "Straße ﬁ", "ΟΔΟΣ İ", "é\U0001f600x", "\uffee", "it's", "12", "-3.5",
    " 1e2", "a,b,,c", "2024-02-29", "yes", "x\ny\u00a0", "٣ ab12"]
table = pa.table({
    "x": some([nan, inf, -inf, -0.0, 0.0, 0.3, 0.7, -1.5, 2.5, 1e6, 1234.5678], pa.float64()),
    "y": some([0.1, 0.5, -2.0, 3.0, 0.0, 1e-7], pa.float64()),
    "n": some([-7, -3, 0, 1, 2, 120], pa.int8()),
    "k": some([-2, 0, 1, 3, 25], pa.int64()),
    "big": some([2**53 + 1, 2**62, -5, 4_000_000_000], pa.int64()),
    "unit price": some([decimal.Decimal(text) for text in ("1.10", "-0.05", "20.00", "2.50")], pa.decimal128(10, 2)),
    "s": some(words, pa.string()),
    "Kind": some(words[:5], pa.string()).dictionary_encode(),
    "flag": some([True, False], pa.bool_()),
    "d": some([time.date() for time in times], pa.date32()),
    "t": some(times, pa.timestamp("us")),
    "z": some(times, pa.timestamp("us", "America/New_York")),
    "u": some(times, pa.timestamp("ns", "UTC")),
    "f": some([0.5, -2.25, nan], pa.float32()),
})
`;

/** Makes `judge`, in which `data` is that table as a formula sees it: no NaN, and integers of 64 bits. */
export const JUDGE = `
import duckdb
judge = duckdb.connect()
judge.execute("SET TimeZone = 'America/New_York'")
judge.register("given", table)
judge.execute("""CREATE TABLE data AS SELECT * REPLACE (nullif(x, 'nan') AS x, nullif(f::double, 'nan') AS f, n::bigint AS n,
    "unit price"::decimal(19, 2) AS "unit price") FROM given""")
`;

// In a form, <kind> is a formula of that kind. «…» may be NaN, and ‹…› is a divisor.
const LEAVES = {
  integer: ['n', 'k', 'K', 'big', '0', '2', '7', '(-3)', 'null::bigint'],
  number: ['x', 'x', 'y', 'f', '3e0', '1e-1', '(-2.5e0)'],
  decimal: ['"unit price"', '"Unit Price"', '0.1', '2.50', '(-1.005)'],
  text: ['s', 's', 'kind', "'a'", "''", "'it''s'"],
  boolean: ['flag', 'true', 'null::boolean'],
  date: ['d', "date '2024-01-31'"],
  timestamp: ['t', "timestamp '2024-02-29 12:00'"],
};
const UNIT = "{'year'|'quarter'|'month'|'week'|'day'|'hour'|'minute'|'second'}";
const MOMENT = '{<date>|<timestamp>|z}';
const PATTERN = String.raw`{'a'|'^[a-c]+'|'(\d+)'|'(\w)\s'|'.$'|'(b|c)*'|'\bAb'}`;

const ofAny = (kind) => [
  `case when <boolean> then <${kind}> when <boolean> then <${kind}> {else <${kind}> |}end`,
  `case <integer> when 1 then <${kind}> when k then <${kind}> end`,
  `{coalesce|nullif|greatest|least}(<${kind}>, <${kind}>)`,
  `if(<boolean>, <${kind}>, <${kind}>)`,
];
const compared = (kind) => [
  `(<${kind}> {=|<>|<|<=|>|>=|is distinct from|is not distinct from} <${kind}>)`,
  `(<${kind}> {|not }{between <${kind}> and <${kind}>|in (<${kind}>, <${kind}>)})`,
  `(<${kind}> is {|not }null)`,
];

const FORMS = {
  integer: [
    '(<integer>::bigint {+|-|*} <integer>)',
    '(<integer> {//|%} ‹<integer>›)',
    '{abs|-}(<integer>)',
    'round(<integer>, {0|-1})',
    'sign({<number>|<decimal>})',
    'try_cast({<number>|<integer>|<decimal>|<text>|<boolean>} as {bigint|integer|tinyint})::bigint',
    'cast({<number>|<decimal>} as bigint)',
    'length(<text>)',
    'strpos(<text>, <text>)',
    `{year|quarter|month|week|isoyear|day|dayofweek|isodow|dayofyear|hour|minute|second}(${MOMENT})`,
    `extract({year|dow|doy|hour} from ${MOMENT})`,
    `date_diff(${UNIT}, {<date>|<timestamp>}, <timestamp>)`,
    "date_diff({'day'|'month'}, z, z + interval 20 day)",
    '(<date> - <date>)',
    '{day|hour|minute}(<timestamp> - <timestamp>)',
    'epoch_ms(<timestamp>)',
  ],
  number: [
    '«<number> {+|-|*|/} {<number>|<integer>|<decimal>}»',
    '«{<integer>|<decimal>} / <integer>»',
    '«<number> {//|%} ‹<number>›»',
    '«<number> {**|^} {2|y|0.5}»',
    '{abs|-|floor|ceil|trunc|round}(<number>)',
    'round(<number>, {1|2|-2})',
    '«{sqrt|ln|log|log2|exp|atan|asin|radians|degrees}(<number>)»',
    '«{sin|cos}({x|y})»',
    'atan2(<number>, y)',
    '{<integer>|<decimal>|<boolean>}::double',
    'try_cast(<text> as double)',
    'epoch({<timestamp>|z|<timestamp> - <date>})',
  ],
  decimal: [
    '({<decimal>::decimal(24, 3)|"unit price"} {+|-} {<decimal>|n})',
    '("unit price" * {0.15|"unit price"::decimal(9, 2)|n::integer})',
    '(<decimal> % ‹"unit price"›)',
    '{abs|-|floor|ceil|trunc|round}(<decimal>)',
    'round(<decimal>, 1)',
    'try_cast({y|<decimal>|<text>} as decimal(5, 1))',
  ],
  text: [
    '(<text> || {<text>|<integer>|<date>|<boolean>})',
    "{concat(|concat_ws(', ', }<text>, {<text>|<integer>})",
    '{lower|upper|trim|ltrim|rtrim|reverse|strip_accents}(<text>)',
    "{trim|ltrim|rtrim}(<text>, 'a ')",
    'substring(<text>, {1|2|0|-2|k}{|, 2|, 0|, n})',
    '{left|right|repeat}(<text>, {2|1|0|-1|k})',
    "{lpad|rpad}(<text>, {1|6}, 'xy')",
    "replace(<text>, {'a'|''|'%'}, {'$1'|''})",
    "split_part(<text>, {','|' '|''}, {1|2|4|-1})",
    `regexp_extract(<text>, ${PATTERN})`,
    String.raw`regexp_extract(<text>, '(\w)(\w)', 2)`,
    String.raw`regexp_replace(<text>, ${PATTERN}, '[\0]'{|, 'g'|, 'gi'})`,
    '{x|y|"unit price"|<timestamp>|z}::text',
    `{dayname|monthname}(${MOMENT})`,
    `strftime(${MOMENT}, {'%d/%m/%y %I%p'|'%a %-d %b %Y, %j %U %W %V'|'%A %B %H:%M:%S.%f'})`,
  ],
  boolean: [
    '(<boolean> {and|or} <boolean>)',
    '(not <boolean>)',
    '(<boolean> is {|not }{true|false})',
    '(<integer> {=|<|>=} {<number>|<decimal>})',
    "({<date>|<timestamp>|z} {<|>=|=} {'2024-01-31'|<date>|<timestamp>})",
    "(<text> {|not }{like|ilike} {'%a%'|'_'|'a%c'|'%B_c%'|'%ς%'|kind})",
    "(<text> {|not }in ('a', '', {'12'|null}))",
    "{contains|starts_with|ends_with}(<text>, {'a'|''|'%'|kind})",
    `{regexp_matches|regexp_full_match}(<text>, ${PATTERN}{|, 'i'})`,
    '({u|z} {<|=} {u|z})',
    '{isfinite|isinf}(<number>)',
    'try_cast({<text>|<integer>|<number>} as boolean)',
    ...Object.keys(LEAVES).flatMap(compared),
  ],
  date: [
    '(<date> {+|-} {1|n::integer})',
    '{<timestamp>|z}::date',
    `last_day(${MOMENT})`,
    'make_date(2024, {2|month(d)}, 29)',
    'try_cast(<text> as date)',
  ],
  timestamp: [
    "({<date>|<timestamp>} {+|-} interval {1 month|(n) year|(k) day|'36 hours'|90 minute|'1 month 2 days'})",
    `date_trunc(${UNIT}, {<date>|<timestamp>})`,
    `date_trunc({'month'|'week'|'day'}, z)::timestamp`,
    '(z {+|-} interval {1 day|24 hour|(k) month})::timestamp',
    '{<date>|z}::timestamp',
    "try_strptime(<text>, {'%Y-%m-%d'|'%H'})",
  ],
};

const KINDS = Object.keys(LEAVES);

function expanded(form, depth, pick) {
  const chosen = /\{([^{}]*)\}/.exec(form);
  if (chosen) {
    // A bar in a pattern's brackets, or two together, part no choices.
    const choices = chosen[1].split(/(?<!\(b)\|/);
    return expanded(
      form.replace(chosen[0], () => pick(choices)),
      depth,
      pick,
    );
  }
  return form.replace(/<([a-z]+)>/g, (_, kind) =>
    depth === 0 || pick([true, false, false])
      ? pick(LEAVES[kind])
      : expanded(pick([...FORMS[kind], ...ofAny(kind).slice(pick([0, 2, 4]))]), depth - 1, pick),
  );
}

/** Every form in turn, with random operands. Each comes as ours, and as DuckDB must be told it. */
export function randomFormulas(count, seed) {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 60 * count });
  let drawn = 0;
  const pick = (list) => list[draws[drawn++ % draws.length] % list.length];
  const forms = KINDS.flatMap((kind) => [...FORMS[kind], ...ofAny(kind)]);
  return Array.from({ length: count }, (_, at) => {
    const text = expanded(forms[at % forms.length], Math.floor(at / forms.length) % 3, pick);
    return {
      formula: text.replace(/[«‹]/g, '(').replace(/[»›]/g, ')'),
      sql: text.replace(/[«‹]/g, 'nullif(').replaceAll('»', ", 'nan')").replaceAll('›', ', 0)'),
    };
  });
}
