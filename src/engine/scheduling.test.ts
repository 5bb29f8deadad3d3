import { describe, expect, test } from '@jest/globals';
import { batch, NumberField, ResultCache } from '.';
import { parsePort, removeNodes } from '../document';
import { edge, liveGraph, node } from '../operators/testing/graph';
import { AddOp, BytesOp, define, gatedAdder, MoodyAddOp, TextOp, turns } from './testing/operators';

const operators = { AddOp, MoodyAddOp, TextOp, BytesOp };
const wire = (from, to) => ({ from: parsePort(from), to: parsePort(to) });
const DIAMOND = [
  node('/top', 'NumberOp', { val: 1 }),
  node('/left', 'AddOp', { b: 10 }),
  node('/right', 'MoodyAddOp', { b: 100 }),
  node('/bottom', 'AddOp'),
  edge('/top.val', '/left.a'),
  edge('/top.val', '/right.a'),
  edge('/left.sum', '/bottom.a'),
  edge('/right.sum', '/bottom.b'),
];

describe('what runs', () => {
  test('only what a sink or an observer needs', async () => {
    const graph = liveGraph([DIAMOND, node('/out', 'OutOp'), edge('/left.sum', '/out.vis')], {
      operators,
    });
    await graph.runtime.settled();
    expect(graph.ran()).toEqual(['/top', '/left', '/out']);
    expect(graph.runtime.node('/bottom').status.value.state).toBe('idle');
  });

  test("a diamond's bottom, once, with both sides new", async () => {
    const graph = liveGraph(DIAMOND, { operators });
    expect(await graph.value('/bottom.sum')).toBe(112);
    const seen = [];
    graph.runtime.node('/bottom').outputs.sum.subscribe((sum) => seen.push(sum));
    graph.ran();
    graph.runtime.setInput('/top', 'val', 2);
    await graph.runtime.settled();
    expect(graph.ran().sort()).toEqual(['/bottom', '/left', '/right', '/top']);
    expect(seen).toEqual([112, 114]);
  });

  test('only what is downstream of a change, and not past an unchanged result', async () => {
    const graph = liveGraph(DIAMOND, { operators });
    await graph.value('/bottom.sum');
    graph.ran();
    graph.runtime.setInput('/left', 'b', 20);
    await graph.runtime.settled();
    expect(graph.ran()).toEqual(['/left', '/bottom']);
    graph.runtime.rerun('/top');
    await graph.runtime.settled();
    expect(graph.ran()).toEqual(['/top']);
  });

  test('a chain of 10,000 nodes, letting the page have turns', async () => {
    const records = Array.from({ length: 10_000 }, (_, n) => [
      node(`/n${n}`, 'AddOp', { b: 1 }),
      ...(n ? [edge(`/n${n - 1}.sum`, `/n${n}.a`)] : []),
    ]);
    const graph = liveGraph(records, { operators });
    const result = graph.value('/n9999.sum');
    await new Promise((resolve) => setImmediate(resolve));
    expect(graph.runtime.node('/n9999').status.value.state).toBe('idle');
    expect(await result).toBe(10_000);
    graph.runtime.setInput('/n0', 'a', 5);
    expect(await graph.value('/n9999.sum')).toBe(10_005);
    expect(() => graph.runtime.connect(wire('/n9999.out.sum', '/n0.par.a'))).toThrow(
      /cycle: \/n0 → \/n1 .* … .* → \/n9999 → \/n0\./,
    );
  });

  test('running the cell repeats what reads the outside world, and what failed', async () => {
    let outside = 1;
    const read = () => ({ sum: outside });
    const port = () => ({ sum: new NumberField() });
    const OutsideOp = define(() => ({}), port, read, { cacheable: false, sink: true });
    const FlakyOp = define(
      () => ({}),
      port,
      () => (outside === 1 ? Promise.reject(new Error('Not yet.')) : read()),
      { sink: true },
    );
    const graph = liveGraph(
      [node('/world', 'OutsideOp'), node('/flaky', 'FlakyOp'), node('/out', 'OutOp')],
      { operators: { OutsideOp, FlakyOp } },
    );
    expect((await graph.runtime.run()).map(({ culprit, message }) => [culprit, message])).toEqual([
      ['/flaky', 'Not yet.'],
    ]);
    graph.ran();
    outside = 2;
    expect(await graph.runtime.run()).toEqual([]);
    expect(graph.ran().sort()).toEqual(['/flaky', '/world']);
  });
});

describe('async runs', () => {
  const start = async () => {
    const { GateOp, runs } = gatedAdder();
    const records = [
      node('/x', 'GateOp', { a: 1 }),
      node('/y', 'GateOp', { a: 2 }),
      node('/both', 'AddOp'),
      node('/out', 'OutOp'),
      edge('/x.sum', '/both.a'),
      edge('/y.sum', '/both.b'),
      edge('/both.sum', '/out.vis'),
    ];
    const graph = liveGraph(records, { operators: { AddOp, GateOp } });
    await turns();
    const status = (path) => graph.runtime.node(path).status.value;
    return { graph, runs, status };
  };

  test('independent branches run at once', async () => {
    const { graph, runs, status } = await start();
    expect([status('/x').state, status('/y').state, status('/both').waiting]).toEqual([
      'running',
      'running',
      true,
    ]);
    runs.reverse().forEach(({ finish }) => finish());
    expect(await graph.value('/both.sum')).toBe(3);
    expect(status('/x').duration).toBeGreaterThan(0);
  });

  test('a superseded run is aborted, and its late answer loses', async () => {
    const { graph, runs } = await start();
    graph.runtime.setInput('/x', 'a', 50);
    await turns();
    const [old, other, fresh] = runs;
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true, false, false]);
    fresh.finish();
    other.finish();
    await turns();
    old.finish();
    await turns();
    expect(await graph.value('/both.sum')).toBe(52);
  });

  test('a run that nothing needs any more is aborted, and an unrelated edit aborts none', async () => {
    const { graph, runs } = await start();
    graph.runtime.connect(wire('/y.out.sum', '/out.par.vis'));
    await turns();
    expect(runs.map(({ path, signal }) => [path, signal.aborted])).toEqual([
      ['/x', true],
      ['/y', false],
    ]);
  });

  test('an interrupt fails what is running, and the next run tries again', async () => {
    const { graph, runs, status } = await start();
    const interruption = new AbortController();
    const failures = graph.runtime.run(interruption.signal);
    interruption.abort();
    expect(await failures).toHaveLength(1);
    expect([status('/x').error, status('/out').state, runs[0].signal.aborted]).toEqual([
      'Interrupted.',
      'blocked',
      true,
    ]);
    const again = graph.runtime.run();
    await turns();
    runs.forEach(({ finish }) => finish());
    expect(await again).toEqual([]);
  });
});

describe('failure', () => {
  test('belongs to its node, blocks what is downstream, and spares other branches', async () => {
    const graph = liveGraph(DIAMOND, { operators });
    graph.runtime.setInput('/top', 'val', 5);
    expect(await graph.status('/bottom')).toMatchObject({
      state: 'blocked',
      culprit: '/right',
      error: '105 is a multiple of seven.',
    });
    expect((await graph.status('/right')).state).toBe('error');
    expect(await graph.value('/left.sum')).toBe(15);
    graph.runtime.setInput('/top', 'val', 1);
    expect(await graph.value('/bottom.sum')).toBe(112);
  });

  test.each([
    [[node('/a', 'NumbrOp')], 'There is no operator NumbrOp. Did you mean "NumberOp"?'],
    [[node('/a', 'AddOp', { a: 'one' })], '"a" expects a number, but got the text "one".'],
    [
      [node('/a', 'AddOp'), edge('/gone.val', '/a.a')],
      '"a" is not connected properly. There is no node /gone.',
    ],
    [
      [node('/a', 'AddOp'), node('/t', 'TextOp'), edge('/t.text', '/a.a')],
      '"a" is not connected properly. /a.par.a expects a number, but /t.out.text gives text.',
    ],
    [
      [node('/a', 'AddOp'), node('/j', 'JSONOp'), edge('/j.data', '/a.a')],
      '"a" expects a number, but got an object. It comes from /j.',
    ],
    [
      [node('/a', 'AddOp'), edge('/a.sum', '/a.a')],
      'This is a cycle: /a → /a. Remove one of these links.',
    ],
  ])('a fault in the source names its cause (%#)', async (records, error) => {
    expect(await liveGraph(records, { operators }).status('/a')).toMatchObject({
      state: 'error',
      error,
    });
  });

  test('an unknown input is a warning', async () => {
    const graph = liveGraph([node('/a', 'NumberOp', { vall: 2 })]);
    expect(await graph.status('/a')).toMatchObject({
      state: 'ok',
      warnings: ['There is no input "vall". Did you mean "val"?'],
    });
  });

  test('a bad edit is refused and changes nothing', async () => {
    const { runtime } = liveGraph([DIAMOND, node('/t', 'TextOp')], { operators });
    const before = runtime.graph;
    expect(() => runtime.connect(wire('/bottom.out.sum', '/top.par.val'))).toThrow(
      'This is a cycle: /top → /left → /bottom → /top.',
    );
    expect(() => runtime.connect(wire('/t.out.text', '/top.par.val'))).toThrow(
      'expects a number, but /t.out.text gives text',
    );
    expect(() => runtime.setInput('/top', 'val', 'x')).toThrow('"val" expects a number');
    expect(runtime.graph).toBe(before);
  });

  test('a cycle typed in the source fails its nodes until it is broken', async () => {
    const graph = liveGraph(
      [DIAMOND, node('/back', 'AddOp'), edge('/left.sum', '/back.a'), edge('/back.sum', '/left.b')],
      { operators },
    );
    expect((await graph.status('/bottom')).state).toBe('blocked');
    expect((await graph.status('/back')).error).toMatch(
      /cycle: (\/left → \/back → \/left|\/back → \/left → \/back)/,
    );
    graph.edit((text) => removeNodes(text, ['/back']));
    expect(await graph.value('/bottom.sum')).toBe(112);
  });
});

describe('the cache', () => {
  test('answers a return to earlier inputs, until it is cleared', async () => {
    const graph = liveGraph(DIAMOND, { operators });
    await graph.value('/bottom.sum');
    graph.runtime.setInput('/top', 'val', 2);
    await graph.runtime.settled();
    graph.ran();
    graph.store.undo();
    expect(await graph.value('/bottom.sum')).toBe(112);
    expect([graph.ran(), (await graph.status('/bottom')).cached]).toEqual([[], true]);
    graph.runtime.clearCache();
    await graph.runtime.settled();
    expect(graph.ran()).toHaveLength(4);
  });

  test('stays within its bytes by dropping the least recently used, and frees a removed node', async () => {
    const cache = new ResultCache(2_500_000);
    const graph = liveGraph([node('/big', 'BytesOp')], { operators, cache });
    const hits = [];
    for (const size of [1_000_001, 1_000_002, 1_000_001, 1_000_003, 1_000_001, 1_000_002]) {
      graph.runtime.setInput('/big', 'size', size);
      hits.push((await graph.status('/big')).cached);
      expect(cache.bytes).toBeLessThanOrEqual(2_500_000);
    }
    expect(hits).toEqual([false, false, true, false, true, false]);
    graph.edit((text) => removeNodes(text, ['/big']));
    expect(cache.bytes).toBe(0);
  });
});

describe('fields', () => {
  test('a preview runs the graph and saves nothing; its commit runs nothing more', async () => {
    const graph = liveGraph(DIAMOND, { operators });
    const before = graph.runtime.graph;
    graph.runtime.preview('/top', 'val', 3);
    expect([await graph.value('/bottom.sum'), graph.runtime.graph]).toEqual([116, before]);
    graph.ran();
    graph.runtime.setInput('/top', 'val', 3);
    expect([await graph.value('/bottom.sum'), graph.ran()]).toEqual([116, []]);
  });

  test('a value at its default is left out of the source', () => {
    const { runtime } = liveGraph([node('/a', 'NumberOp', { val: 3 })]);
    runtime.setInput('/a', 'val', 0);
    expect(runtime.graph.toString()).toBe('%%graphcell v1\n{"id":"/a","type":"NumberOp"}');
  });

  test('a batch runs once, and subscribers see only its end', async () => {
    const graph = liveGraph([node('/add', 'AddOp')], { operators });
    await graph.value('/add.sum');
    graph.ran();
    const { a, b } = graph.runtime.node('/add').inputs;
    const seen = [];
    a.subscribe((value) => seen.push([value, b.value]));
    batch(() => {
      a.setValue(1);
      a.setValue(2);
      b.setValue(3);
    });
    expect([await graph.value('/add.sum'), graph.ran(), seen]).toEqual([
      5,
      ['/add'],
      [
        [0, 0],
        [2, 3],
      ],
    ]);
  });

  test('a value outside a hard range is refused, not clamped', () => {
    const field = new NumberField(50, { min: 0, max: 100 });
    expect(() => field.setValue(101)).toThrow(
      'This field expects a number from 0 to 100, but got 101.',
    );
    expect(field.value).toBe(50);
  });
});
