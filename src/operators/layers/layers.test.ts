import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { layerOperators } from '.';
import { Table } from '../../table';
import { python } from '../../table/testing/python';
import { edge, liveGraph, node } from '../testing/graph';
import { sourceOf } from '../testing/source';
import { featureProp } from './feature-props';
import { shapesOf } from './shapes';

const ALL = { kinds: ['polygons', 'lines', 'points'], inDegrees: true };
const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];
const box = (x, y, side) => ({ type: 'Polygon', coordinates: [square(x, y, side)] });

function layerGraph(type, data, inputs = {}, others = []) {
  return liveGraph(
    [
      node('/data', 'Source'),
      node('/layer', `${type}LayerOp`, inputs),
      edge('/data.data', '/layer.data'),
      others,
    ],
    { operators: { Source: sourceOf(data) } },
  );
}
const partsOf = async (...args) => (await layerGraph(...args).value('/layer.layer')).parts;

describe('shapes', () => {
  const point = fc
    .tuple(fc.integer({ min: -90, max: 90 }), fc.integer({ min: -90, max: 90 }))
    .map((xy) => [...xy]);
  const line = fc.array(point, { minLength: 3, maxLength: 5 });
  const some = (item) => fc.array(item, { maxLength: 3 });
  const coordinates = {
    Point: point,
    MultiPoint: some(point),
    LineString: line,
    MultiLineString: some(line),
    Polygon: some(line),
    MultiPolygon: some(some(line)),
  };

  test.each(Object.keys(coordinates))(
    'a %s column gives, with no copy, what its GeoJSON gives',
    (type) => {
      const geometries = fc.array(
        fc.option(coordinates[type].map((nested) => ({ type, coordinates: nested }))),
        { maxLength: 5 },
      );
      fc.assert(
        fc.property(coordinates[type], geometries, (first, rest) => {
          const rows = [{ type, coordinates: first }, ...rest].map((geometry) => ({ geometry }));
          const table = Table.fromRows([rows[0], ...rows]).slice(1, rows.length + 1);
          const native = shapesOf(table, table.geometry, ALL);
          const plain = shapesOf(table, (_, { index }) => rows[index].geometry, ALL);
          const flat = ({ size, points, lines, rings }) =>
            [points, lines, rings].map(({ items, rows }) => [
              rows,
              items.map((item) => [...item].filter((_, at) => at % size < 2)),
            ]);
          expect(flat(native)).toEqual(flat(plain));
          expect(native.polygons.rows).toEqual(plain.polygons.rows);
          const pieces = [native.points, native.lines, native.rings].flatMap(({ items }) => items);
          expect(new Set(pieces.map(({ buffer }) => buffer)).size).toBeLessThanOrEqual(1);
        }),
        { seed: 5, numRuns: 60 },
      );
    },
  );

  test('a projected GeoDataFrame is drawn where GeoPandas puts it, with one note', async () => {
    const { table, bounds, notes } = python(`
import geopandas, shapely
from graphcell._tables import to_arrow
frame = geopandas.GeoDataFrame(geometry=[shapely.box(530e3, 180e3, 540e3, 190e3), None], crs=27700)
notes = set()
result = {"table": to_arrow(frame, "pandas", 2**30, notes), "bounds": list(frame.to_crs(4326).total_bounds), "notes": list(notes)}`);
    const parts = await partsOf('GeoJson', table);
    parts.bounds.forEach((side, at) => expect(side).toBeCloseTo(bounds[at], 6));
    expect(notes).toEqual([expect.stringContaining('British National Grid')]);
  });

  test.each(['GeoJson', 'Polygon', 'Path'])(
    '%s counts rows that it cannot draw, and explains metres',
    async (type) => {
      const rows = [box(0, 0, 1), null, box(5e5, 5e5, 10)].map((geometry) => ({ geometry }));
      expect(JSON.stringify(await layerGraph(type, rows).status('/layer'))).toMatch(
        /not drawn: 2 of 3/,
      );
      await expect(partsOf(type, rows.slice(2))).rejects.toThrow(
        /not a longitude and a latitude.*reproject/,
      );
    },
  );

  test('shapes on both sides of the antimeridian are fitted across it', async () => {
    const { bounds } = await partsOf(
      'Polygon',
      [box(177, -18, 2), box(-179, -17, 1)].map((geometry) => ({ geometry })),
    );
    expect(bounds[0]).toBe(177);
    expect(bounds[2]).toBeLessThanOrEqual(183);
    expect(
      (
        await partsOf('Polygon', [
          {
            polygon: [
              [-180, 0],
              [180, 0],
              [180, 9],
              [-180, 9],
            ],
          },
        ])
      ).bounds,
    ).toEqual([-180, 0, 180, 9]);
  });

  test('cells lie where their systems say, and bad ones are counted', async () => {
    const near = (bounds, expected) =>
      bounds.forEach((side, at) => expect(side).toBeCloseTo(expected[at], 2));
    near(
      (await partsOf('Geohash', [{ geohash: 'ezs42' }])).bounds,
      [-5.625, 42.583, -5.581, 42.627],
    );
    near((await partsOf('Quadkey', [{ quadkey: '1' }])).bounds, [0, 0, 180, 85.051]);
    // A quarter of the cube's first face, as a token and as an id.
    for (const s2 of ['04', 2n ** 58n])
      near((await partsOf('S2', [{ s2 }])).bounds, [-45, -45, 0, 0]);
    const graph = layerGraph('H3Hexagon', [{ h3: 0x85283473fffffffn }, { h3: 7n }]);
    expect((await graph.value('/layer.layer')).parts.values.getHexagon[0]).toBe('85283473fffffff');
    expect(JSON.stringify(await graph.status('/layer'))).toMatch(/not drawn: 1 of 2/);
  });
});

test('a long table is read in slices, and a late row with no place is left out', async () => {
  const rows = Array.from({ length: 70_000 }, (_, n) => ({ lng: n / 1000, lat: n % 50, n }));
  rows[69_000].lat = null;
  const inputs = { getLineWidth: { column: 'n', scale: 'raw' }, getFillColor: { column: 'n' } };
  const { table, bounds, attributes } = await partsOf('Scatterplot', Table.fromRows(rows), inputs);
  const kept = rows.filter(({ lat }) => lat !== null);
  expect([table.numRows, bounds]).toEqual([69_999, [0, 0, 69.999, 49]]);
  expect(attributes.getPosition.value.join()).toBe(
    kept.map(({ lng, lat }) => [lng, lat, 0]).join(),
  );
  expect(attributes.getLineWidth.value.join()).toBe(kept.map(({ n }) => n).join());
  // The end of viridis.
  expect([...attributes.getFillColor.value.slice(-4)]).toEqual([253, 231, 37, 255]);
});

test('a misspelt colour scheme is named', async () => {
  const getFillColor = { column: 'n', scheme: 'virdis' };
  const { error } = await layerGraph('Scatterplot', [], { getFillColor }).status('/layer');
  expect(error).toBe('"getFillColor" has no scheme "virdis". Did you mean "viridis"?');
});

test('a change of style recomputes only its own attribute', async () => {
  const rows = [0, 1, 2].map((n) => ({ geometry: box(n, 0, 1), a: n, b: -n }));
  const graph = layerGraph('Polygon', rows, {
    getFillColor: { column: 'a' },
    getElevation: { column: 'a' },
  });
  const before = (await graph.value('/layer.layer')).parts;
  graph.runtime.setInput('/layer', 'getFillColor', { column: 'b' });
  const after = (await graph.value('/layer.layer')).parts;
  expect(after.shapes).toBe(before.shapes);
  expect(after.attributes.getElevation).toBe(before.attributes.getElevation);
  expect(after.attributes.getFillColor).not.toEqual(before.attributes.getFillColor);
});

test('a colour column gets a scale that fits its values', async () => {
  const legendOf = async (value) => {
    const rows = Array.from({ length: 40 }, (_, n) => ({ lng: n, lat: 0, v: value(n) }));
    return (await partsOf('Scatterplot', rows, { getFillColor: { column: 'v' } })).legends[0];
  };
  expect(await legendOf((n) => n)).toMatchObject({ title: 'v', ends: ['0', '39'] });
  expect(await legendOf((n) => n - 15)).toMatchObject({ ends: ['-24', '24'] });
  expect(await legendOf((n) => 2 ** n)).toMatchObject({ title: 'v (log)' });
  expect(await legendOf((n) => 2 ** n - 1)).toMatchObject({ kind: 'swatches' });
  expect((await legendOf((n) => n)).missing).toBeUndefined();
  expect((await legendOf((n) => n || NaN)).missing).toMatch(/^#/);
});

test('quantiles of a long column hold a seventh each, be it periodic or sparse', async () => {
  const classesOf = async (value) => {
    const rows = Array.from({ length: 140_000 }, (_, n) => ({ lng: 0, lat: 0, v: value(n) }));
    const getFillColor = { column: 'v', scale: 'quantile' };
    const { legends } = await partsOf('Scatterplot', Table.fromRows(rows), { getFillColor });
    return legends[0].entries.map(({ label }) => label.split(' to ').map(Number));
  };
  // Every third row lies in the same third of 0 to 21.
  const periodic = await classesOf((n) => (n === 77 ? 900 : (n % 3) * 7 + n / 20_000));
  periodic.forEach(([low], at) => expect(Math.abs(low - at * 3)).toBeLessThanOrEqual(0.6));
  expect(periodic[6][1]).toBe(900);
  const sparse = await classesOf((n) => (n % 17_500 === 1 ? (n - 1) / 17_500 : NaN));
  expect([sparse.length, sparse[0][0], sparse[6].at(-1)]).toEqual([7, 0, 7]);
});

test('a choropleth joins rows to boundaries, and keeps regions that have none', async () => {
  const regions = ['01', '02', '03'].map((fips, n) => ({ fips, geometry: box(n, 0, 1) }));
  const graph = layerGraph(
    'Choropleth',
    [
      { id: 3, rate: 9.5 },
      { id: 1, rate: 4 },
    ],
    { joinKey: 'id', geoKey: 'fips', valueColumn: 'rate' },
    [
      node('/regions', 'CodeOp', { code: `return ${JSON.stringify(regions)}` }),
      edge('/regions.data', '/layer.boundaries'),
    ],
  );
  const { table, legends } = (await graph.value('/layer.layer')).parts;
  expect([...table.column('rate').values()]).toEqual([4, null, 9.5]);
  expect(legends).toMatchObject([{ ends: ['4', '9.5'], missing: expect.any(String) }]);
});

test('trips keep their milliseconds, and need a time for each position', async () => {
  const trip = {
    path: [
      [0, 0],
      [1, 1],
    ],
    timestamps: [new Date(1.7e12), new Date(1.7e12 + 1)],
  };
  const { values, props } = await partsOf('Trips', [trip], { currentTime: 1.7e12 + 1 });
  expect([values.getTimestamps, props.currentTime]).toEqual([[[0, 1]], 1]);
  await expect(partsOf('Trips', [{ ...trip, timestamps: [1] }])).rejects.toThrow(
    /2 positions.*1 times/,
  );
});

const tableLayers = Object.keys(layerOperators)
  .filter((type) => new layerOperators[type]().inputs.data?.kind === 'table')
  .map((type) => type.replace('LayerOp', ''));

test.each(tableLayers)('%s takes a table with no rows', async (type) => {
  const needs = {
    Text: { getText: { column: 'n' } },
    Choropleth: { valueColumn: 'n' },
    Scenegraph: { scenegraph: 'data:,' },
  };
  expect((await layerGraph(type, [], needs[type]).value('/layer.layer')).isEmpty).toBe(true);
});

test("every input is a prop of deck.gl's layer", async () => {
  const modules = ['layers', 'aggregation-layers', 'geo-layers', 'mesh-layers'];
  const classes = Object.assign(
    {},
    ...(await Promise.all(modules.map((name) => import(`@deck.gl/${name}`)))),
  );
  const propsOf = (Class) =>
    Class
      ? [...Object.keys(Class.defaultProps ?? {}), ...propsOf(Object.getPrototypeOf(Class))]
      : [];
  const ours = [
    'selectBy',
    'labelBy',
    'tooltip',
    'additionalProps',
    'attribution',
    'getGeometry',
    'colorDomain',
  ];
  // GeoJsonLayer passes on only some of its icons' and labels' props. Ours passes all.
  ours.push(featureProp('icon', 'sizeBasis'), featureProp('text', 'backgroundBorderRadius'));
  for (const [type, Op] of Object.entries(layerOperators)) {
    const Class = classes[type.replace(/Op$/, '')];
    if (!Class || type === 'Tile3DLayerOp') continue;
    const known = [...propsOf(Class), ...ours];
    expect([type, Object.keys(new Op().inputs).filter((name) => !known.includes(name))]).toEqual([
      type,
      [],
    ]);
  }
});
