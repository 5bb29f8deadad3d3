import { afterAll, expect, test } from '@jest/globals';
import { createNodeSqlHost } from '../../sql/testing/node-host';
import { Table } from '../../table';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';
import { edges, runNode } from '../testing/run-node';

const sql = createNodeSqlHost();
afterAll(() => sql.dispose());

const data = Table.fromRows(
  ['10', '9', '100', ':', '12 p'].map((n, i) => ({ n, zip: `0${9 - i}100`, name: `a${i}` })),
);
const WARNING = expect.stringMatching(/^"n" holds numbers as text.*Columns node/);
const query = (text) => ['DuckDbOp', { data: edges(data), query: text }];
const warningsOf = async (type, inputs) =>
  (await runNode(type, { data, ...inputs }, { hosts: { sql } })).warnings;

test.each([
  ['FilterOp', { columnName: 'n', condition: 'greater than', value: 9 }],
  ['FilterOp', { conditions: [{ column: 'n', condition: 'between', value: '1, 50' }] }],
  ['SortOp', { key: 'name', thenBy: [{ column: 'n' }] }],
  ['GroupByOp', { aggregates: [{ column: 'n', op: 'max' }] }],
  ['PivotOp', { namesFrom: 'name', valuesFrom: 'n', op: 'min' }],
  ['SortOp', { data: [{ n: 10 }, { n: 9 }, { n: 'n/a' }], key: 'n' }],
  query('SELECT max(n) FROM data'),
  query('SELECT * FROM data ORDER BY name, "n" DESC'),
  query(`SELECT * FROM data WHERE n >= '9'`),
])('%s warns before it orders numbers as text: %#', async (type, inputs) =>
  expect(await warningsOf(type, inputs)).toEqual([WARNING]),
);

test.each([
  [['Jan 1 2000', 'Feb 1 2000'], 1],
  [['01/02/2024', '12/31/2023'], 1],
  [['2024-1-5', '2024-10-05'], 1],
  [['2024-01-05', '2023-10-05 12:00'], 0],
])('a window in the order of the texts %j gives %i warnings', async (days, count) => {
  const inputs = { orderBy: [{ column: 'day' }], columns: [{ op: 'row number' }] };
  const warnings = await warningsOf('WindowOp', { data: days.map((day) => ({ day })), ...inputs });
  expect(warnings.filter((text) => text.includes('dates as text'))).toHaveLength(count);
});

test.each([
  ['FilterOp', { columnName: 'n', value: '9' }],
  ['SortOp', { key: 'name', thenBy: [{ column: 'zip' }] }],
  ['GroupByOp', { keys: ['n'], aggregates: [{ column: 'n', op: 'count', as: 'c' }] }],
  query(`SELECT * FROM data WHERE n <> '9' ORDER BY try_cast(n AS INT)`),
])('%s has nothing to warn of: %#', async (type, inputs) =>
  expect(await warningsOf(type, inputs)).toEqual([]),
);

test('the warning also comes for a table that stays in the kernel', async () => {
  const kernel = startKernel();
  try {
    await kernel.run('import polars; df = polars.LazyFrame({"n": ["10", "9"], "k": [1, 2]})');
    const { status } = liveGraph(
      [
        node('/df', 'FromPythonOp', { name: 'df', runOn: 'kernel' }),
        node('/some', 'FilterOp', { columnName: 'k', condition: 'greater than', value: 0 }),
        node('/sorted', 'SortOp', { key: 'n' }),
        edge('/df.data', '/some.data'),
        edge('/some.data', '/sorted.data'),
      ],
      { hosts: { kernel: kernel.host } },
    );
    expect(await status('/sorted')).toMatchObject({ ranOn: 'kernel', warnings: [WARNING] });
  } finally {
    await kernel.stop();
  }
});

test("Columns converts such text, and a spreadsheet's serial dates", async () => {
  const changes = [{ column: 'n', type: 'number' }];
  const { data: numbers } = await runNode('ColumnsOp', { data, changes, invalid: 'missing' });
  expect(numbers.column('n').values()).toEqual([10, 9, 100, null, null]);
  const { data: times } = await runNode('ColumnsOp', {
    data: [{ n: 45352.5 }],
    changes: [{ column: 'n', type: 'timestamp' }],
    dateOrder: 'serial number',
  });
  expect(times.rows()).toEqual([{ n: new Date('2024-03-01T12:00Z') }]);
});
