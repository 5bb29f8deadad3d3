import { expect, test } from '@jest/globals';
import { GlobalScope, referenceTo, Variables } from '.';
import { addNodes, removeNodes } from '../../document';
import { edge, liveGraph, node } from '../../operators/testing/graph';

const ROWS = [
  node('/json', 'JSONOp', { text: '[{"n":1,"my tag":"a"}]' }),
  node('/table', 'FilterOp'),
  edge('/json.data', '/table.data'),
];
const ownersIn = (list) => [...new Set(list.map(({ keyPath, scope }) => `${keyPath[0]} ${scope}`))];

test('types drill into columns, keys and items, and the text of a reference reads them', async () => {
  const graph = liveGraph([ROWS, node('/code', 'CodeOp')]);
  const variables = new Variables(graph.runtime);
  await graph.value('/table.data');
  for (const [keyPath, kind, value] of [
    [['/table', 'data', 'my tag'], 'text', ['a']],
    [['/json', 'data', '[]', 'n'], 'number', [1]],
  ]) {
    graph.runtime.setInput(
      '/code',
      'code',
      `return ${referenceTo(variables, keyPath, '/code', 'javascript')}`,
    );
    expect([variables.get(keyPath).type.kind, await graph.value('/code.data')]).toEqual([
      kind,
      value,
    ]);
  }
});

test('a node sees neither what depends on it nor what is private to a container or a finished loop', () => {
  const { runtime } = liveGraph([
    node('/box', 'ContainerOp'),
    node('/box/in', 'GraphInputOp'),
    node('/box/n', 'NumberOp'),
    node('/begin', 'ForLoopBeginOp'),
    node('/body', 'CodeOp'),
    node('/end', 'ForLoopEndOp'),
    node('/after', 'CodeOp'),
    edge('/begin.item', '/body.data'),
    edge('/body.data', '/end.item'),
    node('/meta', 'ForLoopMetaOp'),
    edge('/body.data', '/meta.currentValue'),
    edge('/end.data', '/after.data'),
  ]);
  const seenBy = (path) => ownersIn(new Variables(runtime).list(path));
  expect(seenBy('/body')).toEqual(['/box node', '/begin private', '/meta private']);
  expect(seenBy('/after')).toEqual(['/box node', '/end node']);
  expect(seenBy('/box/n')).toContain('/box/in private');
});

test('tracking tells a change of type from a change of the list, until it is disposed of', async () => {
  const graph = liveGraph(ROWS);
  await graph.value('/table.data');
  const variables = new Variables(graph.runtime);
  const log = [];
  const subscriptions = [
    variables.track(['/table', 'data', 'n'], (variable) => log.push(`n is ${variable?.type.kind}`)),
    variables.onListChange(({ length }) => log.push(`${length} variables`)),
    variables.onTypeChange(({ keyPath }) => log.push(`${keyPath[0]} changed`)),
  ];
  const set = async (text) => (
    graph.runtime.setInput('/json', 'text', text),
    graph.runtime.settled()
  );
  await set('[{"n":2,"my tag":"b"}]');
  await set('[{"m":2}]');
  graph.edit((text) => addNodes(text, [node('/n', 'NumberOp')]));
  for (const subscription of subscriptions) subscription.unsubscribe();
  await set('[{"n":1}]');
  expect(log).toEqual([
    expect.stringMatching(/^n is (number|integer)$/),
    'n is undefined',
    '/json changed',
    '/table changed',
    '3 variables',
  ]);
});

test('one graph follows what another publishes, and two cannot feed each other', async () => {
  const hosts = { globals: new GlobalScope() };
  const relay = (from, to) => [
    node('/get', 'SubscribeOp', { name: from }),
    node('/put', 'PublishOp', { name: to }),
    edge('/get.value', '/put.value'),
  ];
  const follower = liveGraph(relay('x', 'y'), { hosts });
  expect((await follower.status('/get')).error).toMatch(/No graph has published "x"/);
  const publisher = liveGraph(
    [
      node('/put', 'PublishOp', { name: 'x', value: 1 }),
      node('/get', 'SubscribeOp', { name: 'y' }),
    ],
    { hosts },
  );
  await publisher.runtime.settled();
  publisher.runtime.setInput('/put', 'value', 2);
  await publisher.runtime.settled();
  expect(await follower.value('/get.value')).toBe(2);
  expect(ownersIn(new Variables(follower.runtime).list('/get'))).toEqual(['global global']);
  publisher.runtime.connect({
    from: { path: '/get', side: 'out', name: 'value' },
    to: { path: '/put', side: 'par', name: 'value' },
  });
  expect((await publisher.status('/put')).error).toMatch(/cycle of published values: x → y → x/);
  publisher.edit((text) => removeNodes(text, ['/put']));
  expect((await follower.status('/get')).state).toBe('error');
});
