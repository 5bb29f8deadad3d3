import { readFileSync } from 'node:fs';
import { Canvas, countPixels, edge, expect, node, test } from './support/index.js';
import { runExampleBothWays } from './support/programs.js';

test('a histogram and a map filter each other, and Python reads the selection', async ({
  notebook,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 1300 });
  await notebook.openExample('crossfilter');
  await runExampleBothWays(notebook, 'crossfilter');
  const [map, chart] = [page.locator('.gc-Output .gc-Map'), page.locator('.gc-Output .gc-Chart')];
  const selectionOf = async (id) =>
    (await new Canvas(notebook, 2).records()).find((record) => record.id === id).inputs.selection;
  const dragIn = async (locator, [x, y], [endX, endY]) => {
    const box = await locator.boundingBox();
    await page.mouse.move(box.x + box.width * x, box.y + box.height * y);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width * endX, box.y + box.height * endY, { steps: 3 });
    await page.mouse.up();
  };
  await expect(chart.locator('svg')).toBeVisible();
  expect(Math.abs((await map.boundingBox()).y - (await chart.boundingBox()).y)).toBeLessThan(5);

  const everyAirport = await map.getAttribute('aria-label');
  await dragIn(chart, [0.6, 0.5], [0.9, 0.5]);
  await expect(map).not.toHaveAttribute('aria-label', everyAirport);
  const [{ min, max }] = await selectionOf('/delays');
  await expect
    .poll(() => notebook.evaluate(`picked.equals(flights[flights.delay.between(${min}, ${max})])`))
    .toBe(true);

  await map.hover();
  await map.getByRole('button', { name: /box/i }).click();
  await dragIn(map, [0.55, 0.2], [0.95, 0.7]);
  await expect.poll(() => selectionOf('/map')).toBeDefined();
  const [{ polygon }] = await selectionOf('/map');
  const [xs, ys] = [0, 1]
    .map((axis) => polygon.map((corner) => corner[axis]))
    .map((values) => `${Math.min(...values)}, ${Math.max(...values)}`);
  const isExpected = `0 < len(picked) and picked.equals(flights[flights.delay.between(${min}, ${max}) & flights.longitude.between(${xs}) & flights.latitude.between(${ys})])`;
  await expect.poll(() => notebook.evaluate(isExpected)).toBe(true);

  await notebook.save();
  await notebook.reopen();
  await notebook.runAll();
  expect(await notebook.evaluate(isExpected)).toBe(true);
});

test('charts, controls and downloads make a small dashboard', async ({ notebook, page }) => {
  await page.setViewportSize({ width: 1280, height: 1500 });
  const pinned = (record, input) => ({ ...record, controls: [{ input }] });
  const records = [
    node('/rows', 'FromPythonOp', { name: 'rows' }),
    pinned(node('/span', 'RangeOp', { columnName: 'n' }), 'range'),
    pinned(node('/kind', 'ChoiceOp', { columnName: 'kind' }), 'value'),
    pinned(node('/unused', 'ChoiceOp', { columnName: 'even' }), 'value'),
    edge('/rows.out.data', '/unused.par.data'),
    pinned(node('/on', 'BooleanOp'), 'val'),
    pinned(node('/day', 'DateTimeOp'), 'date'),
    node('/bars', 'ChartOp', { xField: 'kind', colorField: 'even', height: 200 }),
    node('/dots', 'PlotOp', {
      code: 'return Plot.dot(d3.range(30000), {x: (n) => n, y: Math.sin}).plot({height: 120})',
    }),
    node('/kept', 'FilterBySelectionOp'),
    node('/count', 'ExpressionOp', {
      expression: "[d.length, op('on').out.val, op('day').out.date.getUTCFullYear()].join()",
    }),
    node('/picture', 'ToPythonOp', { name: 'picture' }),
    edge('/bars.out.chart', '/picture.par.data'),
    edge('/kept.out.data', '/count.par.data'),
    ...['span', 'kind', 'bars', 'kept'].map((name) => edge('/rows.out.data', `/${name}.par.data`)),
    ...['span', 'kind', 'bars'].map((name) =>
      edge(`/${name}.out.selection`, '/kept.par.selection'),
    ),
    ...['count.out.data', 'bars.out.chart', 'dots.out.chart'].flatMap((port, at) => [
      node(`/out${at}`, 'OutOp'),
      edge(`/${port}`, `/out${at}.par.vis`),
    ]),
  ];
  await notebook.open([
    'import pandas as pd; rows = pd.DataFrame({"n": range(101), "kind": ["<b>a</b>"] * 71 + ["b"] * 30}).eval("even = n % 2 == 0")',
    records,
  ]);
  await notebook.runAll();
  const outputs = notebook.cell(1).locator('.gc-Output');
  const [count, bars, dots] = [0, 1, 2].map((at) => outputs.nth(at));
  const control = (path, scope = notebook.cell(1)) =>
    scope.locator(`.gc-Control[data-path="${path}"]`);

  await expect(control('/unused').locator('option')).toHaveText(['(all)', 'false', 'true']);

  await test.step('a bar and a legend entry select, and markup stays text', async () => {
    await expect(bars.getByText('<b>a</b>')).toBeVisible();
    const box = await bars.boundingBox();
    await page.mouse.click(box.x + box.width * 0.75, box.y + box.height * 0.7);
    await expect(count).toHaveText('30,false,2000');
    await bars.getByRole('button', { name: 'true' }).click();
    await expect(count).toHaveText('15,false,2000');
    await bars.getByRole('button', { name: 'Clear the selection' }).click();
    await expect(count).toHaveText('101,false,2000');
  });

  await test.step('a chart downloads, reaches Python as an image, and has a bounded number of shapes', async () => {
    for (const format of ['PNG', 'SVG']) {
      const [download] = await Promise.all([
        page.waitForEvent('download'),
        bars.getByRole('button', { name: `Download as ${format}` }).click(),
      ]);
      const file = readFileSync(await download.path());
      if (format === 'SVG') expect(file.toString()).toMatch(/^<svg[^]*&lt;b&gt;a/);
      else
        expect(await countPixels(page, file, (r, g, b) => b > r + 60 && b > g)).toBeGreaterThan(
          10_000,
        );
    }
    const [twice] = await Promise.all([
      page.waitForEvent('download'),
      bars.getByRole('button', { name: 'Download a PNG at 2 times the size' }).click(),
    ]);
    const widthOf = 'int.from_bytes(picture.data[16:20], "big")';
    expect(readFileSync(await twice.path()).readUInt32BE(16)).toBe(
      2 * (await notebook.evaluate(widthOf)),
    );
    expect(await notebook.evaluate('[type(picture).__name__, picture.data[1:4].decode()]')).toEqual(
      ['Image', 'PNG'],
    );
    await expect(dots.locator('circle')).toHaveCount(10_000);
    await expect(dots).toContainText('10,000 of 30,000');
  });

  await test.step('each kind of control works, with the canvas collapsed and in a second view', async () => {
    await notebook.select(1);
    await notebook.command('notebook:hide-cell-code');
    await control('/span').getByLabel('span, from').fill('50');
    await control('/on').getByRole('checkbox').check();
    await control('/day').getByLabel('day').fill('2024-02-29');
    await expect(count).toHaveText('51,true,2024');
    await notebook.command('notebook:create-output-view');
    const view = page.locator('.jp-LinkedOutputView');
    await control('/kind', view).getByRole('combobox').selectOption('b');
    await expect(view.locator('.gc-Output').first()).toHaveText('30,true,2024');
    await expect(count).toHaveText('30,true,2024');
  });
});

test('selections are exact on log axes, tails, zoned times and bars on their side', async ({
  notebook,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 1900 });
  const charts = {
    log: { chartType: 'histogram', xField: 'n', xScale: 'log' },
    tail: { chartType: 'histogram', xField: 'wait' },
    zone: { chartType: 'line', xField: 'at', yField: 'n' },
    side: { xField: 'office', sort: 'label' },
  };
  await notebook.open([
    `import pandas as pd
rows = pd.DataFrame({"n": [2 ** (k % 12) for k in range(48)], "wait": [*range(46), 5000, 9000],
    "at": pd.date_range("2024-03-01", periods=48, freq="h", tz="Asia/Tokyo"),
    "office": [f"Department of Health and Social Care, regional office {k % 8}" for k in range(48)]})`,
    [
      node('/rows', 'FromPythonOp', { name: 'rows' }),
      ...Object.entries(charts).flatMap(([name, inputs]) => [
        node(`/${name}`, 'ChartOp', { ...inputs, height: 160 }),
        node(`/${name}-rows`, 'FilterBySelectionOp', { whenEmpty: 'none' }),
        node(`/${name}-back`, 'ToPythonOp', { name }),
        node(`/${name}-out`, 'OutOp'),
        edge('/rows.out.data', `/${name}.par.data`),
        edge('/rows.out.data', `/${name}-rows.par.data`),
        edge(`/${name}.out.selection`, `/${name}-rows.par.selection`),
        edge(`/${name}-rows.out.data`, `/${name}-back.par.data`),
        edge(`/${name}.out.chart`, `/${name}-out.par.vis`),
      ]),
    ],
  ]);
  await notebook.runAll();
  const chart = (name) => page.locator('.gc-Chart').nth(Object.keys(charts).indexOf(name));
  const middleOf = async (name, label) => {
    const box = await chart(name)
      .locator('[aria-label$="tick label"]')
      .getByText(label)
      .first()
      .boundingBox();
    return [box.x + box.width / 2, box.y + box.height / 2];
  };
  /** From a little before one tick's label to a little after another's. */
  const brush = async (name, from, to) => {
    const [[left, y], [right]] = [await middleOf(name, from), await middleOf(name, to)];
    await page.mouse.move(left - 3, y - 50);
    await page.mouse.down();
    await page.mouse.move(right + 3, y - 50, { steps: 2 });
    await page.mouse.up();
  };
  await brush('log', /^10$/, /^100$/);
  await brush('tail', /^40$/, /≥/);
  await brush('zone', /^06:00$/, /^12:00$/);
  const [x, y] = await middleOf('side', /office 3$/);
  await page.mouse.click(x + 400, y);
  await expect
    .poll(() =>
      notebook.evaluate(
        '[sorted(set(log.n.tolist())), tail.wait.tolist(), zone["at"].dt.hour.tolist(), side.office.str[-1].tolist()]',
      ),
    )
    .toEqual([
      [16, 32, 64],
      [40, 41, 42, 43, 44, 45, 5000, 9000],
      [6, 7, 8, 9, 10, 11, 12],
      Array(6).fill('3'),
    ]);
});
