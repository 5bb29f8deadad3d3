import { expectAccessible } from './support/accessible.js';
import { Canvas, edge, expect, graphSource, node, test } from './support/index.js';

test.use({ viewport: { width: 1366, height: 768 } });

const CITIES = `import pandas as pd
cities = pd.DataFrame({"lon": [10, -77, 151], "lat": [60, -12, -34], "people": [0.7, 10, 5]})
def large(df, least=2): return df[df.people > least]`;

const heightOf = async (locator) => (await locator.boundingBox()).height;

/** The pairs of visible controls and regions that cover one another, and those cut off at the side. */
const overlaps = (page) =>
  page.evaluate(() => {
    const root = document.querySelector('.gc-FocusView') ?? document.querySelector('.gc-Cell');
    const parts = '.gc-Toolbar > *, .jp-cell-toolbar, .gc-Stage, .gc-Panel, .gc-Start, .gc-Drawer';
    const boxes = [...root.querySelectorAll(`${parts}, .gc-Output`)]
      .map((part) => ({
        name: part.title || part.className,
        ...part.getBoundingClientRect().toJSON(),
      }))
      .filter(({ width, height }) => width * height > 0);
    const meet = (a, b) =>
      Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top) > 1;
    return boxes.flatMap((a, at) => [
      ...(a.right > innerWidth ? [a.name] : []),
      ...boxes.slice(0, at).flatMap((b) => (meet(a, b) ? `${a.name} on ${b.name}` : [])),
    ]);
  });

test('the search finds what the user has, and a new node asks for what it needs', async ({
  notebook,
  page,
}) => {
  await notebook.writeFile('towns.csv', 'name\nOslo\nLima\n');
  await notebook.open([CITIES, '%%graphcell v1', 'after = 1']);
  await notebook.runCell(0);
  await notebook.runCell(1);
  const canvas = new Canvas(notebook, 1);
  const add = async (query, label) => {
    await canvas.element.press('Tab');
    await page.keyboard.type(query);
    await expect(page.locator('.gc-Menu [role=option] > span').first()).toHaveText(label);
    await page.keyboard.press('Enter');
  };
  await add('town', 'towns.csv');
  await expect(canvas.node('/towns')).toContainText('2 rows × 1');
  await add('citi', 'cities');
  await expect(canvas.node('/cities')).toContainText('3 rows × 3');
  await add('larg', 'large');
  await expect(canvas.node('/large')).toContainText('2 rows × 3');

  await add('hist', 'Histogram');
  const panel = page.locator('.gc-Panel');
  await expect(panel.getByLabel('X', { exact: true })).toBeFocused();
  await expect(canvas.node('/chart')).toContainText('needs "X"');
  await add('out', 'Out');
  await expect(notebook.cell(1).locator('.gc-OutputFailure')).toHaveText(
    '/chart: Choose a column for "X".',
  );
  await notebook.runAll();
  expect(await notebook.outputText(1)).toContain('/chart: Choose a column for "xField".');
  expect(await notebook.evaluate('"after" in globals()')).toBe(false);

  await notebook.select(1);
  await canvas.node('/out').getByRole('button', { name: 'waits for chart' }).click();
  await panel.getByLabel('X', { exact: true }).selectOption('people');
  await notebook.waitForState('/out');
  await expect(panel.getByLabel('Trend', { exact: true })).toBeHidden();
  await panel.getByText('More', { exact: true }).click();
  await expect(panel.getByLabel('Trend', { exact: true })).toBeVisible();
  await panel.getByLabel('Search inputs').fill('facetField');
  await expect(panel.locator('.gc-Entry > span')).toHaveText(['Split by']);
});

test('a graph and its map share a laptop, folded or in the focus view', async ({
  notebook,
  page,
}) => {
  await notebook.open([CITIES, '%%graphcell v1']);
  await notebook.runCell(0);
  await notebook.runCell(1);
  const [cell, canvas] = [notebook.cell(1), new Canvas(notebook, 1)];
  await page.getByRole('button', { name: 'cities 3 × 3' }).click();
  await page.locator('.gc-Start').getByRole('button', { name: 'Map' }).click();
  const map = cell.locator('.gc-Output').getByRole('group');
  await expect(map).toHaveAttribute('aria-label', /Map of 3 rows/);

  await test.step('the height follows the graph until the user sets one', async () => {
    const room = await heightOf(page.locator('.jp-WindowedPanel-outer'));
    await expect.poll(() => heightOf(cell)).toBeLessThanOrEqual(room);
    const fitted = await heightOf(canvas.element);
    const handle = cell.getByRole('separator');
    await handle.press('ArrowDown');
    await canvas.element.press('l');
    await expect.poll(() => heightOf(canvas.element)).toBe(fitted + 20);
    await handle.dblclick();
    await expect.poll(() => heightOf(canvas.element)).toBe(fitted);
  });

  await test.step('the focus view is live, and Escape leaves it', async () => {
    await canvas.element.press('Shift+F');
    const view = page.getByRole('dialog', { name: 'Focus view' });
    await view.locator('[data-path="/cities"] .gc-NodeHeader > small').click();
    await expect(view.locator('.gc-Drawer')).toContainText('3 rows');
    await view.locator('[data-path="/map"] .gc-NodeHeader > small').click();
    await view.locator('.gc-Panel').getByLabel('Title', { exact: true }).fill('Cities');
    await page.keyboard.press('Shift+Enter');
    await expect(view.getByRole('img', { name: 'Cities', exact: true })).toBeVisible();
    await notebook.settled();
    expect(await overlaps(page)).toEqual([]);
    await expectAccessible(page, '.gc-FocusView');

    await page.setViewportSize({ width: 850, height: 768 });
    await expect.poll(() => overlaps(page)).toEqual([]);
    await view.getByRole('button', { name: 'Data', exact: true }).press('Escape');
    await expect(view).toHaveCount(0);
    await expect(canvas.element).toBeFocused();
    await page.evaluate(() => window.jupyterapp.shell.expandLeft());
    await expect(map).toHaveAttribute('aria-label', /^Cities/);
    await expect.poll(() => overlaps(page)).toEqual([]);
  });

  await test.step('a folded canvas keeps its outputs, and is saved so', async () => {
    await cell.getByRole('button', { name: 'Fold the Canvas' }).click();
    expect(await heightOf(cell.locator('.gc-Editor'))).toBeLessThan(60);
    await expect(map).toBeVisible();
    await notebook.save();
    await notebook.reopen();
    await cell.getByRole('button', { name: '4 nodes' }).click();
    await expect(canvas.node('/map')).toBeVisible();
  });
});

test('from afar a node shows its name and state in readable type', async ({ notebook }) => {
  const records = [
    node('/a', 'NumberOp'),
    node('/out', 'OutOp'),
    edge('/a.out.val', '/out.par.vis'),
  ];
  const nodes = { '/a': { x: 0, y: 0 }, '/out': { x: 6000, y: 0 } };
  await notebook.open([{ source: graphSource(records), metadata: { graphcell: { nodes } } }], {
    kernel: null,
  });
  await notebook.cell(0).getByRole('button', { name: 'Run', exact: true }).click();
  const sign = notebook.node('/out').locator('.gc-Sign > span');
  await expect(sign).toHaveText('out');
  await expect(sign.locator('svg')).toHaveAttribute('data-icon', 'ok');
  expect(await heightOf(sign)).toBeGreaterThan(12);
});
