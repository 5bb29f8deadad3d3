// Gestures on a graph with no views, and the check that each engine's cubes agree with its direct queries.
import { expect } from '@jest/globals';
import { filter, firstValueFrom } from 'rxjs';
import { Gesture, questionsOf } from '..';
import { stretchOf } from '../../../table/relational/ruler';
import { edge, liveGraph, node } from '../../testing/graph';

export const stepped = (column, width, { origin = 0, limits = undefined, count = 50 } = {}) => ({
  column,
  ruler: { stretches: [stretchOf(width, origin)], breaks: [], ...(limits && { limits }) },
  count,
});

export function gestureOn(runtime, path, input, axes, held = []) {
  const followers = runtime.dependentsOf(runtime.node(path), input);
  return new Gesture(questionsOf(followers), { choices: [axes], held });
}

export const scanned = ({ scanning }) => firstValueFrom(scanning.pipe(filter((count) => !count)));

/** Its values lie on stops, a hair to each side of them, and nowhere. */
const ON_EDGES = `
import datetime as dt, decimal, math, random
import pyarrow as pa
random.seed(5)
def among(values, kind):
    return pa.array([random.choice([*values, None]) for _ in range(600)], kind)
stops = [-0.7, -0.0, 0.07, 0.29, 0.3, 0.57, 1.1, 4.1, 10.0, 58.0]
floats = [*stops, *(math.nextafter(v, side) for v in stops if v for side in (-99, 99)), 0.333, math.nan, math.inf, -math.inf, 1e15]
hours = [dt.datetime(2024, 3, 10) + dt.timedelta(hours=h, microseconds=u) for h in (0, 6, 7, 30) for u in (-1, 0, 1)]
on_edges = pa.table({
    "x": among(floats, pa.float64()),
    "f": among([*stops, 0.333, math.nan], pa.float32()),
    "n": among([-3, 0, 1, 4, 10, 11], pa.int64()),
    "price": among([decimal.Decimal(text) for text in ("0.07", "0.29", "0.57", "1.10", "4.11")], pa.decimal128(10, 2)),
    "day": among([time.date() for time in hours], pa.date32()),
    "at": among(hours, pa.timestamp("us")),
    "utc": among(hours, pa.timestamp("us", "UTC")),
    "kind": among(["a", "é", ""], pa.string()),
    "y": among([1.5, -2.25, 7.0, math.nan], pa.float64()),
})`;

const HOUR = 3_600_000;
const range = (column, min, max) => ({ type: 'range', column, min, max });
const hours = (column, ...ends) =>
  range(column, ...ends.map((end) => new Date(Date.UTC(2024, 2, 10, end)).toISOString()));
const FRACTIONS = [
  [0.07, 0.29],
  [0.3, 0.57],
  [-0.7, 0],
  [1.1, 4.1],
  [20, 30],
];
const LOG = {
  column: 'x',
  ruler: { stretches: [0.01, 0.1, 1].map((width) => stretchOf(width)), breaks: [1, 10] },
  count: 300,
};

const side = (column, limits, more) => {
  const { ruler, ...axis } = stepped(column, 0.01, { limits });
  return { ...axis, ruler: { ...ruler, side: more } };
};
const box = (west, south, east, north) => [
  {
    type: 'area',
    columns: ['x', 'f'],
    polygon: [
      [west, north],
      [east, north],
      [east, south],
      [west, south],
    ],
  },
];

/** Each is a gesture's axes, and the selections that it goes through. */
const BRUSHES = [
  ...['x', 'f', 'price'].map((column) => [
    [stepped(column, 0.01)],
    FRACTIONS.map((ends) => [range(column, ...ends)]),
  ]),
  [
    [side('x', [359, 420], { west: 359 }), side('f', [0, 11], {})],
    [box(360.5, 0.07, 370, 4.1), box(370, 0.29, 419, 10)],
  ],
  [[LOG], [[range('x', 0.29, 10)], [range('x', 4.1, 58)]]],
  [[stepped('at', 6 * HOUR, { origin: HOUR })], [[hours('at', 1, 7)], [hours('at', 7, 31)]]],
  [
    [stepped('utc', HOUR), stepped('day', 12 * HOUR)],
    [
      [hours('utc', 0, 6), hours('day', 0, 12)],
      [hours('utc', 6, 30), hours('day', 12, 24)],
    ],
  ],
  [
    [stepped('n', 2), { column: 'kind', count: 4 }],
    [
      [range('n', 0, 10)],
      [range('n', -2, 4), { type: 'values', column: 'kind', values: ['', null] }],
    ],
  ],
];

const AGGREGATES = [
  { op: 'count', column: '' },
  ...['count', 'sum', 'mean', 'min', 'max'].map((op) => ({ op, column: 'y' })),
  ...['sum', 'mean', 'max'].map((op) => ({ op, column: 'n' })),
  { op: 'sum', column: 'price' },
  { op: 'min', column: 'at' },
];

const comparable = ({ columns }) =>
  columns.map((column) => [
    column.name,
    column.kind,
    column
      .values()
      .map((value) => (typeof value === 'number' ? +value.toPrecision(12) + 0 : value)),
  ]);

/** `convert` in the kernel makes a table of one engine. */
export async function checkCubes(kernel) {
  await kernel.run(`${ON_EDGES}\nedges = convert(on_edges)`);
  const open = (runOn) =>
    liveGraph(
      [
        node('/in', 'FromPythonOp', { name: 'edges', runOn }),
        node('/some', 'FilterBySelectionOp'),
        node('/least', 'FilterOp', { columnName: 'x', condition: 'greater than', value: '' }),
        node('/bins', 'BinOp', { columnName: 'y', width: 0.75 }),
        node('/groups', 'GroupByOp', { keys: ['kind', 'y_bin'], aggregates: AGGREGATES }),
        edge('/in.data', '/some.data'),
        edge('/some.data', '/least.data'),
        edge('/least.data', '/bins.data'),
        edge('/bins.data', '/groups.data'),
      ],
      { hosts: { kernel: kernel.host } },
    );
  const [cubed, direct, here] = ['kernel', 'kernel', 'browser'].map(open);
  const after = async ({ runtime, value }, path, inputs) => {
    for (const [input, given] of Object.entries(inputs)) runtime.preview(path, input, given);
    return comparable(await value('/groups.data'));
  };
  const check = async (path, axes, moves) => {
    await cubed.value('/groups.data');
    await scanned(gestureOn(cubed.runtime, path, Object.keys(moves[0])[0], axes));
    for (const [at, inputs] of moves.entries()) {
      kernel.traffic.splice(0);
      const rows = await after(cubed, path, inputs);
      expect([inputs, kernel.traffic]).toEqual([inputs, []]);
      expect([inputs, rows]).toEqual([inputs, await after(here, path, inputs)]);
      if (at === 0) expect([inputs, rows]).toEqual([inputs, await after(direct, path, inputs)]);
    }
  };
  for (const [axes, selections] of BRUSHES) {
    await check(
      '/some',
      axes,
      selections.map((selection) => ({ selection: [selection] })),
    );
    // The last selection stays, so that the slider's cube has another filter in it.
    if (axes !== BRUSHES.at(-1)[0]) await after(cubed, '/some', { selection: [] });
  }
  direct.runtime.preview('/some', 'selection', [BRUSHES.at(-1)[1].at(-1)]);
  const slides = [
    [0.3, 'greater than'],
    [-0.7, 'less than or equal to'],
    [-0.7, 'less than'],
    [4.1, 'greater than or equal to'],
    [[-0.7, 4.123], 'between'],
    [1.1, 'equals'],
  ];
  await check(
    '/least',
    [stepped('x', 0.2, { origin: -0.7, limits: [-0.7, 4.123] })],
    slides.map(([value, condition]) => ({ value, condition })),
  );
  for (const { runtime } of [cubed, direct, here]) runtime.dispose();
}
