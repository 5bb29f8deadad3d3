import { expectAccessible } from './support/accessible.js';
import { Canvas, edge, expect, node, test } from './support/index.js';

test.use({ viewport: { width: 1366, height: 768 } });

const shown = (id, from) => [node(id, 'OutOp'), edge(from, `${id}.par.vis`)];
const fed = (id, type, inputs) => [node(id, type, inputs), edge('/in.out.data', `${id}.par.data`)];

test('the drawer summarises a lazy table, and its headings add steps by keyboard', async ({
  notebook,
  page,
}) => {
  await notebook.open([
    `import duckdb
rows = duckdb.sql("SELECT range AS id, ['a', 'a', 'b', NULL][range % 4 + 1] AS kind FROM range(2_000_000)")`,
    [
      node('/in', 'FromPythonOp', { name: 'rows' }),
      ...fed('/count', 'BigNumberOp'),
      ...shown('/out', '/count.out.chart'),
    ],
  ]);
  await notebook.runAll();
  const canvas = new Canvas(notebook, 1);
  const drawer = page.locator('.gc-Drawer');
  const heading = (name) => drawer.getByRole('button', { name, exact: true });
  await notebook.select(1);
  await notebook.cell(1).getByRole('button', { name: 'Data', exact: true }).click();
  await expect(drawer).toContainText('2,000,000 rows');
  await expect(drawer.getByRole('columnheader').last()).toContainText('500,000 null2 values');

  await heading('id').focus();
  await page.keyboard.press('ArrowRight');
  await page.keyboard.press('Enter');
  await expectAccessible(page);
  await canvas.choose('Filter…');
  await canvas.choose('b');
  await expect(drawer).toContainText('2,000,000 rows in, 500,000 out');
  await expect(page.locator('.gc-BigNumber')).toHaveText('Rows500,000');

  await heading('id').click();
  await canvas.choose('Rename…');
  await page.keyboard.type('key');
  await page.keyboard.press('Enter');
  await expect(drawer).toContainText('new keydropped id');
  await expectAccessible(page);
  await page.keyboard.press('Control+z');
  await expect.poll(() => canvas.ids()).toEqual(['/in', '/count', '/out', '/filter-kind']);
  await canvas.select('/in');
  await expect(drawer).toHaveAccessibleName('Data of in');
});

test('a picture is changed beside itself, and a heading is saved before it', async ({
  notebook,
  page,
}) => {
  const data = [1, 20, 300].map((people, at) => ({ lng: at, lat: 50, people, kind: `k${at}` }));
  const records = [
    node('/in', 'TableEditorOp', { data }),
    ...fed('/dots', 'ScatterplotLayerOp', { getFillColor: { column: 'people' } }),
    node('/map', 'DeckRendererOp', { height: 260 }),
    edge('/dots.out.layer', '/map.par.layers'),
    ...shown('/where', '/map.out.vis'),
    ...fed('/bars', 'ChartOp', { xField: 'kind', colorField: 'kind' }),
    ...shown('/what', '/bars.out.chart'),
  ];
  await notebook.open([records], { kernel: null });
  await notebook.cell(0).getByRole('button', { name: 'Run', exact: true }).click();
  const canvas = new Canvas(notebook, 0);
  const inputsOf = async (path) => (await canvas.records()).find(({ id }) => id === path).inputs;
  const [map, chart] = ['map', 'chart'].map((kind) =>
    page.locator(`[data-kind="${kind}"].gc-Output`),
  );

  await map.getByRole('button', { name: 'Show or hide the settings' }).click();
  await expect(map.getByLabel('Title', { exact: true })).toBeFocused();
  await page.keyboard.type('Towns');
  await page.keyboard.press('Enter');
  await expect(map.locator('.gc-MapTitle')).toHaveAttribute('aria-label', 'Towns');
  await expectAccessible(page);
  await map.getByRole('button', { name: 'Edit the scale' }).click();
  await map.getByLabel(/, scheme$/).selectOption('plasma');
  expect((await inputsOf('/dots')).getFillColor).toEqual({ column: 'people', scheme: 'plasma' });
  await page.keyboard.press('Escape');
  await expect(page.locator('.gc-Settings')).toHaveCount(0);

  await chart.locator('.gc-ChartLegendEntry rect').first().click();
  await expect.poll(async () => (await inputsOf('/bars')).selection).toHaveLength(1);
  await expect(page.locator('.gc-Settings')).toHaveCount(0);
  await chart.locator('.gc-OpensScale').first().click();
  await chart.getByLabel(/, reversed$/).check();
  expect((await inputsOf('/bars')).colorScale).toEqual({ reverse: true });

  await chart.getByRole('button', { name: 'Other settings' }).click();
  await chart.getByLabel('Add a heading above').fill('Kinds <b>');
  await page.keyboard.press('Enter');
  await expect(page.locator('.gc-Note h3')).toHaveText('Kinds <b>');
  const outputs = (await notebook.save()).cells[0].outputs.map(({ data }) => data);
  expect(
    outputs.slice(0, 3).map((data) => data['application/vnd.graphcell.output+json'].path),
  ).toEqual(['/where', '/note', '/what']);
  expect([outputs[1]['text/html']].flat().join('')).toContain('>Kinds &lt;b&gt;</h3>');
});
