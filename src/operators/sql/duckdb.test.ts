import { afterAll, describe, expect, test } from '@jest/globals';
import { createNodeSqlHost } from '../../sql/testing/node-host';
import { Table } from '../../table';
import { EVERY_TYPE, python } from '../../table/testing/python';
import { textReader } from '../../table/text/format';
import { edge, liveGraph, node } from '../testing/graph';
import { runNode } from '../testing/run-node';

const seen = { requests: [], downloads: [] };
const host = createNodeSqlHost(seen);
const owner = {};
afterAll(() => host.dispose());

const run = (query, tables = {}, rest = {}) =>
  host.run({ query, owner, tables: new Map(Object.entries(tables)), ...rest });
const rows = async (...args) => (await run(...args)).rows();
const everyType = python(`${EVERY_TYPE}\nresult = every_type`);
const inserts = () => seen.requests.filter((type) => type.startsWith('INSERT_ARROW')).length;

describe('types', () => {
  test('every type passes through with its values, zone and categories', async () => {
    const result = await run('SELECT * FROM data', { data: everyType });
    for (const column of everyType.columns) {
      const texts = (c) => [column.name, ...[0, 1, 2].map(textReader(c))];
      expect(texts(result.column(column.name))).toEqual(texts(column));
    }
    expect(result.column('ordered').categories()).toEqual(['low', 'mid', 'high']);
    expect(result.column('ordered').field.type.isOrdered).toBe(true);
    expect(result.column('category').kind).toBe('category');
  });

  test('ordered categories sort in their declared order', async () => {
    const sorted = await run('SELECT ordered AS o FROM data ORDER BY 1', { data: everyType });
    expect(sorted.column('o').values()).toEqual(['low', 'high', null]);
  });

  test('literals and sums have the right size and sign', async () => {
    const query = 'SELECT -1.5 AS a, sum(-range) AS b, sum(9223372036854775807) AS c FROM range(4)';
    expect(await rows(query)).toEqual([{ a: -1.5, b: -6, c: 4n * (2n ** 63n - 1n) }]);
  });

  test('date parts of zoned timestamps are UTC, with no extension', async () => {
    const notes = [];
    const query = `SELECT hour(zoned) AS h, zoned::DATE::VARCHAR AS day,
      extract(hour FROM TIMESTAMPTZ '2024-01-01 00:30:00+02') AS literal,
      zoned < now() - INTERVAL 1 DAY AND zoned < current_date AS past FROM data WHERE int8 > 0`;
    expect(await rows(query, { data: everyType }, { note: (text) => notes.push(text) })).toEqual([
      { h: 22, day: '2023-11-14', literal: 22, past: true },
    ]);
    expect(notes.join()).toContain('Asia/Tokyo');
    expect(seen.downloads).toEqual([]);
  });

  test('geometry passes through, and no rows keeps the columns', async () => {
    const data = Table.from([{ shape: { type: 'Point', coordinates: [1, 2] } }]);
    expect(await rows('FROM data', { data })).toEqual(data.rows());
    const none = await run('FROM data WHERE false', { data: everyType.select(['int8', 'list']) });
    expect([none.numRows, none.columnNames]).toEqual([0, ['int8', 'list']]);
    expect(await rows('SELECT count(*) AS n FROM data', { data: Table.from([]) })).toEqual([
      { n: 0 },
    ]);
  });
});

describe('scripts', () => {
  test('statements run in order, and what they create does not outlive the run', async () => {
    const query = `CREATE TABLE t AS SELECT ';' AS s; -- a ; comment\nSELECT * FROM t;`;
    expect(await rows(query)).toEqual([{ s: ';' }]);
    expect(await rows(query)).toEqual([{ s: ';' }]);
    await expect(run('FROM t')).rejects.toThrow('t does not exist');
  });

  test("one graph cannot see another's tables", async () => {
    const other = createNodeSqlHost();
    await run('FROM data', { data: everyType });
    const theirs = await other.run({ query: 'FROM duckdb_tables()', owner });
    other.dispose();
    expect(theirs.numRows).toBe(0);
  });

  test('an input cannot be changed', async () => {
    const data = Table.from([{ a: 1 }]);
    await expect(run('DELETE FROM data', { data })).rejects.toThrow('base table');
    expect(await rows('FROM data', { data })).toEqual([{ a: 1 }]);
  });

  test('errors give their line and column', async () => {
    await expect(run("SELECT 1;\nSELECT 'é😀', nope FROM range(3)")).rejects.toThrow(
      /^Line 2, column 15: Referenced column "nope"/,
    );
    await expect(run("SELECT 1;\n\nSELECT 'é' frm x")).rejects.toThrow(
      /^Line 3, column 16: syntax error/,
    );
  });

  test('an unchanged input is inserted once, and a dropped one is freed', async () => {
    const [data, before] = [Table.from([{ a: 1 }]), inserts()];
    await run('FROM data', { data });
    await run('SELECT a + 1 FROM data', { data });
    expect(inserts() - before).toBe(1);
    expect(await rows('SELECT table_name FROM duckdb_tables()')).toEqual([]);
  });

  test('a runaway query is cancelled, and holds up no other', async () => {
    const controller = new AbortController();
    const endless = 'SELECT sum(hash(range)) FROM range(1000000000000)';
    const runaway = run(endless, {}, { owner: controller, signal: controller.signal });
    expect(await rows('SELECT 1 AS a')).toEqual([{ a: 1 }]);
    controller.abort(new Error('Stopped.'));
    await expect(runaway).rejects.toThrow('Stopped.');
    expect(await rows('SELECT 2 AS a')).toEqual([{ a: 2 }]);
  });

  test('a missing extension is named, and the next query works', async () => {
    const extensionRepository = 'http://127.0.0.1:1/mirror/';
    await expect(run('SELECT st_point(1, 2)')).rejects.toThrow('LOAD spatial;');
    await expect(run('SELECT to_json(1)', {}, { extensionRepository })).rejects.toThrow(
      "DuckDB's json extension, which could not be loaded",
    );
    expect(seen.downloads[0]).toMatch(/^http:\/\/127.0.0.1:1\/mirror\/v.*json/);
    expect(await rows('SELECT int8 FROM data LIMIT 1', { data: everyType })).toEqual([
      { int8: -1 },
    ]);
  });
});

describe('in a graph', () => {
  const json = (id, value) => node(id, 'JSONOp', { text: JSON.stringify(value) });

  test("inputs are known as data and by their nodes' names", async () => {
    const { value } = liveGraph(
      [
        json('/people', [{ id: 1, city: 7 }]),
        json('/my-cities', [{ city: 7, name: 'Oslo' }]),
        node('/sql', 'DuckDbOp', {
          query: 'SELECT id, name FROM data JOIN my_cities USING (city)',
        }),
        edge('/people.data', '/sql.data'),
        edge('/my-cities.data', '/sql.data'),
      ],
      { hosts: { sql: host } },
    );
    expect((await value('/sql.data')).rows()).toEqual([{ id: 1, name: 'Oslo' }]);
  });

  test('references are values, never SQL, and the query follows them', async () => {
    const text = "'); DROP TABLE data; --";
    const query = `SELECT {{v.out.data.text}} AS text, '{{n.par.val}}' AS quoted, a
      FROM {{v.out.data.rows}} WHERE a IN {{v.out.data.list}} ORDER BY a LIMIT {{n.par.value}}`;
    const { value, runtime } = liveGraph(
      [
        json('/v', { text, list: [2, 3], rows: [{ a: 1 }, { a: 2 }, { a: 3 }] }),
        node('/n', 'NumberOp', { val: 1 }),
        node('/sql', 'DuckDbOp', { query }),
      ],
      { hosts: { sql: host } },
    );
    expect((await value('/sql.data')).rows()).toEqual([{ text, quoted: '{{n.par.val}}', a: 2 }]);
    expect(runtime.node('/sql').status.value.warnings.join()).toContain('Remove the quotes');
    runtime.node('/n').inputs.val.setValue(5);
    expect((await value('/sql.data')).column('a').values()).toEqual([2, 3]);
  });

  test.each([
    ['FROM df', 'The connected tables are: data, people.'],
    ['SELECT {{people}}', 'A reference names a node and its port'],
  ])('a mistake is given its fix: %s', async (query, fix) => {
    const { status } = liveGraph(
      [
        json('/people', [{ id: 1 }]),
        node('/sql', 'DuckDbOp', { query }),
        edge('/people.data', '/sql.data'),
      ],
      { hosts: { sql: host } },
    );
    expect((await status('/sql')).error).toContain(fix);
  });
});

test('SQL can match rows to regions', async () => {
  const inputs = {
    data: [{ start: 'Wyo', v: 7 }],
    customSQL: 'SELECT __idx, v FROM boundaries JOIN data ON starts_with(name, start)',
  };
  const { features } = await runNode('ChoroplethJoinOp', inputs, { hosts: { sql: host } });
  expect(features.rows().filter(({ v }) => v === 7)).toMatchObject([{ abbrev: 'WY' }]);
});
