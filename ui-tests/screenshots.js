// `npm run screenshots` regenerates the pictures in docs/images.
import { fileURLToPath } from 'node:url';
import { Canvas, expect, test } from './support/index.js';

const pathOf = (name) => fileURLToPath(new URL(`../docs/images/${name}.png`, import.meta.url));

test('screenshots', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1700 });
  const runExample = async (name) => {
    await notebook.openExample(name);
    await notebook.runAll();
    await notebook.save();
  };
  const shoot = (locator, name) =>
    locator.screenshot({ path: pathOf(name), animations: 'disabled' });
  const editorOf = (cell) => notebook.cell(cell).locator('.gc-Editor');

  await runExample('earthquakes');
  await shoot(notebook.cell(2), 'earthquakes');
  const canvas = new Canvas(notebook, 2);
  await canvas.drag(canvas.port('/strong', 'out.data'), [0.45, 0.03]);
  await shoot(editorOf(2), 'search');
  await page.keyboard.press('Escape');

  await notebook.select(1);
  await notebook.command('graphcell:insert');
  await expect(page.getByRole('button', { name: /^quakes/ })).toBeVisible();
  await shoot(editorOf(2), 'start');

  await notebook.setTheme('Dark');
  await notebook.command('notebook:delete-cell');
  await canvas.title('/dots').dblclick();
  await notebook.save();
  await shoot(notebook.cell(2), 'inspector-dark');
  await notebook.setTheme('Light');

  await runExample('crossfilter');
  const box = await page.locator('.gc-Output .gc-Chart').boundingBox();
  await page.mouse.move(box.x + box.width * 0.42, box.y + 150);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width * 0.8, box.y + 150, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(0, 0);
  await notebook.save();
  await shoot(notebook.cell(2), 'crossfilter');

  await runExample('language');
  await new Canvas(notebook, 1).select('/grow');
  await notebook.command('graphcell:variables');
  await notebook.command('graphcell:fit');
  await shoot(editorOf(1), 'loop');
});

test('the timeline', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1700 });
  await notebook.openExample('birds');
  await notebook.runAll();
  await page.getByRole('option', { name: /at 13 s$/ }).click();
  await page.mouse.move(0, 0);
  await notebook.save();
  await notebook.cell(2).screenshot({ path: pathOf('timeline'), animations: 'disabled' });
});

test('large data', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1700 });
  await notebook.openExample('hundred-million');
  await notebook.setTheme('Dark');
  await notebook.runAll();
  const box = await page.locator('.gc-Output .gc-Chart').first().boundingBox();
  await page.mouse.move(box.x + box.width * 0.2, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width * 0.45, box.y + 100, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(0, 0);
  await expect.poll(() => notebook.outputText(2)).toMatch(/minutes, from \d\d,/);
  await notebook.cell(2).screenshot({ path: pathOf('large-data'), animations: 'disabled' });
});
