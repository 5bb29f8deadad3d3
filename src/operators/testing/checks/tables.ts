import { expect } from '@jest/globals';
import { Table } from '../../../table';
import { edges, runNode } from '../run-node';
import { cells } from '../shapes';
import { gives, yields } from './check';

const ROWS = [
  { k: 'a', v: 3 },
  { k: 'b', v: 14 },
  { k: 'a', v: 5 },
];
const [FIRST, SECOND, THIRD] = ROWS;
const data = Table.fromRows(ROWS);
const values = ({ data: table }) => cells(table, 'v');

/** The shapes that a mark hands to Plot. */
async function shapesOf(mark) {
  const drawn = mark.draw(await import('@observablehq/plot'), () => true);
  return drawn.find((one) => one?.tip).data;
}
const mark = (inputs, expected) => async (run) =>
  expect(await shapesOf((await run({ data, ...inputs })).mark)).toMatchObject(expected);
const BY_KEY = { xField: 'k', yField: 'v' };
const SERIES = { data: ROWS.map(({ v }, x) => ({ x, v })), xField: 'x', yField: 'v' };

export const tableChecks = {
  BigNumberOp: yields(
    { data: [FIRST, THIRD], total: data, op: 'sum', column: 'v' },
    ({ chart }) => String(chart),
    'Sum of v: 8 of 22',
  ),
  FormulaOp: yields({ data, columns: [{ as: 'v', formula: 'v * 2 + 1' }] }, values, [7, 29, 11]),
  TextOp: yields({ data, columnName: 'k', op: 'upper case', as: 'v' }, values, ['A', 'B', 'A']),
  RecodeOp: yields({ data, columnName: 'v', values: [{ from: 14, to: 4 }] }, values, [3, 4, 5]),
  AddDatePartsOp: yields(
    {
      data: Table.fromRows([{ at: new Date('2024-02-29') }]),
      parts: [{ part: 'weekday', as: 'v' }],
    },
    values,
    [4],
  ),
  BinOp: yields(
    { data, columnName: 'v', width: 10 },
    (out) => cells(out.data, 'v_bin'),
    [0, 10, 0],
  ),
  ColumnsOp: yields({ data, drop: ['k'] }, (out) => out.data.columnNames, ['v']),
  ConcatOp: yields({ values: edges(data, data.slice(0, 1)) }, values, [3, 14, 5, 3]),
  DistinctOp: gives({ data, keys: ['k'], keep: 'last' }, { data: [SECOND, THIRD] }),
  DropMissingOp: gives({ data: [FIRST, { k: 'b', v: NaN }] }, { data: [FIRST] }),
  FillMissingOp: yields({ data: [FIRST, { v: null }, THIRD], method: 'mean' }, values, [3, 4, 5]),
  TopNOp: gives({ data, column: 'v', count: 1, partitionBy: ['k'] }, { data: [THIRD, SECOND] }),
  WindowOp: yields(
    { data, partitionBy: ['k'], columns: [{ op: 'cumulative sum', column: 'v', as: 'v' }] },
    values,
    [3, 14, 8],
  ),
  ExtentOp: gives({ data, columnName: 'v' }, { min: 3, max: 14 }),
  FilterOp: yields({ data, columnName: 'v', condition: 'greater than', value: 4 }, values, [14, 5]),
  FilterBySelectionOp: gives(
    { data, selection: edges([{ type: 'values', column: 'k', values: ['b'] }]) },
    { data: [SECOND] },
  ),
  GroupByOp: yields(
    { data, keys: ['k'], aggregates: [{ column: 'v', op: 'sum', as: 'v' }] },
    values,
    [8, 14],
  ),
  LinkViewsOp: gives(
    { data, selection2: [{ type: 'values', column: 'k', values: ['b'] }] },
    { data: [SECOND], view1: [SECOND], view2: data.rows() },
  ),
  JoinOp: gives(
    { left: data, right: [{ k: 'b', w: 1 }], how: 'inner', leftKeys: ['k'] },
    { data: [{ ...SECOND, w: 1 }] },
  ),
  MapOp: yields({ data, code: 'return {v: d.v + 1}' }, values, [4, 15, 6]),
  PivotOp: gives({ data, namesFrom: 'k', valuesFrom: 'v', op: 'sum' }, { data: [{ a: 8, b: 14 }] }),
  RandomizeAttributeOp: async (run) => {
    const many = Table.fromRows(Array(2000).fill(FIRST));
    const numbersFor = async (key) =>
      cells((await run({ data: many, key, min: 10, max: 20 })).data, key);
    const numbers = await numbersFor('v');
    expect([Math.min(...numbers), Math.max(...numbers)]).toEqual([
      expect.closeTo(10, 1),
      expect.closeTo(20, 1),
    ]);
    expect(await numbersFor('v')).toEqual(numbers);
    expect(await numbersFor('w')).not.toEqual(numbers);
  },
  SampleOp: async (run) => {
    const kept = values(await run({ data, count: 2 }));
    expect([
      [3, 14],
      [3, 5],
      [14, 5],
    ]).toContainEqual(kept);
  },
  SliceOp: gives({ data, start: 1, end: 2 }, { data: [SECOND] }),
  SortOp: yields({ data, key: 'v', order: 'desc' }, values, [14, 5, 3]),
  TableEditorOp: gives({ data: ROWS }, { data: ROWS }),
  UnpivotOp: gives(
    { data: [FIRST], columns: ['v'], nameAs: 'of', valueAs: 'is' },
    { data: [{ k: 'a', of: 'v', is: 3 }] },
  ),

  ChoiceOp: gives(
    { data, columnName: 'k', value: 'b' },
    { selection: [{ column: 'k', values: ['b'] }] },
  ),
  RangeOp: gives({ data, columnName: 'v', range: [4, null] }, { from: 4, to: 14 }),
  BrushableHistogramOp: async (run) => {
    const inputs = { data, field: 'v', binCount: 5, brushMin: 5 };
    const { filteredData, binData, extent } = await run(inputs);
    expect([cells(filteredData, 'v'), extent]).toEqual([
      [14, 5],
      [3, 14],
    ]);
    expect(binData.row(1)).toEqual({ x0: 4, x1: 6, count: 1, values: [5] });
    const brushed = await run({
      ...inputs,
      selection: [{ type: 'range', column: 'v', min: 0, max: 3 }],
    });
    expect(brushed.filteredData.rows()).toEqual([FIRST]);
  },
  AreaMarkOp: mark(SERIES, [{ value: 3 }, { value: 14 }, { value: 5 }]),
  BarMarkOp: mark(BY_KEY, [{ value: 8 }, { value: 14 }]),
  BoxMarkOp: mark(BY_KEY, [{ median: 4 }, { median: 14 }]),
  HeatmapMarkOp: mark({ xField: 'k', yField: 'k' }, [{ value: 2 }, { value: 1 }]),
  HistogramMarkOp: mark({ xField: 'v', bins: 2 }, [{ value: 2 }, { value: 1 }]),
  LineMarkOp: mark(SERIES, [{ value: 3 }, { value: 14 }, { value: 5 }]),
  ScatterMarkOp: mark(SERIES, [{ y: 3 }, { y: 14 }, { y: 5 }]),
  ChartOp: async (run) =>
    expect(await shapesOf((await run({ data, ...BY_KEY })).chart.marks[0])).toMatchObject([
      { value: 8 },
      { value: 14 },
    ]),
  LayeredChartOp: async (run) => {
    const marks = [
      (await runNode('AreaMarkOp', SERIES)).mark,
      (await runNode('LineMarkOp', SERIES)).mark,
    ];
    expect((await run({ marks: edges(...marks), title: 'Both' })).chart).toMatchObject({
      marks,
      options: { title: 'Both' },
    });
  },
};
