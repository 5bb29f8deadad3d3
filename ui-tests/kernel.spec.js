import { edge, expect, node, test } from './support/index.js';

const shown = (id, from) => [node(id, 'OutOp'), edge(from, `${id}.par.vis`)];

test('a hundred million rows are cross-filtered where they are', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1700 });
  await notebook.openExample('hundred-million');
  await notebook.runAll();
  expect(await notebook.outputText(3)).toContain('100000000');
  await expect(notebook.node('/hours').locator('.gc-NodePlace')).toHaveText('kernel');

  const box = await page.locator('.gc-Output .gc-Chart').first().boundingBox();
  await page.mouse.move(box.x + box.width * 0.3, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width * 0.6, box.y + 100, { steps: 4 });
  await page.mouse.up();
  const [, min, max] = /"min":([\d.]+),"max":([\d.]+)/.exec(await notebook.source(2));
  const rows = await notebook.evaluate(`len(rides.filter("hour BETWEEN ${min} AND ${max}"))`);
  expect(rows).toBeLessThan(6e7);
  await expect
    .poll(() => notebook.outputText(2))
    .toContain(`minutes, from ${rows.toLocaleString('en-US')} rows`);
  await expect
    .poll(() => notebook.outputText(2))
    .toContain(`Map of ${rows.toLocaleString('en-US')} rows`);
  await expect.poll(() => notebook.evaluate('len(picked)')).toBe(rows);
});

test('a tooltip and a table fetch rows when asked, and Cancel stops the engine', async ({
  notebook,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 1700 });
  await notebook.open([
    `import duckdb, pandas as pd
n = 300_000
wide = pd.DataFrame({"id": range(n), "lng": 4.9, "lat": 52.4, "remark": [f"row {i}" for i in range(n)]})
long = duckdb.connect().sql("SELECT range AS id FROM range(5_000_000)")
endless = duckdb.connect().sql("SELECT hash(range) % 5 AS kind FROM range(1_000_000_000_000)")`,
    [
      node('/wide', 'FromPythonOp', { name: 'wide' }),
      node('/one', 'FilterOp', { columnName: 'id', value: 123_456 }),
      edge('/wide.out.data', '/one.par.data'),
      node('/dots', 'ScatterplotLayerOp', { getRadius: 30 }),
      edge('/one.out.data', '/dots.par.data'),
      ...shown('/map', '/dots.out.layer'),
      node('/long', 'FromPythonOp', { name: 'long' }),
      ...shown('/table', '/long.out.data'),
    ],
    [
      node('/endless', 'FromPythonOp', { name: 'endless' }),
      node('/kinds', 'GroupByOp', { keys: ['kind'] }),
      edge('/endless.out.data', '/kinds.par.data'),
      ...shown('/counts', '/kinds.out.data'),
    ],
  ]);
  // As lonboard leaves them. Our deck.gl must start all the same.
  await page.evaluate(() => (window.deck = window.luma = { VERSION: '9.0.0' }));
  for (const index of [0, 1]) await notebook.runCell(index);
  await expect(async () => {
    await page.locator('.gc-Output .gc-Map').hover();
    await expect(page.locator('.gc-MapTooltip')).toContainText('row 123456', { timeout: 3000 });
  }).toPass();

  const grid = page.locator('.gc-Output .gc-Table');
  await expect(grid).toHaveAttribute('aria-label', '5,000,000 rows × 1 column');
  await grid.evaluate((scroller) => (scroller.scrollTop = scroller.scrollHeight));
  await expect(grid.getByRole('cell').last()).toHaveText('4999999');

  await notebook.select(2);
  await notebook.start('notebook:run-cell');
  await notebook.node('/kinds').getByRole('button', { name: 'Cancel' }).click();
  // The query would take hours, and the kernel answers nothing while it runs.
  await expect.poll(() => notebook.evaluate('1 + 1')).toBe(2);
  await expect.poll(() => notebook.outputText(2)).toContain('/kinds: Cancelled');

  const kept =
    '[gc := __import__("gc"), gc.collect(), sum(type(x).__name__ == "Keeper" for x in gc.get_objects())][2]';
  expect(await notebook.evaluate(kept)).toBe(1);
  await notebook.save();
  await page.reload();
  await notebook.reopen();
  expect(await notebook.evaluate('n')).toBe(300_000);
  await expect.poll(() => notebook.evaluate(kept)).toBe(0);
});
