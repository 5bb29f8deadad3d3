import { Canvas, edge, expect, node, test } from './support/index.js';

test.use({
  viewport: { width: 1366, height: 900 },
  permissions: ['clipboard-read', 'clipboard-write'],
});

test('a table node is shown, copied and inserted as code', async ({ notebook, page }) => {
  await notebook.open([
    `import pandas
cars = pandas.DataFrame({"origin": ["USA", "Japan", None, "USA"], "power": [130, 95, 110, 220]})`,
    [
      node('/cars', 'FromPythonOp', { name: 'cars' }),
      node('/strong', 'FilterOp', { columnName: 'power', condition: 'greater than', value: 100 }),
      node('/counts', 'GroupByOp', { keys: ['origin'] }),
      edge('/cars.out.data', '/strong.par.data'),
      edge('/strong.out.data', '/counts.par.data'),
    ],
  ]);
  const canvas = new Canvas(notebook, 1);
  const section = page.locator('.gc-CodeSection');
  const button = (name) => section.getByRole('button', { name, exact: true });
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  await notebook.runCell(0);
  await canvas.select('/counts');
  await notebook.command('graphcell:inspect');
  await section.locator('summary').click();
  await expect(section).toContainText('Run the graph first.');
  await button('Run').click();
  await expect(section).toContainText('.groupby("origin", as_index=False, dropna=False)');
  await expect(section.locator('.cm-line span').first()).toBeVisible();

  await button('Polars').click();
  await expect(section).toContainText('.filter(pl.col("power") > 100)');
  await button('Copy').click();
  const polars = await page.evaluate(() =>
    window.jupyterapp.commands.execute('graphcell:to-code', {
      path: '/counts',
      language: 'polars',
    }),
  );
  await expect.poll(clipboard).toBe(polars);

  await button('SQL').click();
  await expect(section).toContainText('WHERE power > 100');
  await button('Insert').click();
  await expect.poll(() => notebook.source(2)).toContain('duckdb.sql("""');
  await notebook.runCell(2);
  expect(await notebook.evaluate('result.fetchall()')).toEqual([
    ['USA', 2],
    [null, 1],
  ]);

  await canvas.select('/strong', { button: 'right' });
  await canvas.choose('Copy as Code…');
  await canvas.choose('pandas');
  await expect.poll(clipboard).toBe('result = cars.loc[lambda d: d["power"] > 100]\n');
});
