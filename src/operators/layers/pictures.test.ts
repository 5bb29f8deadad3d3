import { describe, expect, test } from '@jest/globals';
import { randomLcg } from 'd3';
import fc from 'fast-check';
import { hexToColor } from '../../engine/code/utils/color';
import { Table, writeWkb } from '../../table';
import { finish } from '../../table/pace';
import { joinTables } from '../../table/relational/join';
import { python } from '../../table/testing/python';
import { edge, liveGraph, node } from '../testing/graph';
import { box, line, point, shapes } from '../testing/shapes';
import { sourceOf } from '../testing/source';
import { DensityGrid } from './density';
import { countRows, heightsOf, meets } from './footprint';
import { coreOf } from './framing';
import { labelsOf } from './labels';

async function layerOf(type, data, inputs = {}, steps = []) {
  const chain = ['/data', ...steps.map(({ id }) => id), '/layer'];
  const graph = liveGraph(
    [
      node('/data', 'Source'),
      ...steps,
      node('/layer', `${type}LayerOp`, inputs),
      chain.slice(1).map((id, at) => edge(`${chain[at]}.data`, `${id}.data`)),
    ],
    { operators: { Source: sourceOf(Table.from(data)) } },
  );
  const { parts } = await graph.value('/layer.layer');
  return { ...parts, parts, ...(await graph.status('/layer')) };
}
const dotsWith = (values) => values.map((v, n) => ({ lng: n * 3, lat: 40 + (n % 3), v }));
const V = { column: 'v' };
const colorAt = ({ attributes }, row) => [
  ...attributes.getFillColor.value.subarray(row * 4, row * 4 + 4),
];

describe('sizes', () => {
  test('values that suit are the sizes, with large marks beneath small', async () => {
    const { attributes, table, notes, legends } = await layerOf(
      'Scatterplot',
      dotsWith([3, 12, 6]),
      { getRadius: V },
    );
    expect([[...attributes.getRadius.value], table.column('v').values(), notes]).toEqual([
      [12, 6, 3],
      [12, 6, 3],
      [],
    ]);
    expect(legends[0].entries[0]).toEqual({ label: '12', size: 12 });
  });

  test.each([
    [[2e6, 8e6, 0.5e6], {}, 'bury'],
    [[2e6, 8e6, 0.5e6], { radiusUnits: 'meters' }, 'bury'],
    [[0.02, 0.08, 0.005], {}, 'too small'],
  ])('%j %j are scaled by area, with a note', async (values, inputs, reason) => {
    const { attributes, props, notes } = await layerOf('Scatterplot', dotsWith(values), {
      getRadius: V,
      ...inputs,
    });
    expect([[...attributes.getRadius.value], props.radiusUnits]).toEqual([[28, 14, 7], 'pixels']);
    expect(notes[0]).toContain(reason);
  });

  test('true metres and "raw" are left as they are', async () => {
    const metres = await layerOf('Scatterplot', dotsWith([900, 5000, 20_000]), {
      getRadius: V,
      radiusUnits: 'meters',
    });
    const raw = await layerOf('Scatterplot', dotsWith([900, 5000]), {
      getRadius: { ...V, scale: 'raw' },
    });
    expect([metres, raw].map(({ attributes }) => attributes.getRadius.value[0])).toEqual([
      20_000, 5000,
    ]);
  });

  test('negative values have the size of their magnitude, and are told apart or warned of', async () => {
    const rows = dotsWith([5, -20, null]);
    const plain = await layerOf('Scatterplot', rows, {
      getRadius: { ...V, scale: 'sqrt', range: [2, 24] },
    });
    expect([...plain.attributes.getRadius.value]).toEqual([24, 12, 2]);
    expect(colorAt(plain, 0)).not.toEqual(colorAt(plain, 1));
    expect(plain.warnings).toEqual(['1 of 3 rows have no "v", and get the least size.']);
    const red = await layerOf('Scatterplot', rows, { getRadius: V, getFillColor: '#ff0000' });
    expect(red.warnings.join()).toContain('negative in 1 row');
  });
});

describe('colours', () => {
  test("every mark has its legend's colour", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.option(fc.nat(30)), { minLength: 2, maxLength: 90 }),
        async (codes) => {
          fc.pre(codes.some((code) => code !== null));
          const rows = codes.map((code, n) => ({
            lng: n,
            lat: 0,
            v: code === null ? null : `k${code}`,
          }));
          const layer = await layerOf('Scatterplot', rows, { getFillColor: V });
          const { entries, missing } = layer.legends[0];
          const named = labelsOf(layer.parts).map(({ text }) => text);
          rows.forEach(({ v }, row) => {
            if (named.includes(v)) return;
            const find = (label) => entries.find((entry) => entry.label === label)?.color;
            expect(colorAt(layer, row)).toEqual(
              hexToColor(find(v ?? '(missing)') ?? find('(other)') ?? missing),
            );
          });
        },
      ),
      { seed: 13, numRuns: 40 },
    ));

  test.each([
    [['bus', 'rail', 'tram'], 'bus'],
    [[-1, 0, 4], -1],
  ])('%j keep their colours through a filter and a grouping', async (values, dropped) => {
    const steps = [
      node('/some', 'FilterOp', { columnName: 'v', condition: 'not equals', value: dropped }),
      node('/groups', 'GroupByOp', { keys: ['v', 'lng', 'lat'] }),
    ];
    const [all, some] = [
      await layerOf('Scatterplot', dotsWith(values), { getFillColor: V }),
      await layerOf('Scatterplot', dotsWith(values), { getFillColor: V }, steps),
    ];
    expect(some.legends[0].entries).toEqual(all.legends[0].entries.slice(1));
  });

  test('numbers that are held as text are not taken for categories without a word', async () => {
    const texts = Array.from({ length: 30 }, (_, n) => String(n * 1.5));
    const { warnings } = await layerOf('Scatterplot', dotsWith(texts), { getFillColor: V });
    expect(warnings).toEqual([expect.stringContaining('holds numbers as text')]);
  });

  test('too many areas for a legend are each named inside itself', async () => {
    const areas = Array.from({ length: 30 }, (_, n) => ({
      v: `area ${n}`,
      geometry: box(n, 0, n + 1, 1),
    }));
    const layer = await layerOf('GeoJson', areas, { getFillColor: V });
    expect(new Set(areas.map((_, row) => String(colorAt(layer, row)))).size).toBe(30);
    expect(labelsOf(layer.parts).map(({ text, position }) => [text, position])).toEqual(
      areas.map(({ v }, n) => [v, [n + 0.5, 0.5]]),
    );
  });
});

describe('places', () => {
  const wkb = writeWkb(point(2.5, 48.5));
  test.each([
    [{ geom: 'POINT (2.5 48.5)' }],
    [{ wkt: 'SRID=4326;POINT Z (2.5 48.5 0)' }],
    [{ shape: wkb }],
    [{ the_geom: Buffer.from(wkb).toString('hex') }],
    [{ geo: JSON.stringify(point(2.5, 48.5)) }],
    [{ Longitude: '2,5', Latitude: `48°30'N` }],
    [{ location: '(48.5, 2.5)' }],
    [{ decimalLongitude: 362.5, decimalLatitude: 48.5, lon: 2.5, lat: 48.5 }],
  ])('%j is found', async (row) => {
    expect((await layerOf('Scatterplot', [row])).bounds).toEqual([2.5, 48.5, 2.5, 48.5]);
  });

  test('of two geometry columns the active one is drawn, also after a join', async () => {
    const frame = python(`
import geopandas, shapely
from graphcell._tables import to_arrow
frame = geopandas.GeoDataFrame({"k": [1]}, geometry=[shapely.Point(2, 47)], crs=4326)
frame["zone"] = geopandas.GeoSeries([shapely.box(1, 46, 3, 48)], crs=4326)
result = to_arrow(frame.set_geometry("zone"), "pandas", 1e9, set())`);
    const { table } = finish(
      joinTables(frame, Table.fromRows([{ k: 1, v: 2 }]), {
        how: 'inner',
        leftKeys: ['k'],
        rightKeys: ['k'],
        suffix: '_right',
      }),
    );
    for (const data of [frame, table])
      expect((await layerOf('GeoJson', data)).bounds).toEqual([1, 46, 3, 48]);
  });

  test('text that is no geometry is counted', async () => {
    const rows = ['POLYGON ((0 0, 2 0, 2 1, 0 0))', 'LINESTRING (0 0, 1 3)', 'POINT (1'].map(
      (wkt) => ({ wkt }),
    );
    const { bounds, warnings } = await layerOf('GeoJson', rows);
    expect([bounds, warnings[0]]).toEqual([[0, 0, 2, 3], expect.stringContaining('1 of 3')]);
  });

  test('longitudes from 0 to 360 come within ±180°, and lines take the short way', async () => {
    const dots = await layerOf('Scatterplot', [
      { lon: 237.5, lat: 37 },
      { lon: 286, lat: 40 },
    ]);
    expect([dots.bounds, dots.attributes.getPosition.value[0]]).toEqual([
      [-122.5, 37, -74, 40],
      -122.5,
    ]);
    expect((await layerOf('GeoJson', shapes(box(250, 0, 260, 5)))).bounds).toEqual([
      -110, 0, -100, 5,
    ]);
    expect((await layerOf('GeoJson', shapes(line(170, 0, -170, 5)))).bounds).toEqual([
      170, 0, 190, 5,
    ]);
    expect((await layerOf('GeoJson', shapes(box(-170, 0, 170, 5)))).bounds).toEqual([
      -170, 0, 170, 5,
    ]);
  });

  test('heights are found, to be laid flat', async () => {
    const raised = await layerOf(
      'Scatterplot',
      shapes({ type: 'Point', coordinates: [1, 2, 1609] }),
    );
    expect([
      heightsOf(raised),
      heightsOf(await layerOf('Scatterplot', shapes(point(1, 2)))),
    ]).toEqual([[1609, 1609], undefined]);
  });
});

describe('framing', () => {
  const random = randomLcg(0.13);
  const city = Array.from({ length: 200 }, () => ({
    lng: -74 + random() / 5,
    lat: 40.6 + random() / 5,
  }));

  test('a few far outliers are left out, and counted', async () => {
    const { parts } = await layerOf('Scatterplot', [
      ...city,
      { lng: 0, lat: 0 },
      { lng: 40.7, lat: -74 },
    ]);
    const [west, south, east, north] = coreOf([parts]);
    expect(Math.max(east - west, north - south)).toBeLessThan(0.21);
    expect(countRows(parts, meets([west - 1e-9, south - 1e-9, east + 1e-9, north + 1e-9]))).toEqual(
      { inside: 200, outside: 2 },
    );
  });

  test('a second cluster, one of a few places, and another layer are no outliers', async () => {
    const other = city.slice(0, 50).map(({ lng, lat }) => ({ lng: lng - 44, lat }));
    for (const rows of [
      [...city, ...other],
      [...city.slice(0, 4), other[0]],
    ]) {
      const { parts } = await layerOf('Scatterplot', rows);
      expect(coreOf([parts])).toEqual(parts.bounds);
    }
    const layers = [await layerOf('Scatterplot', city), await layerOf('Scatterplot', [other[0]])];
    expect(coreOf(layers)[0]).toBe(other[0].lng);
  });
});

test("a density's cells are NumPy's histogram in Web Mercator", () => {
  const random = randomLcg(0.7);
  const [xs, ys, weights] = [
    [160, 60],
    [-20, 90],
    [-5, 10],
  ].map(([from, span]) => Array.from({ length: 3000 }, () => from + random() * span));
  const [counts, means] = python(
    `
import numpy as np
x, y, w = map(np.array, given)
north = lambda y: np.arcsinh(np.tan(np.radians(y)))
cells = lambda w: np.histogram2d(north(y), x, (5, 8), [north(np.array([-10, 60])), (170, 210)], weights=w)[0][::-1].ravel()
result = [cells(None).tolist(), (cells(w) / cells(None)).tolist()]`,
    [xs, ys, weights],
  );
  const grid = new DensityGrid([170, -10, 210, 60], 8, 5, 'MEAN', weights);
  grid.add({ count: 3000, xs: xs.map((x) => (x > 180 ? x - 360 : x)), ys, stride: 1 }, 0, 3000);
  expect([...grid.counts]).toEqual(counts);
  means.forEach((mean, cell) => expect(grid.valueOf(cell)).toBeCloseTo(mean, 9));
});
