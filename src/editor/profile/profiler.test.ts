import { expect, test } from '@jest/globals';
import { edge, liveGraph, node } from '../../operators/testing/graph';
import { profilerOf } from './profiler';

test('runs and cache hits are counted by node, and the trace is of the last run alone', async () => {
  const { runtime } = liveGraph([
    node('/n', 'StringOp'),
    node('/other', 'NumberOp'),
    node('/out', 'OutOp'),
    edge('/n.val', '/out.vis'),
  ]);
  const profiler = profilerOf(runtime);
  runtime.observe('/other');
  for (const value of ['a', 'b', 'a']) {
    runtime.setInput('/n', 'val', value);
    await runtime.settled();
  }
  expect([profiler.costs.get('/n'), profiler.costs.get('/other')]).toMatchObject([
    { runs: 2, cacheHits: 1 },
    { runs: 1, cacheHits: 0 },
  ]);
  expect(profiler.trace.map(({ path, result }) => [path, result])).toEqual([
    ['/n', 'cached'],
    ['/out', 'computed'],
  ]);
});
