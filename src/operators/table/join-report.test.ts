import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(`
import duckdb, pandas as pd, polars as pl
orders = pd.DataFrame({"shop": ["a", "a", "b ", None, "c", "c", "c"], "year": [1, 1, 1, 1, 1, 2, 2]})
shops = pd.DataFrame({"name": ["a", "b", "c", "c", "d"], "year": [1, 1, 2, 2, 1]})
codes = pd.DataFrame({"name": ["A", "B"]})
many, fewer = pd.DataFrame({"id": range(150_000)}), pd.DataFrame({"id": range(2, 150_001)})`);
});
afterAll(() => kernel.stop());

describe.each([
  ['browser', 'lambda frame: frame'],
  ['kernel', 'lambda frame: frame'],
  ['kernel', 'lambda frame: pl.from_pandas(frame).lazy()'],
  ['kernel', 'duckdb.from_df'],
])('a join in the %s of %s', (runOn, convert) => {
  async function join(left, right, inputs) {
    await kernel.run(`left, right = map(${convert}, (${left}, ${right}))`);
    const sides = ['left', 'right'].flatMap((name) => [
      node(`/${name}`, 'FromPythonOp', { name, runOn }),
      edge(`/${name}.data`, `/join.${name}`),
    ]);
    const hosts = { kernel: kernel.host };
    const status = await liveGraph([node('/join', 'JoinOp', inputs), sides], { hosts }).status(
      '/join',
    );
    expect([status.state, status.ranOn ?? 'browser']).toEqual(['ok', runOn]);
    return status;
  }

  test('counts and shows the rows with no match, and warns of keys that repeat on both sides', async () => {
    const keys = { leftKeys: ['shop', 'year'], rightKeys: ['name', 'year'] };
    const { notes, warnings } = await join('orders', 'shops', keys);
    expect(notes[0]).toBe('No match: 3 of 7 left rows, 2 of 5 right rows.');
    for (const key of ['("b ", 1)', '((missing), 1)', '("c", 1)']) expect(notes[1]).toContain(key);
    expect(notes.slice(2)).toEqual([
      'Right keys with no match include ("b", 1), ("d", 1).',
      'Rows added because a right key repeats: 2.',
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/^Keys repeat on both sides, such as \("c", 2\)\./),
    ]);
  });

  test('warns when no key matches, unless it is only a filter', async () => {
    const keys = { leftKeys: ['name'] };
    expect((await join('shops', 'codes', { ...keys, how: 'left' })).warnings).toEqual([
      expect.stringContaining('The left has "a", "b", "c", "d", and the right "A", "B".'),
    ]);
    expect((await join('shops', 'codes', { ...keys, how: 'anti' })).warnings).toEqual([]);
    expect((await join('shops', 'shops', { ...keys, how: 'semi' })).warnings).toEqual([]);
  });

  test('counts among more keys than are brought to the browser', async () => {
    expect(await join('many', 'fewer', { leftKeys: ['id'] })).toMatchObject({
      notes: [
        'No match: 2 of 150,000 left rows, 1 of 149,999 right rows.',
        'Left keys with no match include 0, 1.',
        'Right keys with no match include 150000.',
      ],
      warnings: [],
    });
  });
});
