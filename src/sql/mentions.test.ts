import { afterAll, expect, test } from '@jest/globals';
import { Table } from '../table';
import { columnsIn } from './mentions';
import { createNodeSqlHost } from './testing/node-host';
import { tokenize } from './tokens';

const table = Table.fromRows([1, 2].map((n) => ({ z: n * 7, a: n, B: n + 2, at: new Date(n) })));
const sql = createNodeSqlHost();
afterAll(() => sql.dispose());

const ALL = table.columnNames;

test.each([
  ['SELECT a, count(*) FROM data GROUP BY a ORDER BY 1', ['a']],
  ['SELECT sum(a * "b") * 2 FROM data -- SELECT *', ['a', 'B']],
  ['SELECT d.a, extract(year FROM "at") FROM data d WHERE (d.a > 1)', ['a', 'at']],
  ['SELECT a FROM data UNION ALL SELECT b FROM data ORDER BY 1', ['a', 'B']],
  ['SELECT a FROM data UNION ALL BY NAME FROM data ORDER BY ALL', ALL],
  ['WITH t AS (SELECT a FROM data) FROM data WHERE a IN (SELECT a FROM t)', ALL],
  ['SELECT DISTINCT ON (a) * EXCLUDE (b) FROM data ORDER BY a', ALL],
  ['SELECT a, d.* FROM data d', ALL],
  ['SELECT d::VARCHAR FROM data AS d WHERE a > 0', ALL],
  ['SELECT a, hash(data) % 100 FROM data', ALL],
  ['SELECT x, a FROM data t(x)', ALL],
  ['SELECT #1, a FROM data', ALL],
  ["SELECT a, COLUMNS('^[yz]') FROM data", ALL],
])(
  'a query gives the same from the columns that it is found to read: %s',
  async (query, expected) => {
    const columns = columnsIn(tokenize(query), 'data', ALL);
    const rowsOn = async (data) =>
      (await sql.run({ query, owner: {}, tables: new Map([['data', data]]) })).rows();
    expect(await rowsOn(table.select(columns))).toEqual(await rowsOn(table));
    expect(columns).toEqual(expected);
  },
);
