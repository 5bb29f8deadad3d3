import { latLngToCell, gridDisk } from 'h3-js';
import { edge, expect, node, test } from './support/index.js';
import { isBlue, isGreen, isRed, mapOf, picturesOf } from './support/maps.js';
import { countPixels } from './support/pixels.js';
import { plainPng, serveTiles } from './support/tiles.js';

const RED = '#ff0000';
const REDS = [
  [255, 0, 0],
  [255, 0, 0],
];
const square = (x, y, side) => [
  [x, y],
  [x + side, y],
  [x + side, y + side],
  [x, y + side],
  [x, y],
];
const rows = [
  { lng: 10, lat: 50, x: 11, y: 51, n: 1, name: 'Ab' },
  { lng: 11, lat: 50.5, x: 10, y: 51, n: 2, name: 'Cd' },
];
const path = [
  { path: square(10, 50, 1), timestamps: [0, 1, 2, 3, 4].map((s) => 1.7e12 + s * 1000) },
];
const polygon = [{ polygon: square(10, 50, 1) }];
const ends = {
  rows,
  getSourcePosition: { columns: ['lng', 'lat'] },
  getTargetPosition: { columns: ['x', 'y'] },
  getWidth: 4,
};
const arc = { ...ends, getSourceColor: RED, getTargetColor: RED };
const cell = latLngToCell(50, 10, 5);
const filled = (name, value) => ({ rows: [{ [name]: value }], getFillColor: RED });
const dots = { rows, getFillColor: RED, getRadius: 10 };
const area = { rows: polygon, getFillColor: RED };

/** Every layer, set to draw in red. */
const everyLayer = (url) => ({
  A5: filled('a5', '1ae2988000000000'),
  Arc: arc,
  Bitmap: { image: 'red.png', bounds: [10, 50, 11, 51] },
  Column: { rows, getFillColor: RED, radius: 9000 },
  Contour: { rows, cellSize: 20_000, contours: [{ threshold: [0.5, 9], color: [255, 0, 0] }] },
  Geohash: filled('geohash', 'u0z'),
  GreatCircle: arc,
  Grid: { rows, colorRange: REDS, cellSize: 20_000 },
  GridCell: { rows, getFillColor: RED, cellSize: 9000 },
  H3Cluster: filled('hexagons', gridDisk(cell, 1)),
  H3Hexagon: filled('h3', cell),
  Heatmap: { rows, colorRange: REDS },
  Hexagon: { rows, colorRange: REDS, radius: 10_000 },
  Icon: { rows, getColor: RED },
  Line: { ...ends, getColor: RED },
  MVT: { data: `${url}/vector/{z}/{x}/{y}`, getFillColor: RED },
  Path: { rows: path, getColor: RED },
  PointCloud: { rows, getColor: RED, pointSize: 10, material: false },
  Polygon: area,
  Quadkey: filled('quadkey', '120203'),
  RasterTile: { data: `${url}/red/{z}/{x}/{y}` },
  S2: filled('s2', '47a3'),
  Scatterplot: dots,
  Scenegraph: { rows, scenegraph: `${url}/model.gltf`, getColor: RED, sizeScale: 9000 },
  ScreenGrid: { rows, colorRange: REDS },
  SimpleMesh: { rows, mesh: 'triangle.obj', getColor: RED, sizeScale: 9000, material: false },
  SolidPolygon: area,
  Terrain: {
    elevationData: `${url}/flat.png`,
    bounds: [10, 50, 11, 51],
    color: RED,
    material: false,
  },
  Text: { rows, getText: { column: 'name' }, getColor: RED, getSize: 40 },
  Tile: { data: `${url}/red/{z}/{x}/{y}` },
  Tile3D: { tilesetUrl: `${url}/tileset.json`, pointSize: 10, getPointColor: RED },
  Trips: { rows: path, getColor: RED, currentTime: 1.7e12 + 3000, trailLength: 9000, getWidth: 4 },
});

let tiles;
test.beforeAll(async () => (tiles = await serveTiles()));
test.afterAll(() => tiles.close());

async function draw(page, notebook, maps, files = {}) {
  const elsewhere = [];
  page.on(
    'request',
    (request) =>
      /^https?:\/\/(?!127\.0\.0\.1)/.test(request.url()) && elsewhere.push(request.url()),
  );
  for (const [name, content] of Object.entries(files)) await notebook.writeFile(name, content);
  await notebook.open([maps.flat()]);
  await notebook.runCell(0);
  const pictures = await picturesOf(notebook, 0, maps.length);
  for (const [name, { text }] of Object.entries(pictures))
    expect.soft(text, name).not.toMatch(/could not|failed|No picture/);
  expect(elsewhere).toEqual([]);
  if (pictures.Hexagon)
    expect.soft(pictures.Hexagon.text).toContain('Colour shows count from 1 to 1');
  return (name, color = isRed) => countPixels(page, pictures[name].png, color);
}

test('every layer draws, and each of many maps does as it scrolls into view', async ({
  page,
  notebook,
}) => {
  const layers = Object.entries(everyLayer(tiles.url));
  const nearby = { viewState: { longitude: 0, latitude: 0, zoom: 15 } };
  const maps = layers.map(([name, inputs]) =>
    mapOf(name, [[`${name}Layer`, inputs]], name === 'Tile3D' ? nearby : {}),
  );
  const count = await draw(page, notebook, maps, {
    'red.png': plainPng([255, 0, 0]),
    'triangle.obj': 'v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n',
  });
  for (const [name] of layers) expect.soft(await count(name), name).toBeGreaterThan(60);

  const views = page.locator('.gc-Map');
  const canvases = page.locator('.gc-MapStage > canvas');
  const redOnScreen = async (at) => countPixels(page, await views.nth(at).screenshot(), isRed);
  for (let at = 0; at < layers.length; at += 4) {
    await views.nth(at).scrollIntoViewIfNeeded();
    await expect(views.nth(at).locator('.gc-MapStage > canvas')).toBeVisible();
    await expect.poll(() => redOnScreen(at)).toBeGreaterThan(60);
    expect(await canvases.count()).toBeLessThan(10);
  }
  await expect(views.first().locator('.gc-MapStage > canvas')).toHaveCount(0);
  await expect(views.first().locator('.gc-MapStage')).toHaveCSS(
    'background-image',
    /^url\("data:image\/png/,
  );

  const canvas = views.nth(28).locator('.gc-MapStage > canvas');
  await canvas.evaluate((lost) => {
    lost.dataset.lost = 'true';
    lost.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext();
  });
  await expect(canvas).not.toHaveAttribute('data-lost');
  await expect.poll(() => redOnScreen(28)).toBeGreaterThan(60);
});

test('geometries, extensions and views draw what they should', async ({ page, notebook }) => {
  const feature = (type, coordinates, tint) => ({
    type: 'Feature',
    geometry: { type, coordinates },
    properties: { tint },
  });
  const features = [
    feature('MultiPolygon', [[square(0, 0, 4), square(1, 1, 2)], [square(5, 0, 2)]], RED),
    feature(
      'LineString',
      [
        [8, 0],
        [8, 4],
      ],
      '#00ff00',
    ),
    feature(
      'MultiPoint',
      [
        [10, 1],
        [10, 3],
      ],
      '#0000ff',
    ),
  ];
  const mixed = {
    rows: { type: 'FeatureCollection', features },
    getFillColor: { column: 'tint' },
    getLineWidth: 4,
    getPointRadius: 10,
    stroked: false,
  };
  const labels = ['東京', 'القاهرة', 'दिल्ली'].map((name, at) => ({
    name,
    lng: at,
    lat: 0,
    tint: [RED, '#00ff00', '#0000ff'][at],
  }));
  const extended = (name, layer, inputs) => mapOf(name, [[...layer, [`${name}Extension`, inputs]]]);
  const [Dots, Area, Path] = [
    ['ScatterplotLayer', dots],
    ['SolidPolygonLayer', area],
    ['PathLayer', { rows: path, getColor: RED }],
  ];
  const flat = [
    'ScatterplotLayer',
    {
      ...dots,
      rows: [
        { lng: 500, lat: 900 },
        { lng: 700, lat: 1000 },
      ],
      coordinateSystem: 'cartesian',
      billboard: true,
    },
  ];
  const viewed = (name, layer, inputs) =>
    mapOf(name, [layer], { basemap: 'world' }, { views: [[`${name}View`, inputs]] });
  const count = await draw(page, notebook, [
    mapOf('mixed', [['GeoJsonLayer', mixed]]),
    [
      ...mapOf(
        'fine',
        [
          [
            'ScatterplotLayer',
            { getFillColor: RED, getRadius: { column: 'r' }, radiusMinPixels: 0 },
          ],
        ],
        {
          viewState: { longitude: 170.000001, latitude: 50, zoom: 20 },
        },
      ),
      // Only the last two of many show. As floats, their longitudes would be one.
      node('/many', 'CodeOp', {
        code: 'return d3.range(-33_000, 2).map((n) => ({ lng: 170 + n * 7e-6, lat: n < 0 ? 0 : 50, r: 5 }))',
      }),
      edge('/many.out.data', '/fine-0.par.data'),
    ],
    mapOf(
      'labels',
      [
        [
          'TextLayer',
          { rows: labels, getText: { column: 'name' }, getColor: { column: 'tint' }, getSize: 30 },
        ],
      ],
      { viewState: { zoom: 6 } },
    ),
    ...Object.entries({ Dots, Area, Path }).map(([name, layer]) => mapOf(name, [layer])),
    extended('Brushing', Dots, {}),
    extended('Clip', Area, { clipBounds: [10, 50, 10.5, 51] }),
    extended(
      'CollisionFilter',
      [
        'ScatterplotLayer',
        {
          ...dots,
          rows: [
            { lng: 0, lat: 0 },
            { lng: 0.1, lat: 0 },
            { lng: 9, lat: 9 },
          ],
        },
      ],
      {},
    ),
    extended('DataFilter', Dots, { getFilterValue: { column: 'n' }, filterRange: [2, 3] }),
    extended('FillStyle', Area, {}),
    extended('PathStyle', Path, { getDashArray: [10, 10] }),
    extended('Mask3D', Area, { targetPosition: [10.5, 50.5, 0], innerRadius: 20_000 }),
    extended('HueSaturation', Area, { hue: 2 / 3 }),
    extended('BrightnessContrast', Area, { brightness: 0.6 }),
    extended('Vibrance', ['SolidPolygonLayer', { ...area, getFillColor: '#a06464' }], {
      amount: 1,
    }),
    mapOf('Terrain', [
      ['TerrainLayer', { elevationData: `${tiles.url}/flat.png`, bounds: [9.8, 49.8, 11.2, 51.2] }],
      [...Dots, ['TerrainExtension', {}]],
    ]),
    mapOf('Mask', [
      [...Area, ['MaskExtension', { maskId: '/Mask-1' }]],
      ['PolygonLayer', { rows: [{ polygon: square(10, 50, 0.5) }] }],
    ]),
    viewed('Globe', Dots, { viewState: { zoom: 0 } }),
    viewed('FirstPerson', Area),
    viewed('Orbit', flat),
    viewed('Orthographic', flat),
    mapOf(
      'pair',
      [Dots],
      { basemap: 'world' },
      {
        views: [
          ['MapView', { width: '50%' }],
          ['MapView', { x: '50%', width: '50%' }],
        ],
      },
    ),
    [
      ...mapOf('json', []),
      node('/spec', 'CodeOp', {
        code: `return ${JSON.stringify({ '@@type': 'PolygonLayer', data: polygon, getPolygon: '@@=polygon', getFillColor: [255, 0, 0] })}`,
      }),
      edge('/spec.out.data', '/json.par.layers'),
    ],
  ]);
  const expectShare = async (name, whole, share) =>
    expect.soft((await count(name)) / (await count(whole)), name).toBeCloseTo(share, 1);
  // The shapes are 4° tall and 152 pixels, and cover 16 − 4 + 4 square degrees.
  expect.soft((await count('mixed')) / 38 ** 2).toBeCloseTo(16, 0);
  for (const name of ['mixed', 'labels'])
    for (const color of [isRed, isGreen, isBlue])
      expect.soft(await count(name, color), name).toBeGreaterThan(100);
  await expectShare('fine', 'Dots', 0.25);
  await expectShare('Brushing', 'Dots', 1);
  await expectShare('Clip', 'Area', 0.5);
  await expectShare('CollisionFilter', 'Dots', 1);
  await expectShare('DataFilter', 'Dots', 0.5);
  await expectShare('Mask', 'Area', 0.25);
  // A degree there is 70.8 km by 111.2 km.
  await expectShare('Mask3D', 'Area', (Math.PI * 20 ** 2) / (70.8 * 111.2));
  await expectShare('BrightnessContrast', 'Area', 0);
  await expectShare('Vibrance', 'Area', 1);
  await expectShare('pair', 'Dots', 2);
  await expectShare('json', 'Area', 1);
  for (const [name, whole] of [
    ['FillStyle', 'Area'],
    ['PathStyle', 'Path'],
  ]) {
    expect.soft(await count(name), name).toBeGreaterThan((await count(whole)) * 0.1);
    expect.soft(await count(name), name).toBeLessThan((await count(whole)) * 0.75);
  }
  expect.soft(await count('HueSaturation', isGreen)).toBe(await count('Area'));
  for (const name of ['Terrain', 'Globe', 'FirstPerson', 'Orbit', 'Orthographic'])
    expect.soft(await count(name), name).toBeGreaterThan(100);
});
