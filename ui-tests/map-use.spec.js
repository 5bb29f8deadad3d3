import { readFileSync } from 'node:fs';
import { edge, expect, graphSource, node, test } from './support/index.js';
import { runExampleBothWays } from './support/programs.js';
import { isBlue, isRed, mapOf, picturesOf } from './support/maps.js';
import { countPixels } from './support/pixels.js';
import { serveTiles } from './support/tiles.js';

const toPython = (name, from) => [
  node(`/${name}`, 'ToPythonOp', { name }),
  edge(from, `/${name}.par.data`),
];

test('selections and the viewport reach Python, and a pydeck layer shares the map', async ({
  page,
  notebook,
}) => {
  await notebook.open([
    `import pandas as pd, pydeck
places = pd.DataFrame({"name": ["<b>a</b>", "b", "c"], "lng": [-10, 0, 10], "lat": [0, 0, 0]})
extra = pydeck.Layer("ScatterplotLayer", pd.DataFrame({"x": [0], "y": [2], "t": ["@@=("]}), get_position=["x", "y"], get_radius=6e4, get_fill_color=[255, 0, 0])`,
    [
      node('/places', 'FromPythonOp', { name: 'places' }),
      node('/extra', 'FromPythonOp', { name: 'extra' }),
      edge('/extra.out.data', '/map.par.layers'),
      // At this zoom a degree is 16 pixels.
      ...mapOf('map', [['ScatterplotLayer', { getFillColor: '#0000ff', getRadius: 10 }]], {
        viewState: { longitude: 0, latitude: 0, zoom: Math.log2((16 * 360) / 512) },
      }),
      node('/chosen', 'FilterBySelectionOp', { whenEmpty: 'none' }),
      node('/visible', 'FilterByViewportOp'),
      ...['map-0', 'chosen', 'visible'].map((name) =>
        edge('/places.out.data', `/${name}.par.data`),
      ),
      edge('/map.out.selection', '/chosen.par.selection'),
      edge('/map.out.viewState', '/visible.par.viewState'),
      ...toPython('picked', '/chosen.out.data'),
      ...toPython('seen', '/visible.out.data'),
      ...toPython('image', '/map.out.vis'),
    ],
  ]);
  await notebook.runAll();
  const map = page.locator('.gc-Map');
  await map.scrollIntoViewIfNeeded();
  await expect
    .poll(async () => countPixels(page, await map.screenshot(), isBlue))
    .toBeGreaterThan(800);
  const image = await notebook.python(
    'import base64; print(base64.b64encode(image.data).decode())',
  );
  for (const color of [isRed, isBlue])
    expect(await countPixels(page, image, color)).toBeGreaterThan(150);

  const { x, y, width, height } = await map.boundingBox();
  const at = (lng, lat) => [x + width / 2 + 16 * lng, y + height / 2 - 16 * lat];
  const drag = async (first, ...rest) => {
    await page.mouse.move(...at(...first));
    await page.mouse.down();
    for (const point of rest) await page.mouse.move(...at(...point), { steps: 3 });
    await page.mouse.up();
  };
  const press = (name) => map.getByRole('button', { name }).click();
  const expectRows = (name, longitudes) =>
    expect.poll(() => notebook.evaluate(`${name}.lng.tolist()`)).toEqual(longitudes);

  await page.mouse.move(...at(-10, 0));
  await expect(map.locator('.gc-MapTooltip')).toContainText('<b>a</b>');
  const isCut = (parts) => parts.some((part) => part.scrollWidth > part.clientWidth);
  expect(await map.locator('.gc-MapTooltip > *').evaluateAll(isCut)).toBe(false);
  await page.mouse.click(...at(-10, 0));
  await expectRows('picked', [-10]);
  await press('Clear the selection');
  await expectRows('picked', []);
  await press('Select with a box');
  await drag([-3, -3], [13, 3]);
  await expectRows('picked', [0, 10]);
  await page.keyboard.press('Escape');
  await expectRows('picked', []);
  await press('Select with a lasso');
  await drag([-13, -5], [-13, 2], [-6, 2], [-6, -3], [6, -3], [6, 2], [13, 2], [13, -5]);
  await expectRows('picked', [-10, 10]);

  await expectRows('seen', [-10, 0, 10]);
  await drag([0, -4], [1, -4], [width / 32 - 5, -4]);
  await expectRows('seen', [-10, 0]);
  await notebook.save();
  await notebook.reopen();
  await notebook.runAll();
  await expectRows('picked', [-10, 10]);
  await expectRows('seen', [-10, 0]);
  await map.hover();
  await press('Fit the map to its data');
  await expectRows('seen', [-10, 0, 10]);
});

test('basemaps draw with their credit, and the built-in one stands in for those that fail', async ({
  page,
  notebook,
}) => {
  const { url, requests, close } = await serveTiles();
  const dots = [
    ['ScatterplotLayer', { rows: [{ lng: 10, lat: 50 }], getFillColor: '#0000ff', getRadius: 10 }],
  ];
  const widgets = [
    ['Zoom', {}],
    ['Compass', {}],
    ['Scale', {}],
    ['Fullscreen', { placement: 'top-right' }],
    ['Screenshot', { placement: 'top-right' }],
    ['Fps', { placement: 'bottom-right' }],
    ['Legend', { label: 'Depth', maxValue: 9 }],
    ['BitmapOverlay', { image: `${url}/red.png`, placement: 'fill', height: 20, offsetX: 60 }],
  ];
  const maps = [
    mapOf('style', dots, { basemap: `${url}/style.json` }),
    mapOf(
      'tiles',
      dots,
      {},
      {
        basemap: [
          ['TileBasemap', { url: `${url}/red/{z}/{x}/{y}`, attribution: '<i>Red</i> Cross' }],
        ],
      },
    ),
    mapOf('noStyle', dots, { basemap: `${url}/gone.json` }),
    mapOf('noSource', dots, { basemap: `${url}/hollow.json` }),
    mapOf('noTiles', dots, { basemap: `${url}/gone/{z}/{x}/{y}` }),
    mapOf(
      'widgets',
      dots,
      { basemap: 'world' },
      { widgets: widgets.map(([type, inputs]) => [`${type}Widget`, inputs]) },
    ),
  ];
  try {
    await notebook.open([maps.flat()]);
    await notebook.setSetting('graphcell:maps', 'mapKeys', { [new URL(url).host]: 'open-sesame' });
    await notebook.runCell(0);
    const pictures = await picturesOf(notebook, 0, maps.length);
    const count = (name, color) => countPixels(page, pictures[name].png, color);
    for (const name of Object.keys(pictures))
      expect.soft(await count(name, isBlue), name).toBeGreaterThan(250);
    for (const name of ['style', 'tiles'])
      expect.soft(await count(name, isRed), name).toBeGreaterThan(20_000);
    for (const name of ['noStyle', 'noSource', 'noTiles']) {
      expect.soft(pictures[name].text).toContain('could not be loaded');
      expect
        .soft(await count(name, (r, g, b) => r === 250 && g === 250 && b === 248), name)
        .toBeGreaterThan(20_000);
    }
    expect(requests).toContainEqual(expect.stringContaining('?key=open-sesame'));
    expect(JSON.stringify(await notebook.save())).not.toContain('open-sesame');

    const views = page.locator('.gc-Map');
    for (const [index, name] of ['Square Survey', '<i>Red</i> Cross'].entries()) {
      await views.nth(index).scrollIntoViewIfNeeded();
      await expect(views.nth(index).getByRole('img', { name, exact: true })).toBeVisible();
    }
    const last = views.last();
    await last.scrollIntoViewIfNeeded();
    await expect(last.locator('.deck-widget')).toHaveCount(6);
    await expect(last.getByRole('img', { name: 'Depth from 0 to 9' })).toBeVisible();
    await last.locator('.deck-widget-zoom-in').click();
    await expect.poll(() => notebook.source(0)).toContain('"zoom":6');
    const downloading = page.waitForEvent('download');
    await last.locator('.deck-widget-camera').click();
    expect(await countPixels(page, readFileSync(await (await downloading).path()), isRed)).toBe(
      400,
    );
  } finally {
    close();
  }
});

test('without WebGL a map says why', async ({ page, notebook }) => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...options) {
      return kind.startsWith('webgl') ? null : getContext.call(this, kind, ...options);
    };
  });
  await notebook.open([mapOf('map', [])]);
  await notebook.runCell(0);
  await expect(page.locator('.gc-MapMessage')).toContainText('Maps need WebGL 2');
  expect((await picturesOf(notebook, 0, 1)).map.text).toContain('Maps need WebGL 2');
});

test('the county example shades every county, and a click gives its row', async ({
  page,
  notebook,
}) => {
  await notebook.openExample('counties');
  await runExampleBothWays(notebook, 'counties');
  const { out } = await picturesOf(notebook, 2, 1);
  expect(out.text).toContain(
    `${(await notebook.evaluate('len(counties)')).toLocaleString('en-US')} rows in /shading`,
  );
  expect(await countPixels(page, out.png, (r, g, b) => b - r > 25)).toBeGreaterThan(100_000);
  const map = page.locator('.gc-Map');
  await expect(async () => {
    await map.hover();
    await expect(map.locator('.gc-MapTooltip')).toContainText('unemployment', { timeout: 5000 });
  }).toPass();
  await map.click();
  // The middle of the map is in Kansas, whose counties' codes start with 20.
  await expect.poll(() => notebook.evaluate('(selected.id // 1000).tolist()')).toEqual([20]);
});

test('shapes that are drawn in batches keep their rows, and follow a change', async ({
  page,
  notebook,
}) => {
  const discs = (tints) => [
    ...mapOf('map', [['PolygonLayer', { getFillColor: { column: 'tint' }, stroked: false }]], {
      viewState: { longitude: 0, latitude: 0, zoom: 5 },
    }),
    // Each is long enough for a batch of its own, and the last lies in the middle.
    node('/discs', 'CodeOp', {
      code: `const turns = d3.range(0, 2 * Math.PI, 2e-4)
return ${JSON.stringify(tints)}.map((tint, n, all) => ({
  tint, polygon: turns.map((t) => [3 * (all.length - 1 - n) + Math.cos(t), Math.sin(t)]),
}))`,
    }),
    edge('/discs.out.data', '/map-0.par.data'),
  ];
  const discsOf = async (color) => {
    const { map } = await picturesOf(notebook, 0, 1);
    // At zoom 5 a degree is 45.5 pixels.
    return Math.round((await countPixels(page, map.png, color)) / (Math.PI * 45.5 ** 2));
  };
  const counts = () => Promise.all([isRed, isBlue].map(discsOf));
  await notebook.open([discs(['#ff0000', '#ff0000', '#0000ff'])]);
  await notebook.runCell(0);
  expect(await counts()).toEqual([2, 1]);
  const map = page.locator('.gc-Map');
  await expect(async () => {
    await map.hover();
    await expect(map.locator('.gc-MapTooltip')).toContainText('#0000ff', { timeout: 3000 });
  }).toPass();
  await notebook.setSource(0, graphSource(discs(['#0000ff', '#0000ff'])));
  await expect.poll(counts).toEqual([0, 2]);
});
