import { expectAccessible } from './support/accessible.js';
import { Canvas, edge, expect, graphSource, node, test } from './support/index.js';

const EMPTY = { source: '%%graphcell v1', metadata: { graphcell: { height: 460 } } };
const placed = (records, nodes) => ({
  source: graphSource(records),
  metadata: {
    graphcell: {
      height: 460,
      nodes: Object.fromEntries(Object.entries(nodes).map(([id, [x, y]]) => [id, { x, y }])),
    },
  },
});
const output = (notebook, cell) => notebook.cell(cell).locator('.gc-Output');
const start = (notebook, cell) =>
  notebook.cell(cell).getByRole('button', { name: 'Run', exact: true }).click();

test('from a dataframe to a map in three clicks, and a graph by keyboard alone', async ({
  notebook,
  page,
}) => {
  await notebook.open([
    'import pandas as pd; cities = pd.DataFrame({"lon": [10, -77, 151], "lat": [60, -12, -34], "people": [0.7, 10, 5]})',
  ]);
  await notebook.runCell(0);
  await page.getByRole('button', { name: 'Insert a graph cell below' }).click();
  await notebook.runCell(1);
  expect(await notebook.outputText(1)).toBe('');
  await page.getByRole('button', { name: 'cities 3 × 3' }).click();
  await expect(new Canvas(notebook, 1).element).toBeFocused();
  await page.locator('.gc-Start').getByRole('button', { name: 'Map' }).click();
  await expect(output(notebook, 1).getByRole('group')).toHaveAttribute(
    'aria-label',
    /Map of 3 rows.*people/,
  );

  await notebook.open([EMPTY], { kernel: null });
  await start(notebook, 0);
  await notebook.cell(0).focus();
  for (const step of [
    'Enter',
    'Tab',
    ['number'],
    'Enter',
    'Enter',
    'Control+a',
    ['21'],
    'Enter',
    'Escape',
    'Tab',
    ['expres'],
    'Enter',
  ]) {
    await (Array.isArray(step) ? page.keyboard.type(step[0]) : page.keyboard.press(step));
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  await expect(page.locator('.gc-Panel .cm-content')).toBeFocused();
  await page.keyboard.type('d * 2 ');
  await page.keyboard.press('Escape');
  await page.keyboard.press('Tab');
  await page.keyboard.type('out');
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  await expect(output(notebook, 0)).toHaveText('42');
  await page.keyboard.press('ArrowLeft');
  await expect(page.locator('.gc-Editor [role=status]')).toHaveText('/expression');
  for (const theme of ['Dark', 'Dark High Contrast']) {
    await notebook.setTheme(theme);
    await expectAccessible(page);
  }
});

test('building with the mouse', async ({ notebook, page, context }) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const records = [
    node('/a', 'NumberOp', { val: 2 }),
    node('/b', 'NumberOp', { val: 5 }),
    node('/text', 'StringOp'),
    node('/out', 'OutOp'),
  ];
  await notebook.open(
    [placed(records, { '/a': [0, 0], '/b': [0, 130], '/text': [0, 280], '/out': [760, 0] }), EMPTY],
    { kernel: null },
  );
  const canvas = new Canvas(notebook, 0);
  await start(notebook, 0);

  await test.step('a wire connects what fits, and says why not otherwise', async () => {
    await canvas.drag(canvas.port('/a', 'out.val'), canvas.port('/out', 'par.vis'), async () => {
      await expect(canvas.port('/out', 'par.vis')).toHaveAttribute('data-fits', 'true');
      await expect(canvas.port('/text', 'par.val')).toHaveAttribute('data-fits', 'false');
    });
    await expect(output(notebook, 0)).toHaveText('2');
    await canvas.drag(canvas.port('/a', 'out.val'), canvas.port('/text', 'par.val'));
    await expect(page.locator('.gc-Toast')).toHaveText(
      '/text.par.val expects text, but /a.out.val gives a number.',
    );
  });

  await test.step('a node dropped on a wire is spliced in', async () => {
    await canvas.click([0.5, 0.6], { clickCount: 2 });
    await canvas.choose('Math', 'mth');
    await canvas.drag(canvas.title('/math'), canvas.element.locator('.react-flow__edge').first());
    expect((await canvas.edges()).sort()).toEqual([
      '/a.out.val /math.par.a',
      '/math.out.result /out.par.vis',
    ]);
    await canvas.drag(canvas.port('/b', 'out.val'), canvas.port('/math', 'par.b'));
    await expect(output(notebook, 0)).toHaveText('7');
  });

  await test.step('a wire dropped on nothing offers what fits', async () => {
    await canvas.drag(canvas.port('/text', 'out.val'), [0.4, 0.7]);
    await expect(page.locator('.gc-Menu').getByText('Map Range', { exact: true })).toHaveCount(0);
    await canvas.choose('Console', 'cons');
    expect(await canvas.edges()).toContain('/text.out.val /console.par.data');
  });

  await test.step('an edge is moved to another input', async () => {
    const end = canvas.element.locator(
      '.react-flow__edge[data-id^="/b."] .react-flow__edgeupdater-target',
    );
    await canvas.drag(end, canvas.port('/console', 'par.data'));
    await expect(canvas.node('/console')).toContainText('› 5');
    await expect(output(notebook, 0)).toHaveText('2');
    await page.keyboard.press('Control+z');
    await expect(output(notebook, 0)).toHaveText('7');
  });

  await test.step('hovering lights the whole path', async () => {
    await canvas.title('/a').hover();
    await expect(canvas.element.locator('[data-on-path] .gc-NodeHeader > b')).toHaveText([
      'a',
      'out',
      'math',
    ]);
  });

  await test.step('bypass, collapse and rename', async () => {
    await canvas.select('/math', { button: 'right' });
    await canvas.choose('Bypass or Restore');
    await expect(output(notebook, 0)).toHaveText('2');
    await page.keyboard.press('m');
    await page.keyboard.press('h');
    await expect(canvas.node('/math').locator('.gc-Row')).toHaveCount(0);
    await canvas.node('/math').locator('b').dblclick();
    await page.keyboard.type('sum\n');
    expect(await canvas.edges()).toContain('/sum.out.result /out.par.vis');
    await expect(output(notebook, 0)).toHaveText('7');
  });

  await test.step('a box selects; a frame carries its nodes; a move is one undo step', async () => {
    await page.keyboard.down('Shift');
    await canvas.drag([0.05, 0.12], canvas.title('/b'));
    await page.keyboard.up('Shift');
    await expect(canvas.element.locator('.react-flow__node.selected')).toHaveCount(2);
    await notebook.command('graphcell:frame');
    const before = await canvas.positions();
    const box = await canvas.node('/frame').boundingBox();
    await page.mouse.move(box.x + 60, box.y + 5);
    await page.mouse.down();
    await page.mouse.move(box.x + 100, box.y + 5, { steps: 4 });
    await page.mouse.up();
    const after = await canvas.positions();
    expect([after['/a'].x > before['/a'].x, after['/b'].x, after['/out']]).toEqual([
      true,
      after['/a'].x,
      before['/out'],
    ]);
    await page.keyboard.press('Control+z');
    expect(await canvas.positions()).toEqual(before);
  });

  await test.step('nodes are copied to another cell as text, and laid out in one step', async () => {
    await page.keyboard.press('Control+a');
    await page.keyboard.press('Control+c');
    const other = new Canvas(notebook, 1);
    await notebook.select(1);
    await other.click([0.03, 0.05]);
    await page.keyboard.press('Control+v');
    await expect.poll(() => other.edges()).toEqual(await canvas.edges());
    const before = await other.positions();
    await page.keyboard.press('Escape');
    await notebook.command('graphcell:auto-layout');
    expect((await other.positions())['/out'].x - (await other.positions())['/sum'].x).toBe(228);
    await page.keyboard.press('Control+z');
    expect(await other.positions()).toEqual(before);
  });
});

test('the inspector, the panels and a tab of its own', async ({ notebook, page }) => {
  const records = [
    node('/rows', 'JSONOp', { text: '[{"city":"Oslo","people":1},{"city":"Lima","people":10}]' }),
    node('/big', 'FilterOp', { columnName: 'people', condition: 'greater than', value: 0 }),
    node('/scale', 'MapRangeOp'),
    node('/out', 'OutOp'),
    edge('/rows.out.data', '/big.par.data'),
    edge('/big.out.data', '/out.par.vis'),
  ];
  await notebook.open(
    [
      placed(records, {
        '/rows': [0, 0],
        '/big': [230, 0],
        '/scale': [230, 200],
        '/out': [460, 0],
      }),
    ],
    { kernel: null },
  );
  const canvas = new Canvas(notebook, 0);
  const panel = page.locator('.gc-Panel');
  const inputsOf = async (id) => (await canvas.records()).find((record) => record.id === id).inputs;
  await start(notebook, 0);

  await test.step('a bad value is refused in place; an output has a preview', async () => {
    await canvas.title('/scale').dblclick();
    await panel.getByLabel('In max', { exact: true }).fill('wide');
    await page.keyboard.press('Enter');
    await expect(panel.getByRole('alert')).toHaveText(
      '"In max" expects a number, but got the text "wide".',
    );
    await canvas.select('/big');
    await panel.locator('.gc-OutputEntry button').click();
    await expect(page.locator('.gc-Drawer').getByRole('cell', { name: 'Lima' })).toBeVisible();
    await page.getByRole('button', { name: 'Close the data' }).click();
  });

  await test.step('a checkpoint shows what differs, and is restored and branched', async () => {
    await panel.getByRole('button', { name: 'Checkpoints' }).click();
    await panel.getByLabel('Name of a new checkpoint').fill('all');
    await page.keyboard.press('Enter');
    await canvas.node('/big').getByLabel('value').fill('5');
    await page.keyboard.press('Enter');
    await expect(canvas.node('/big')).toContainText('1 row × 2');
    await expect(panel.locator('details')).toContainText('/big value: 0 → ');
    await panel.getByRole('button', { name: 'Restore' }).click();
    await expect(canvas.node('/big')).toContainText('2 rows × 2');
    await panel.getByRole('button', { name: 'Branch' }).click();
    expect(await notebook.source(1)).toBe(await notebook.source(0));
    await panel.getByRole('button', { name: 'Profile' }).click();
    await expect(panel.getByRole('row', { name: /^big/ }).getByRole('cell').nth(3)).not.toHaveText(
      '0',
    );
  });

  await test.step('a variable goes into an input, and a vanished column is flagged', async () => {
    await canvas.select('/scale');
    await panel.getByRole('button', { name: 'Variables' }).click();
    await panel.getByLabel('Search variables').fill('people');
    await panel.getByRole('button', { name: 'big · data · people' }).click();
    await canvas.choose('val');
    expect(await inputsOf('/scale')).toEqual({
      val: { $expr: "op('big').out.data.map((row) => row.people)" },
    });
    await expect(canvas.element.locator('.gc-mod-reference')).toHaveCount(1);
    await canvas.node('/rows').getByRole('button', { name: 'Edit Text' }).click();
    await page.keyboard.press('Control+a');
    await page.keyboard.insertText('[{"city":"Oslo"}]');
    await page.keyboard.press('Escape');
    await expect(canvas.node('/big').getByLabel('Column')).toHaveAttribute('aria-invalid', 'true');
    await page.keyboard.press('f');
    // The button moves while the view is being fitted, so a click may miss it.
    await expect(async () => {
      await canvas.node('/out').getByRole('button', { name: 'blocked by big' }).click();
      await expect(panel.locator('.gc-InspectorTitle b')).toHaveText('big', { timeout: 2000 });
    }).toPass({ timeout: 30_000 });
  });

  await test.step('a tab stays in step with the cell', async () => {
    await notebook.select(0);
    await notebook.command('graphcell:open-in-tab');
    await page
      .locator('.gc-EditorTab .gc-Node[data-path="/big"]')
      .getByLabel('Column')
      .selectOption('city');
    await expect(canvas.node('/big').getByLabel('Column')).toHaveValue('city');
  });
});

test.describe('on a touch screen', () => {
  test.use({ hasTouch: true });

  test('a finger moves a node and makes an edge', async ({ notebook, context }) => {
    await notebook.open(
      [placed([node('/n', 'NumberOp'), node('/out', 'OutOp')], { '/n': [0, 0], '/out': [400, 0] })],
      { kernel: null },
    );
    const canvas = new Canvas(notebook, 0);
    const screen = await context.newCDPSession(context.pages()[0]);
    const swipe = async (from, to) => {
      const [[x, y], [endX, endY]] = [await canvas.pointOf(from), await canvas.pointOf(to)];
      const touch = (type, share) =>
        screen.send('Input.dispatchTouchEvent', {
          type,
          touchPoints:
            type === 'touchEnd' ? [] : [{ x: x + (endX - x) * share, y: y + (endY - y) * share }],
        });
      await touch('touchStart', 0);
      for (const share of [0.2, 0.6, 0.9, 1]) await touch('touchMove', share);
      await touch('touchEnd');
    };
    await swipe(canvas.title('/n'), [0.2, 0.8]);
    await expect.poll(async () => (await canvas.positions())['/n'].y).toBeGreaterThan(60);
    await swipe(canvas.port('/n', 'out.val'), canvas.port('/out', 'par.vis'));
    await expect.poll(() => canvas.edges()).toEqual(['/n.out.val /out.par.vis']);
  });
});
