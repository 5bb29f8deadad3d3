import { expect, test } from '@jest/globals';
import { python } from '../../table/testing/python';
import { folderHost } from '../files/testing/folder';
import { edge, liveGraph, node } from '../testing/graph';

const DATA = 'node_modules/vega-datasets/data';

test('three million flights: filter, join, bin, group and sort agree with native DuckDB', async () => {
  const aggregates = [
    { op: 'count' },
    { op: 'sum', column: 'distance' },
    { op: 'median', column: 'delay' },
  ];
  const { value } = liveGraph(
    [
      node('/flights', 'FileOp', { url: 'flights-3m.parquet' }),
      node('/airports', 'FileOp', { url: 'airports.csv' }),
      node('/late', 'FilterOp', { columnName: 'delay', condition: 'greater than', value: 15 }),
      node('/join', 'JoinOp', { how: 'left', leftKeys: 'origin', rightKeys: 'iata' }),
      node('/month', 'BinOp', { columnName: 'date', unit: 'month' }),
      node('/group', 'GroupByOp', { keys: ['state', 'date_bin'], aggregates }),
      node('/sort', 'SortOp', { key: 'count', order: 'desc' }),
      edge('/flights.data', '/late.data'),
      edge('/late.data', '/join.left'),
      edge('/airports.data', '/join.right'),
      edge('/join.data', '/month.data'),
      edge('/month.data', '/group.data'),
      edge('/group.data', '/sort.data'),
    ],
    { hosts: { files: folderHost(DATA) } },
  );
  const expected = python(`import duckdb
result = duckdb.sql("""SELECT state, date_trunc('month', date) AS date_bin, count(*) AS count,
    sum(distance) AS sum_distance, median(delay) AS median_delay
  FROM '${DATA}/flights-3m.parquet' LEFT JOIN '${DATA}/airports.csv' ON origin = iata
  WHERE delay > 15 GROUP BY ALL ORDER BY count DESC, state, date_bin""")`);
  expect((await value('/sort.data')).rows()).toEqual(expected.rows());
  expect((await value('/flights.data')).numRows).toBe(3_000_000);
});
