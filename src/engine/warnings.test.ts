import { expect, test } from '@jest/globals';
import { setNodeKey } from '../document';
import { edge, liveGraph, node } from '../operators/testing/graph';
import { NumberField, Operator } from '.';

class WaryOp extends Operator {
  createInputs() {
    return { n: new NumberField(1) };
  }
  createOutputs() {
    return { n: new NumberField() };
  }
  execute({ n }, context) {
    if (n % 2) context.warn(`${n} is odd.`);
    return { n };
  }
}

function graphWith(records) {
  const graph = liveGraph(records, { operators: { WaryOp } });
  const behind = async (path) => {
    await graph.status(path);
    return graph.runtime
      .warningsOf([graph.runtime.node(path)])
      .map((one) => `${one.path} ${one.text}`);
  };
  return { ...graph, behind };
}

test('a result has the warnings of what it was computed from, once each, sources first', async () => {
  const { behind, status } = graphWith([
    node('/end', 'CodeOp', { code: "return data.length + op('na' + 'med').out.n" }),
    ...['/a', '/named', '/untaken', '/aside'].map((id) => node(id, 'WaryOp')),
    node('/b', 'WaryOp'),
    edge('/a.n', '/b.n'),
    node('/switch', 'SwitchOp'),
    edge('/b.n', '/switch.values'),
    edge('/untaken.n', '/switch.values'),
    edge('/switch.value', '/end.data'),
    edge('/a.n', '/end.data'),
  ]);
  await Promise.all([status('/aside'), status('/untaken')]);
  expect(await behind('/end')).toEqual(['/a 1 is odd.', '/b 1 is odd.', '/named 1 is odd.']);
});

test('warnings go, come back from the cache, and stay with a frozen result', async () => {
  const { behind, runtime, edit } = graphWith([
    node('/a', 'WaryOp'),
    node('/end', 'MathOp'),
    edge('/a.n', '/end.a'),
  ]);
  for (const n of [1, 2, 1]) {
    runtime.setInput('/a', 'n', n);
    expect(await behind('/end')).toEqual(n === 1 ? ['/a 1 is odd.'] : []);
  }
  edit((graph) => setNodeKey(graph, '/end', 'frozen', true));
  await runtime.settled();
  runtime.setInput('/a', 'n', 2);
  expect(await behind('/a')).toEqual([]);
  expect(await behind('/end')).toEqual(['/a 1 is odd.']);
  edit((graph) => setNodeKey(graph, '/end', 'frozen', undefined));
  expect(await behind('/end')).toEqual([]);
});

test('a loop has the warnings of every pass, and a container those of its contents', async () => {
  const { behind, status } = graphWith([
    node('/box', 'ContainerOp'),
    node('/box/begin', 'ForLoopBeginOp', { data: [2, 3, 4, 5, 6] }),
    node('/box/body', 'WaryOp'),
    edge('/box/begin.item', '/box/body.n'),
    node('/box/end', 'ForLoopEndOp'),
    edge('/box/body.n', '/box/end.item'),
  ]);
  const texts = ['In /box/body: 3 is odd.', 'In /box/body: 5 is odd.'];
  expect(await behind('/box/end')).toEqual(texts.map((text) => `/box/end ${text}`));
  expect((await status('/box')).warnings).toEqual(texts.map((text) => `end: ${text}`));
});
