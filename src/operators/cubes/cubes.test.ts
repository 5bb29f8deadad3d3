import { afterAll, beforeAll, expect, test } from '@jest/globals';
import * as Plot from '@observablehq/plot';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';
import { gestureOn, scanned, stepped } from './testing/gestures';

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(`
import duckdb, numpy as np, pandas as pd
rng = np.random.default_rng(3)
n = 210_000
df = pd.DataFrame({
    "a": rng.uniform(0, 10, n).round(2), "b": rng.normal(50, 9, n), "mag": rng.gamma(2, 1, n),
    "hour": rng.integers(0, 24, n), "dose": rng.choice([0.371, 0.372, 90.0], n),
    "at": pd.Timestamp("2024") + pd.to_timedelta(rng.integers(0, 9e15, n)),
    "size": pd.Categorical(rng.choice(["small", "large", None], n), ["small", "medium", "large"], ordered=True),
})
df.loc[[9, 10], "mag"] = [np.nan, np.inf]
relation = duckdb.connect().from_df(df)`);
});
afterAll(() => kernel.stop());

const python = (expression) => kernel.run(`result = ${expression}`);
const range = (column, min, max) => ({ type: 'range', column, min, max });

/** A histogram of `a` whose selection filters `/some`. */
const linked = (name, runOn, records) =>
  liveGraph(
    [
      node('/in', 'FromPythonOp', { name, runOn }),
      node('/pick', 'ChartOp', { chartType: 'histogram', xField: 'a' }),
      node('/some', 'FilterBySelectionOp'),
      edge('/in.data', '/pick.data'),
      edge('/in.data', '/some.data'),
      edge('/pick.selection', '/some.selection'),
      ...records,
    ],
    { hosts: { kernel: kernel.host } },
  );
const chart = (inputs, isAnchored = true) => [
  node('/chart', 'ChartOp', inputs),
  edge('/some.data', '/chart.data'),
  ...(isAnchored ? [edge('/in.data', '/chart.allData')] : []),
];
const byHour = [
  node('/hours', 'GroupByOp', { keys: ['hour'], aggregates: [{ op: 'count', column: '' }] }),
  edge('/some.data', '/hours.data'),
];

async function picture({ value }) {
  const [{ draw, ...mark }] = (await value('/chart.chart')).marks;
  const shapes = draw(Plot, () => true).map((one) => one?.data);
  const rounded = (_, item) => (typeof item === 'number' ? Number(item.toPrecision(10)) : item);
  return JSON.parse(JSON.stringify({ ...mark, shapes }, rounded));
}

const CHARTS = [
  [{ chartType: 'histogram', xField: 'b' }],
  [{ chartType: 'histogram', xField: 'b' }, false],
  [{ chartType: 'histogram', xField: 'mag', colorField: 'size' }],
  [{ chartType: 'histogram', xField: 'b', xDomain: [40, 41.5], yField: 'mag', aggregate: 'sum' }],
  [{ chartType: 'histogram', xField: 'hour', yField: 'mag', aggregate: 'mean' }],
  [{ chartType: 'bar', xField: 'size', yField: 'mag', aggregate: 'max' }],
  [{ chartType: 'line', xField: 'at', yField: 'mag', timeUnit: 'day' }],
  [{ chartType: 'heatmap', xField: 'hour', yField: 'b', colorField: 'mag' }],
];

test.each([
  ...CHARTS.map(([inputs, isAnchored]) => ['relation', inputs, isAnchored]),
  ...CHARTS.map(([inputs, isAnchored]) => ['df', inputs, isAnchored]),
  ['df', { chartType: 'line', xField: 'dose', yField: 'b' }, true],
  ['relation', { chartType: 'scatter', xField: 'a', yField: 'b', trend: 'none' }, true],
])(
  'from a cube of %s, %j is the picture of the selected rows',
  async (name, inputs, isAnchored) => {
    const [cubed, plain] = [
      linked(name, 'auto', chart(inputs, isAnchored)),
      linked('df', 'auto', chart(inputs, isAnchored)),
    ];
    await picture(cubed);
    const gesture = gestureOn(cubed.runtime, '/pick', 'selection', [
      stepped('a', 0.5, { count: 20 }),
    ]);
    expect(gesture.scanning.value).toBeGreaterThan(0);
    await scanned(gesture);
    for (const [min, max] of [
      [2, 7.5],
      [0.5, 3],
    ]) {
      const brush = ({ runtime }) => runtime.preview('/pick', 'selection', [range('a', min, max)]);
      kernel.traffic.splice(0);
      brush(cubed);
      const drawn = await picture(cubed);
      expect(kernel.traffic).toEqual([]);
      expect(drawn.rowCount).toBe(await python(`int(df.a.between(${min}, ${max}).sum())`));
      brush(plain);
      expect(drawn).toEqual(await picture(plain));
    }
  },
);

test('a move during the scan waits for it, and To Python has the rows of the picture', async () => {
  const { runtime, value } = linked('relation', 'auto', [
    ...byHour,
    node('/back', 'ToPythonOp', { name: 'picked' }),
    edge('/some.data', '/back.data'),
  ]);
  await Promise.all([value('/hours.data'), value('/pick.chart')]);
  kernel.traffic.splice(0);
  gestureOn(runtime, '/pick', 'selection', [stepped('a', 0.01)]);
  runtime.preview('/pick', 'selection', [range('a', 0.07, 0.57)]);
  await new Promise(setImmediate);
  runtime.preview('/pick', 'selection', [range('a', 0.29, 0.57)]);
  const counts = (await value('/hours.data')).column('count').values();
  expect(kernel.traffic.filter(({ type }) => type === 'query')).toHaveLength(1);
  expect(counts).toEqual(await python('picked.df().groupby("hour").size().tolist()'));
  expect(counts).toEqual(
    await python('df[df.a.between(0.29, 0.57)].groupby("hour").size().tolist()'),
  );
});

test.each([
  ['a bound between two stops', [stepped('a', 0.5)], 0.77],
  ['too many cells', [stepped('a', 0.01, { count: 1e7 })], 0.77],
  ['a column that is not there', [stepped('gone', 0.01)], 0.5],
])('with %s the kernel is asked directly', async (_, axes, min) => {
  const { runtime, value } = linked('relation', 'auto', byHour);
  await value('/hours.data');
  await scanned(gestureOn(runtime, '/pick', 'selection', axes));
  kernel.traffic.splice(0);
  runtime.preview('/pick', 'selection', [range('a', min, 3)]);
  const counts = (await value('/hours.data')).column('count').values();
  expect(kernel.traffic.map(({ plan }) => plan.steps.map(({ step }) => step))).toEqual([
    ['filter', 'group'],
  ]);
  expect(counts).toEqual(
    await python(`df[df.a.between(${min}, 3)].groupby("hour").size().tolist()`),
  );
});

test('a column that is rewritten after the filter is not taken for the brushed one', async () => {
  const { runtime, value } = linked('relation', 'auto', [
    node('/bins', 'BinOp', { columnName: 'b', width: 10, as: 'a' }),
    byHour[0],
    edge('/some.data', '/bins.data'),
    edge('/bins.data', '/hours.data'),
  ]);
  await value('/hours.data');
  await scanned(gestureOn(runtime, '/pick', 'selection', [stepped('a', 1)]));
  runtime.preview('/pick', 'selection', [range('a', 1, 3)]);
  expect((await value('/hours.data')).column('count').values()).toEqual(
    await python('df[df.a.between(1, 3)].groupby("hour").size().tolist()'),
  );
});

test('formulas before and after the brush count in its cube', async () => {
  const { runtime, value } = linked('relation', 'auto', [
    node('/high', 'FilterOp', {
      columnName: 'a',
      condition: 'between',
      value: [2, 9],
      formula: 'b > 55',
    }),
    node('/shift', 'FormulaOp', { columns: [{ as: 'hour', formula: 'hour % 4' }] }),
    byHour[0],
    edge('/some.data', '/high.data'),
    edge('/high.data', '/shift.data'),
    edge('/shift.data', '/hours.data'),
  ]);
  await value('/hours.data');
  await scanned(gestureOn(runtime, '/pick', 'selection', [stepped('a', 1)]));
  kernel.traffic.splice(0);
  runtime.preview('/pick', 'selection', [range('a', 1, 3)]);
  const counts = (await value('/hours.data')).column('count').values();
  expect(kernel.traffic).toEqual([]);
  expect(counts).toEqual(
    await python('df[df.a.between(2, 3) & (df.b > 55)].groupby(df.hour % 4).size().tolist()'),
  );
});
