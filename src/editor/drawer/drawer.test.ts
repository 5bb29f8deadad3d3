import { afterAll, expect, test } from '@jest/globals';
import { autoType, csvParse } from 'd3';
import { readFileSync } from 'node:fs';
import { startKernel } from '../../operators/python/testing/kernel';
import { edge, liveGraph, node } from '../../operators/testing/graph';
import { sourceOf } from '../../operators/testing/source';
import { summariseInKernel } from '../../output/table/kernel-summary';
import { summarise } from '../../output/table/summary';
import { Table } from '../../table';
import { unwatched } from '../../table/deferred';
import { Editor } from '../editor';
import { addHeadingBefore, withOutputMoved } from '../settings/order';
import { sectionsOf } from '../settings/sections';
import { changesBetween } from './changes';
import { columnMenu, renameColumn } from './column-menu';

const read = (name, parse = autoType) =>
  Table.fromRows(csvParse(readFileSync(`node_modules/vega-datasets/data/${name}`, 'utf8'), parse));

const TRIPS = Table.fromRows([
  { kind: 'bus', minutes: 5, fare: 2, lng: 1, lat: 51 },
  { kind: 'tram', minutes: 15, fare: null, lng: 2, lat: 52 },
  { kind: 'bus', minutes: 25, fare: 4, lng: 3.5, lat: 53 },
]);
const CHARTED = [
  node('/chart', 'ChartOp', { xField: 'kind', yField: 'minutes' }),
  edge('/in.data', '/chart.data'),
  node('/out', 'OutOp'),
  edge('/chart.chart', '/out.vis'),
];

async function editing(table, records = []) {
  const { runtime } = liveGraph([node('/in', 'Given'), ...records], {
    operators: { Given: sourceOf(table) },
  });
  const translate = (text, ...values) => text.replace(/%(\d)/g, (_, at) => values[at - 1]);
  const editor = new Editor(runtime, { translate, setting: () => undefined });
  const nodes = [...runtime.graph.nodes.keys()].map((id, at) => [id, { x: 230 * at, y: 0 }]);
  editor.apply({ layout: { nodes: Object.fromEntries(nodes) } });
  editor.select(['/in']);
  await runtime.settled();
  const selected = () => runtime.node(editor.selected[0]);
  const target = (name) => ({
    port: { path: selected().path, side: 'out', name: 'data' },
    table: selected().outputs.data.value,
    name,
  });
  /** Picks from a heading's menu, and from those that follow. It gives the node that is then selected. */
  const pick = async (name, ...labels) => {
    let items = columnMenu(editor, target(name), {});
    for (const label of labels) {
      await items.find((item) => item.label === label).run();
      const { items: next = [], later = [] } = editor.menu.value ?? {};
      items = [...next, ...(await Promise.all(later)).flat()];
    }
    await runtime.settled();
    expect(runtime.failures).toEqual([]);
    return selected();
  };
  return { editor, runtime, pick, target };
}

const valuesOf = (port, name) => port.value.column(name).values();

test.each([
  ['minutes', ['Sort descending'], [25, 15, 5]],
  ['minutes', ['Top 10'], [25, 15, 5]],
  ['kind', ['Filter…', 'bus'], [5, 25]],
  ['kind', ['Filter…', 'A condition…'], [5, 15, 25]],
  ['minutes', ['Filter…'], [5, 15, 25]],
  ['fare', ['Drop rows where it is missing'], [5, 25]],
  ['fare', ['Drop the column'], [5, 15, 25]],
])('%s, %j goes into the chain as one undo step', async (name, labels, minutes) => {
  const { runtime, pick } = await editing(TRIPS, CHARTED);
  const before = String(runtime.graph);
  const added = await pick(name, ...labels);
  expect(runtime.graph.edgesInto('/chart')[0].from.path).toBe(added.path);
  expect(valuesOf(runtime.node('/chart').inputs.data, 'minutes')).toEqual(minutes);
  runtime.store.undo();
  expect(String(runtime.graph)).toBe(before);
});

test('a summary is a branch, and so is taking away a column that is in use', async () => {
  const { editor, runtime, pick, target } = await editing(TRIPS, CHARTED);
  const means = await pick('minutes', 'Mean for each…', 'kind');
  expect(valuesOf(means.outputs.data, 'mean_minutes')).toEqual([15, 15]);
  editor.select(['/in']);
  expect(() => renameColumn(editor, target('kind'), 'fare')).toThrow('already a column "fare"');
  renameColumn(editor, target('kind'), 'mode');
  expect(editor.message.value.text).toContain('Later nodes use "kind"');
  expect(runtime.graph.edgesInto('/chart')[0].from.path).toBe('/in');
});

test.each([
  ['minutes', ['Sort descending'], {}],
  ['minutes', ['Convert to…', 'text'], { changed: ['minutes'] }],
  ['fare', ['Fill missing values with…', 'The mean'], { changed: ['fare'] }],
  ['kind', ['Group and count'], { new: ['count'], dropped: ['minutes', 'fare', 'lng', 'lat'] }],
])('what %s, %j changed', async (name, labels, expected) => {
  const { outputs } = await (await editing(TRIPS)).pick(name, ...labels);
  const none = { new: [], changed: [], dropped: [] };
  expect(changesBetween(TRIPS, outputs.data.value)).toEqual({ ...none, ...expected });
});

test('columns that were all made anew are compared by their values', () => {
  const rows = TRIPS.rows();
  const changed = (others) => changesBetween(TRIPS, Table.fromRows(others)).changed;
  expect(changed(rows.map((row) => ({ ...row, minutes: row.minutes + 1 })))).toEqual(['minutes']);
  expect(changed([rows[1], rows[2], rows[0]])).toEqual([]);
});

test('a rolling mean finds the time, the series and the cycle, and is charted as lines', async () => {
  const stocks = read('stocks.csv', ({ symbol, date, price }) => ({
    symbol,
    date: new Date(`${date} UTC`),
    price: Number(price),
  }));
  const { pick } = await editing(stocks);
  expect((await pick('price', 'Rolling mean')).record.inputs).toEqual({
    partitionBy: ['symbol'],
    orderBy: [{ column: 'date' }],
    columns: [{ op: 'rolling mean', column: 'price', size: 12, as: 'price_mean_12' }],
  });
  expect((await pick('price_mean_12', 'Chart')).record.inputs).toEqual({
    chartType: 'line',
    xField: 'date',
    yField: 'price_mean_12',
    colorField: 'symbol',
  });
});

test.each(['airports.csv', 'seattle-weather.csv', 'population_engineers_hurricanes.csv'])(
  'each column of %s is in its own chart, and in its own map',
  async (file) => {
    // A code such as 0E0 is no number.
    const parse = (row) => ({ ...autoType({ ...row }), ...(row.iata && { iata: row.iata }) });
    const table = read(file, parse).slice(0, 400);
    const { editor, runtime, pick } = await editing(table);
    for (const name of table.columnNames)
      for (const picture of file.startsWith('seattle') ? ['Chart'] : ['Chart', 'Map']) {
        await pick(name, picture);
        expect(String(runtime.graph)).toContain(`"${name}"`);
        runtime.store.undo();
        editor.select(['/in']);
        await runtime.settled();
      }
  },
);

test("an output's settings are its picture's, and a heading goes where it is asked for", async () => {
  const { editor, runtime, pick } = await editing(TRIPS, CHARTED);
  await pick('minutes', 'Map');
  const out = [...runtime.model.nodes.values()].at(-1);
  const listed = (onlyScales) =>
    sectionsOf(runtime.model, out, onlyScales).map(({ node, inputs }) => [node.path, inputs[0]]);
  expect(listed(false).slice(0, 2)).toEqual([
    ['/map', 'title'],
    ['/points', 'getPosition'],
  ]);
  expect(listed(true)).toEqual([['/points', 'getFillColor']]);

  const order = ({ nodes }) => [...nodes.keys()].filter((id) => /out|note/.test(id));
  addHeadingBefore(editor, out.path, 'Where');
  expect(order(runtime.graph)).toEqual(['/out', '/note', out.path]);
  expect(order(withOutputMoved(runtime.graph, '/out', 1))).toEqual(['/note', '/out', out.path]);
  expect(withOutputMoved(runtime.graph, '/out', -1)).toBeUndefined();
});

let kernel;
afterAll(() => kernel?.stop());

test('the kernel gives the summaries that the browser does, and sends only those', async () => {
  kernel = startKernel();
  await kernel.run(`
import duckdb, numpy as np, pandas as pd, polars as pl
rng, n = np.random.default_rng(5), 30_000
frame = pd.DataFrame({
    "mag": np.where(rng.random(n) < 0.1, np.nan, rng.gamma(2, 1, n)), "hour": rng.integers(0, 12, n),
    "year": rng.integers(1950, 2020, n), "same": 2.5, "none": np.nan, "flag": rng.random(n) < 0.3,
    "at": (pd.Timestamp("2024", tz="UTC") + pd.to_timedelta(rng.integers(0, 9e6, n), unit="s")).tz_convert("Asia/Tokyo"),
    "wö rd": rng.choice(["a", "b", "c", None], n, p=[0.5, 0.3, 0.1, 0.1]), "id": [f"k{k}" for k in range(n)],
})
frame.loc[3, "mag"] = np.inf
lazy, relation = pl.from_pandas(frame).lazy(), duckdb.from_df(frame)
`);
  for (const name of ['frame', 'lazy', 'relation']) {
    const { runtime } = liveGraph([node('/in', 'FromPythonOp', { name, runOn: 'kernel' })], {
      hosts: { kernel: kernel.host },
    });
    runtime.observe('/in');
    await runtime.settled();
    const source = runtime.node('/in').outputs.data.value;
    const found = {};
    for (const column of source.schema.columnNames)
      found[column] = await summariseInKernel(source, column, unwatched());
    expect(source.byteLength).toBe(0);
    const { id, ...others } = found;
    expect(id).toEqual({ missing: 0, bars: [], caption: 'over 10,000 values' });
    const whole = await source.collect(unwatched());
    for (const [column, summary] of Object.entries(others))
      expect([name, column, summary]).toEqual([name, column, summarise(whole.column(column))]);
    expect(found.mag.missing).toBe(await kernel.run('result = int(frame.mag.isna().sum())'));
  }
}, 120_000);
