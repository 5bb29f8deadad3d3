import { Canvas, edge, expect, node, test } from './support/index.js';

const RIDES = `import duckdb
database = duckdb.connect()
database.execute("""CREATE TABLE rides AS SELECT
    round(50 * (random() + random()), 1) AS minutes, 10 ** (3 * random()) AS fare, random() AS tip,
    ['bike', 'bus', 'taxi'][1 + floor(3 * random())::INT] AS kind, random() < 0.3 AS late,
    TIMESTAMP '2024-01-01' + to_seconds(floor(9e6 * random())::INT) AS start
FROM range(400_000)""")
rides = database.table("rides")`;

const CHARTS = {
  fares: { chartType: 'histogram', xField: 'fare', xScale: 'log' },
  days: { chartType: 'line', xField: 'start', timeUnit: 'day' },
  kinds: { chartType: 'bar', xField: 'kind', colorField: 'late' },
  grid: { chartType: 'heatmap', xField: 'minutes', yField: 'tip' },
};
const pinned = (record, input) => ({ ...record, controls: [{ input }] });

const GRAPH = [
  node('/rides', 'FromPythonOp', { name: 'rides' }),
  pinned(node('/least', 'NumberOp', { val: 0.05, min: 0, max: 1, step: 0.01 }), 'val'),
  pinned(node('/span', 'RangeOp', { columnName: 'minutes' }), 'range'),
  node('/tipped', 'FilterOp', { columnName: 'tip', condition: 'greater than' }),
  node('/link', 'LinkViewsOp'),
  node('/sums', 'GroupByOp', {
    keys: ['kind'],
    aggregates: [{ op: 'count', column: '', as: 'n' }],
  }),
  node('/total', 'ExpressionOp', { expression: 'd3.sum(d, (row) => row.n)' }),
  node('/out', 'OutOp'),
  edge('/rides.out.data', '/span.par.data'),
  edge('/rides.out.data', '/link.par.data'),
  edge('/span.out.selection', '/link.par.selection'),
  edge('/link.out.data', '/tipped.par.data'),
  edge('/least.out.val', '/tipped.par.value'),
  edge('/tipped.out.data', '/sums.par.data'),
  edge('/sums.out.data', '/total.par.data'),
  edge('/total.out.data', '/out.par.vis'),
  ...Object.entries(CHARTS).flatMap(([name, inputs], at) => [
    node(`/${name}`, 'ChartOp', { ...inputs, height: 190 }),
    node(`/show-${name}`, 'OutOp', { span: 'half' }),
    edge(`/link.out.view${at + 1}`, `/${name}.par.data`),
    edge(`/${name}.out.selection`, `/link.par.selection${at + 1}`),
    edge(`/${name}.out.chart`, `/show-${name}.par.vis`),
  ]),
];

const literal = (value) => (typeof value === 'string' ? `'${value.replace('Z', '')}'` : value);
const conditionOf = ({ column, min, max, values }) =>
  values
    ? `${column} IN (${values.map(literal)})`
    : `${column} BETWEEN ${literal(min)} AND ${literal(max)}`;

test('brushes, clicks and sliders need the kernel only when the pointer reaches them', async ({
  notebook,
  page,
}) => {
  await page.setViewportSize({ width: 1280, height: 1500 });
  await notebook.open([RIDES, GRAPH]);
  await notebook.runAll();
  await page.evaluate(() => {
    window.sent = [];
    const { kernel } = window.panel.sessionContext.session;
    kernel.anyMessage.connect((_, { direction, msg }) => {
      if (direction === 'send' && msg.content.data?.type === 'query')
        window.sent.push(JSON.stringify(msg.content.data.plan));
    });
  });
  const sent = () => page.evaluate(() => window.sent.splice(0));
  const total = page.locator('.gc-Output[data-kind=value]');

  /** The sum on the page must be what DuckDB makes of the saved selections. */
  const gesture = async (locator, [x, y], to) => {
    const [box, shown] = [await locator.boundingBox(), await total.innerText()];
    await page.mouse.move(box.x + box.width * x, box.y + box.height * y);
    await expect.poll(sent).not.toEqual([]);
    await expect(page.locator('[data-preparing]')).toHaveCount(0);
    await sent();
    await page.mouse.down();
    if (to)
      await page.mouse.move(box.x + box.width * to[0], box.y + box.height * to[1], { steps: 4 });
    await page.mouse.up();
    await expect(total).not.toHaveText(shown);
    const records = (await new Canvas(notebook, 1).records()).filter(({ id }) => id);
    const inputs = Object.fromEntries(records.map(({ id, inputs }) => [id, inputs ?? {}]));
    const [from, upTo] = inputs['/span'].range ?? [];
    const conditions = [
      `tip > ${inputs['/least'].val}`,
      `minutes BETWEEN ${from ?? 0} AND ${upTo ?? 100}`,
      ...Object.values(inputs).flatMap(({ selection = [] }) => selection.map(conditionOf)),
    ];
    const rows = await notebook.evaluate(`len(rides.filter("${conditions.join(' AND ')}"))`);
    await expect.poll(async () => Number((await total.innerText()).replace(/\D/g, ''))).toBe(rows);
    expect([conditions, await sent()]).toEqual([conditions, []]);
  };

  const chart = (at) => page.locator('.gc-Chart').nth(at);
  await gesture(chart(0), [0.3, 0.5], [0.9, 0.5]);
  await gesture(chart(1), [0.2, 0.5], [0.99, 0.5]);
  await gesture(chart(3), [0.25, 0.35], [0.8, 0.7]);
  await gesture(chart(2), [0.25, 0.6]);
  await gesture(chart(2).locator('.gc-ChartLegendEntry').first(), [0.5, 0.5]);
  await gesture(page.locator('[data-path="/least"] input[type=range]'), [0.07, 0.5], [0.5, 0.5]);
  await gesture(page.locator('.gc-ControlRange'), [0.02, 0.5], [0.45, 0.5]);
});
