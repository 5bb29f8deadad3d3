import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { MAKE_TABLES, QUERIES } from '../operators/table/testing/tpch';
import { chainOf } from './testing/graphs';
import { faultsIn, startJudge } from './testing/judge';

let judge;
beforeAll(async () => {
  judge = await startJudge();
  await judge.kernel.run(`${MAKE_TABLES}\nglobals().update(tables)`);
}, 120_000);
afterAll(() => judge.kernel.stop());

test.each(Object.keys(QUERIES))(
  'the code of TPC-H query %s gives its rows',
  async (number) => {
    expect(faultsIn(await judge.compare(...chainOf(QUERIES[number].chain)))).toEqual([]);
  },
  300_000,
);
