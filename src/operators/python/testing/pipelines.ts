// Random chains of table operators over the tables of `engines.ts`. A step is `[type, inputs]`.
import fc from 'fast-check';

export const TEXT = 'a.b c';
const VALUES = {
  x: [0, 0.3, -1.5, 'inf'],
  f: [4.1, 0],
  n: [1, 1.5, -3, 300],
  big: ['9007199254740993', 0],
  [TEXT]: ['a', '', '%', "'", '\uffee'],
  flag: [true, false],
  day: ['2024-01-01', '2024-01-01 12:00'],
  at: ['2024-01-01 00:59:59', '2024-02'],
  utc: ['2024-01-01 00:59:59', '2024-02'],
  size: ['S', 'M', 'L'],
  price: [1.1, 1.105, -1],
};
export const pick = (...values) => fc.constantFrom(...values);
export const column = pick(...Object.keys(VALUES));
export const columns = (maxLength) => fc.uniqueArray(column, { minLength: 1, maxLength });
export const step = (type, inputs) => fc.record(inputs).map((chosen) => [type, chosen]);

const condition = column.chain((name) => {
  const one = pick(...VALUES[name]);
  const shape = (names, value) =>
    fc.record({ column: pick(name), condition: pick(...names), value });
  return fc.oneof(
    shape(
      [
        'equals',
        'not equals',
        'greater than',
        'less than',
        'greater than or equal to',
        'less than or equal to',
      ],
      one.filter((value) => value !== ''),
    ),
    shape(['between', 'not between', 'in', 'not in'], fc.tuple(one, one)),
    shape(['is null', 'is not null'], pick('')),
    ...(name === TEXT
      ? [shape(['contains', 'not contains', 'starts with', 'ends with'], one.filter(Boolean))]
      : []),
  );
});
const summary = fc.oneof(
  fc.record({
    column: column.filter((name) => name !== 'size'),
    op: pick('count', 'count distinct', 'min', 'max'),
  }),
  fc.record({
    column: pick('x', 'f', 'n', 'flag', 'price'),
    op: pick('sum', 'mean', 'std', 'variance'),
  }),
  pick({ column: '', op: 'count' }),
);
const sorting = step('SortOp', {
  key: column,
  order: pick('asc', 'desc'),
  thenBy: fc.array(fc.record({ column, order: pick('asc', 'desc') }), { maxLength: 1 }),
});
const slicing = step('SliceOp', { start: pick(0, 3, -40), end: pick(50, -2, 1e6) });
export const rowStep = fc.oneof(
  {
    weight: 3,
    arbitrary: step('FilterOp', {
      conditions: fc.array(condition, { minLength: 1, maxLength: 2 }),
      match: pick('all', 'any'),
    }),
  },
  sorting,
  slicing,
  step('DistinctOp', { keys: columns(3), keep: pick('first', 'last') }),
  step('BinOp', {
    columnName: pick('x', 'f', 'n', 'price'),
    width: pick(0, 0.1, 2.5),
    as: pick('bin', 'id'),
  }),
  step('BinOp', {
    columnName: pick('day', 'at', 'utc'),
    unit: pick('hour', 'day', 'month', 'quarter', 'year'),
  }),
  step('JoinOp', {
    how: pick('inner', 'left', 'right', 'full', 'semi', 'anti'),
    leftKeys: pick(['n'], [TEXT], ['n', TEXT]),
    lookupOn: pick('auto', 'kernel'),
  }),
);
const lastStep = fc.oneof(
  step('GroupByOp', {
    keys: fc.oneof(columns(2), pick([])),
    aggregates: fc
      .array(summary, { minLength: 1, maxLength: 4 })
      .map((all) => all.map((one, at) => ({ ...one, as: `s${at}` }))),
  }),
  step('ColumnsOp', {
    pick: columns(4).map((names) => ['id', ...names]),
    changes: pick([], [{ column: 'id', as: 'ID.new' }]),
  }),
);
export const pipeline = fc
  .tuple(fc.array(rowStep, { minLength: 1, maxLength: 4 }), fc.option(lastStep, { freq: 3 }))
  .map(([steps, last]) => (last ? [...steps, last] : steps));

/** Between them they have every kind of step, whatever the seed gives. */
export const EVERY_STEP = [
  [
    ['FilterOp', { columnName: 'x', condition: 'greater than', value: 0 }],
    ['SortOp', { key: TEXT, order: 'desc' }],
    ['DistinctOp', { keys: ['n', 'f'], keep: 'last' }],
    ['SliceOp', { start: 1, end: 1e6 }],
    ['ColumnsOp', { drop: ['big'] }],
  ],
  [
    ['JoinOp', { how: 'full', leftKeys: ['n'], lookupOn: 'kernel' }],
    ['BinOp', { columnName: 'x', width: 0.1 }],
    ['BinOp', { columnName: 'utc', unit: 'month' }],
    [
      'GroupByOp',
      {
        keys: ['x_bin', 'utc_bin'],
        aggregates: ['sum', 'std', 'count distinct'].map((op, at) => ({
          op,
          column: 'f',
          as: `s${at}`,
        })),
      },
    ],
  ],
];
