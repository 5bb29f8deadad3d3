// Formulas, and the nodes that are made of them, must give the browser's values in each language.

import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { ENGINES } from '../operators/python/testing/engines';

import { randomFormulas, TABLE } from '../operators/table/testing/formulas';
import { DATE_PARTS } from '../table/formula/choices';
import { chainOf } from './testing/graphs';
import { faultsIn, startJudge } from './testing/judge';

const RUNS = 5 * Number(process.env.GRAPHCELL_PROPERTY_RUNS ?? 40);
const SEED = Number(process.env.GRAPHCELL_SEED ?? 3);

let judge;
beforeAll(async () => {
  judge = await startJudge();
  await judge.kernel.run(`${TABLE}\n${ENGINES.Polars}\nbig = convert(table)`);
}, 120_000);
afterAll(() => judge.kernel.stop());

const addition = (formula) => ['FormulaOp', { columns: [{ as: 'r', formula }] }];

test('random formulas', async () => {
  const verdicts = [];
  for (const { formula } of randomFormulas(RUNS, SEED))
    verdicts.push(...(await judge.compareIfSound(...chainOf(['big', addition(formula)]))));
  expect(faultsIn(verdicts, /in (pandas|Polars)/)).toEqual([]);
  expect(verdicts.filter(({ gaps }) => gaps.length === 0).length).toBeGreaterThan(0.85 * 3 * RUNS);
}, 900_000);

const text = (op, inputs) => ['TextOp', { columnName: 's', op, ...inputs }];
const recode = (columnName, rest, ...pairs) => [
  'RecodeOp',
  { columnName, rest, values: pairs.map(([from, to]) => ({ from, to })) },
];
const dateParts = (columnName) => [
  'AddDatePartsOp',
  { columnName, parts: DATE_PARTS.map((part) => ({ part })) },
];

test.each([
  text('trim'),
  text('replace', { find: '%', replacement: "$1'\\1" }),
  text('replace', { find: '([a-c])', replacement: '<\\1>', isPattern: true }),
  text('split', { find: ',', parts: 3 }),
  text('extract', { find: 'b(\\d+)' }),
  ...['keep', 'other', 'missing'].flatMap((rest) => [
    recode('Kind', rest, ['a', "it's"], ['', 'none']),
    recode('s', rest, ['a', ''], ['yes', 'y']),
    recode('n', rest, [1, 10], [2, 0.5]),
  ]),
  dateParts('d'),
  dateParts('z'),
  ['FilterOp', { formula: "not (s like 'a%' or k / n > 1)" }],
  addition("substring(s, 1, strpos(s, ' '))"),
])('%s %j', async (type, inputs) => {
  expect(faultsIn(await judge.compare(...chainOf(['big', [type, inputs]])))).toEqual([]);
});
