import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { csvParse } from 'd3';
import { edge, liveGraph, node } from '../../operators/testing/graph';
import { Table } from '../../table';
import { guessKeys } from './join-keys';
import { linkNodeOf, linkViews, unlinkViews } from './link';

const TRIPS = [
  { from: 'a', minutes: 5, kind: 'bus' },
  { from: 'a', minutes: 15, kind: 'tram' },
  { from: 'b', minutes: 25, kind: 'bus' },
  { from: 'c', minutes: 35, kind: 'bus' },
];
const STOPS = ['a', 'b', 'c'].map((code, at) => ({ code, lng: at, lat: at }));

const rows = (id, values) => node(id, 'CodeOp', { code: `return ${JSON.stringify(values)}` });
const chart = (id, from, inputs) => [
  node(id, 'ChartOp', inputs),
  edge(from, `${id}.data`),
  node(`${id}-out`, 'OutOp'),
  edge(`${id}.chart`, `${id}-out.vis`),
];
const MINUTES = { chartType: 'histogram', xField: 'minutes' };
const range = (column, min, max) => [{ type: 'range', column, min, max }];
const values = (column, ...picked) => [{ type: 'values', column, values: picked }];

async function linked(records) {
  const graph = liveGraph(records);
  const { runtime, edit } = graph;
  await runtime.settled();
  const before = runtime.graph;
  edit(() => linkViews(runtime.model).graph);
  expect(runtime.graph.nodes.size).toBe(before.nodes.size + 1);
  /** One column of the table that a node is given. */
  const seen = async (path, column) => {
    await runtime.settled();
    return runtime.node(path).inputs.data.value.column(column).values();
  };
  const select = (path, selection) => runtime.setInput(path, 'selection', selection);
  return { ...graph, before, seen, select };
}

const TWO = [
  rows('/trips', TRIPS),
  ...chart('/times', '/trips.data', MINUTES),
  ...chart('/kinds', '/trips.data', { xField: 'kind' }),
];

test('each view gets the rows that the others select, and keeps its axes', async () => {
  const { seen, select, value, ran, runtime } = await linked(TWO);
  const { x } = (await value('/times.chart')).marks[0];
  select('/kinds', values('kind', 'bus'));
  select('/times', range('minutes', 10, 30));
  expect(await seen('/times', 'minutes')).toEqual([5, 25, 35]);
  expect(await seen('/kinds', 'minutes')).toEqual([15, 25]);
  expect((await value('/link.data')).rows()).toEqual([TRIPS[2]]);

  const table = runtime.node('/times').inputs.data.value;
  select('/times', range('minutes', 0, 30));
  expect(await seen('/kinds', 'minutes')).toEqual([5, 15, 25]);
  expect(runtime.node('/times').inputs.data.value).toBe(table);
  select('/kinds', values('kind', 'tram'));
  expect((await value('/times.chart')).marks[0].x.domain).toEqual(x.domain);
  expect(ran()).toContain('/link');
});

test('a dot keeps its colour while another view filters its map', async () => {
  const { select, value } = await linked([
    rows(
      '/trips',
      TRIPS.map((trip, at) => ({ ...trip, lng: at, lat: at, fare: at + 0.5 })),
    ),
    node('/dots', 'ScatterplotLayerOp', { getFillColor: { column: 'fare' } }),
    node('/map', 'DeckRendererOp'),
    node('/out', 'OutOp'),
    edge('/trips.data', '/dots.data'),
    edge('/dots.layer', '/map.layers'),
    edge('/map.vis', '/out.vis'),
    ...chart('/times', '/trips.data', MINUTES),
  ]);
  const colors = async () => [...(await value('/dots.layer')).parts.attributes.getFillColor.value];
  const all = await colors();
  select('/times', range('minutes', 0, 20));
  expect(await colors()).toEqual(all.slice(0, all.length / 2));
});

test('unlinking gives back the very source', async () => {
  const { runtime, before } = await linked(TWO);
  expect(unlinkViews(runtime.model, linkNodeOf(runtime.model)).toString()).toBe(before.toString());
});

test('a view that is added later joins the same node', async () => {
  const { runtime, edit, seen, select } = await linked(TWO);
  expect(() => linkViews(runtime.model)).toThrow('linked already');
  const added = chart('/stops', '/link.data', { xField: 'from' }).map((one) => JSON.stringify(one));
  edit((graph) => graph.constructor.parse([graph.toString(), ...added].join('\n')));
  edit(() => linkViews(runtime.model).graph);
  select('/stops', values('from', 'a'));
  select('/kinds', values('kind', 'bus'));
  expect(await seen('/times', 'minutes')).toEqual([5]);
  expect(await seen('/stops', 'minutes')).toEqual([5, 25, 35]);
});

test('a summary is made of the selected rows, and its map selects by the key of its join', async () => {
  const { runtime, seen, select } = await linked([
    rows('/trips', TRIPS),
    rows('/stops', STOPS),
    node('/totals', 'GroupByOp', { keys: ['from'] }),
    node('/placed', 'JoinOp', { leftKeys: ['from'], rightKeys: ['code'] }),
    node('/dots', 'ScatterplotLayerOp'),
    node('/map', 'DeckRendererOp'),
    node('/out', 'OutOp'),
    edge('/trips.data', '/totals.data'),
    edge('/stops.data', '/placed.right'),
    edge('/totals.data', '/placed.left'),
    edge('/placed.data', '/dots.data'),
    edge('/dots.layer', '/map.layers'),
    edge('/map.vis', '/out.vis'),
    ...chart('/times', '/trips.data', MINUTES),
  ]);
  select('/times', range('minutes', 10, 30));
  expect(await seen('/dots', 'count')).toEqual([1, 1]);
  expect(runtime.graph.nodes.get('/dots').inputs.selectBy).toBe('from');
});

test('views that share a step filter each other, and a selection that cannot apply is warned of', async () => {
  const { seen, select, status, value } = await linked([
    rows('/trips', TRIPS),
    node('/binned', 'BinOp', { columnName: 'minutes', width: 20, as: 'band' }),
    node('/back', 'ToPythonOp', { name: 'all' }, { bypass: true }),
    edge('/trips.data', '/binned.data'),
    edge('/binned.data', '/back.data'),
    ...chart('/bands', '/binned.data', { xField: 'band' }),
    ...chart('/kinds', '/binned.data', { xField: 'kind' }),
    ...chart('/times', '/trips.data', MINUTES),
  ]);
  select('/bands', values('band', 20));
  expect(await seen('/kinds', 'minutes')).toEqual([25, 35]);
  expect(await seen('/times', 'minutes')).toEqual([5, 15, 25, 35]);
  expect((await status('/link')).warnings).toEqual([expect.stringMatching(/\/bands.*"band"/)]);
  expect((await value('/binned.data')).numRows).toBe(4);
});

test('one view is not enough', () => {
  const { runtime } = liveGraph(TWO.slice(0, 5));
  expect(() => linkViews(runtime.model)).toThrow('two or more');
});

const dataset = (name) => {
  const text = readFileSync(`node_modules/vega-datasets/data/${name}`, 'utf8');
  return Table.fromRows(name.endsWith('csv') ? csvParse(text) : JSON.parse(text));
};

test.each([
  ['flights-2k.json', 'airports.csv', [expect.stringMatching(/origin|destination/), 'iata']],
  ['lookup_groups.csv', 'lookup_people.csv', ['person', 'name']],
  ['cars.json', 'penguins.json', undefined],
])('the keys of %s and %s are guessed', (left, right, keys) => {
  expect(guessKeys(dataset(left), dataset(right))).toEqual(keys);
});
