import { describe, expect, test } from '@jest/globals';
import * as turf from '@turf/turf';
import { geoOperators } from '.';
import { mulberry32 } from '../../engine/code/utils';
import { Table } from '../../table';
import { edge, liveGraph, node } from '../testing/graph';
import { edges, runNode } from '../testing/run-node';
import {
  areasOf,
  box,
  boxesOf,
  cells,
  coordinatesOf,
  KM_IN_A_DEGREE as KM,
  line,
  near,
  point,
  polygon,
  shapes,
} from '../testing/shapes';
import { GeoField } from './fields';

const resultOf = async (type, inputs) => {
  const { featureCollection, feature } = await runNode(type, inputs);
  return featureCollection ?? feature;
};
const refusal = (type, inputs) => expect(runNode(type, inputs)).rejects;

describe('every operator that takes shapes', () => {
  const NEEDS = { InterpolateOp: { property: 'n', cellSize: 100 } };
  const takers = Object.entries(geoOperators).flatMap(([type, Op]) => {
    const names = Object.entries(new Op().inputs).flatMap(([name, field]) =>
      field instanceof GeoField ? name : [],
    );
    return names.length > 0 && type !== 'ChoroplethJoinOp' ? [[type, names]] : [];
  });
  const fed = (names, table) => Object.fromEntries(names.map((name) => [name, table]));
  const EVERY_KIND = shapes(
    point(0, 0),
    point(2, 2, 50),
    null,
    { type: 'Point', coordinates: [] },
    line(0, 0, 1, 1, 1, 1, 2, 0),
    box(0, 0, 1, 1),
    polygon(0, 0, 2, 2, 2, 0, 0, 2),
    {
      type: 'MultiPoint',
      coordinates: [
        [1, 1],
        [3, 0],
      ],
    },
    {
      type: 'MultiPolygon',
      coordinates: [box(0, 0, 3, 3).coordinates, box(2, 2, 4, 4).coordinates],
    },
    { type: 'GeometryCollection', geometries: [point(1, 0), line(0, 1, 1, 2), box(1, 1, 2, 2)] },
  );

  test.each(takers)(
    '%s takes no rows, and every kind of shape, and changes none',
    async (type, names) => {
      const before = EVERY_KIND.rows();
      const none = await runNode(type, { ...fed(names, EVERY_KIND.slice(0, 0)), ...NEEDS[type] });
      for (const table of Object.values(none).filter((value) => value instanceof Table))
        expect(table.numRows).toBe(0);
      const running = runNode(type, {
        ...fed(names, EVERY_KIND),
        ...NEEDS[type],
        ...(type === 'IsolineOp' && { zProperty: 'n' }),
      });
      if (type === 'IsolineOp') await expect(running).rejects.toThrow('a full grid');
      else
        expect(
          Object.values(await running).find((value) => value instanceof Table).geometry,
        ).toBeDefined();
      expect(EVERY_KIND.rows()).toEqual(before);
    },
  );
});

test('rows keep their columns and types, and those left out are counted', async () => {
  const geojson = Table.fromRows([
    { id: 2n ** 60n + 1n, at: new Date(5), geometry: line(0, 0, 1, 0) },
    { id: 1n, at: null, geometry: point(0, 0) },
  ]);
  const { featureCollection, warnings } = await runNode('AlongOp', { geojson, distance: 999 });
  expect(featureCollection.rows()).toEqual([{ ...geojson.row(0), geometry: point(1, 0) }]);
  expect(warnings).toEqual(['Rows with no line are left out: 1 of 2.']);
});

test('code sees a result as GeoJSON, and what it returns goes on as shapes', async () => {
  const graph = liveGraph([
    node('/point', 'PointOp', { coordinates: [1, 2], properties: { k: 3 } }),
    node('/ring', 'BufferOp'),
    node('/code', 'CodeOp', {
      code: 'return turf.point([d.properties.k, data[1].features.length])',
    }),
    node('/middle', 'CentroidOp'),
    edge('/point.feature', '/ring.geojson'),
    edge('/point.feature', '/code.data'),
    edge('/ring.featureCollection', '/code.data'),
    edge('/code.data', '/middle.geojson'),
  ]);
  expect(coordinatesOf(await graph.value('/middle.featureCollection'))).toEqual([[3, 1]]);
});

test.each([
  ['BufferOp', { geojson: [{ x: 1 }] }, 'no geometry column'],
  ['BufferOp', { geojson: point(500_000, 4e6) }, 'not a longitude and a latitude'],
  ['BufferOp', { geojson: point(0, 0), radius: 50_000 }, 'Check "units"'],
  ['SquareGridOp', { cellSize: 0.5 }, /about 3,200,000,000 cells.*Raise "cellSize" to 62/],
  [
    'PointGridOp',
    { bbox: [0, 0, 170, 1e-9], cellSize: 1, units: 'meters' },
    'the limit is 250,000',
  ],
  ['HexGridOp', { cellSize: 0 }, 'above 0'],
  ['HexGridOp', { bbox: [0, 5, 1, 4] }, 'expects [west, south, east, north]'],
  ['NetworkOp', { skyports: Array(1500).fill([1, 2]) }, 'Keep fewer places'],
  ['PointOp', { coordinates: [40, -120] }, 'expects a longitude and a latitude'],
  ['GeoEditorOp', { geojson: '{"type":' }, 'not JSON'],
  ['GeoEditorOp', { geojson: '{"type":"Point"}' }, 'not a FeatureCollection'],
  ['ReprojectOp', { geojson: point(0, 0), to: 'EPSG:27700' }, 'EPSG:27700 is not built in'],
  ['ReprojectOp', { geojson: point(0, 90) }, 'has no place in EPSG:3857'],
  ['VoronoiOp', { geojson: box(0, 0, 1, 1) }, 'No row is a point'],
  ['ClipOp', { geojson: point(0, 0) }, 'Connect shapes to "mask"'],
])('%s refuses bad input, and says why (%#)', (type, inputs, message) =>
  refusal(type, inputs).toThrow(message),
);

test('a polygon that crosses itself keeps both its lobes', async () => {
  const { featureCollection, notes } = await runNode('ClipOp', {
    geojson: polygon(0, 0, 2, 2, 2, 0, 0, 2),
    mask: box(0, 0, 2, 1),
  });
  expect([areasOf(featureCollection), notes]).toEqual([[1], [expect.stringContaining('mended')]]);
});

test('a buffer goes on across the antimeridian, and its parts merge', async () => {
  const geojson = shapes(line(179, 0, 179.9, 0), {
    type: 'MultiPoint',
    coordinates: [
      [0, 0],
      [1, 0],
    ],
  });
  const grown = await resultOf('BufferOp', { geojson, radius: KM });
  expect(boxesOf(grown)).toEqual(
    near(
      [
        [178, -1, 180.9, 1],
        [-1, -1, 2, 1],
      ],
      2,
    ),
  );
  const polar = await resultOf('BufferOp', { geojson: point(0, 89.999), radius: KM });
  expect(areasOf(polar)).toEqual(near([360], 0));
  expect(grown.row(1).geometry.type).toBe('Polygon');
});

test('a long run gives the page turns, and stops when its input changes', async () => {
  const graph = liveGraph([
    node('/dots', 'ScatterOp', { count: 30_000, bounds: [0, 0, 9, 9] }),
    node('/rings', 'BufferOp'),
    edge('/dots.points', '/rings.geojson'),
  ]);
  graph.runtime.observe('/rings');
  await new Promise((resolve) =>
    graph.runtime.node('/rings').status.subscribe(({ progress }) => progress && resolve()),
  );
  graph.runtime.setInput('/dots', 'count', 2);
  expect((await graph.value('/rings.featureCollection')).numRows).toBe(2);
});

test.each(['HexGridOp', 'SquareGridOp'])('%s with overhang leaves no corner bare', async (type) => {
  const polygon = await resultOf(type, { bbox: [10, 60, 13, 61], cellSize: 20, overhang: true });
  const points = box(10, 60, 13, 61).coordinates[0];
  expect((await runNode('PointInPolygonOp', { points, polygon })).inside.numRows).toBe(5);
});

test('a grid covers the whole world, and the box of any shapes', async () => {
  const world = await resultOf('PointGridOp', { cellSize: 50, units: 'degrees' });
  expect([world.numRows, coordinatesOf(world)[0]]).toEqual([8 * 4, near([-175, -75], 3)]);
  const hexagons = areasOf(await resultOf('HexGridOp', { cellSize: 10, units: 'degrees' }));
  expect(hexagons).toEqual(
    near(
      hexagons.map(() => 150 * Math.sqrt(3)),
      2,
    ),
  );
  const inputs = { bbox: shapes(point(0, 0), line(1, 1, 2.5, 1.5)), cellSize: 1, units: 'degrees' };
  expect((await resultOf('SquareGridOp', inputs)).numRows).toBe(2);
});

test("DBSCAN and Interpolate agree with Turf's own, and cross the antimeridian", async () => {
  const random = mulberry32(7);
  const points = turf.featureCollection(
    Array.from({ length: 300 }, () => turf.point([random(), 60 + random()], { value: random() })),
  );
  const theirs = (collection, name) =>
    collection.features.map(({ properties }) => properties[name] ?? null);
  const clustered = await resultOf('DBScanClusterOp', {
    geojson: points,
    maxDistance: 4,
    minPoints: 4,
  });
  expect(cells(clustered, 'cluster')).toEqual(
    theirs(turf.clustersDbscan(points, 4, { minPoints: 4 }), 'cluster'),
  );
  const surface = turf.interpolate(points, 20, { gridType: 'point', property: 'value', weight: 3 });
  const ours = await resultOf('InterpolateOp', { geojson: points, cellSize: 20, weight: 3 });
  expect(cells(ours, 'value')).toEqual(near(theirs(surface, 'value')));
  const astride = await resultOf('DBScanClusterOp', {
    geojson: [
      [179.994, 0],
      [-180, 0],
      [-179.994, 0],
    ],
  });
  expect(cells(astride, 'dbscan')).toEqual(['edge', 'core', 'edge']);
});

describe('lines', () => {
  const CORNER = line(0, 0, 0.1, 0, 0.1, 0.1);
  const pathOf = async (inputs) =>
    coordinatesOf(await resultOf('LineInterpolationOp', { feature: CORNER, ...inputs }))[0];

  test.each(['catmull-rom', 'cardinal', 'natural', 'monotone-x', 'monotone-y'])(
    'a %s curve passes through the vertices, and bends between them',
    async (method) => {
      const vertices = [
        [0, 0, 10],
        [1, 2, 20],
        [3, 3, 40],
      ];
      const path = await pathOf({
        method,
        samplesPerSegment: 2,
        feature: { type: 'LineString', coordinates: vertices },
      });
      expect([path[0], path[2], path[4], path[3][2]]).toEqual(near([...vertices, 30]));
      expect(path[1][1]).toBeGreaterThan(2 * path[1][0]);
    },
  );

  test('a rounded corner is an arc of the given radius', async () => {
    const path = await pathOf({ method: 'turn-radius', turnRadiusMeters: 10 * KM });
    const arc = path.slice(1, -1);
    expect([arc[0], arc.at(-1)]).toEqual(
      near([
        [0.09, 0],
        [0.1, 0.01],
      ]),
    );
    expect(arc.map(([x, y]) => Math.hypot(x - 0.09, y - 0.01))).toEqual(near(Array(13).fill(0.01)));
  });

  test('the parts of a line are measured end to end', async () => {
    const geojson = {
      type: 'MultiLineString',
      coordinates: [line(0, 0, 1, 0), line(5, 0, 7, 0)].map((one) => one.coordinates),
    };
    expect(coordinatesOf(await resultOf('AlongOp', { geojson, distance: 2 * KM }))).toEqual(
      near([[6, 0]]),
    );
    const slice = await resultOf('LineSliceOp', {
      geojson,
      startDistance: KM / 2,
      stopDistance: 2 * KM,
    });
    expect(boxesOf(slice)).toEqual(near([[0.5, 0, 6, 0]]));
  });

  test('an arc that is tilted flat lies to the right of its course', async () => {
    const inputs = {
      source: [1, 0],
      target: [3, 0],
      segmentCount: 3,
      apexAlt: 1000 * KM,
      tilt: 90,
    };
    expect((await runNode('ArcOp', inputs)).path[1]).toEqual(near([2, -1, 0], 4));
  });
});

describe('regions', () => {
  const joined = async (keys, inputs = {}) => {
    const data = keys.map((key, v) => ({ key, v }));
    const outputs = await runNode('ChoroplethJoinOp', { data, joinKey: 'key', ...inputs });
    const rows = outputs.features.rows().filter(({ v }) => v !== null);
    return { ...outputs, names: rows.sort((a, b) => a.v - b.v).map(({ name }) => name) };
  };

  test.each([
    [[' new york', 'OHIO'], ['New York', 'Ohio'], 56],
    [[6, 48], ['California', 'Texas'], 56],
    [['06037', '1001'], ['Los Angeles, CA', 'Autauga, AL'], 3231],
    [['CA', 'FR', 'JP'], ['Canada', 'France', 'Japan'], 241],
    [['NOR', 'AUS'], ['Norway', 'Australia'], 241],
    [
      ['United States', 'Cote d’Ivoire', 'UK'],
      ['United States of America', "Côte d'Ivoire", 'United Kingdom'],
      241,
    ],
    [['Québec', 'Nunavut'], ['Quebec', 'Nunavut'], 13],
  ])('%j find their geography and their key', async (keys, names, count) => {
    const found = await joined(keys);
    expect([found.names, found.features.numRows, found.warnings]).toEqual([names, count, []]);
  });

  test('countries across the antimeridian are cut there, and keep their size', async () => {
    const { features } = await runNode('ChoroplethJoinOp', { geography: 'world-countries' });
    const measured = (await resultOf('AreaOp', { geojson: features })).rows();
    // In square kilometres: Russia has 17.1 million, and Fiji 18,300.
    const shareOf = (iso3, area) => measured.find((row) => row.iso3 === iso3).area / area;
    expect([shareOf('RUS', 17.1e6), shareOf('FJI', 18_300)]).toEqual(near([1, 1], 1));
    const points = [
      [-175, 67],
      [37.6, 55.75],
      [-100, 67],
      [0, -85],
    ];
    const places = await resultOf('SpatialJoinOp', { target: points, join: features });
    expect(cells(places, 'iso3')).toEqual(['RUS', 'RUS', 'CAN', 'ATA']);
  });

  test('keys that fit nothing, or come again, are told of', async () => {
    const { features, warnings } = await joined(['TX', 'Atlantis', 'tx'], {
      geography: 'us-states',
    });
    expect(cells(features, 'v').filter((v) => v !== null)).toEqual([2]);
    expect(warnings).toEqual([
      expect.stringContaining('1 of 3, such as "Atlantis"'),
      expect.stringContaining('Group By'),
    ]);
    await expect(joined(['TX'], { geography: 'us-states', geoKey: 'name' })).rejects.toThrow(
      'No value of "key"',
    );
  });

  test('the layer shades built-in regions, without the territories that have no row', async () => {
    const data = [
      { state: 'PR', v: 1 },
      { state: 'OH', v: 5 },
    ];
    const { layer } = await runNode('ChoroplethLayerOp', {
      data: edges(data),
      joinKey: 'state',
      valueColumn: 'v',
    });
    expect([
      layer.parts.table.numRows,
      layer.parts.legends[0].entries.map(({ label }) => label),
    ]).toEqual([52, ['1', '5', '(missing)']]);
  });
});
