import { beforeAll, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { categoriesOf } from '../../scales';
import { Column, Table } from '../../table';
import { chartOf, graphOn } from '../testing/charts';
import { edge, node } from '../testing/graph';

const CARS_FILE = 'node_modules/vega-datasets/data/cars.json';
const cars = Table.fromRows(JSON.parse(readFileSync(CARS_FILE, 'utf8')));

let pandas;
beforeAll(() => {
  const script = `
import json, numpy as np, pandas as pd
cars = pd.read_json("${CARS_FILE}")
power = cars.groupby("Origin").Horsepower
japan = cars[cars.Origin == "Japan"].Miles_per_Gallon.dropna()
q1, median, q3 = japan.quantile([0.25, 0.5, 0.75])
inside = japan[japan.between(q1 - 1.5 * (q3 - q1), q3 + 1.5 * (q3 - q1))]
print(json.dumps({
    "histogram": np.histogram(cars.Horsepower.dropna(), range(40, 241, 20))[0].tolist(),
    "aggregates": {how: power.agg(how).to_dict() for how in ["sum", "mean", "median", "min", "max"]},
    "grid": cars.groupby(["Origin", "Cylinders"]).size().tolist(),
    "line": cars.groupby("Cylinders").Acceleration.mean().tolist(),
    "box": dict(q1=q1, median=median, q3=q3, low=inside.min(), high=inside.max()),
}))`;
  pandas = JSON.parse(execFileSync('.venv/bin/python', ['-c', script], { encoding: 'utf8' }));
});

const close = (numbers) => numbers.map((number) => expect.closeTo(number, 9));

test('a histogram counts as NumPy does, and says what it left out', async () => {
  const { chart, shapes } = await chartOf(cars, {
    chartType: 'histogram',
    xField: 'Horsepower',
    bins: 10,
  });
  expect(shapes.map(({ value }) => value)).toEqual(pandas.histogram);
  expect(chart.notes).toEqual(['Not shown: 6 rows with a missing value.']);
});

test.each(['sum', 'mean', 'median', 'min', 'max'])(
  'bars take the %s as pandas does',
  async (aggregate) => {
    const { shapes, tips } = await chartOf(cars, {
      xField: 'Origin',
      yField: 'Horsepower',
      aggregate,
    });
    expect(tips.map((tip) => /Origin: (.*)/.exec(tip)[1])).toEqual(
      Object.keys(pandas.aggregates[aggregate]),
    );
    expect(shapes.map(({ value }) => value)).toEqual(
      close(Object.values(pandas.aggregates[aggregate])),
    );
  },
);

test('heatmaps, lines and boxes agree with pandas', async () => {
  const values = async (inputs) => (await chartOf(cars, inputs)).shapes.map(({ value }) => value);
  expect(await values({ chartType: 'heatmap', xField: 'Origin', yField: 'Cylinders' })).toEqual(
    pandas.grid,
  );
  expect(await values({ chartType: 'line', xField: 'Cylinders', yField: 'Acceleration' })).toEqual(
    close(pandas.line),
  );
  const { shapes } = await chartOf(cars, {
    chartType: 'box',
    xField: 'Origin',
    yField: 'Miles_per_Gallon',
  });
  const japan = shapes.find(({ category }) => category.label === 'Japan');
  expect(Object.keys(pandas.box).map((key) => japan[key])).toEqual(
    close(Object.values(pandas.box)),
  );
});

test.each([
  ['scatter', 'x', /binned/],
  ['line', 'x', /binned/],
  ['area', 'x', /binned/],
  ['bar', 'name', /60 of 5,000 values of name with the greatest sum/],
  ['box', 'name', /60 commonest/],
])('a %s chart of many rows has few shapes, and says so', async (chartType, xField, note) => {
  const column = (name, at) =>
    Column.fromValues(
      name,
      Array.from({ length: 100_000 }, (_, row) => at(row)),
    );
  const table = new Table([
    column('x', (row) => row / 7),
    column('y', (row) => Math.tan(row)),
    column('name', (row) => `n${row % 5000}`),
  ]);
  const { chart, total } = await chartOf(table, { chartType, xField, yField: 'y' });
  expect(total).toBeLessThan(6000);
  expect(chart.notes.join(' ')).toMatch(note);
});

test.each(['bar', 'histogram', 'scatter', 'line', 'area', 'box', 'heatmap'])(
  'a %s chart takes no rows, one row, and values that are not finite',
  async (chartType) => {
    const table = Table.fromRows([
      { x: 1.5, y: 2 },
      { x: NaN, y: Infinity },
      { x: Infinity, y: null },
    ]);
    const counts = [];
    for (const rows of [0, 1, 3])
      counts.push(
        (await chartOf(table.slice(0, rows), { chartType, xField: 'x', yField: 'y' })).shapes
          .length,
      );
    expect(counts).toEqual([0, 1, 1]);
  },
);

test('times are binned by calendar steps in UTC', async () => {
  const table = Table.fromRows(
    [
      '2024-01-31T23:59:59Z',
      '2024-02-01T00:00:00Z',
      '2024-02-29T12:00:00Z',
      '2024-12-31T00:00:00Z',
    ].map((at) => ({ at: new Date(at) })),
  );
  const { tips } = await chartOf(table, { chartType: 'histogram', xField: 'at', bins: 12 });
  expect(tips).toEqual([
    'at: 2024-01-01 to 2024-02-01\ncount per month: 1',
    'at: 2024-02-01 to 2024-03-01\ncount per month: 2',
    'at: 2024-12-01 to 2025-01-01\ncount per month: 1',
  ]);
});

test('fractions are labelled with as few digits as tell them apart', () => {
  const labels = (values) =>
    categoriesOf(Table.fromRows(values.map((v) => ({ v }))).column('v'), 10).categories.map(
      ({ label }) => label,
    );
  expect(labels([0.1 + 0.2, 1 / 3, 12345678.125])).toEqual(['0.3', '0.333333', '12345678.13']);
  expect(labels([1 / 3, 0.3333334])).toEqual(['0.3333333', '0.3333334']);
  expect(labels([0.3, 0.1 + 0.2])).toEqual(['0.3', '0.30000000000000004']);
});

test('a wrong column is explained', async () => {
  await expect(chartOf(cars, { xField: 'Orign' })).rejects.toThrow('Did you mean "Origin"?');
  await expect(
    chartOf(cars, { chartType: 'scatter', xField: 'Name', yField: 'Horsepower' }),
  ).rejects.toThrow('"Name" holds text');
  await expect(chartOf(cars, {})).rejects.toThrow('Choose a column for "xField"');
});

test('two charts filter each other without a cycle, and a brush bins nothing again', async () => {
  const view = (name, other, xField) => [
    node(`/${name}`, 'ChartOp', { chartType: 'histogram', xField }),
    node(`/${name}-rows`, 'FilterBySelectionOp'),
    edge('/source.data', `/${name}-rows.data`),
    edge(`/${other}.selection`, `/${name}-rows.selection`),
    edge(`/${name}-rows.data`, `/${name}.data`),
  ];
  const graph = graphOn(cars, [
    view('power', 'origin', 'Horsepower'),
    view('origin', 'power', 'Origin'),
  ]);
  const { marks } = await graph.value('/power.chart');
  graph.runtime.setInput('/power', 'selection', [
    { type: 'range', column: 'Horsepower', min: 200, max: 300 },
  ]);
  expect((await graph.value('/origin.chart')).marks[0].rowCount).toBe(
    cars.rows().filter((car) => car.Horsepower >= 200).length,
  );
  expect((await graph.value('/power.chart')).marks).toBe(marks);
});

test('marks compose, unless their axes differ in kind', async () => {
  const mark = (path, type, xField) => [
    node(path, type, { xField, yField: 'Horsepower' }),
    edge('/source.data', `${path}.data`),
    edge(`${path}.mark`, '/both.marks'),
  ];
  const graph = graphOn(cars, [
    node('/both', 'LayeredChartOp'),
    mark('/dots', 'ScatterMarkOp', 'Cylinders'),
    mark('/trend', 'LineMarkOp', 'Cylinders'),
  ]);
  expect((await graph.value('/both.chart')).description).toBe(
    'Scatter plot of Horsepower against Cylinders; Line chart of mean of Horsepower by Cylinders, from 406 rows.',
  );
  graph.runtime.setInput('/trend', 'xField', 'Origin');
  expect((await graph.status('/both')).error).toMatch(
    /cannot share the x axis: Cylinders has numbers, and Origin has categories/,
  );
});
