// What the differential test's small table does not reach. See also python/testing/window-judge.ts.
import { describe, expect, test } from '@jest/globals';
import { Table } from '../../table';
import { SLICE_ROWS } from '../../table/pace';
import { EVERY_TYPE, python } from '../../table/testing/python';
import { runNode } from '../testing/run-node';
import { cells } from '../testing/shapes';

const { every, long, expected } = python(
  `${EVERY_TYPE}
import numpy as np, pandas as pd
rng, n = np.random.default_rng(3), given
frame = pd.DataFrame({"k": rng.integers(0, 3, n), "t": rng.permutation(n), "x": rng.normal(size=n)})
frame.loc[rng.random(n) < 0.001, "x"] = np.nan
x = frame.sort_values("t").groupby("k").x
rolled = lambda op, size: x.transform(lambda part: part.rolling(size).agg(op))
expected = pd.DataFrame({
    "rolling mean": rolled("mean", 500), "rolling max": rolled("max", 500), "lead": x.shift(-500),
    "percent change": x.pct_change(500, fill_method=None), "rank": x.rank(method="min"),
}).sort_index().reset_index(drop=True)
result = {"every": every_type, "long": frame, "expected": expected}`,
  2 * SLICE_ROWS + 77,
);

const tableOf = (x) => Table.fromRows(x.map((value) => ({ x: value })));
const windowOf = (data, record, more = {}) =>
  runNode('WindowOp', { data, columns: [{ column: 'x', as: 'y', ...record }], ...more });
const typesOf = ({ columns }) => columns.map(({ field }) => String(field.type));

describe('Window', () => {
  test.each(expected.columnNames)('%s over several slices of rows is as in pandas', async (op) => {
    const over = { partitionBy: 'k', orderBy: [{ column: 't' }], fullWindows: true };
    const ours = cells((await windowOf(long, { op, size: 500 }, over)).data, 'y');
    const differs = (value, row) =>
      value === null || ours[row] === null
        ? value !== ours[row]
        : Math.abs(value - ours[row]) > 1e-9;
    expect(cells(expected, op).findIndex(differs)).toBe(-1);
  });

  test('a huge or infinite value leaves no trace in later windows', async () => {
    const data = tableOf([1e30, 0.5, 1, Infinity, -Infinity, 2, 3]);
    const result = await windowOf(data, { op: 'rolling sum', size: 2 });
    expect(cells(result.data, 'y')).toEqual([1e30, 1e30, 1.5, Infinity, null, -Infinity, 5]);
  });

  test('dates differ by days, and timestamps by a duration', async () => {
    const differenceOf = async (column) =>
      (await windowOf(every, { op: 'difference', column, size: 2 })).data.column('y');
    const days = (Date.UTC(2024, 1, 29) - Date.UTC(1969, 11, 31)) / 86_400_000;
    for (const name of ['date32', 'date64'])
      expect((await differenceOf(name)).values()).toEqual([null, null, days]);
    const seconds = await differenceOf('seconds');
    expect([seconds.kind, seconds.get(2)]).toEqual(['duration', 1_700_000_001_000]);
  });

  test('records may leave out all but the op, and the node says what it took', async () => {
    const columns = ['row number', 'rank', 'lag'].map((op) => ({ op }));
    columns.push({ op: 'rolling sum', column: 'x' }, { op: 'rolling sum', column: 'x', size: 2 });
    columns.push({ op: 'rank', column: 'x' });
    const { data, warnings, notes } = await runNode('WindowOp', {
      data: tableOf([4, 1, 2, 8]),
      columns,
    });
    expect(data.row(3)).toEqual({
      x: 8,
      row_number: 4,
      rolling_sum_x: 11,
      rolling_sum_x_2: 10,
      rank_x: 4,
    });
    expect(warnings.join()).toMatch(/"rank" needs a column or an order.*"lag" needs a column/);
    expect(notes.join()).toMatch(/1 is the lowest "x".*fewer rows.*No order/);
  });

  test.each([
    [{ op: 'rolling mean', size: 0 }, /whole number from 1/],
    [{ op: 'lag', size: 1.5 }, /whole number from 1/],
    [{ op: 'rolling mean', column: 'string' }, /needs numbers.*Columns node/],
    [{ op: 'cumulative sum', column: 'uint64' }, /does not fit in 64 bits/],
    [{ op: 'lag', column: 'int46' }, /no column "int46"/],
  ])('%j is refused', (record, message) =>
    expect(windowOf(every, { column: 'int8', ...record })).rejects.toThrow(message),
  );
});

test('Top N says when it cuts a tie', async () => {
  const inputs = { data: tableOf([5, null, 7, 5, 5, 1]), column: 'x', count: 2 };
  const [first, all] = [
    await runNode('TopNOp', inputs),
    await runNode('TopNOp', { ...inputs, ties: 'all' }),
  ];
  expect([cells(first.data, 'x'), first.notes]).toEqual([
    [7, 5],
    [expect.stringContaining('left out: 2')],
  ]);
  expect([cells(all.data, 'x'), all.notes]).toEqual([[7, 5, 5, 5], []]);
});

describe('Fill Missing', () => {
  test('the previous value keeps every type', async () => {
    const { data } = await runNode('FillMissingOp', { data: every, method: 'previous' });
    expect([typesOf(data), data.row(1)]).toEqual([typesOf(every), every.row(0)]);
  });

  test.each([
    [7, 'int8 uint16 int64 uint64 float32 float64 decimal32 decimal128 decimal256 duration'],
    ['new', 'string large_string string_view ordered category'],
    ['é, and more than twelve bytes', 'string_view'],
    [true, 'bool'],
    [new Date('2001-02-03'), 'date32 date64 seconds zoned'],
    ['12:30:00', 'time32 time64'],
  ])('%j keeps the types that hold it', async (value, names) => {
    const columns = names.split(' ');
    const given = every.select(columns);
    const typed = value instanceof Date ? value.toISOString() : value;
    const { data } = await runNode('FillMissingOp', { data: given, columns, value: typed });
    const filled = Object.fromEntries(columns.map((name) => [name, value]));
    expect(python('result = given', data).rows()).toEqual([given.row(0), filled, given.row(2)]);
    expect(typesOf(data)).toEqual(typesOf(given));
  });

  test('with no columns it fills those that suit the value', async () => {
    const data = every.select(['int8', 'string', 'date32']);
    const filledWith = async (value) =>
      (await runNode('FillMissingOp', { data, value })).data.row(1);
    expect(await filledWith(0.5)).toEqual({ int8: 0.5, string: null, date32: null });
    expect(await filledWith('?')).toEqual({ int8: null, string: '?', date32: null });
  });

  test('with no columns, integers that have no gap do not become floats', async () => {
    const data = Table.fromRows([
      { id: 2n ** 53n + 1n, x: 1 },
      { id: 2, x: null },
      { id: 3, x: 2 },
    ]);
    const result = await runNode('FillMissingOp', { data, method: 'mean' });
    expect([result.data.row(0).id, result.data.row(1).x]).toEqual([2n ** 53n + 1n, 1.5]);
    expect(result.notes).toEqual(['It fills "x".']);
  });

  test('a column with no values takes the type of the value', async () => {
    const { data } = await runNode('FillMissingOp', { data: every, columns: 'null', value: 'a' });
    expect(cells(data, 'null')).toEqual(['a', 'a', 'a']);
  });

  test.each([
    [{ columns: 'int8', value: 'none' }, /needs a number/],
    [{ columns: 'list' }, /holds list values/],
    [{ columns: 'date32', value: '2024-01-01 12:00' }, /between two/],
    [{ columns: 'string', method: 'mean' }, /needs numbers/],
    [{ columns: 'int46' }, /no column "int46"/],
    [{ columns: 'int46', method: 'previous' }, /no column "int46"/],
  ])('%j is refused', (inputs, message) =>
    expect(runNode('FillMissingOp', { data: every, ...inputs })).rejects.toThrow(message),
  );
});

test('Drop Missing looks at columns of every type', async () => {
  const { data } = await runNode('DropMissingOp', { data: every, how: 'all' });
  expect(cells(data, 'int8')).toEqual([-1, 127]);
});

test.each([
  [
    'WindowOp',
    {
      columns: [
        { op: 'rolling mean', column: 'x' },
        { op: 'rank', column: 'x' },
      ],
    },
  ],
  ['TopNOp', { column: 'x', partitionBy: 'k' }],
  ['FillMissingOp', { method: 'mean' }],
  ['FillMissingOp', { method: 'mean', partitionBy: 'k' }],
])('%s takes a table of no rows', async (type, inputs) => {
  const { data } = await runNode(type, { data: long.slice(0, 0), ...inputs });
  expect([data.numRows, data.columnNames.slice(0, 3)]).toEqual([0, long.columnNames]);
});
