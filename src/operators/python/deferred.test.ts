import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import * as Plot from '@observablehq/plot';
import { setInput } from '../../document';
import { originOf, unwatched } from '../../table/deferred';
import { createNodeSqlHost } from '../../sql/testing/node-host';
import { edge, liveGraph, node } from '../testing/graph';
import { startKernel } from './testing/kernel';

const FRAMES = `
import duckdb, numpy as np, pandas as pd, polars as pl
rng = np.random.default_rng(3)
n = 120_000
wide = pd.DataFrame({
    "lng": rng.uniform(-20, 20, n), "lat": rng.uniform(30, 60, n), "mag": rng.gamma(2, 1, n),
    "hour": rng.integers(0, 24, n), "at": pd.Timestamp("2024") + pd.to_timedelta(rng.integers(0, 9e6, n), unit="s"),
    "size": pd.Categorical(rng.choice(["small", "large", None], n), ["small", "medium", "large"], ordered=True),
    **{f"extra{k}": rng.random(n) for k in range(6)},
}, index=pd.RangeIndex(5, n + 5))
wide["local"] = wide["at"].dt.tz_localize("UTC").dt.tz_convert("America/New_York")
wide.loc[[9, 10], "mag"] = [np.nan, np.inf]
database = duckdb.connect()
relation = database.from_df(wide)
huge = database.sql("SELECT range AS id, range % 7 AS kind FROM range(4_000_000)")
`;

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(FRAMES);
});
beforeEach(() => kernel.traffic.splice(0));
afterAll(() => kernel.stop());

const python = (expression) => kernel.run(`result = ${expression}`);
const fetched = () =>
  kernel.traffic.splice(0).flatMap(({ type, plan }) => (type === 'query' ? plan.columns : []));

/** Each step is `[id, type, inputs]`, and takes the one before it on `data`. */
function chain(name, runOn, steps, rest = [], hosts = {}) {
  const records = [node('/in', 'FromPythonOp', { name, runOn })];
  steps.forEach(([id, type, inputs], at) =>
    records.push(node(id, type, inputs), edge(`${steps[at - 1]?.[0] ?? '/in'}.data`, `${id}.data`)),
  );
  return liveGraph([...records, ...rest], { hosts: { kernel: kernel.host, ...hosts } });
}

const strong = ['/strong', 'FilterOp', { columnName: 'mag', condition: 'greater than', value: 3 }];
const dots = ['/dots', 'ScatterplotLayerOp', { getFillColor: { column: 'hour' } }];

test('only the columns in use cross, once, and a slider then needs no kernel', async () => {
  const { value, edit, status } = chain('wide', 'auto', [strong, dots]);
  const drawn = async () => (await value('/dots.layer')).parts.table;
  expect((await drawn()).numRows).toBe(await python('int((wide.mag > 3).sum())'));
  expect(fetched().sort()).toEqual(['hour', 'lat', 'lng', 'mag']);
  expect((await status('/strong')).ranOn).toBe('browser');
  edit((graph) => setInput(graph, '/strong', 'value', 5));
  const table = await drawn();
  expect(kernel.traffic).toEqual([]);

  const { source, row } = originOf(table, 3);
  const rest = (await source.page(row, row + 1, unwatched())).row(0);
  expect(rest.extra4).toBe(await python('wide[wide.mag > 5].extra4.iloc[3]'));
});

test.each(['auto', 'kernel'])(
  'To Python gives what pandas would, and no row crosses (%s)',
  async (runOn) => {
    const { status } = chain('wide', runOn, [
      strong,
      ['/large', 'FilterOp', { columnName: 'size', condition: 'greater than', value: 'small' }],
      ['/sorted', 'SortOp', { key: 'hour', order: 'desc' }],
      ['/back', 'ToPythonOp', { name: 'back' }],
    ]);
    expect(await status('/back')).toMatchObject({ state: 'ok', ranOn: 'kernel' });
    await kernel.run(`pd.testing.assert_frame_equal(back,
    wide[(wide.mag > 3) & (wide["size"] > "small")].sort_values("hour", ascending=False, kind="stable"))`);
    expect(fetched()).toEqual(runOn === 'auto' ? ['mag', 'size', 'hour'] : []);
  },
);

test('a lazy table gives a lazy result, and only a summary crosses', async () => {
  const { status, value } = chain(
    'huge',
    'auto',
    [
      ['/some', 'FilterOp', { columnName: 'id', condition: 'less than', value: 3_500_000 }],
      ['/kinds', 'GroupByOp', { keys: ['kind'] }],
    ],
    [node('/back', 'ToPythonOp', { name: 'back' }), edge('/some.data', '/back.data')],
  );
  expect((await value('/kinds.data')).column('count').values()).toEqual(Array(7).fill(500_000));
  await status('/back');
  expect(await python('[type(back).__name__, len(back)]')).toEqual(['DuckDBPyRelation', 3_500_000]);
  expect(Math.max(...kernel.traffic.map(({ size }) => size))).toBeLessThan(10_000);
});

test.each([
  ['a node that needs rows', 'auto', '/code'],
  ['an override', 'browser', '/in'],
])('a lazy table that is too large is not collected for %s', async (_, runOn, culprit) => {
  const { status } = chain('huge', runOn, [['/code', 'CodeOp', { code: 'return d.length' }]]);
  expect((await status(culprit)).error).toMatch(/3,000,000.*Settings/);
  expect(Math.max(...kernel.traffic.map(({ size }) => size))).toBeLessThan(10_000);
});

test('code, references and other operators get all the rows', async () => {
  const { value } = chain(
    'wide',
    'kernel',
    [strong, ['/code', 'CodeOp', { code: 'return d.at(-1).extra1' }]],
    [
      node('/named', 'CodeOp', { code: "return op('/strong').out.data.length" }),
      node('/computed', 'CodeOp', { code: "return op(['', 'in'].join('/')).out.data.length" }),
    ],
  );
  expect(await value('/computed.data')).toBe(120_000);
  expect(await value('/named.data')).toBe(await python('int((wide.mag > 3).sum())'));
  expect(await value('/code.data')).toBe(await python('wide[wide.mag > 3].extra1.iloc[-1]'));
});

test('a step can be moved, and one that the kernel cannot do says so', async () => {
  const firsts = { keys: ['size'], aggregates: [{ op: 'first', column: 'lat' }] };
  const { status, value } = chain(
    'relation',
    'auto',
    [strong, ['/firsts', 'GroupByOp', firsts]],
    [node('/here', 'SortOp', { key: 'lat', runOn: 'browser' }), edge('/strong.data', '/here.data')],
  );
  expect(
    (await value('/firsts.data')).rows().find(({ size }) => size === 'large').first_lat,
  ).toBeCloseTo(
    await python('wide[(wide.mag > 3) & (wide["size"] == "large")].lat.dropna().iloc[0]'),
    10,
  );
  expect(await status('/firsts')).toMatchObject({
    ranOn: 'browser',
    notes: [expect.stringContaining('Only the browser')],
  });
  expect([(await status('/strong')).ranOn, (await status('/here')).ranOn]).toEqual([
    'kernel',
    'browser',
  ]);
});

test('an unchanged frame is not sent again, and a change below does not reach the graph', async () => {
  await kernel.run('own = wide.copy()');
  const { value, runtime } = chain('own', 'auto', []);
  const before = await value('/in.data');
  await kernel.run('own = wide.copy()');
  await runtime.run();
  expect(await value('/in.data')).toBe(before);
  await kernel.run('own.iloc[77_777, 0] = 1234.5');
  const longitude = async (table) =>
    (await table.fetch(['lng'], unwatched())).column('lng').get(77_777);
  expect(await longitude(before)).toBe(await python('wide.lng.iloc[77_777]'));
  await runtime.run();
  expect(await longitude(await value('/in.data'))).toBe(1234.5);
});

const CHARTS = [
  { chartType: 'histogram', xField: 'mag', colorField: 'size' },
  { chartType: 'histogram', xField: 'at', yField: 'mag', aggregate: 'mean' },
  { chartType: 'histogram', xField: 'hour', facetField: 'size' },
  { chartType: 'bar', xField: 'mag', yField: 'size', aggregate: 'max' },
  { chartType: 'line', xField: 'lng', yField: 'mag' },
  { chartType: 'area', xField: 'hour', colorField: 'size' },
  { chartType: 'heatmap', xField: 'hour', yField: 'lat', colorField: 'mag' },
  { chartType: 'scatter', xField: 'lng', yField: 'lat' },
  { chartType: 'histogram', xField: 'lat', xDomain: [40, 41.5] },
  { chartType: 'histogram', xField: 'mag', xScale: 'log' },
  { chartType: 'bar', xField: 'at', yField: 'mag', timeUnit: 'day of week', sort: 'ascending' },
  { chartType: 'line', xField: 'local', timeUnit: 'day' },
];

test.each(CHARTS)(
  'a $chartType of $xField is the same from bins that the kernel makes',
  async (inputs) => {
    const selection = [
      { type: 'range', column: 'at', min: '2024-01-20T00:00:00Z', max: '2024-03-20T00:00:00Z' },
      { type: 'values', column: 'size', values: ['large', null] },
      {
        type: 'area',
        columns: ['lng', 'lat'],
        polygon: [
          [-19, 31],
          [15, 35],
          [0, 45],
          [18, 59],
          [-15, 55],
        ],
      },
    ];
    const drawn = async (runOn) => {
      const { value, status } = chain(
        'wide',
        runOn,
        [
          ['/some', 'FilterBySelectionOp', { selection: [selection] }],
          ['/chart', 'ChartOp', inputs],
        ],
        [edge('/in.data', '/chart.allData')],
      );
      const [{ draw, ...mark }] = (await value('/chart.chart')).marks;
      const shapes = draw(Plot, () => true).map((one) => one?.data);
      const rounded = (_, item) => (typeof item === 'number' ? Number(item.toPrecision(10)) : item);
      return [
        JSON.parse(JSON.stringify({ ...mark, shapes }, rounded)),
        (await status('/chart')).ranOn,
      ];
    };
    const [here] = await drawn('browser');
    expect(here.rowCount).toBeGreaterThan(10_000);
    expect(await drawn('kernel')).toEqual([here, 'kernel']);
  },
);

test('a relation that SQL made outlives its node', async () => {
  const { status, runtime } = chain('huge', 'auto', [
    ['/sql', 'DuckDbOp', { query: 'FROM data WHERE id < 200000' }],
    ['/back', 'ToPythonOp', { name: 'made' }],
  ]);
  expect(await status('/back')).toMatchObject({ state: 'ok', ranOn: 'kernel' });
  runtime.dispose();
  expect(await python('len(made.filter("id >= 5"))')).toBe(199_995);
});

test("SQL runs on the kernel's DuckDB, or in the browser on the columns that it names", async () => {
  const query =
    'SELECT hour, count(*) AS n FROM data WHERE mag > {{least.par.val}} GROUP BY 1 ORDER BY 1';
  const expected = await python('wide[wide.mag > 4].groupby("hour").size().tolist()');
  const sql = createNodeSqlHost();
  for (const [name, runOn, ranOn, columns] of [
    ['relation', 'auto', 'kernel', []],
    ['wide', 'kernel', 'kernel', []],
    ['wide', 'auto', undefined, ['mag', 'hour']],
  ]) {
    const { value, status } = chain(
      name,
      'auto',
      [['/sql', 'DuckDbOp', { query, runOn }]],
      [node('/least', 'NumberOp', { val: 4 })],
      { sql },
    );
    expect((await value('/sql.data')).column('n').values()).toEqual(expected);
    expect([(await status('/sql')).ranOn, fetched()]).toEqual([ranOn, columns]);
  }
  sql.dispose();
});
