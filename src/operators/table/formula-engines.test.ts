// Formulas, and the nodes made of them, must give DuckDB's answers: in the browser, and in each engine.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { canPush, DeferredTable, unwatched } from '../../table/deferred';
import { loadFormulas } from '../../table/formula/load';
import { keyReader } from '../../table/relational/keys';
import { python } from '../../table/testing/python';
import { ENGINES } from '../python/testing/engines';
import { startKernel } from '../python/testing/kernel';
import { liveGraph, node } from '../testing/graph';
import { edges, runNode } from '../testing/run-node';
import { compileColumns } from './formula-text';
import { JUDGE, randomFormulas, TABLE } from './testing/formulas';

const RUNS = 10 * Number(process.env.GRAPHCELL_PROPERTY_RUNS ?? 40);
const SPARK_STRIDE = process.env.GRAPHCELL_PROPERTY_RUNS ? 1 : 15;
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
  text({ op: 'split', separator: ',', part: 2 }, "nullif(string_split(s, ',')[2], '')"),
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
    'n',
    Array.from({ length: 200 }, (_, at) => [at, -at]),
    {},
    'case when n >= 0 then -n else n end',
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

/** DuckDB would read these in its session's zone, so only the engines are given them. */
const IN_UTC = [
  "date_trunc('hour', u + interval (k) day)",
  "date_trunc('month', coalesce(u, z))",
  'hour(t::timestamptz) + day(u)',
  'epoch(u - z)',
  'u > t',
].map((formula) => formulaCase({ formula }));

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
  const row = left.findIndex((cell, at) => !Object.is(cell, right[at]));
  if (row < 0 && left.length === right.length) return [];
  return `${label}: row ${row} is ${JSON.stringify(String(left[row]))}, not ${JSON.stringify(String(right[row]))}`;
}

const outcomeOf = ({ type, inputs }, table) =>
  runNode(type, { ...inputs, runOn: 'kernel', data: edges(table) })
    .then(({ data }) => (data instanceof DeferredTable ? data.collect(unwatched()) : data))
    .catch((error) => error);

test('the browser gives what DuckDB does, and fails where it does', async () => {
  const [data, verdicts] = python(
    `${TABLE}${JUDGE}
def verdict(sql):
    try:
        return judge.sql(sql).to_arrow_table()
    except duckdb.Error as error:
        return str(error)
result = [table, [verdict(sql) for sql in given]]`,
    CASES.map(({ sql }) => sql),
  );
  const faults = [];
  for (const [at, one] of CASES.entries()) {
    const [ours, theirs, label] = [await outcomeOf(one, data), verdicts[at], labelOf(one)];
    // DuckDB gives a literal as few digits as it needs, and so overflows sooner.
    const isNarrow = /^(Out of Range|Conversion).*(INT8|INT32|DECIMAL)/.test(theirs);
    if (ours instanceof Error)
      faults.push(typeof theirs === 'string' ? [] : `${label}: ${ours.message}`);
    else if (typeof theirs === 'string') faults.push(isNarrow ? [] : `${label}: ${theirs}`);
    else faults.push(difference(label, resultIn(ours), theirs.column('r')));
  }
  expect(faults.flat()).toEqual([]);
  expect(verdicts.filter((verdict) => typeof verdict === 'string').length).toBeLessThan(RUNS / 10);
}, 600_000);

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(`${TABLE}
plain = lambda t: t.set_column(7, "Kind", t["Kind"].cast(pa.string()))`);
}, 120_000);
afterAll(() => kernel.stop());

const ZONES = {
  DuckDB: `database.execute("SET TimeZone = 'America/New_York'")`,
  Spark: 'spark.conf.set("spark.sql.session.timeZone", "America/New_York")',
};
/** The least share of the random formulas that each engine must take. */
const SHARES = { pandas: 0.5, 'lazy Polars': 0.5, DuckDB: 0.8, Ibis: 0.4, Spark: 0.5 };
const BATCH = 12;

test.each(Object.keys(SHARES))(
  '%s gives what the browser does, or leaves it to the browser with a note',
  async (engine) => {
    const setUp = ENGINES[engine].replace('local-cluster[2,1,1024]', 'local[1]');
    await kernel.run(`${setUp}\n${ZONES[engine] ?? ''}\nbig = convert(table)`);
    const graph = liveGraph([node('/in', 'FromPythonOp', { name: 'big', runOn: 'kernel' })], {
      hosts: { kernel: kernel.host },
    });
    const source = await graph.value('/in.data');
    const data = await source.page(0, 100, unwatched());
    const formulas = await loadFormulas();
    const left = await runNode('TextOp', {
      data: edges(source),
      columnName: 's',
      op: 'title case',
    });
    expect(left.notes.join()).toMatch(
      /^It runs in the browser\. \w+ might give another answer for initcap/,
    );

    // A query takes Spark a second, so it is given fewer, and every engine takes formulas in batches.
    const isTaken = (_, at) => engine !== 'Spark' || at % SPARK_STRIDE === 0;
    const [alone, batched] = [CASES.filter(({ type }) => type !== 'FormulaOp').filter(isTaken), []];
    const written = CASES.filter(({ type }) => type === 'FormulaOp').filter(isTaken);
    for (const one of [...written, ...IN_UTC]) {
      const fails = (await outcomeOf(one, data)) instanceof Error;
      // One that fails with no rows never reaches an engine.
      if (fails && (await outcomeOf(one, source.schema)) instanceof Error) continue;
      const columns = compileColumns(formulas, one.inputs.columns, data);
      if (canPush([source], { kind: 'formula', columns })) (fails ? alone : batched).push(one);
    }
    expect(batched.length / written.length).toBeGreaterThan(SHARES[engine]);
    const batches = Array.from({ length: Math.ceil(batched.length / BATCH) }, (_, at) => {
      const columns = batched
        .slice(at * BATCH, (at + 1) * BATCH)
        .map((one) => ({ as: `= ${labelOf(one)}`, formula: labelOf(one) }));
      return { type: 'FormulaOp', inputs: { columns } };
    });

    const faults = [];
    for (const one of [...batches, ...alone, formulaCase({ formula: 'big * big' })]) {
      const [here, there] = [await outcomeOf(one, data), await outcomeOf(one, source)];
      if (here instanceof Error && there instanceof Error) continue;
      if (here instanceof Error || there instanceof Error)
        faults.push(`${JSON.stringify(one.inputs)}: ${there.message ?? 'no error'}`);
      else
        for (const column of here.columns) {
          const [label, theirs] = [
            column.name[0] === '=' ? column.name : labelOf(one),
            there.column(column.name),
          ];
          faults.push(theirs.kind === column.kind ? difference(label, theirs, column) : label);
        }
    }
    expect(faults.flat()).toEqual([]);

    if (engine === 'Spark') await kernel.run('spark.stop()');
  },
  900_000,
);
