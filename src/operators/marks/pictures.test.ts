// What a reader sees: orders, shares, trends, gaps, and that every row is accounted for.
import { beforeAll, describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { SEED } from '../../document/testing/arbitraries';
import { Column, Table } from '../../table';
import { chartOf, graphOn } from '../testing/charts';
import { edge, node } from '../testing/graph';

const SCRIPT = `
import base64, json, numpy as np, pandas as pd, pyarrow as pa
def send(frame):
    table, sink = pa.Table.from_pandas(frame, preserve_index=False), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer: writer.write(table)
    return base64.b64encode(sink.getvalue()).decode()
data = "node_modules/vega-datasets/data/"
cars = pd.read_json(data + "cars.json").dropna()
flights = pd.read_json(data + "flights-20k.json")[["delay", "distance"]]
nations = pd.read_csv(data + "gapminder-health-income.csv")
hours = pd.DataFrame({"at": pd.date_range("2024-10-31 20:00", periods=200, freq="h", tz="America/New_York")})
line = np.polyfit(np.log10(nations.income), nations.health, 1)
print(json.dumps({
    "tables": {name: send(globals()[name]) for name in ["cars", "flights", "nations", "hours"]},
    "shares": pd.crosstab(cars.Origin, cars.Cylinders, normalize="columns").stack().loc[lambda s: s > 0].tolist(),
    "weights": cars.groupby("Origin").Weight_in_lbs.mean().sort_values().index.tolist(),
    "largest": nations.nlargest(60, "population").country.tolist(),
    "fit": np.polyval(line, np.log10([nations.income.min(), nations.income.max()])).tolist(),
    "r": round(np.log10(nations.income).corr(nations.health), 2),
    "days": hours.groupby(hours["at"].dt.date).size().tolist(),
    "hours": hours.groupby(hours["at"].dt.hour).size().tolist(),
}))`;

let pandas, tables;
beforeAll(() => {
  pandas = JSON.parse(execFileSync('.venv/bin/python', ['-c', SCRIPT], { encoding: 'utf8' }));
  tables = Object.fromEntries(
    Object.entries(pandas.tables).map(([name, bytes]) => [
      name,
      Table.fromIPC(Buffer.from(bytes, 'base64')),
    ]),
  );
});

const tableOf = (columns) =>
  new Table(Object.entries(columns).map(([name, values]) => Column.fromValues(name, values)));
const close = (numbers) => numbers.map((number) => expect.closeTo(number, 9));
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const labelsOf = ({ mark }) => mark.x.categories.map(({ label }) => label);

describe('order', () => {
  test.each([
    ['bar', 'auto', 'Wed Mon Sun Tue', 'Mon Tue Wed Sun'],
    ['line', 'auto', 'März Januar Dezember Mai', 'Januar März Mai Dezember'],
    ['line', 'auto', 'start middle end after', 'start middle end after'],
    ['line', 'auto', '2024-03 2023-12 2024-01', '2023-12 2024-01 2024-03'],
    ['bar', 'auto', '10-19 5-9 100+ 0-4', '0-4 5-9 10-19 100+'],
    ['bar', 'auto', 'b c a', 'a c b'],
    ['bar', 'label', 'b c a', 'a b c'],
    ['bar', 'rows', 'b c a', 'b c a'],
    ['bar', 'descending', 'Jan Feb Mar', 'Mar Feb Jan'],
  ])('a %s chart with sort %s draws %s as %s', async (chartType, sort, given, expected) => {
    const k = given.split(' ');
    const table = tableOf({ k, v: k.map((_, at) => at + 1) });
    const drawn = await chartOf(table, { chartType, sort, xField: 'k', yField: 'v' });
    expect(labelsOf(drawn).join(' ')).toBe(expected);
  });

  test('bars go by their aggregate, and of too many the greatest are kept', async () => {
    const byWeight = {
      xField: 'Origin',
      yField: 'Weight_in_lbs',
      aggregate: 'mean',
      sort: 'ascending',
    };
    expect(labelsOf(await chartOf(tables.cars, byWeight))).toEqual(pandas.weights);
    const nations = await chartOf(tables.nations, { xField: 'country', yField: 'population' });
    expect(labelsOf(nations)).toEqual(pandas.largest);
  });
});

test('100% bars have the shares of a crosstab, and means stand side by side', async () => {
  const inputs = { xField: 'Cylinders', colorField: 'Origin' };
  const { shapes, mark } = await chartOf(tables.cars, { ...inputs, stack: 'percent' });
  expect(shapes.map(({ from, to }) => to - from)).toEqual(close(pandas.shares));
  expect(mark.y.domain[1]).toBe(1);
  const means = await chartOf(tables.cars, { ...inputs, yField: 'Horsepower', aggregate: 'mean' });
  expect([means.mark.slots, new Set(means.shapes.map(({ from }) => from))]).toEqual([
    3,
    new Set([0]),
  ]);
});

test('skewed incomes get a log axis, on which a line is fitted as NumPy does', async () => {
  const inputs = { chartType: 'scatter', xField: 'income', yField: 'health', trend: 'linear' };
  const { mark, drawn } = await chartOf(tables.nations, inputs);
  const line = drawn.at(-1).data;
  expect(mark.x.transform).toBe('log');
  expect([line[0].y, line.at(-1).y]).toEqual(close(pandas.fit));
  expect(mark.notes.join()).toContain(`r = ${pandas.r}`);
  expect((await chartOf(tables.nations, { ...inputs, xScale: 'linear' })).mark.x.transform).toBe(
    'linear',
  );
});

test('areas of dots follow their column, and large ones lie beneath', async () => {
  const table = tableOf({ x: [1, 2, 3], y: [1, 2, 3], n: [100, 900, 400] });
  const { shapes, mark } = await chartOf(table, {
    chartType: 'scatter',
    xField: 'x',
    yField: 'y',
    sizeField: 'n',
  });
  expect(shapes.map(({ r }) => r / shapes[2].r)).toEqual(close([3, 2, 1]));
  expect(mark.keys).toMatchObject([{ kind: 'sizes', title: 'n' }]);
});

test('a crowd has a trend that a few far rows do not throw off', async () => {
  // In each column of the grid, one row in a thousand lies far above the rest.
  const rows = Array.from({ length: 20_000 }, (_, row) => ({
    x: Math.floor(row / 1000),
    y: Math.floor(row / 1000) + (row % 1000 === 0 ? 5000 : 0),
  }));
  const { drawn, mark } = await chartOf(Table.fromRows(rows), {
    chartType: 'scatter',
    xField: 'x',
    yField: 'y',
  });
  const means = Array.from({ length: 20 }, (_, x) => (999 * x + 20) / 1000);
  expect(drawn.at(-1).data.map(({ y }) => y)).toEqual(close(means));
  expect(mark.notes.join()).toMatch(/top edge gathers 20 rows with y from 20 to 5,019/);
});

test('a heavy tail is one bar, and the rest has a shape', async () => {
  const delays = tables.flights.column('delay').values();
  const { shapes, mark } = await chartOf(tables.flights, {
    chartType: 'histogram',
    xField: 'delay',
  });
  const late = delays.filter((delay) => delay >= mark.x.tails[1].edge).length;
  expect(shapes.at(-1).value).toBe(late);
  expect(mark.notes.join()).toContain(`The last bar gathers ${late} rows`);
  expect(sum(shapes.map(({ value }) => value))).toBe(delays.length);
  expect(Math.max(...shapes.map(({ value }) => value))).toBeLessThan(delays.length / 5);
});

test("times are grouped in their column's zone, across a change of its clocks", async () => {
  const chart = (inputs) => chartOf(tables.hours, { xField: 'at', ...inputs });
  const days = await chart({ timeUnit: 'day' });
  expect(days.shapes.map(({ value }) => value)).toEqual(pandas.days);
  expect([days.mark.x.label, days.tips[3]]).toEqual([
    'at (America/New_York)',
    'at: 2024-11-03 to 2024-11-04\ncount per day: 25',
  ]);
  expect((await chart({ timeUnit: 'hour of day' })).shapes.map(({ value }) => value)).toEqual(
    pandas.hours,
  );
  const late = await chart({ timeUnit: 'day', xDomain: ['2024-11-03', null] });
  expect(late.shapes.map(({ value }) => value)).toEqual(pandas.days.slice(3));
  expect(late.mark.notes).toEqual([
    `Not shown: ${sum(pandas.days.slice(0, 3))} rows with at beyond the axis.`,
  ]);
});

describe('gaps', () => {
  const day = (number) => new Date(Date.UTC(2024, 0, number));
  /** The values along the lines, with a bar for each break. */
  const traced = async (columns, inputs = {}) => {
    const { shapes } = await chartOf(tableOf(columns), {
      chartType: 'line',
      xField: 'x',
      yField: 'y',
      ...inputs,
    });
    return shapes.map(({ value }) => (Number.isNaN(value) ? '|' : value)).join('');
  };
  const ones = (x) => ({ x, y: x.map(() => 1) });

  test.each([
    ['missing values', { x: [1, 2, 3, 4].map(day), y: [1, null, 3, 4] }, '1|34'],
    ['missing days', ones([1, 2, 3, 7, 8].map(day)), '111|11'],
    ['a missing month', ones([1, 32, 61, 122, 153].map(day)), '111|11'],
    ['a missing year', ones([1990, 2000, 2010, 2030]), '111|1'],
    [
      'a missing week, not weekends',
      ones([3, 4, 5, 8, 9, 10, 11, 12, 22, 23].map(day)),
      '11111111|11',
    ],
    ['no numbers that spread out', ones([1, 2, 3, 4, 5, 10, 20]), '1111111'],
    ['no uneven times', ones([1, 3, 8, 9, 16, 27].map(day)), '111111'],
  ])('a line breaks at %s', async (_, columns, expected) => {
    expect(await traced(columns)).toBe(expected);
    expect(await traced(columns, { chartType: 'area' })).toBe(expected);
  });

  test('each series breaks by itself, and a count of no rows is 0', async () => {
    const columns = { ...ones([1, 2, 3, 4, 5, 1, 2, 4, 5].map(day)), k: [...'aaaaabbbb'] };
    expect(await traced(columns, { colorField: 'k' })).toBe('1111111|11');
    expect(await traced(columns, { colorField: 'k', yField: '' })).toBe('1111111011');
  });
});

test('a category has one colour whatever is filtered, even if it names another', async () => {
  const graph = graphOn(tableOf({ wine: ['red', 'rose', 'white'] }), [
    node('/some', 'FilterOp', { columnName: 'wine', condition: 'not equals', value: 'none' }),
    node('/chart', 'ChartOp', { xField: 'wine', colorField: 'wine' }),
    edge('/source.data', '/some.data'),
    edge('/some.data', '/chart.data'),
  ]);
  const entries = async () => (await graph.value('/chart.chart')).marks[0].keys[0].entries;
  const before = await entries();
  graph.runtime.setInput('/some', 'value', 'red');
  expect(await entries()).toEqual(before.slice(1));
  expect(before[2].color).not.toMatch(/white|#fff/);
});

test('a layered chart makes its marks again for its own axes', async () => {
  const graph = graphOn(tableOf({ x: [0, 1, 10, 100, 1000] }), [
    node('/bins', 'HistogramMarkOp', { xField: 'x' }),
    node('/chart', 'LayeredChartOp', { xScale: 'log', xDomain: [1, 200] }),
    edge('/source.data', '/bins.data'),
    edge('/bins.mark', '/chart.marks'),
  ]);
  const { marks, notes } = await graph.value('/chart.chart');
  expect([marks[0].x.transform, notes]).toEqual([
    'log',
    ['Not shown: 2 rows with x beyond the axis.'],
  ]);
});

test.each([
  [{ xField: 'Origin', timeUnit: 'day' }, '"timeUnit" needs times on x, but "Origin" holds text'],
  [{ xField: 'Origin', xDomain: [0, 1] }, '"xDomain" needs an axis of numbers or times'],
  [{ xField: 'Horsepower', xDomain: [5, 1] }, 'The first end of "xDomain" must be less'],
  [{ xField: 'Origin', yDomain: ['2024-01-01', null] }, 'the axis holds numbers'],
])('%j is explained', async (inputs, message) => {
  await expect(chartOf(tables.cars, inputs)).rejects.toThrow(message);
});

test('every row is in a shape, or counted in a note', async () => {
  const number = fc.oneof(
    fc.integer({ min: -3, max: 30 }),
    fc.double({ min: -1e12, max: 1e12, noNaN: true }).filter((value) => Math.abs(value) > 1e-12),
    fc.constantFrom(null, 0, Infinity),
  );
  const row = fc.record({ x: number, y: number, k: fc.constantFrom('a', 'b', null) });
  const settings = fc.record({
    chartType: fc.constantFrom('bar', 'histogram', 'scatter', 'line', 'area', 'heatmap'),
    xScale: fc.constantFrom('auto', 'linear', 'log', 'sqrt'),
    yScale: fc.constantFrom('linear', 'log'),
    stack: fc.constantFrom('auto', 'grouped', 'percent'),
    xDomain: fc.constantFrom([null, null], [null, null], [1, 20], [null, 5], [1e13, null]),
    facetField: fc.constantFrom('', 'k'),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 90, size: 'max' }),
      settings,
      async (rows, inputs) => {
        const table = Table.fromRows([...rows, { x: 0.5, y: 0.5, k: 'a' }]);
        const { shapes, mark } = await chartOf(table, { ...inputs, xField: 'x', yField: 'y' });
        const note = mark.notes.find((text) => text.startsWith('Not shown')) ?? '';
        const told = sum([...note.matchAll(/(\d+) rows?/g)].map(([, count]) => Number(count)));
        expect(sum(shapes.map(({ count = 1 }) => count)) + told).toBe(table.numRows);
      },
    ),
    SEED,
  );
});
