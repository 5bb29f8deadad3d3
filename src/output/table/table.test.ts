import { expect, test } from '@jest/globals';
import { Table } from '../../table';
import { firstRows } from './first-rows';
import { summarise } from './summary';

test('the saved rows keep markup as text and ids exact, and say what is left out', () => {
  const table = Table.fromRows(
    Array.from({ length: 12 }, (_, row) => ({
      '<b>': '<img src=x onerror="1">',
      id: 2n ** 60n + BigInt(row),
    })),
  );
  const { html, text } = firstRows(table);
  expect(html).not.toMatch(/<img|<b>/);
  expect(html).toContain('<td>1152921504606846985</td>');
  expect(html.match(/<tr>/g)).toHaveLength(11);
  expect(text.split('\n')[0]).toBe('12 rows × 2 columns; the first 10 × 2 are shown');
});

test('a summary counts nulls, bins numbers and ranks text', () => {
  const table = Table.fromRows([
    { n: 1, s: 'b' },
    { n: 3, s: 'a' },
    { n: 3, s: 'b' },
    { n: null, s: null },
  ]);
  const [numbers, text] = table.columns.map(summarise);
  expect([numbers.missing, numbers.caption, numbers.bars.map(({ count }) => count)]).toEqual([
    1,
    '1 to 3',
    [1, 0, 2],
  ]);
  expect(summarise(Table.fromRows([{ n: 1 }]).columns[0]).caption).toBe('1');
  expect(text).toEqual({
    missing: 1,
    caption: '2 values',
    bars: [
      { label: 'b', cell: 'b', count: 2 },
      { label: 'a', cell: 'a', count: 1 },
    ],
  });
});
