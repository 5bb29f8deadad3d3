import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { pickArea } from '.';
import { python } from '../../table/testing/python';
import { northing } from '../layers/framing';
import { selectRows } from '../selection';
import { edges, runNode } from '../testing/run-node';
import { box, shapes } from '../testing/shapes';
import { SHRINK, Warp } from './warp';

/** A stand-in's place in the plane, in radii of the Earth. */
const inPlane = ([x, y]) => [x, northing(y)].map((degrees) => (degrees * Math.PI) / 180 / SHRINK);
const areaOf = (ring) =>
  Math.abs(
    ring
      .map(inPlane)
      .reduce((sum, [x, y], at, all) => sum + all.at(at - 1)[0] * y - x * all.at(at - 1)[1], 0),
  ) / 2;
const sceneOf = async (type, inputs, map) =>
  (await runNode('DeckRendererOp', { layers: edges((await runNode(type, inputs)).layer), ...map }))
    .vis;

test.each([
  [new Warp('equal-earth', [150, 0]), '+proj=eqearth +lon_0=150'],
  [new Warp('equal-area', [10, 52]), '+proj=laea +lon_0=10 +lat_0=52'],
  [new Warp('polar', [0, 90]), '+proj=laea +lat_0=90'],
  [new Warp('albers-usa'), '+proj=aea +lon_0=-96 +lat_0=38.7 +lat_1=29.5 +lat_2=45.5'],
])('places are where PROJ puts them (%#)', (warp, definition) => {
  const places = [
    [-122.4, 37.8],
    [-74, 40.7],
    [-80.2, 25.8],
  ];
  const expected = python(
    `import pyproj\nresult = [pyproj.Proj('${definition} +R=1')(*place) for place in given]`,
    places,
  );
  places.forEach((place, at) => {
    const standIn = warp.point(...place);
    inPlane(standIn).forEach((value, axis) => expect(value).toBeCloseTo(expected[at][axis], 7));
    warp.invert(standIn).forEach((value, axis) => expect(value).toBeCloseTo(place[axis], 6));
  });
});

test("a shape keeps its area, whichever way it runs and wherever the map's edge cuts it", () => {
  const warps = [
    new Warp('equal-earth'),
    new Warp('equal-earth', [150, 0]),
    new Warp('polar', [0, 90]),
  ];
  const whole = (min, max) => fc.integer({ min, max });
  fc.assert(
    fc.property(
      fc.constantFrom(...warps),
      whole(-180, 179),
      whole(-50, 60),
      whole(2, 200),
      whole(2, 30),
      fc.boolean(),
      (warp, west, south, width, height, isReversed) => {
        const [ring] = box(west, south, west + width, south + height).coordinates;
        const pieces = warp.polygon([isReversed ? ring.toReversed() : ring]);
        const sine = (degrees) => Math.sin((degrees * Math.PI) / 180);
        const onSphere = ((width * Math.PI) / 180) * (sine(south + height) - sine(south));
        expect(pieces.reduce((sum, [outer]) => sum + areaOf(outer), 0) / onSphere).toBeCloseTo(
          1,
          1,
        );
      },
    ),
    { seed: 13, numRuns: 150 },
  );
});

const TOWNS = [
  { name: 'Denver', lng: -105, lat: 39.7 },
  { name: 'Paris', lng: 2.35, lat: 48.9 },
  { name: 'Anchorage', lng: -149.9, lat: 61.2 },
  { name: 'Honolulu', lng: -157.9, lat: 21.3 },
  { name: 'San Juan', lng: -66.1, lat: 18.5 },
];

test('Albers USA has insets, and rows elsewhere leave with their colours', async () => {
  const inputs = { data: TOWNS, getFillColor: { column: 'name' } };
  const [plain, { layers }] = [
    await sceneOf('ScatterplotLayerOp', inputs),
    await sceneOf('ScatterplotLayerOp', inputs, { projection: 'albers-usa' }),
  ];
  const colors = ({ parts }) => [...new Uint32Array(parts.attributes.getFillColor.value.buffer)];
  expect(layers[0].parts.table.column('name').values()).toEqual([
    'Denver',
    'Anchorage',
    'Honolulu',
    'San Juan',
  ]);
  expect(colors(layers[0])).toEqual(colors(plain.layers[0]).toSpliced(1, 1));
});

test.each(['equal-earth', 'polar', 'equal-area', 'albers-usa'])(
  'a box drawn on %s selects the rows that it shows',
  async (projection) => {
    const { layers, options } = await sceneOf(
      'ScatterplotLayerOp',
      { data: TOWNS },
      { projection },
    );
    const { table, attributes } = layers[0].parts;
    const { value } = attributes.getPosition;
    const whole = fc.integer({ min: -300, max: 300 }).map((n) => n / 30 + 0.013);
    await fc.assert(
      fc.asyncProperty(whole, whole, whole, whole, async (left, bottom, right, top) => {
        fc.pre(left !== right && bottom !== top);
        const selection = await pickArea(
          layers[0],
          [
            [left, bottom],
            [right, bottom],
            [right, top],
            [left, top],
          ],
          options.warp,
        );
        const isBetween = (one, a, b) => (one - a) * (one - b) < 0;
        const shown = table
          .rows()
          .flatMap((_, row) =>
            isBetween(value[row * 3], left, right) && isBetween(value[row * 3 + 1], bottom, top)
              ? row
              : [],
          );
        expect([...(await selectRows(table, selection))]).toEqual(shown);
      }),
      { seed: 13, numRuns: 60 },
    );
  },
);

test('what cannot be projected is refused, with the way out', async () => {
  const map = { projection: 'equal-earth', basemap: 'openstreetmap' };
  await expect(sceneOf('GeoJsonLayerOp', { data: shapes(box(0, 0, 1, 1)) }, map)).rejects.toThrow(
    /Mercator tiles.*set "projection" to mercator/,
  );
});
