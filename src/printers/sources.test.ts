// Every kind of source, with names and values that are hard to quote.

import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { temporaryFolder } from '../operators/files/testing/folder';
import { edge, node } from '../operators/testing/graph';
import { createNodeSqlHost } from '../sql/testing/node-host';
import { chainOf, where } from './testing/graphs';
import { faultsIn, startJudge } from './testing/judge';

const HOSTILE = [
  'class',
  'engine',
  'select',
  'a"b',
  "it's",
  'back\\slash\\',
  '"""); raise SystemExit #',
  "'); DROP TABLE t; --",
  '@x `y` {z} $1',
  'ﬁ é\u202e😀',
];

const VARIABLES = String.raw`
import datetime, enum, json, os, pathlib, typing
import duckdb, geopandas, ibis, numpy, pandas, polars, pyarrow, pyarrow.feather
plain = pandas.DataFrame({"k": ["b", "a", None, "b"], "v": [3.5, 1.0, 2.0, None], "n": [1, 2, 3, 4]})
dated = plain.set_index(pandas.date_range("2024-01-01", periods=4, name="day"))
levels = plain.set_index(["k", "n"])
backwards = plain[::-1].copy()
numbered = plain.set_axis([0, 1.5, "n"], axis=1)
paired = plain.set_axis(pandas.MultiIndex.from_tuples([("a", "x"), ("a", "y"), ("n", "")]), axis=1)
gapped = plain.iloc[[0, 1, 3]]
series = plain.n
periods = plain.assign(p=pandas.period_range("2024-01", periods=4, freq="M"))
labelled = plain.assign(k=pandas.Categorical(plain.k, ["b", "c", "a"]))
shapes = geopandas.GeoDataFrame(plain, geometry=geopandas.points_from_xy(plain.n, plain.n))
eager = polars.from_pandas(plain)
lazy, column = eager.lazy(), eager["n"]
arrow = pyarrow.table(eager)
relation = duckdb.from_df(plain)
expression = ibis.memtable(plain)
records = [{"k": "a", "n": 3}, {"k": None, "n": 1}]
matrix = numpy.array([[1, 2], [3, 4]])
d = plain
names = json.loads(${JSON.stringify(JSON.stringify(HOSTILE))})
hostile = pandas.DataFrame({name: [name, "x\ny", name] for name in names})
Side = enum.Enum("Side", ["left", "right"])
def scaled(frame, by: float = 1, side: Side = Side.left, name="v", columns: tuple = (), at: typing.Literal[1, 2] = 1):
    frame[name] = frame["n"] * by * side.value * at + len(columns + ())
    return frame
def doubled(frame: polars.LazyFrame, other: pandas.DataFrame):
    return frame.with_columns(twice=polars.col("n") * len(other))
`;

let judge, files, hosts;
beforeAll(async () => {
  [judge, files] = await Promise.all([startJudge(), temporaryFolder()]);
  hosts = { files, sql: createNodeSqlHost() };
  await judge.kernel.run(
    `${VARIABLES}\nimport graphcell._functions.caller, graphcell._pushdown.results\nos.chdir(${JSON.stringify(files.root)})`,
  );
}, 120_000);
afterAll(() => Promise.all([judge.kernel.stop(), files.remove(), hosts.sql.dispose()]));

/** `without` are the languages that must name a gap, and the others must give the graph's rows. */
async function check([records, path], without = [], port = 'data') {
  const verdicts = await judge.compare(records, path, { hosts, port });
  expect(faultsIn(verdicts.filter(({ language }) => !without.includes(language)))).toEqual([]);
  for (const { language, text, gaps } of verdicts.filter((one) => without.includes(one.language))) {
    expect([language, gaps.length]).toEqual([language, 1]);
    expect(await judge.run(text, language)).toMatch(/(Make|Write the query of) .* here/);
  }
  return verdicts;
}

const ALL = ['pandas', 'polars', 'sql'];
const byN = ['SortOp', { key: 'n', order: 'desc' }];

describe('From Python', () => {
  test.each([
    ...['plain', 'numbered', 'paired', 'eager', 'lazy', 'arrow', 'relation'].map((name) => [
      name,
      [],
    ]),
    ...['levels', 'series', 'periods', 'column', 'expression', 'records'].map((name) => [
      name,
      ['sql'],
    ]),
  ])('%s', (name, without) => check(chainOf([name, byN]), without));

  test('an array', () => check(chainOf(['matrix', where('1', 'greater than', 2)]), ['sql']));

  test('a category is sorted by its values', () =>
    check(chainOf(['labelled', ['SortOp', { key: 'k' }]])));

  test('a window keeps the order of a reversed frame', () =>
    check(
      chainOf([
        'backwards',
        [
          'WindowOp',
          { orderBy: [{ column: 'v', order: 'asc' }], columns: [{ op: 'lag', column: 'n' }] },
        ],
      ]),
    ));

  test('a variable may have the name that a lambda gives its frame', () =>
    check(chainOf(['eager', ['JoinOp', { how: 'semi', leftKeys: ['k'] }, ['d']]])));

  test('SQL does without an index or geometry only where it can', async () => {
    const summary = ['GroupByOp', { keys: ['k'] }];
    await check(chainOf(['dated', summary]));
    await check(chainOf(['dated', where('day', 'greater than', '2024-01-02')]), ['sql']);
    await check(chainOf(['dated', byN]), ['sql']);
    await check(chainOf(['shapes', summary]), ['sql']);
    const [{ text, gaps }] = await judge.compare(...chainOf(['gapped', byN]), {
      languages: ['sql'],
    });
    expect([gaps, text]).toEqual([[], expect.stringMatching(/^-- This lacks "index"/)]);
  });
});

test.each(HOSTILE)('%s stays text, as a name and as a value', async (name) => {
  const [quoted, as] = [`"${name.replaceAll('"', '""')}"`, `${name}2`];
  await check(
    chainOf([
      'hostile',
      where(name, 'in', [name, 'x\ny']),
      where(name, 'not contains', `${name}?`),
      [
        'FormulaOp',
        { columns: [{ as: name, formula: `${quoted} || '${name.replaceAll("'", "''")}'` }] },
      ],
      ['GroupByOp', { keys: [name], aggregates: [{ op: 'count', column: '', as }] }],
      ['SortOp', { key: as }],
      ['ColumnsOp', { changes: [{ column: as, as: `${name}3` }] }],
    ]),
  );
});

describe('File', () => {
  const many = (line) => Array.from({ length: 150 }, (_, at) => line(at)).join('\n');
  test.each(
    [
      ['plain.csv', 'a,b,c,d\n1,x,2024-01-02,true\n,"y, z",2024-03-04,false\n'],
      ['marks.csv', 'country,n\nNA,1\nNone,NA\nUS,-\n'],
      ['quoted.csv', 'a,b\n"",1\nx,""\n\n'],
      ['codes.csv', 'zip,id,when\n01234,9007199254740993,01/02/2024\n98765,,03/04/2024\n'],
      ['european.csv', 'Titel\n\nTag;Preis\n31.01.2024;1.234,50\n01.02.2024;7,25\n'],
      ['money.tsv', 'price\tshare\n$1,200\t5%\n$30\t12.5%\n'],
      [
        'times.csv',
        'at,utc\n2024-01-02 03:04:05,2024-01-02T03:04:05Z\n2024-01-02 03:04:06,2024-07-02T03:04:05+02:00\n',
      ],
      ['indexed.csv', ',a,a\n0,0.30000000000000004,x\n1,2,y\n'],
      ['late.csv', `n,t\n${many((at) => `${at < 140 ? at : 0.5},${at < 140 ? '' : 'x'}`)}`],
      ['long.csv', `a,b\n${'1.5,"x\ny"\n'.repeat(30_000)}-,z\n`],
      ['long-padded.csv', `a,b\n${'1.5,xyz\n'.repeat(30_000)}2, z\n`, ALL],
      ['star[1].csv', 'a\n1\n'],
      [
        'rows.json',
        '[{"date":"2024-01-02","zip":"01234","x":0.3},{"date":null,"zip":"7","x":null,"b":true}]',
      ],
      ['ragged.json', '[{"a":1,"z":1},{"a":2,"m":true,"z":2}]'],
      ['lines.jsonl', '{"a":1,"b":"x"}\n{"a":2,"b":null}\n'],
      ['padded.csv', 'a,b\n x ,1\ny,2\n', ALL],
      ['footnote.csv', 'a,b\n1,2\n3,4\n\nSource: somewhere\n', ALL],
      [
        'latin.csv',
        Buffer.from('name,n\nCafé Müller à Zürich,1\nCrème brûlée,2\n', 'latin1'),
        ['sql'],
      ],
    ].map(([url, content, without = []]) => [url, content, without]),
  )('%s', async (url, content, without) => {
    await files.write(url, content);
    await check(chainOf([['FileOp', { url }]]), without);
  });

  test('Parquet, Arrow, gzip and the data folder', async () => {
    await judge.kernel.run(`os.mkdir("data")
levels.to_parquet("data/levels.parquet"); eager.write_ipc("t.arrow"); plain.to_csv("t.csv.gz", index=False)`);
    await check(chainOf([['FileOp', { url: '@/levels.parquet' }], byN]));
    await check(chainOf([['FileOp', { url: '@/levels.parquet', runOn: 'kernel' }], byN]));
    await check(chainOf([['FileOp', { url: 'data' }], byN]), ALL);
    await check(chainOf([['FileOp', { url: 't.arrow' }], byN]), ['sql']);
    await check(chainOf([['FileOp', { url: 't.csv.gz' }], byN]));
  });
});

test('tables that are written in the graph', async () => {
  const data = [
    { k: 'a"\n', n: 1, x: 1, on: true, day: '2024-01-02' },
    { k: null, n: null, x: 2.5, on: null, day: null },
  ];
  await check(chainOf([['TableEditorOp', { data }], byN]));
  await check(chainOf([['SortOp', { data, key: 'x' }]]));
  await check(
    chainOf([['CSVOp', { text: 'day,at\n2024-01-02,2024-01-02T03:04Z\n,\n2023-01-01,\n' }]]),
  );
});

test('text is converted by the spelling that it has', async () => {
  const converted = (type, ...texts) =>
    chainOf([
      ['TableEditorOp', { data: texts.map((t) => ({ t })) }],
      ['ColumnsOp', { changes: [{ column: 't', type }], invalid: 'missing' }],
    ]);
  await check(converted('number', '1.5', 'n/a', null, '12 kg'));
  await check(converted('integer', '$1,200.00', '3'), ALL);
  await check(converted('boolean', 'Yes', 'no', 'maybe'));
  await check(converted('date', '31/01/2024', 'soon'));
  await check(converted('timestamp', '2024-01-31T10:00:00+01:00'));
  await check(converted('date', '31/01/2024', 'March 3rd 2021'), ALL);
});

test('a SQL node, with its inputs and the values that it refers to', async () => {
  const query = `with data2 as (from data) -- """ \\
    select k, n + {{/limit.out.val}} as n, {{/word.out.val}} as word, 'a
b' as lines from data2 join eager using (k, n) where n > -{{/limit.out.val}} order by n;`;
  const [records] = chainOf(['plain', where('n', 'less than', 4), ['DuckDbOp', { query }], byN]);
  records.push(
    node('/eager', 'FromPythonOp', { name: 'eager' }),
    edge('/eager.data', '/duckdb.data'),
  );
  records.push(node('/limit', 'NumberOp', { val: -1 }), node('/word', 'StringOp', { val: "it's" }));
  await check([records, '/sort']);
  await check(
    chainOf([['DuckDbOp', { query: 'create temp table t as select 1 as n; from t' }]]),
    ALL,
  );
});

test('a Python Function is called by name, with a copy of its table', async () => {
  const call = (name, inputs) => ['PythonFunctionOp', { name, ...inputs }];
  const given = { by: 2, side: 'right', name_: 'w', columns: ['a'], at: '2' };
  const [{ text }] = await check(chainOf(['plain', call('scaled', given), byN]), ['sql']);
  expect(text).toContain('by=2.0');
  await check(chainOf(['dated', where('n', 'less than', 4), call('scaled')]), ['sql']);
  const [records] = chainOf(['plain', call('doubled'), byN]);
  records.push(node('/d', 'FromPythonOp', { name: 'd' }), edge('/d.data', '/pythonfunction.data'));
  await check([records, '/sort'], ['sql']);
});

test('selections appear as their values', async () => {
  const selected = (...selection) => [
    [
      ...chainOf(['plain', ['FilterBySelectionOp', {}]])[0],
      node('/picked', 'JSONOp', { text: JSON.stringify(selection) }),
      edge('/picked.data', '/filterbyselection.selection'),
    ],
    '/filterbyselection',
  ];
  const area = (...polygon) => ({ type: 'area', columns: ['n', 'v'], polygon });
  await check(
    selected(
      { type: 'range', column: 'n', min: 1.5, max: 4 },
      { type: 'values', column: 'k', values: ['b', null] },
    ),
  );
  await check(
    selected({
      type: 'rows',
      columns: ['k', 'n'],
      keys: [
        ['a', 2],
        [null, 3],
      ],
    }),
  );
  await check(selected(area([0, 0], [2.5, 0], [2.5, 3], [0, 3])));
  await check(selected(area([0, 0], [6, 0.5], [0, 4.5], [1.5, 2.9])));
});

test('Concat matches columns by name', () => {
  const [records] = chainOf(['plain', byN, ['ColumnsOp', { pick: ['n', 'k'] }]]);
  records.push(node('/lazy', 'FromPythonOp', { name: 'lazy' }), node('/both', 'ConcatOp'));
  for (const from of ['/columns', '/lazy', '/sort'])
    records.push(edge(`${from}.data`, '/both.values'));
  return check([records, '/both']);
});
