import { edge, expect, node, test } from './support/index.js';
import { isBlue, mapOf, picturesOf } from './support/maps.js';
import { countPixels } from './support/pixels.js';

const TOWNS = `import pandas as pd
towns = pd.DataFrame({"name": [f"stop {n}" for n in range(21)], "share": [n / 40 for n in range(21)],
    "lng": [-118.3 + n % 5 / 50 for n in range(20)] + [0], "lat": [34 + n // 5 / 50 for n in range(20)] + [0]})
states = pd.DataFrame({"name": ["Denver", "Anchorage", "Miami"], "lng": [-105, -150, -80.2], "lat": [39.7, 61.2, 25.8]})`;

const from = (name) => [
  node('/rows', 'FromPythonOp', { name }),
  edge('/rows.out.data', '/map-0.par.data'),
];

test('a map says what is out of sight, folds its legend, offers streets, and saves one picture', async ({
  page,
  notebook,
}) => {
  const dots = {
    getFillColor: { column: 'share' },
    getRadius: 9,
    tooltip: [{ column: 'share', format: '.1%' }],
  };
  await notebook.open([
    TOWNS,
    [
      ...from('towns'),
      ...mapOf('map', [['ScatterplotLayer', dots]], { basemap: 'world', height: 300 }),
    ],
  ]);
  await notebook.runAll();
  const map = page.locator('.gc-Map');
  const button = (name) => map.getByRole('button', { name });
  const { map: first } = await picturesOf(notebook, 1, 1);
  expect(first.text).toContain('1 of 21 rows out of sight');
  await map.scrollIntoViewIfNeeded();

  await button('Fold the legend away').click();
  await expect(map.locator('.gc-MapLegend')).toHaveCount(0);
  await button('Show the legend').click();
  await expect(map.locator('.gc-MapLegend')).toBeVisible();

  // The third of five columns of dots runs down the middle, and the top row is at the edge of the padding.
  const { x, y, width } = await map.boundingBox();
  await page.mouse.move(x + width / 2, y + 24);
  await expect(map.locator('.gc-MapTooltip')).toHaveText('share42.5%');

  await notebook.setTheme('Dark');
  await page.setViewportSize({ width: 1000, height: 900 });
  await notebook.runAll();
  await notebook.save();
  expect((await picturesOf(notebook, 1, 1)).map.png).toEqual(first.png);

  await button('Show streets').click();
  await expect.poll(() => notebook.source(1)).toContain('"basemap":"plain"');
  await button(/1 of 21 rows out of sight/).click();
  await expect(button(/out of sight/)).toHaveCount(0);
  await expect.poll(() => notebook.source(1)).toMatch(/"zoom":[0-3]\b/);
  await notebook.save();
  expect((await picturesOf(notebook, 1, 1)).map.text).not.toContain('out of sight');
});

test('a projected map has tooltips and selections, and saves its camera in true degrees', async ({
  page,
  notebook,
}) => {
  const dots = [['ScatterplotLayer', { getFillColor: '#0000ff', getRadius: 8 }]];
  const viewState = { longitude: -105, latitude: 39.7, zoom: 2 };
  await notebook.open([
    TOWNS,
    [
      ...from('states'),
      ...mapOf('map', dots, { projection: 'albers-usa', basemap: 'world', height: 300, viewState }),
      node('/chosen', 'FilterBySelectionOp', { whenEmpty: 'none' }),
      node('/picked', 'ToPythonOp', { name: 'picked' }),
      edge('/rows.out.data', '/chosen.par.data'),
      edge('/map.out.selection', '/chosen.par.selection'),
      edge('/chosen.out.data', '/picked.par.data'),
    ],
  ]);
  await notebook.runAll();
  const map = page.locator('.gc-Map');
  await map.scrollIntoViewIfNeeded();
  await expect
    .poll(async () => countPixels(page, await map.screenshot(), isBlue))
    .toBeGreaterThan(500);
  const { x, y, width, height } = await map.boundingBox();
  const at = (across, down) => [x + width / 2 + across, y + height / 2 + down];
  const drag = async (start, end) => {
    await page.mouse.move(...at(...start));
    await page.mouse.down();
    await page.mouse.move(...at(...end), { steps: 4 });
    await page.mouse.up();
  };
  await page.mouse.move(...at(0, 0));
  await expect(map.locator('.gc-MapTooltip')).toContainText('Denver');
  await map.getByRole('button', { name: 'Select with a box' }).click();
  await drag([-20, -20], [20, 20]);
  await expect.poll(() => notebook.evaluate('picked.name.tolist()')).toEqual(['Denver']);
  await drag([60, -40], [0, -40]);
  await expect
    .poll(async () => Number(/"longitude":(-?[\d.]+)/.exec(await notebook.source(1))[1]))
    .toBeGreaterThan(-100);
  expect(await notebook.source(1)).toMatch(/"latitude":[34]\d[.,].*"zoom":2\b/);
});

test('a setting gives new maps streets', async ({ page, notebook }) => {
  await notebook.open([TOWNS]);
  await notebook.setSetting('graphcell:maps', 'streetsForNewMaps', true);
  await notebook.runAll();
  await notebook.select(0);
  await notebook.command('graphcell:insert');
  await page.getByRole('button', { name: /^towns/ }).click();
  await page.locator('.gc-Start').getByRole('button', { name: 'Map' }).click();
  await expect.poll(() => notebook.source(1)).toContain('"basemap":"plain"');
});
