// Formulas, and the nodes made of them, must give DuckDB's answers: in the browser, and in each engine.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { DeferredTable, unwatched } from '../../table/deferred';
import { keyReader } from '../../table/relational/keys';
import { python } from '../../table/testing/python';
import { ENGINES } from '../python/testing/engines';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';
import { runNode } from '../testing/run-node';
import { JUDGE, randomFormulas, TABLE } from './testing/formulas';

const RUNS = 10 * Number(process.env.GRAPHCELL_PROPERTY_RUNS ?? 40);
const formulaCase = ({ formula, sql = formula }) => ({
  type: 'FormulaOp',
  inputs: { columns: [{ as: 'r', formula }] },
  sql: `SELECT ${sql} AS r FROM data`,
});
const nodeCase = (type, inputs, sql) => ({ type, inputs, sql: `SELECT ${sql} AS r FROM data` });
const text = (inputs, sql) => nodeCase('TextOp', { columnName: 's', as: 'r', ...inputs }, sql);
const recode = (columnName, pairs, inputs, sql) =>
  nodeCase(
    'RecodeOp',
    { columnName, values: pairs.map(([from, to]) => ({ from, to })), as: 'r', ...inputs },
    sql,
  );
const PARTS = {
  year: 'year',
  'month name': 'monthname',
  week: 'week',
  weekday: 'isodow',
  'day of year': 'dayofyear',
  hour: 'hour',
};

/** No brackets, so that the order of operations is the parser's. */
const BARE = [
  '-k ** 2 + 2 ** 3 ** 2 * -y',
  'n - k - 1 + n * k % 7 // 2',
  '1 + k || s || k * 2',
  'not n > 0 and flag or k = 1 and not flag',
  'n = k is null',
  'n + 1 between k and k + 5 and flag',
  "s || 'c' like '%c' = flag",
  'n = 1 is not distinct from k in (1, 3) or flag',
  '-y::integer * 2 -- a note',
  "s.upper().replace('A', '-') /* a note */ || trim(leading ' ' from s) || substring(s from 2 for 1)",
  "position('b' in s) + n notnull",
];

const CASES = [
  ...BARE.map((formula) => formulaCase({ formula, sql: `${formula}\n` })),
  text({ op: 'trim' }, String.raw`regexp_replace(s, '^[\s\pZ]+|[\s\pZ]+$', '', 'g')`),
  text({ op: 'upper case' }, 'upper(s)'),
  text({ op: 'replace', find: '%', replacement: "'\\1" }, String.raw`replace(s, '%', '''\1')`),
  text(
    { op: 'replace', find: '([a-c])', replacement: '<\\1>', isPattern: true },
    String.raw`regexp_replace(s, '([a-c])', '<\1>', 'g')`,
  ),
  text({ op: 'split', find: ',', part: 2 }, "nullif(string_split(s, ',')[2], '')"),
  text({ op: 'extract', find: 'b(\\d+)' }, String.raw`nullif(regexp_extract(s, 'b(\d+)', 1), '')`),
  recode(
    'Kind',
    [
      ['a', "it's"],
      ['', 'none'],
    ],
    {},
    "case when kind = 'a' then 'it''s' when coalesce(kind, '') = '' then 'none' else kind end",
  ),
  recode(
    'n',
    [
      [1, 'one'],
      ['1.5', 'no'],
    ],
    { rest: 'other' },
    "case when n = 1 then 'one' when n is not null then 'Other' end",
  ),
  recode(
    's',
    [
      [12, 1],
      ['yes', 0.5],
    ],
    { rest: 'missing' },
    "case s when '12' then 1e0 when 'yes' then 0.5 end",
  ),
  recode(
    'x',
    [
      [0.3, ''],
      ['', 0],
    ],
    {},
    'case when x = 0.3 then null else coalesce(x, 0) end',
  ),
  ...Object.entries(PARTS).flatMap(([part, name]) =>
    ['d', 'z'].map((columnName) =>
      nodeCase(
        'AddDatePartsOp',
        { columnName, parts: [{ part, as: 'r' }] },
        `${name}(${columnName})`,
      ),
    ),
  ),
  ...['x > y', "s like 'a%' or k / n > 1", 'k'].flatMap((formula) =>
    [
      ['all', 'and'],
      ['any', 'or'],
    ].map(([match, word]) => ({
      type: 'FilterOp',
      inputs: { formula, columnName: 'flag', value: true, match },
      sql: `SELECT t AS r FROM data WHERE (${formula.replace('k / n', "nullif(k / n, 'nan')")}) ${word} flag`,
    })),
  ),
  ...randomFormulas(RUNS, Number(process.env.GRAPHCELL_SEED ?? 1)).map(formulaCase),
];

const labelOf = ({ inputs }) => inputs.columns?.[0].formula ?? JSON.stringify(inputs);

/** Libraries differ in the last digit of a logarithm, and -0 is 0. */
function cellsOf(column) {
  const read = column.kind === 'timestamp' ? keyReader(column) : column.reader;
  return Array.from({ length: column.length }, (_, row) => {
    const value = read(row);
    if (value instanceof Date) return value.toJSON();
    if (typeof value !== 'number') return typeof value === 'bigint' ? `${value}n` : value;
    return Number.isSafeInteger(value) ? value + 0 : Number(value.toPrecision(12));
  });
}

const resultIn = (table) => table.find('r') ?? table.column('t');

function difference(label, ours, theirs) {
  const [left, right] = [cellsOf(ours), cellsOf(theirs)];
  const row = left.findIndex((cell, at) => cell !== right[at]);
  if (row < 0 && left.length === right.length) return [];
  return `${label}: row ${row} is ${JSON.stringify(String(left[row]))}, not ${JSON.stringify(String(right[row]))}`;
}

let [kernel, data, verdicts] = [];
const inBrowser = new Map();

beforeAll(async () => {
  [data, verdicts] = python(
    `${TABLE}${JUDGE}
def verdict(sql):
    try:
        return judge.sql(sql).to_arrow_table()
    except duckdb.Error as error:
        return str(error)
result = [table, [verdict(sql) for sql in given]]`,
    CASES.map(({ sql }) => sql),
  );
  for (const one of CASES) {
    const result = await runNode(one.type, { ...one.inputs, data }).catch((error) => error);
    inBrowser.set(one, result instanceof Error ? result : resultIn(result.data));
  }
  kernel = startKernel();
  await kernel.run(`${TABLE}
plain = lambda t: t.set_column(7, "Kind", t["Kind"].cast(pa.string()))`);
}, 600_000);
afterAll(() => kernel.stop());

test('the browser gives what DuckDB does, and fails where it does', () => {
  const faults = CASES.flatMap((one, at) => {
    const [ours, theirs, label] = [inBrowser.get(one), verdicts[at], labelOf(one)];
    if (ours instanceof Error) return typeof theirs === 'string' ? [] : `${label}: ${ours.message}`;
    // DuckDB gives a literal as few digits as it needs, and so overflows sooner.
    if (typeof theirs === 'string')
      return /INT(8|32)|DECIMAL/.test(theirs) && !/Binder/.test(theirs)
        ? []
        : `${label}: ${theirs}`;
    return difference(label, ours, theirs.column('r'));
  });
  expect(faults).toEqual([]);
  expect(verdicts.filter((verdict) => typeof verdict === 'string').length).toBeLessThan(RUNS / 10);
});

function pushed(type, inputs) {
  const graph = liveGraph(
    [
      node('/in', 'FromPythonOp', { name: 'big', runOn: 'kernel' }),
      node('/it', type, inputs),
      edge('/in.data', '/it.data'),
    ],
    { hosts: { kernel: kernel.host } },
  );
  return graph
    .value('/it.data')
    .then((result) => (result instanceof DeferredTable ? result.collect(unwatched()) : result))
    .then((table) => ({ table, ...graph.runtime.node('/it').status.value }))
    .finally(() => graph.runtime.dispose());
}

/** The least share of the cases that each engine must take. */
const SHARES = { pandas: 0.5, 'lazy Polars': 0.5, DuckDB: 0.8, Ibis: 0.4, Spark: 0.5 };

test.each(Object.keys(SHARES))(
  '%s gives what the browser does, or leaves it to the browser with a note',
  async (engine) => {
    const zone = {
      DuckDB: `database.execute("SET TimeZone = 'America/New_York'")`,
      Spark: 'spark.conf.set("spark.sql.session.timeZone", "America/New_York")',
    };
    const setUp = ENGINES[engine].replace('local-cluster[2,1,1024]', 'local[1]');
    await kernel.run(`${setUp}\n${zone[engine] ?? ''}\nbig = convert(table)`);
    const stride = { Ibis: 3, Spark: 9 }[engine] ?? 1;
    const cases = CASES.filter((_, at) => at % stride === 0);
    const faults = [];
    let count = 0;
    for (const one of cases) {
      const [here, label] = [inBrowser.get(one), labelOf(one)];
      const there = await pushed(one.type, one.inputs).catch((error) => error);
      if (here instanceof Error || there instanceof Error) {
        if (!(here instanceof Error && there instanceof Error))
          faults.push(`${label}: ${there.message?.slice(0, 300) ?? 'no error'}`);
        continue;
      }
      if (there.ranOn === 'kernel') count++;
      else
        expect(there.notes.join()).toMatch(
          /^It runs in the browser\. \w+ might give another answer for/,
        );
      const column = resultIn(there.table);
      if (column.kind !== here.kind) faults.push(`${label}: ${column.kind}, not ${here.kind}`);
      faults.push(...[difference(label, column, here)].flat());
    }
    if (engine === 'Spark') await kernel.run('spark.stop()');
    expect(faults).toEqual([]);
    expect(count / cases.length).toBeGreaterThan(SHARES[engine]);
  },
  900_000,
);
