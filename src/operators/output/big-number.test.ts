import { expect, test } from '@jest/globals';
import { Table } from '../../table';
import { runNode } from '../testing/run-node';

const data = Table.fromRows([
  { id: 2n ** 60n + 1n, price: 1234567.25, share: 0.123456, year: 1999, at: new Date(0) },
  { id: 1n, price: null, share: 0.2, year: 2004, at: null },
]);
const none = data.slice(0, 0);

test.each([
  [{}, 'Rows: 2'],
  [{ column: 'price' }, 'Rows with price: 1'],
  [{ op: 'sum', column: 'price', label: 'Takings' }, 'Takings: 1,234,567'],
  [{ op: 'max', column: 'id' }, 'Max of id: 1,152,921,504,606,846,977'],
  [{ op: 'min', column: 'share' }, 'Min of share: 0.1235'],
  [{ op: 'max', column: 'year' }, 'Max of year: 2004'],
  [{ data: none, total: data }, 'Rows: 0 of 2'],
  [{ total: none }, 'Rows: 2 of 0'],
  [
    { data: none, total: data, op: 'mean', column: 'share' },
    'Mean of share: no value against 0.1617 overall',
  ],
])('big number %#', async (inputs, text) => {
  expect(String((await runNode('BigNumberOp', { data, ...inputs })).chart)).toBe(text);
});
