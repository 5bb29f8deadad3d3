import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { notebookJson } from './support/cells.js';
import { edge, expect, node, test } from './support/index.js';
import { mapOf, picturesOf } from './support/maps.js';
import { inScratchFolder, runProgram } from './support/programs.js';

/** Two towns, with more rows between them than the browser may collect. */
const TOWNS = `import duckdb
rows = duckdb.sql("""SELECT i % 2 * 10 + i // 2 % 1260 / 1260 AS lng, i // 2520 / 1260 AS lat,
    ['west', 'east'][i % 2 + 1] AS town FROM range(3175200) AS t(i)""")`;

const from = (name, variable, runOn) => [
  node(`/${name}-in`, 'FromPythonOp', { name: variable, runOn }),
  edge(`/${name}-in.out.data`, `/${name}-0.par.data`),
];
const DOTS = [
  ...mapOf('map', [['ScatterplotLayer', { getFillColor: { column: 'town' } }]]),
  ...from('map', 'rows'),
];

test('too many dots are density until the map is zoomed in, and a box selects in the kernel', async ({
  page,
  notebook,
}) => {
  await notebook.open([
    TOWNS,
    [
      ...DOTS,
      node('/chosen', 'FilterBySelectionOp', { whenEmpty: 'none' }),
      node('/picked', 'ToPythonOp', { name: 'picked' }),
      edge('/map-in.out.data', '/chosen.par.data'),
      edge('/map.out.selection', '/chosen.par.selection'),
      edge('/chosen.out.data', '/picked.par.data'),
    ],
  ]);
  await notebook.runAll();
  const map = page.locator('.gc-Map');
  await map.scrollIntoViewIfNeeded();
  await expect(map).toHaveAttribute('aria-label', /3,175,200 rows.*Too many rows.*rows per cell/);

  const { x, y, width, height } = await map.boundingBox();
  await map.hover();
  await map.getByRole('button', { name: 'Select with a box' }).click();
  await page.mouse.move(x + width / 2, y + 30);
  await page.mouse.down();
  await page.mouse.move(x + width - 2, y + height - 30, { steps: 3 });
  await page.mouse.up();
  await expect
    .poll(() => notebook.python('print(picked.aggregate("town, count(*)", "town").fetchall())'))
    .toContain("[('east', 1587600)]");

  await page.keyboard.press('Escape');
  await page.evaluate(() => {
    const cell = window.panel.model.sharedModel.cells[1];
    const near = '"viewState":{"longitude":10.5,"latitude":0.5,"zoom":14},"height"';
    cell.updateSource(...((at) => [at, at + 8])(cell.source.indexOf('"height"')), near);
  });
  await expect(map).toHaveAttribute('aria-label', /rows in \S+ Colour shows town \(east, west\)/);
  await expect(map.getByRole('button', { name: /of 3,175,200 rows out of sight/ })).toBeVisible();
  await expect(async () => {
    await map.hover({ position: { x: width / 2 + Math.random(), y: height / 2 } });
    await expect(map.locator('.gc-MapTooltip')).toHaveText('lng10.5lat0.5towneast', {
      timeout: 2000,
    });
  }).toPass();
});

test('hexagons, squares and heat look the same from the kernel as from the browser', async ({
  page,
  notebook,
}) => {
  const weight = { column: 'w' };
  const layers = {
    hexagons: ['HexagonLayer', { radius: 9000, getColorWeight: weight, colorAggregation: 'MEAN' }],
    squares: ['GridLayer', { cellSize: 15000 }],
    heat: [
      'HeatmapLayer',
      { getWeight: weight, aggregation: 'MEAN', colorDomain: [0, 4], weightsTextureSize: 256 },
    ],
  };
  const viewState = { longitude: 10, latitude: 50, zoom: 5 };
  await notebook.open([
    `import numpy as np, pandas as pd
rng = np.random.default_rng(1)
# Many light rows at one place would be outweighed in a mean of the cells' means.
few = pd.DataFrame({"lng": [*rng.normal(10, 0.4, 300), *[10] * 300], "lat": [*rng.normal(50, 0.2, 300), *[50] * 300], "w": [4] * 300 + [0.5] * 300})`,
    Object.entries(layers).flatMap(([name, layer]) =>
      ['browser', 'kernel'].flatMap((runOn) => [
        ...mapOf(`${name}-${runOn}`, [layer], { viewState }),
        ...from(`${name}-${runOn}`, 'few', runOn),
      ]),
    ),
  ]);
  await notebook.runAll();
  const pictures = await picturesOf(notebook, 1, 6);
  for (const name of Object.keys(layers)) {
    const [here, there] = ['browser', 'kernel'].map((runOn) => pictures[`${name}-${runOn}`]);
    expect(there.text.replace('kernel', 'browser')).toBe(here.text);
    const [colored, unlike] = await page.evaluate(
      async (pngs) => {
        const [a, b] = await Promise.all(
          pngs.map(async (png) => {
            const image = await createImageBitmap(
              await (await fetch(`data:image/png;base64,${png}`)).blob(),
            );
            const context = new OffscreenCanvas(200, 200).getContext('2d');
            context.drawImage(image, -300, 0);
            return context.getImageData(0, 0, 200, 200).data;
          }),
        );
        const count = (test) => a.filter(test).length;
        return [count((value) => value < 200), count((value, at) => Math.abs(value - b[at]) > 30)];
      },
      [here.png, there.png],
    );
    expect(colored).toBeGreaterThan(2000);
    expect(unlike, name).toBeLessThan(colored / (name === 'heat' ? 12 : 100));
  }
});

test('an exported page keeps the picture of a table that it cannot hold, and says so', () =>
  inScratchFolder(async (folder) => {
    writeFileSync(join(folder, 'in.ipynb'), JSON.stringify(notebookJson([TOWNS, DOTS])));
    const { code, printed } = await runProgram(
      ['graphcell', 'export', 'in.ipynb', '-o', 'out.html'],
      folder,
    );
    const why = '"rows" has 3,175,200 rows, which is too many for a page.';
    expect([code, printed]).toEqual([0, expect.stringContaining(`cell 2 go in. ${why}`)]);
    const html = readFileSync(join(folder, 'out.html'), 'utf8');
    expect(html).toContain(`These are still pictures. ${why}`);
    expect(html).toMatch(/<img [^>]*Too many rows for dots[^>]*rows per cell/);
  }));
