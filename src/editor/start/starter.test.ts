import { expect, test } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { csvParse, autoType } from 'd3';
import { Table } from '../../table';
import { startersFor } from './starter';

const tableOf = (columns) =>
  Table.fromRows(
    [0, 1].map((row) =>
      Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[row]])),
    ),
  );
const shapes = (...geometries) =>
  Table.from({
    type: 'FeatureCollection',
    features: geometries.map((geometry, n) => ({
      type: 'Feature',
      geometry,
      properties: { depth: n },
    })),
  });
const LINE = {
  type: 'LineString',
  coordinates: [
    [0, 0],
    [1, 1],
  ],
};
const POINT = { type: 'Point', coordinates: [0, 0] };

test.each([
  [
    tableOf({ id: [1, 2], Latitude: [1, 2], LNG: [3, 4], depth: [5, 6] }),
    'ScatterplotLayerOp',
    { getPosition: { columns: ['LNG', 'Latitude'] }, getFillColor: { column: 'depth' } },
  ],
  [
    tableOf({ startLat: [1, 2], endLat: [1, 2], startLon: [3, 4], endLon: [3, 4] }),
    'ArcLayerOp',
    {
      getSourcePosition: { columns: ['startLon', 'startLat'] },
      getTargetPosition: { columns: ['endLon', 'endLat'] },
    },
  ],
  [
    tableOf({ cell: ['8928308280fffff', '8928308280bffff'], kind: ['a', 'b'] }),
    'H3HexagonLayerOp',
    { getHexagon: { column: 'cell' }, getFillColor: { column: 'kind' } },
  ],
  [shapes(POINT, POINT), 'ScatterplotLayerOp', { getFillColor: { column: 'depth' } }],
  [shapes(LINE, LINE), 'GeoJsonLayerOp', { getLineColor: { column: 'depth' }, getLineWidth: 2.5 }],
  [
    shapes(LINE, POINT),
    'GeoJsonLayerOp',
    { getFillColor: { column: 'depth', scheme: 'YellowGreenBlue' } },
  ],
])('a map is built from the columns that give a place (%#)', async (table, type, inputs) => {
  const [layer] = (await startersFor(table)).map;
  expect([layer.type, layer.inputs]).toEqual([type, inputs]);
});

test('numbers that cannot be degrees, and names that only contain "lat", give no map', async () => {
  expect((await startersFor(tableOf({ x: [5e5, 6e5], y: [4e6, 5e6] }))).map).toBeUndefined();
  expect((await startersFor(tableOf({ population: [1, 2], salon: [3, 4] }))).map).toBeUndefined();
  expect((await startersFor(tableOf({ half: ['AM', 'PM'], id: [1, 2] }))).map).toBeUndefined();
});

test.each([
  [
    { day: [new Date(0), new Date(1e9)], sales: [1, 2] },
    { chartType: 'line', xField: 'day', yField: 'sales' },
  ],
  [
    { user_id: [1, 2], constant: [7, 7], age: [30, 40] },
    { chartType: 'histogram', xField: 'age' },
  ],
  [{ colour: ['red', 'blue'] }, { xField: 'colour' }],
  [{ id: [1, 2] }, undefined],
])('a chart is built from times, measures or categories (%#)', async (columns, inputs) => {
  expect((await startersFor(tableOf(columns))).chart?.[0].inputs).toEqual(inputs);
});

function dataset(name) {
  const text = readFileSync(`node_modules/vega-datasets/data/${name}`, 'utf8');
  return Table.from(name.endsWith('.csv') ? [...csvParse(text, autoType)] : JSON.parse(text));
}
const stepsOf = async (name, starter) =>
  Object.fromEntries(
    (await startersFor(dataset(name)))[starter].map(({ type, inputs }) => [type, inputs]),
  );

test('a column that is nearly all one value colours nothing, and a crowd gets a density', async () => {
  expect((await stepsOf('airports.csv', 'map')).ScatterplotLayerOp).toEqual({
    getPosition: { columns: ['longitude', 'latitude'] },
  });
  expect(await stepsOf('zipcodes.csv', 'map')).toHaveProperty('DensityLayerOp');
});

test('a table that names regions gets a choropleth in equal areas, of one row for each', async () => {
  expect(await stepsOf('gapminder.json', 'map')).toMatchObject({
    FilterOp: { columnName: 'year', value: 2005 },
    ChoroplethLayerOp: { joinKey: 'country', valueColumn: 'life_expect' },
    DeckRendererOp: { projection: 'equal-earth', title: 'life_expect, 2005' },
  });
  expect(await stepsOf('birdstrikes.csv', 'map')).toMatchObject({
    GroupByOp: { keys: ['Origin State'], aggregates: [{ op: 'count' }] },
    DeckRendererOp: { projection: 'albers-usa' },
  });
});

test('a chart follows a measure over time, and never averages a year or an id', async () => {
  expect(await stepsOf('unemployment-across-industries.json', 'chart')).toMatchObject({
    ColumnsOp: { changes: [{ column: 'date', type: 'timestamp' }] },
    ChartOp: { chartType: 'line', xField: 'date', yField: 'rate', colorField: 'series' },
  });
  expect((await stepsOf('penguins.json', 'chart')).ChartOp).toMatchObject({
    chartType: 'scatter',
    colorField: 'Species',
  });
});
