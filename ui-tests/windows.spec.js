import { readFileSync } from 'node:fs';
import { Canvas, edge, expect, graphSource, node, test } from './support/index.js';

const stocks = new URL('../node_modules/vega-datasets/data/stocks.csv', import.meta.url);

test('a rolling mean is built from drop-downs, and is that of pandas', async ({
  notebook,
  page,
}) => {
  await notebook.writeFile('stocks.csv', readFileSync(stocks, 'utf8'));
  const source = graphSource([
    node('/stocks', 'FromPythonOp', { name: 'stocks' }),
    node('/window', 'WindowOp'),
    node('/back', 'ToPythonOp', { name: 'smooth' }),
    edge('/stocks.out.data', '/window.par.data'),
    edge('/window.out.data', '/back.par.data'),
  ]);
  await notebook.open([
    'import pandas as pd\nstocks = pd.read_csv("stocks.csv", parse_dates=["date"], date_format="%b %d %Y")[::-1]',
    { source },
  ]);
  await notebook.runCell(0);
  await notebook.runCell(1);
  await new Canvas(notebook, 1).title('/window').dblclick();

  const panel = page.locator('.gc-Panel');
  const control = (name) => panel.getByLabel(name, { exact: true });
  await control('For each 1').selectOption('symbol');
  await panel.getByRole('button', { name: 'Add a key' }).click();
  await control('Column 1').selectOption('date');
  await panel.getByRole('button', { name: 'Add a column' }).click();
  await control('Calculation 1').selectOption('row number');
  await expect(control('Rows 1')).toBeHidden();
  await control('Calculation 1').selectOption('rolling mean');
  await control('Of column 1').selectOption('price');
  await control('Rows 1').fill('12');
  await control('Rows 1').press('Enter');

  const theirs = `stocks.sort_values("date").groupby("symbol").price.transform(lambda x: x.rolling(12, min_periods=1).mean())`;
  await expect
    .poll(() =>
      notebook.evaluate(
        `float((smooth.get("rolling_mean_price", 0) - ${theirs}).abs().max(skipna=False))`,
      ),
    )
    .toBeLessThan(1e-9);
});
