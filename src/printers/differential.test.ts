// The code that is printed for a graph must give the browser's rows, in the same order.

import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { ENGINES, TABLES } from '../operators/python/testing/engines';
import {
  column,
  EVERY_STEP,
  pick,
  pipeline,
  rowStep,
  step,
  TEXT,
} from '../operators/python/testing/pipelines';
import { recordsOf } from '../operators/python/testing/results';
import { neighbourStep } from '../operators/python/testing/window-steps';
import { faultsIn, startJudge } from './testing/judge';

const RUNS = Math.ceil(Number(process.env.GRAPHCELL_PROPERTY_RUNS ?? 40) / 4);
const SEED = Number(process.env.GRAPHCELL_SEED ?? 11);

let judge;
beforeAll(async () => {
  judge = await startJudge();
  await judge.kernel.run(TABLES);
}, 120_000);
afterAll(() => judge.kernel.stop());

const keys = fc.uniqueArray(pick('n', 'flag', 'size', TEXT, 'day'), { maxLength: 2 });
const number = pick('x', 'f', 'n', 'price');

/** The steps that run only in the browser, and so are no part of the engines' pipelines. */
const browserStep = fc.oneof(
  step('GroupByOp', {
    keys,
    aggregates: fc.tuple(
      fc.record({ column, op: pick('first', 'last', 'min', 'max'), as: pick('s0', 'engine') }),
      fc.record({ column: number, op: pick('median', 'sum'), as: pick('s 1') }),
    ),
  }),
  step('PivotOp', {
    keys: pick([], ['n'], ['day', 'big']),
    namesFrom: pick('flag', 'size', 'f'),
    valuesFrom: pick('', 'x', 'price'),
    op: pick('sum', 'count', 'max', 'first', 'mean'),
  }),
  step('UnpivotOp', {
    columns: pick(['x', 'f', 'n'], [TEXT, 'size'], ['at']),
    valueAs: pick('value', 'a b'),
  }),
  step('ColumnsOp', {
    changes: pick(
      ...[
        'n text',
        'n number',
        'n boolean',
        'flag integer',
        'flag text',
        'day text',
        'day timestamp',
      ]
        .concat(['at date', 'utc date', 'size text', 'price integer', 'big text', 'id category'])
        .map((change) => change.split(' '))
        .map(([name, type]) => [{ column: name, type }]),
    ),
    invalid: pick('missing'),
  }),
);
const after = (ending) =>
  fc.tuple(fc.array(rowStep, { maxLength: 2 }), ending).map(([steps, last]) => [...steps, last]);

/** Steps that reuse the names which later steps go by, since SQL merges many steps into one SELECT. */
const SHADOWING = [
  [
    'FormulaOp',
    {
      columns: [
        { as: 'n', formula: '2 - n' },
        { as: 'x', formula: 'f + n' },
      ],
    },
  ],
  [
    'ColumnsOp',
    {
      changes: [
        { column: 'at', as: 'utc' },
        { column: 'utc', as: 'at' },
      ],
    },
  ],
  [
    'ColumnsOp',
    {
      changes: [
        { column: 'n', as: 'id' },
        { column: 'id', as: 'n' },
      ],
    },
  ],
  ['UnpivotOp', { columns: ['x', 'f'], valueAs: 'x' }],
  [
    'GroupByOp',
    {
      keys: ['n', TEXT, 'size'],
      aggregates: ['id', 'x', 'f', 'big', 'flag', 'day', 'at', 'utc', 'price'].map((name) => ({
        op: 'max',
        column: name,
        as: name,
      })),
    },
  ],
];
const mixture = fc.array(fc.oneof(rowStep, pick(...SHADOWING), neighbourStep), {
  minLength: 3,
  maxLength: 5,
});

test.each([
  ['pandas', 'auto'],
  ['Polars', 'auto'],
  ['lazy Polars', 'kernel'],
  ['DuckDB', 'auto'],
])(
  'pipelines on a table of %s, with runOn %s',
  async (engine, runOn) => {
    // The default connection, since `duckdb.sql` reads only its relations.
    const setUp = ENGINES[engine].replace('duckdb.connect()', 'duckdb');
    await judge.kernel.run(`${setUp}\nbig, small = convert(table), convert(lookup)`);
    const seed = SEED + engine.length;
    const random = [pipeline, mixture, after(neighbourStep), after(browserStep)];
    const pipelines = random.flatMap((steps) => fc.sample(steps, { seed, numRuns: RUNS }));
    const verdicts = [];
    for (const steps of [...EVERY_STEP, ...pipelines])
      verdicts.push(...(await judge.compareIfSound(recordsOf(steps, runOn), `/n${steps.length}`)));
    expect(faultsIn(verdicts, /roll|quantile of booleans/)).toEqual([]);
    const run = verdicts.filter(({ gaps }) => gaps.length === 0);
    expect(run.length).toBeGreaterThan(0.7 * 3 * pipelines.length);
  },
  900_000,
);
