import { expect, test } from '@jest/globals';
import { builtInOperators } from '../operators';
import { edge, liveGraph, node } from '../operators/testing/graph';
import { labelOf, requestOf, withLabels } from '.';

const ROWS = node('/rows', 'CodeOp', { code: 'return [{ a: 1, value: 2 }]' });

async function asked(type, inputs, wired) {
  const records = [ROWS, node('/n', type, inputs), wired ? edge('/rows.data', `/n.${wired}`) : []];
  const { runtime, status } = liveGraph(records);
  const { state } = await status('/n');
  return { state, ...requestOf(runtime.model, '/n') };
}

test('labels are words, and no two inputs of an operator share one', () => {
  const types = Object.keys(builtInOperators).filter((type) => type !== 'ConsoleOp');
  const { runtime } = liveGraph(types.map((type) => node(`/${type}`, type)));
  const dots = runtime.node('/ScatterplotLayerOp');
  expect(['getFillColor', 'radiusMinPixels'].map((name) => labelOf(dots, name))).toEqual([
    'Fill color',
    'Radius min pixels',
  ]);
  const repeats = types.flatMap((type) => {
    const one = runtime.node(`/${type}`);
    const labels = Object.keys(one.inputs).map((name) => labelOf(one, name));
    return labels.filter((label, at) => labels.indexOf(label) < at).map((label) => [type, label]);
  });
  expect(repeats).toEqual([]);
});

test('a message gets labels for inputs, but not for columns of the same name', () => {
  const filter = liveGraph([node('/n', 'FilterOp')]).runtime.node('/n');
  expect(withLabels(filter, '"value" is no number. Check "columnName".')).toBe(
    '"value" is no number. Check "Column".',
  );
  expect(withLabels(filter, '"match" expects one of all, any.')).toBe(
    '"Match" expects one of all, any.',
  );
  expect(withLabels(filter, 'There is no column "value".')).toBe('There is no column "value".');
});

test('a node that is not filled in asks, and one that is filled in wrongly fails', async () => {
  expect(await asked('ChartOp', {}, 'data')).toEqual({
    state: 'error',
    input: 'xField',
    text: 'Choose a column for "X".',
  });
  expect(await asked('JoinOp', {}, 'left')).toMatchObject({ input: 'right' });
  expect(await asked('ScatterplotLayerOp', {}, 'data')).toMatchObject({ input: 'getPosition' });
  expect(await asked('ChartOp', { xField: 'gone' }, 'data')).toEqual({ state: 'error' });
  expect(await asked('TileBasemapOp', { url: 'tiles' })).toEqual({ state: 'error' });
  expect(await asked('NoSuchOp')).toEqual({ state: 'error' });
});

test('no operator fails when it is new', async () => {
  const failing = [];
  // These need a page, a database and a console.
  for (const type of Object.keys(builtInOperators).filter(
    (one) => !/^(Plot|DuckDb|Console)Op/.test(one),
  )) {
    const { state, input } = await asked(type);
    if (state === 'error' && !input) failing.push(type);
  }
  expect(failing).toEqual([]);
});
