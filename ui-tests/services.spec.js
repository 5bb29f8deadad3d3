// Each service is a mock: on loopback, or answered in the page before any request leaves it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { edge, expect, node, notebookJson, test } from './support/index.js';
import { mapOf, picturesOf } from './support/maps.js';
import { inScratchFolder, runProgram } from './support/programs.js';
import { plainPng, serveTiles } from './support/tiles.js';

const NEARBY = { viewState: { longitude: 0, latitude: 0, zoom: 15 } };
const OPEN = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Allow-Headers': '*, Authorization',
};

/** Answers for some hosts, and gives the requests that they got. */
async function mock(page, hosts, answer) {
  const requests = [];
  await page.route(hosts, (route) => {
    requests.push(route.request());
    return route.fulfill({ headers: OPEN, ...answer });
  });
  return requests;
}
const mockOsm = (page) =>
  mock(page, /tile\.openstreetmap\.org/, { contentType: 'image/png', body: plainPng([255, 0, 0]) });

test('3D tiles are credited, and each key goes to its own service', async ({ notebook, page }) => {
  const tiles = await serveTiles();
  const { host } = new URL(tiles.url);
  const tileset = (name, provider, tilesetUrl) =>
    mapOf(name, [['Tile3DLayer', { provider, tilesetUrl }]], NEARBY);
  try {
    await notebook.open([
      [
        ...tileset('google', 'Google', `${tiles.url}/city.json`),
        ...tileset('ion', 'Cesium', 'https://assets.ion.cesium.com/7/tileset.json'),
        ...tileset('own', 'Cesium', `${tiles.url}/tileset.json`),
        ...mapOf('osm', [], { ...NEARBY, basemap: 'openstreetmap' }),
      ],
    ]);
    const attributions = [{ html: '<a href="#">Ion Survey</a>' }];
    const asset = {
      type: '3DTILES',
      url: 'https://assets.ion.cesium.com/7/tileset.json',
      accessToken: 'pass',
      attributions,
    };
    const toIon = await mock(page, /api\.cesium\.com/, { json: asset });
    const tilesetJson = await (await fetch(`${tiles.url}/tileset.json`)).json();
    await mock(page, /cesium\.com\/7\/tileset/, { json: tilesetJson });
    await mock(page, /cesium\.com\/7\/cloud/, {
      body: Buffer.from(await (await fetch(`${tiles.url}/cloud.pnts`)).arrayBuffer()),
    });
    const toOsm = await mockOsm(page);
    await notebook.setSetting('graphcell:maps', 'mapKeys', {
      [host]: 'mine',
      'api.cesium.com': 'ion',
    });
    await notebook.runCell(0);
    const pictures = await picturesOf(notebook, 0, 4);
    for (const { text } of Object.values(pictures)) expect(text).not.toContain('could not');
    const credits = (index) => page.locator('.gc-Map').nth(index).locator('.gc-MapCaption');
    await expect(credits(0)).toHaveAttribute(
      'aria-label',
      'Google Maps | Air Survey | Sea <b>Survey',
    );
    await expect(credits(1)).toHaveAttribute('aria-label', 'Ion Survey');
    const header = (requests, name) => [
      ...new Set(requests.map((request) => request.headers()[name])),
    ];
    expect([
      [...new Set(tiles.keyed)],
      header(toIon, 'authorization'),
      header(toOsm, 'referer'),
    ]).toEqual([[host], ['Bearer ion'], [new URL('/', page.url()).href]]);
  } finally {
    tiles.close();
  }
});

test("a page opened from disk asks nothing of OpenStreetMap's tiles", ({ browser }) =>
  inScratchFolder(async (folder) => {
    // The export runs its graph, which must ask for no tiles there either.
    const basemap = { $expr: 'location.protocol === "file:" ? "openstreetmap" : "none"' };
    writeFileSync(
      join(folder, 'in.ipynb'),
      JSON.stringify(notebookJson([mapOf('osm', [], { basemap })])),
    );
    const { code, printed } = await runProgram(
      'graphcell export in.ipynb -o page.html'.split(' '),
      folder,
    );
    expect(code, printed).toBe(0);
    const page = await browser.newPage();
    const requests = await mockOsm(page);
    await page.goto(pathToFileURL(join(folder, 'page.html')).href);
    await expect(page.locator('[data-live]')).toContainText('Open this one from a web server');
    expect(requests).toEqual([]);
    await page.close();
  }));

test('a new Geocoder has its service chosen, and an old one links the policy', async ({
  notebook,
  page,
}) => {
  const answers = { found: [['Lima', [{ lng: -77, lat: -12, name: 'Lima' }]]] };
  const old = [node('/old', 'GeocoderOp', { query: 'Lima', answers }), node('/out', 'OutOp')];
  await notebook.open([[...old, edge('/old.out.data', '/out.par.vis')]], { kernel: null });
  await page.getByRole('button', { name: 'Run', exact: true }).click();
  await expect(page.locator('.gc-Warning a')).toHaveAttribute('href', /policies\/nominatim/);
  await notebook.command('graphcell:add-node');
  await page.keyboard.type('geocoder');
  await page.keyboard.press('Enter');
  await expect(notebook.node('/geocoder')).toContainText('Choose a "Service"');
});
