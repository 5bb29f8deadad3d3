import { existsSync, readFileSync } from 'node:fs';
import { Canvas, countPixels, expect, test } from './support/index.js';
import { isGreen, isRed } from './support/maps.js';

const IMPORT = 'graphcell:import-noodles';
/** Noodles.gl's own samples, which are not in the repository. */
const SAMPLES = new URL('../../shared/noodles/projects/', import.meta.url);

const node = (id, type, inputs, x, y) => ({ id, type, position: { x, y }, data: { inputs } });
const edge = (source, from, target, to) => ({
  source,
  sourceHandle: `out.${from}`,
  target,
  targetHandle: `par.${to}`,
});

/** On Noodles' 3840 × 2160 pixels: a dot of radius 120, and a green square that is 400 wide. */
const SQUARE_DEGREES = (400 / (512 * 2 ** 6)) * 360;
const PROJECT = JSON.stringify({
  version: 6,
  apiKeys: { mapbox: 'pk.not-a-real-key' },
  nodes: [
    node('/file', 'FileOp', { url: '@/shapes.json' }, 0, 0),
    node('/tint', 'AccessorOp', { expression: 'd.properties.tint' }, 0, 200),
    node('/shapes', 'GeoJsonLayerOp', { stroked: false }, 350, 0),
    node(
      '/dot',
      'ScatterplotLayerOp',
      { data: [null], getPosition: [-8, 0], getFillColor: '#f00', getRadius: 120 },
      350,
      200,
    ),
    node(
      '/deck',
      'DeckRendererOp',
      { basemap: { mapStyle: '', longitude: 0, latitude: 0, zoom: 6 } },
      700,
      0,
    ),
    node('/out', 'OutOp', {}, 1000, 0),
    node('/odd', '<b>Weather</b>Op', {}, 700, 200),
  ],
  edges: [
    edge('/file', 'data', '/shapes', 'data'),
    edge('/tint', 'accessor', '/shapes', 'getFillColor'),
    edge('/shapes', 'layer', '/deck', 'layers'),
    edge('/dot', 'layer', '/deck', 'layers'),
    edge('/deck', 'vis', '/out', 'vis'),
  ],
});
const feature = (type, coordinates, properties) => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
});
const collection = (features) => JSON.stringify({ type: 'FeatureCollection', features });
const corners = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
  [0, 0],
];
const SHAPES = collection([
  feature('Polygon', [corners.map((corner) => corner.map((side) => side * SQUARE_DEGREES))], {
    tint: '#00ff00',
  }),
]);

/** A glTF model that shows from every side. */
function pyramid(size) {
  const points = [
    [1, 1, 1],
    [1, -1, -1],
    [-1, 1, -1],
    [-1, -1, 1],
  ];
  const faces = [0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2].flatMap((at) => points[at]);
  const bytes = Buffer.from(Float32Array.from(faces, (part) => part * size).buffer);
  const [min, max] = [-size, size].map((end) => [end, end, end]);
  return JSON.stringify({
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: 12, type: 'VEC3', min, max }],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
    buffers: [{ byteLength: bytes.length, uri: `data:;base64,${bytes.toString('base64')}` }],
  });
}

const report = (page) => page.locator('.gc-NoodlesReport');

const run = (notebook) =>
  notebook.cell(1).getByRole('button', { name: 'Run', exact: true }).click();

async function write(notebook, path, content) {
  const folders = path.split('/').slice(0, -1);
  for (let depth = 1; depth <= folders.length; depth++) {
    const folder = [notebook.folder, ...folders.slice(0, depth)].join('/');
    await notebook.page.request.put(`/api/contents/${folder}`, { data: { type: 'directory' } });
  }
  await notebook.writeFile(path, content);
}

async function pictureOf(notebook, cell) {
  const read = async () =>
    (await notebook.cellJson(cell)).outputs.find(({ data }) => data?.['image/png'])?.data;
  await expect.poll(read, { timeout: 120_000 }).toBeDefined();
  const data = await read();
  return { png: data['image/png'], text: [data['text/plain']].flat().join('') };
}

async function dropFile(page, target, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name, { type: 'application/json' }));
      return transfer;
    },
    [name, text],
  );
  await target.dispatchEvent('drop', { dataTransfer });
}

test('a project is imported, drawn at its scale, and exported', async ({ page, notebook }) => {
  await write(notebook, 'trip/noodles.json', PROJECT);
  await write(notebook, 'trip/data/shapes.json', SHAPES);
  await notebook.open(['1'], { kernel: null });
  const cellCount = () => page.evaluate(() => window.panel.model.cells.length);

  await test.step('the import runs nothing, and reports', async () => {
    await notebook.command(IMPORT, { path: `${notebook.folder}/trip/noodles.json` });
    await expect(report(page).locator('[data-kind=problems] li')).toHaveText([
      /API keys \("mapbox"\) were left out/,
      /^\/odd <b>Weather<\/b>Op is not a known operator/,
    ]);
    await notebook.waitForState('/out', 'idle');
    const saved = await notebook.save();
    expect(JSON.stringify(saved)).not.toContain('not-a-real-key');
    expect(saved.cells[1].metadata.graphcell.nodes['/out']).toEqual({ x: 1000, y: 0 });
    await report(page).getByRole('button', { name: 'Close' }).click();
  });

  await test.step('sizes in pixels and in degrees both shrink to a quarter', async () => {
    await run(notebook);
    const { png } = await pictureOf(notebook, 1);
    expect((await countPixels(page, png, isRed)) / (Math.PI * 30 ** 2)).toBeCloseTo(1, 1);
    expect((await countPixels(page, png, isGreen)) / 100 ** 2).toBeCloseTo(1, 1);
  });

  await test.step("a pan saves the zoom in the project's terms", async () => {
    const map = page.locator('.gc-MapStage > canvas');
    await map.scrollIntoViewIfNeeded();
    await map.focus();
    await page.keyboard.press('ArrowLeft');
    await expect.poll(() => notebook.source(1)).toContain('"bounds"');
    expect(await notebook.source(1)).toContain('"zoom":6,');
  });

  await test.step('an export comes back as the same graph, from the file browser', async () => {
    await notebook.start('graphcell:export-noodles');
    await page.getByRole('button', { name: 'Export', exact: true }).click();
    await expect(report(page)).toContainText('Operators that Noodles.gl lacks: <b>Weather</b>Op.');
    await notebook.command('filebrowser:go-to-path', { path: notebook.folder });
    await page
      .locator('.jp-DirListing-item', { hasText: 'noodles.json' })
      .click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Import Noodles.gl Project' }).click();
    await expect.poll(cellCount).toBe(3);
    expect(await notebook.source(2)).toBe(await notebook.source(1));
  });

  await test.step('drops: on a notebook, and on an empty graph, which must not run it', async () => {
    await notebook.open(['1'], { kernel: null });
    await notebook.command('filebrowser:go-to-path', { path: notebook.folder });
    const item = page.locator('.jp-DirListing-itemText', { hasText: 'noodles.json' });
    await new Canvas(notebook, 0).drag(item, notebook.cell(0).locator('.jp-InputPrompt'));
    await expect.poll(cellCount).toBe(2);
    await dropFile(page, notebook.cell(0), 'trip.json', PROJECT);
    await expect.poll(cellCount).toBe(3);
    await notebook.command('graphcell:insert');
    await dropFile(page, notebook.cell(3).locator('.gc-Stage'), 'trip.json', PROJECT);
    await expect(notebook.cell(3).locator('.gc-NoodlesReport')).toContainText(
      '"@/shapes.json" is missing',
    );
    await notebook.waitForState('/tint', 'idle', 3);
    await dropFile(page, notebook.cell(3).locator('.gc-Stage'), 'shapes.json', SHAPES);
    await expect.poll(() => notebook.source(3)).toContain('"url":"shapes.json"');
    expect(await cellCount()).toBe(4);
  });

  await test.step('what is no project is refused; with no notebook, one is made', async () => {
    await notebook.close();
    await notebook.command(IMPORT, { path: `${notebook.folder}/shapes.json` });
    await expect(page.locator('.jp-Dialog')).toContainText('It is not a Noodles.gl project');
    await page.locator('.jp-Dialog').getByRole('button', { name: 'Close' }).click();
    await notebook.command(IMPORT, { path: `${notebook.folder}/trip` });
    await notebook.waitForState('/out', 'idle');
    await expect(page.locator('.jp-Notebook .jp-Cell')).toHaveCount(1);
    const path = await page.evaluate(async () => {
      window.panel = window.jupyterapp.shell.currentWidget;
      await window.panel.sessionContext.ready;
      return window.panel.context.path;
    });
    expect(path).toMatch(/trip\/Untitled\.ipynb$/);
  });
});

test("Noodles.gl's samples draw", async ({ page, notebook }) => {
  test.skip(!existsSync(SAMPLES), 'The samples are not beside the checkout.');
  const sample = (path) => readFileSync(new URL(path, SAMPLES));
  const model = pyramid(15);
  const steps = Array.from({ length: 60 }, (_, at) => [Math.sin(at * 7), Math.cos(at * 3), at]);
  const csv = (head, row) => [head, ...steps.map((step) => row(...step).join())].join('\n');
  const racks = steps.map(([u, v, at]) => ({
    COORDINATES: [-122.42 + u / 20, 37.76 + v / 30],
    SPACES: at,
  }));

  await page.route(
    ({ hostname }) => hostname !== '127.0.0.1',
    (route) => {
      const url = route.request().url();
      const paint = { 'background-color': url.includes('dark') ? '#181818' : '#f0f0f0' };
      const headers = { 'Access-Control-Allow-Origin': '*' };
      if (url.endsWith('style.json')) {
        const layers = [{ id: 'ground', type: 'background', paint }];
        return route.fulfill({ headers, json: { version: 8, sources: {}, layers } });
      }
      if (url.endsWith('sf-bike-parking.json')) return route.fulfill({ headers, json: racks });
      return url.endsWith('.glb') ? route.fulfill({ headers, body: model }) : route.abort();
    },
  );
  const isColorful = (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 50;
  const cases = {
    'us-county-unemployment': {
      files: { 'data.geojson': sample('us-county-unemployment/data.geojson') },
      isDrawn: (r, g, b) => r > 230 && g > 210 && b < 110,
    },
    'california-earthquakes': {
      files: {
        'data.csv': csv('Longitude,Latitude,Magnitude', (u, v, at) => [
          -120 + 3 * u,
          37 + 4 * v,
          1 + at / 15,
        ]),
      },
    },
    'nyc-taxis': {
      files: {
        'data.csv': csv(
          'pickup_longitude,pickup_latitude,dropoff_longitude,dropoff_latitude',
          (u, v) => [-73.98 + u / 20, 40.74 + v / 20, -73.9 + v / 20, 40.7 + u / 30],
        ),
      },
    },
    'aggregation-example': {},
    'table-editor-demo': {},
    orbit: { isDrawn: (r, g, b) => Math.min(r, g, b) > 240 },
    'plane-roll': { files: { '../plane-roll.glb': model } },
  };

  for (const [name, { files = {}, isDrawn = isColorful }] of Object.entries(cases)) {
    await test.step(name, async () => {
      await write(notebook, `${name}/noodles.json`, sample(`${name}/noodles.json`));
      for (const [file, content] of Object.entries(files))
        await notebook.writeFile(`${name}/${file}`, content);
      await notebook.open(['1'], { kernel: null });
      await notebook.command(IMPORT, { path: `${notebook.folder}/${name}/noodles.json` });
      await run(notebook);
      await notebook.waitForState('/out');
      const { png, text } = await pictureOf(notebook, 1);
      expect.soft(text).not.toMatch(/could not/);
      expect.soft(await countPixels(page, png, isDrawn)).toBeGreaterThan(200);
    });
  }
});
