import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { DeferredTable } from '../../table/deferred';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';

// Far too many rows to copy, so a query that ends has read them in place.
const RELATIONS = `
import duckdb
con = duckdb.connect()
con.execute("""SET TimeZone = 'Asia/Tokyo'; CREATE TABLE secret AS SELECT 1 AS x;
    CREATE TABLE rides AS SELECT range AS id, TIMESTAMPTZ '2024-01-01 05:00:00+00' AS "when" FROM range(10)""")
endless = con.sql("SELECT range AS id FROM range(1_000_000_000_000)")
# A copy then fails at once.
import graphcell._pushdown.sql as sql
own = sql.own_database
sql.own_database = lambda duckdb, **config: own(duckdb, memory_limit="100MB", max_temp_directory_size="1MB", **config)
rides, every = con.sql("SELECT id FROM rides WHERE id < 3"), con.table("rides")
other = duckdb.connect()
far = other.sql("SELECT 2 AS id")
`;

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(RELATIONS);
});
afterAll(() => kernel.stop());

const querying = (query, names, rest = []) =>
  liveGraph(
    [
      names.map((name) => node(`/${name}`, 'FromPythonOp', { name, runOn: 'kernel' })),
      node('/sql', 'DuckDbOp', { query }),
      names.map((name) => edge(`/${name}.data`, '/sql.data')),
      ...rest,
    ],
    { hosts: { kernel: kernel.host } },
  );

test.each([
  ['SELECT id * 2 AS x FROM data LIMIT 2; -- é;', ['endless'], [0, 2]],
  ['SELECT count(*) AS x FROM rides a, rides b, every', ['rides', 'every'], [90]],
  ['WITH rides AS (SELECT 1) SELECT count(*) AS x FROM data', ['every'], [10]],
  ["SELECT 'é;' || id AS x FROM data ORDER BY id DESC;", ['rides'], ['é;2', 'é;1', 'é;0']],
  [
    'SELECT id AS x FROM far JOIN (FROM endless LIMIT 5) USING (id)',
    ['endless', 'far'],
    [2],
    /"far".*copied/,
  ],
  ['CREATE TABLE t AS FROM data; SELECT max(id) AS x FROM t', ['rides'], [2], /single SELECT/],
  ['SELECT DISTINCT hour("when") AS x FROM data', ['every'], [5], /TimeZone = 'UTC'/],
])('%s', async (query, names, expected, note = /^$/) => {
  const { value, status } = querying(query, names);
  expect((await value('/sql.data')).column('x').values()).toEqual(expected);
  expect((await status('/sql')).notes.join()).toMatch(note);
});

test('values stay values, and the result stays lazy for the next query', async () => {
  const text = "it's \\ getvariable('graphcell_0')";
  const { value } = querying(
    'SELECT id + {{n.par.val}} AS x, {{s.par.val}} AS s FROM data',
    ['endless'],
    [
      node('/n', 'NumberOp', { val: 0.1 + 0.2 }),
      node('/s', 'StringOp', { val: text }),
      node('/next', 'DuckDbOp', { query: 'FROM data LIMIT 1' }),
      edge('/sql.data', '/next.data'),
    ],
  );
  expect(await value('/sql.data')).toBeInstanceOf(DeferredTable);
  expect((await value('/next.data')).rows()).toEqual([{ x: 0.1 + 0.2, s: text }]);
});

test("a query neither sees nor changes the user's database", async () => {
  for (const query of ['FROM data, secret', 'FROM data; DROP TABLE secret'])
    expect((await querying(query, ['rides']).status('/sql')).error).toMatch(/secret/);
  expect(await kernel.run('result = con.sql("SHOW TABLES").fetchall()')).toEqual([
    ['rides'],
    ['secret'],
  ]);
});
