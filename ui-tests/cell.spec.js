import { Canvas, edge, expect, graphSource, node, test } from './support/index.js';

const SHOWS_A_NUMBER = [
  node('/n', 'NumberOp', { val: 7 }),
  node('/out', 'OutOp'),
  edge('/n.out.val', '/out.par.vis'),
];
const cellCount = (page) => page.evaluate(() => window.panel.model.cells.length);

test("a foreign notebook's code runs only when asked", async ({ notebook, page }) => {
  const fetched = [];
  page.on('request', (request) => request.url().includes('bait') && fetched.push(request.url()));
  const records = [
    node('/code', 'CodeOp', { code: 'window.ran = true; return 1' }),
    node('/n', 'NumberOp', { val: { $expr: '(window.ran = true, 1)' } }),
    node('/file', 'FileOp', { url: 'bait.csv' }),
    node('/look', 'ViewerOp'),
    node('/out', 'OutOp'),
    edge('/file.out.data', '/look.par.data'),
    edge('/code.out.data', '/out.par.vis'),
  ];
  await notebook.open([records]);
  for (const round of ['opened', 'saved and reopened']) {
    await new Canvas(notebook, 0).select('/code');
    await new Canvas(notebook, 0).select('/n');
    await notebook.waitForState('/code', 'idle');
    expect([round, await page.evaluate(() => window.ran), fetched]).toEqual([round, undefined, []]);
    expect((await notebook.save()).cells[0].metadata.graphcell).toBeUndefined();
    await notebook.reopen();
  }
  await new Canvas(notebook, 0).click([0.02, 0.05]);
  await page.keyboard.press('Shift+Enter');
  await notebook.waitForState('/out');
  expect(await page.evaluate(() => window.ran)).toBe(true);
});

test('a graph cell behaves as a cell', async ({ notebook, page }) => {
  await notebook.open(['1']);

  await test.step('the toolbar, a shortcut, the palette and the cell type each insert a live one', async () => {
    await page.getByRole('button', { name: 'Insert a graph cell below' }).click();
    await expect(notebook.cell(1).locator('.gc-Toolbar')).toContainText('live');
    await expect(page.getByLabel('Cell type')).toHaveValue('graph');
    await page.keyboard.press('g');
    await expect(notebook.cell(2).locator('.gc-Toolbar')).toContainText('live');
    await page.keyboard.press('Control+Shift+c');
    await page.keyboard.type('insert graph cell');
    await page.locator('.lm-CommandPalette-item', { hasText: 'Insert Graph Cell' }).click();
    await expect.poll(() => cellCount(page)).toBe(4);
    await notebook.command('notebook:insert-cell-below');
    await page.getByLabel('Cell type').selectOption('Graph');
    await expect.poll(() => notebook.source(4)).toBe('%%graphcell v1');
    expect(await cellCount(page)).toBe(5);
  });

  await notebook.open([
    [...SHOWS_A_NUMBER, 'not json', { id: '/odd', type: 'FutureOp', later: 1 }],
    SHOWS_A_NUMBER,
    'pass\n'.repeat(80),
  ]);
  const [first, second] = [new Canvas(notebook, 0), new Canvas(notebook, 1)];

  await test.step('lines that are not understood are reported, and survive an edit', async () => {
    await expect(notebook.cell(0).locator('.gc-SourceProblems')).toContainText(
      'Line 5 cannot be read: not json',
    );
    await expect(first.node('/odd')).toContainText('There is no operator FutureOp');
    const before = await notebook.source(0);
    await first.node('/n').getByLabel('val').click();
    await page.keyboard.type('8');
    await page.keyboard.press('Enter');
    expect(await notebook.source(0)).toBe(before.replace('"val":7', '"val":8'));
  });

  await test.step('keys act only on what has the focus', async () => {
    await first.select('/odd');
    await second.select('/out');
    for (const key of ['d', 'd', 'x', 'a', 'Delete']) await page.keyboard.press(key);
    await second.node('/n').getByLabel('val').click();
    await page.keyboard.type('ddxm');
    await page.keyboard.press('Escape');
    expect([await cellCount(page), await second.ids()]).toEqual([3, ['/n']]);
    await page.keyboard.press('Control+z');
    await page.keyboard.press('Escape');
    await page.keyboard.press('Escape');
    await expect(notebook.cell(1)).toBeFocused();
    await page.keyboard.press('Delete');
    expect([await second.ids(), await notebook.source(0)]).toEqual([
      ['/n', '/out'],
      expect.stringContaining('/odd'),
    ]);
  });

  await test.step('the wheel scrolls the notebook until the canvas is clicked', async () => {
    const scroller = page.locator('.jp-Notebook .jp-WindowedPanel-outer');
    const camera = () => first.element.locator('.react-flow__viewport').getAttribute('style');
    const before = await camera();
    await page.mouse.move(...(await first.pointOf([0.05, 0.9])));
    await page.mouse.wheel(0, 60);
    await expect.poll(() => scroller.evaluate((element) => element.scrollTop)).toBeGreaterThan(30);
    expect(await camera()).toBe(before);
    const saved = async () => (await notebook.cellJson(0)).metadata.graphcell?.viewport;
    await first.click([0.05, 0.8]);
    await page.mouse.move(...(await first.pointOf([0.05, 0.8])));
    expect(await saved()).toBeUndefined();
    await page.mouse.wheel(0, 60);
    await expect.poll(camera).not.toBe(before);
    await expect.poll(saved).toBeDefined();
  });

  await test.step('the source view and the canvas show one document', async () => {
    await notebook.cell(1).getByRole('button', { name: 'Show the Source' }).click();
    await notebook.cell(1).locator('.cm-content').click();
    await page.keyboard.press('Control+End');
    await page.keyboard.insertText('\n{"id":"/typed","type":"NumberOp"}');
    await notebook.cell(1).getByRole('button', { name: 'Show graph' }).click();
    await expect(second.node('/typed')).toBeVisible();
  });

  await test.step('it is resized, and stays live when moved', async () => {
    await notebook.runCell(1);
    await second.drag(notebook.cell(1).getByRole('separator'), [0.5, 0.6]);
    expect((await notebook.cellJson(1)).metadata.graphcell.height).toBeLessThan(260);
    await notebook.select(1);
    await notebook.command('notebook:move-cell-up');
    await first.node('/n').getByLabel('val').click();
    await page.keyboard.type('9');
    await page.keyboard.press('Enter');
    await expect(notebook.cell(0).locator('.gc-Output')).toHaveText('9');
  });

  await test.step('cut and paste keeps it whole', async () => {
    const before = await notebook.cellJson(0);
    await notebook.select(0);
    await notebook.command('notebook:cut-cell');
    await notebook.command('notebook:paste-cell-below');
    await expect(second.node('/typed')).toBeVisible();
    expect(await notebook.cellJson(1)).toMatchObject({
      source: before.source,
      metadata: { graphcell: before.metadata.graphcell },
    });
  });

  await test.step('a newer format, and a locked cell, are read-only', async () => {
    await notebook.open(
      [
        graphSource(SHOWS_A_NUMBER).replace('v1', 'v2'),
        { source: graphSource(SHOWS_A_NUMBER), metadata: { editable: false } },
      ],
      { kernel: null },
    );
    await expect(notebook.cell(0).locator('.gc-SourceProblems')).toContainText('Upgrade graphcell');
    for (const canvas of [first, second]) {
      await canvas.select('/n');
      await page.keyboard.press('Delete');
      await expect(canvas.node('/n').getByLabel('val')).toBeDisabled();
    }
  });
});
