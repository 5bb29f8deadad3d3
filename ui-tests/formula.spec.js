import { Canvas, edge, expect, graphSource, node, test } from './support/index.js';

const SALES = `import pandas as pd
sales = pd.DataFrame({"item": ["tea", "jam", None], "unit price": [2.5, 4.0, 1.25], "qty": [3, 10, 2]})`;

test('a formula is completed, checked and previewed as it is typed, and follows a slider', async ({
  notebook,
  page,
}) => {
  const source = graphSource([
    node('/sales', 'FromPythonOp', { name: 'sales' }),
    node('/tax', 'NumberOp', { val: 2 }),
    node('/total', 'FormulaOp'),
    edge('/sales.out.data', '/total.par.data'),
    node('/back', 'ToPythonOp', { name: 'priced' }),
    edge('/total.out.data', '/back.par.data'),
  ]);
  await notebook.open([SALES, { source, metadata: { graphcell: { height: 460 } } }]);
  await notebook.runCell(0);
  await notebook.runCell(1);
  const canvas = new Canvas(notebook, 1);
  await canvas.node('/total').getByRole('button', { name: 'Edit columns' }).click();
  await page.getByRole('textbox', { name: 'Name 1' }).fill('total');
  await page.getByRole('textbox', { name: 'Formula 1' }).click();

  const options = page.locator('.cm-tooltip-autocomplete li');
  await page.keyboard.type('roun');
  await expect(options.first()).toHaveText('round(x, places?)');
  await page.keyboard.type('d(unit');
  await expect(options.first()).toHaveText('"unit price"number');
  await options.first().click();
  await page.keyboard.type(' * qyt)');
  await expect(page.locator('.gc-Fault')).toHaveText('qyt');
  await expect(page.locator('.gc-Formula .gc-Problem')).toContainText('Did you mean "qty"?');

  for (let count = 0; count < 3; count++) await page.keyboard.press('Backspace');
  await page.keyboard.type('ty) + {{tax.out.val}}');
  await expect(page.locator('.gc-FormulaValues > code')).toHaveText(['10', '42', '5']);
  await expect(page.locator('.gc-Fault')).toHaveCount(0);
  await page.keyboard.press('Enter');
  const totals = () => notebook.evaluate('priced.total.tolist() if "total" in priced else None');
  await expect.poll(totals).toEqual([10, 42, 5]);

  await canvas.node('/tax').getByLabel('Value').first().fill('100');
  await page.keyboard.press('Enter');
  await expect.poll(totals).toEqual([108, 140, 103]);
});
