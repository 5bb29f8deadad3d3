import { Canvas, edge, expect, node, test } from './support/index.js';
import { runExampleBothWays } from './support/programs.js';

const output = (notebook, cell) => notebook.cell(cell).locator('.gc-Output');
const shown = (path, port) => [node('/out', 'OutOp'), edge(`${path}.out.${port}`, '/out.par.vis')];

test('containers, templates, code and loops on the canvas', async ({ notebook, page }) => {
  const records = [
    node('/n', 'NumberOp', { val: 3 }),
    node('/twice', 'MathOp', { operator: 'multiply', b: 2 }),
    node('/spare', 'NumberOp'),
    edge('/n.out.val', '/twice.par.a'),
    ...shown('/twice', 'result'),
  ];
  await notebook.open([records]);
  await notebook.runAll();
  const canvas = new Canvas(notebook, 0);
  const panel = page.locator('.gc-Panel');

  await test.step('group, enter, drag in and out, go up', async () => {
    await canvas.select('/twice');
    await page.keyboard.press('Control+g');
    await canvas.drag(canvas.title('/spare'), canvas.title('/group'));
    expect(await canvas.ids()).toEqual(
      expect.arrayContaining(['/group/twice', '/group/spare', '/group/inputs', '/group/twice-out']),
    );
    await canvas.title('/group').dblclick();
    await notebook.waitForState('/group/twice');
    await canvas.drag(canvas.title('/group/spare'), page.locator('[data-container="/"]'));
    await page.keyboard.press('u');
    await expect(canvas.node('/spare')).toBeAttached();
    await page.getByRole('button', { name: 'Containers in /' }).click();
    await canvas.choose('group');
    await expect(canvas.node('/group/inputs')).toBeVisible();
    await page.getByRole('button', { name: 'root' }).click();
    await expect(output(notebook, 0)).toHaveText('6');
  });

  await test.step('a template is saved to a file, and inserted in another notebook', async () => {
    await canvas.select('/group', { button: 'right' });
    await canvas.choose('Save as a Template');
    await expect(page.locator('.gc-Toast')).toHaveText('Saved as group.graphcell');
    await page.keyboard.press('Control+Shift+g');
    expect((await canvas.ids()).sort()).toEqual(['/n', '/out', '/spare', '/twice']);
    await notebook.open([[node('/out', 'OutOp')]]);
    await notebook.runAll();
    await notebook.command('graphcell:insert-template');
    await canvas.choose('group.graphcell');
    await canvas.node('/group').getByLabel('n', { exact: true }).fill('50');
    await page.keyboard.press('Enter');
    await page.keyboard.press('Escape');
    await page.keyboard.press('f');
    await canvas.drag(canvas.port('/group', 'out.twice'), canvas.port('/out', 'par.vis'));
    await expect(output(notebook, 0)).toHaveText('100');
  });

  await test.step('code completes paths and ports, takes declared inputs, logs, and is stopped', async () => {
    await notebook.open([
      [node('/limit', 'NumberOp', { val: 4 }), node('/code', 'CodeOp'), ...shown('/code', 'data')],
    ]);
    await notebook.setSetting('graphcell:plugin', 'codeTimeLimit', 0.5);
    await notebook.runAll();
    await canvas.node('/code').getByRole('button', { name: 'Edit code' }).click();
    await panel.getByLabel('Name of a new input').fill('rate');
    await page.keyboard.press('Enter');
    await panel.getByLabel('rate', { exact: true }).fill('10');
    await panel.locator('.cm-content').click();
    for (const [typed, completion] of [
      ["console.log('hi'); return rate * op('li", 'limit'],
      ["').out.v", 'val'],
    ]) {
      await page.keyboard.type(typed);
      await page.locator('.cm-tooltip-autocomplete').getByText(completion, { exact: true }).click();
    }
    await page.keyboard.press('Escape');
    await expect(output(notebook, 0)).toHaveText('40');
    await expect(canvas.node('/code')).toContainText('› hi');
    await expect(canvas.element.locator('.gc-mod-reference')).toHaveCount(1);
    await panel.locator('.cm-content').fill('let n = 0\nwhile (true) n++');
    await page.keyboard.press('Escape');
    await expect(canvas.node('/code')).toContainText('Line 2: Stopped after 0.5 s');
    expect((await notebook.save()).cells[0].source).toEqual(
      expect.arrayContaining([expect.stringContaining('while (true)')]),
    );
  });

  await test.step("the example's loop steps, and its second graph follows the first", async () => {
    await notebook.openExample('language');
    await runExampleBothWays(notebook, 'language');
    expect(await notebook.evaluate('round(balances[-1], 6)')).toBeCloseTo(
      [1, 2, 3, 4, 5].reduce((sum) => (sum + 100) * 1.05, 0),
      5,
    );
    await notebook.select(1);
    await notebook.node('/years').getByRole('button', { name: 'Next item' }).click();
    await expect(notebook.node('/years')).toContainText('item 2 of 5');
    await expect(notebook.node('/grow')).toContainText('215.25');
    await notebook.node('/rate').getByLabel('val').fill('0');
    await page.keyboard.press('Enter');
    await expect.poll(() => notebook.evaluate('balances[-1]')).toBe(500);
  });
});

test('another extension adds an operator, a field editor and a layout', async ({ notebook }) => {
  await notebook.open([[node('/rating', 'RatingOp'), ...shown('/rating', 'text')]]);
  await notebook.runAll();
  const canvas = new Canvas(notebook, 0);
  await canvas.node('/rating').getByRole('button', { name: '5 stars' }).click();
  await expect(output(notebook, 0)).toHaveText('5 of 5 stars');
  await notebook.command('graphcell:choose-layout');
  await canvas.choose('Staircase');
  await expect
    .poll(async () =>
      Object.values((await canvas.positions()) ?? {}).map(({ y }, _, [first]) => y - first.y),
    )
    .toEqual([0, 60]);
});
