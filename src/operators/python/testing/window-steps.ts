// Random Window, Top N, Fill Missing, Drop Missing and quantile steps, over the tables of `engines.ts`.
import fc from 'fast-check';
import { column, columns, pick, step, TEXT } from './pipelines';

const NUMBERS = ['x', 'f', 'n', 'big', 'flag', 'price'];
const number = pick(...NUMBERS);
const partitionBy = fc.oneof(pick([], ['flag'], ['size']), columns(2));
const orderBy = (minLength = 0) =>
  fc.array(fc.record({ column, order: pick('asc', 'desc') }), { minLength, maxLength: 2 });
const size = pick(1, 2, 3, 7, 12, 1000);
const record = (ops, of) => fc.record({ op: pick(...ops), column: of, size });

const ARITHMETIC = [
  'difference',
  'percent change',
  'cumulative sum',
  'rolling mean',
  'rolling sum',
  'share of total',
];
const named = (records) => records.map((one, at) => ({ ...one, as: `s${at}` }));

const windowStep = orderBy().chain((order) =>
  step('WindowOp', {
    partitionBy,
    orderBy: pick(order),
    fullWindows: fc.boolean(),
    columns: fc
      .array(
        fc.oneof(
          { weight: 3, arbitrary: record(ARITHMETIC, number) },
          record(['lag', 'lead', 'row number'], column),
          record(
            ['rolling min', 'rolling max'],
            pick('x', 'f', 'n', 'big', 'price', TEXT, 'day', 'utc'),
          ),
          record(['rank', 'dense rank'], order.length > 0 ? fc.oneof(pick(''), column) : column),
        ),
        { minLength: 1, maxLength: 4 },
      )
      .map(named),
  }),
);

const FILLINGS = [
  ['x', 0],
  ['f', 4.1],
  ['n', -1],
  ['n', 300],
  ['n', 0.5],
  ['big', '9007199254740993'],
  [TEXT, "it's longer than 12 bytes"],
  ['flag', false],
  ['day', '2020-02-29'],
  ['at', '2020-02-29 12:30'],
  ['utc', '2020-02-29 12:30'],
  ['size', 'L'],
  ['size', 'unknown'],
  ['price', 2.5],
  ['price', 0.125],
];
const fillWith = ([name, value]) => ['FillMissingOp', { columns: [name], method: 'value', value }];

export const neighbourStep = fc.oneof(
  { weight: 5, arbitrary: windowStep },
  {
    weight: 2,
    arbitrary: step('TopNOp', {
      column,
      keep: pick('highest', 'lowest'),
      count: pick(0, 1, 3, 200),
      partitionBy,
      ties: pick('first', 'all'),
    }),
  },
  pick(...FILLINGS).map(fillWith),
  step('FillMissingOp', {
    columns: columns(3),
    method: pick('previous'),
    partitionBy,
    orderBy: orderBy(),
  }),
  step('FillMissingOp', {
    columns: fc.uniqueArray(number, { minLength: 1, maxLength: 2 }),
    method: pick('mean'),
    partitionBy,
  }),
  step('DropMissingOp', { columns: columns(3), how: pick('any', 'all') }),
  step('GroupByOp', {
    keys: partitionBy,
    aggregates: fc
      .array(
        fc.record({
          op: pick('median', 'quantile'),
          column: number,
          q: pick(0, 0.05, 0.25, 0.9, 1),
        }),
        { minLength: 1, maxLength: 3 },
      )
      .map(named),
  }),
);

const OTHERS = ['lag', 'lead', 'rolling min', 'rolling max', 'rank', 'dense rank', 'row number'];
const over = { partitionBy: ['flag'], orderBy: [{ column: 'day', order: 'desc' }] };
const windowOf = (ops, names, more = {}) => [
  'WindowOp',
  {
    ...over,
    columns: named(names.flatMap((name) => ops.map((op) => ({ op, column: name, size: 3 })))),
    ...more,
  },
];

/** Pipelines that between them have every calculation and way of filling, whatever the seed gives. */
export const EVERY_NEIGHBOUR = [
  [windowOf([...ARITHMETIC, ...OTHERS], ['x'])],
  [windowOf(ARITHMETIC, ['big', 'price'], { fullWindows: true })],
  [
    ['TopNOp', { column: 'n', keep: 'highest', count: 20, partitionBy: ['flag'], ties: 'all' }],
    ['FillMissingOp', { columns: ['x', TEXT, 'size'], method: 'previous', ...over }],
    ['FillMissingOp', { columns: ['f', 'price'], method: 'mean', partitionBy: ['size'] }],
    ['DropMissingOp', { columns: ['n', 'big'], how: 'any' }],
    ['TopNOp', { column: 'at', keep: 'lowest', count: 30, partitionBy: [], ties: 'first' }],
  ],
  [
    [
      'GroupByOp',
      {
        keys: ['size'],
        aggregates: named(['x', 'n'].map((name) => ({ op: 'quantile', column: name, q: 0.9 }))),
      },
    ],
  ],
  ...[0, 1].map((half) =>
    FILLINGS.filter(([name], at) => +(FILLINGS[at - 1]?.[0] === name) === half).map(fillWith),
  ),
];
