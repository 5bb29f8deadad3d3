// An outside check: TPC-H queries made of no-code nodes give DuckDB's answers to their SQL.
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Table } from '../../table';
import { DeferredTable, unwatched } from '../../table/deferred';
import { textReader } from '../../table/text/format';
import { ENGINES } from '../python/testing/engines';
import { startKernel } from '../python/testing/kernel';
import { edge, liveGraph, node } from '../testing/graph';
import { MAKE_TABLES, QUERIES } from './testing/tpch';

const TABLES = `
${MAKE_TABLES}
import base64, duckdb, pyarrow as pa
judge = duckdb.connect()
for name, table in tables.items():
    judge.register(name, table)
plain = lambda table: table
def answer(sql):
    table, sink = judge.sql(sql).to_arrow_table(), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return base64.b64encode(sink.getvalue()).decode()`;

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(TABLES);
}, 120_000);
afterAll(() => kernel.stop());

/** Adds a chain's nodes to `records`, and gives the path of its last. */
function build([name, ...steps], runOn, records) {
  let last = `/n${records.length}`;
  records.push(node(last, 'FromPythonOp', { name, runOn }));
  for (const [type, inputs, right] of steps) {
    const other = right && build(right, runOn, records);
    const id = `/n${records.length}`;
    records.push(node(id, type, inputs), edge(`${last}.data`, `${id}.${right ? 'left' : 'data'}`));
    if (other) records.push(edge(`${other}.data`, `${id}.right`));
    last = id;
  }
  return last;
}

/** Decimals must agree to the last digit, and means to twelve. */
function cellsOf(column, like) {
  const read = textReader(column);
  const isDouble = String(like.field.type) === 'Float64';
  return Array.from({ length: column.length }, (_, row) =>
    isDouble ? Number(read(row)).toPrecision(12) : read(row),
  );
}

// Ibis and Spark take a minute more.
const PUSHED = process.env.GRAPHCELL_PROPERTY_RUNS ? ['Ibis', 'Spark'] : [];

describe.each([
  ['the browser', 'Polars', 'browser'],
  ...['pandas', 'lazy Polars', 'DuckDB', ...PUSHED].map((engine) => [engine, engine, 'kernel']),
])('in %s', (_, engine, runOn) => {
  beforeAll(
    () =>
      kernel.run(
        `${ENGINES[engine].replace('"25"', '"10000"')}\nglobals().update({name: convert(table) for name, table in tables.items()})`,
      ),
    300_000,
  );

  test.each(Object.keys(QUERIES))(
    'query %s',
    async (number) => {
      const { sql, chain } = QUERIES[number];
      const answer = await kernel.run(`result = answer(${JSON.stringify(sql)})`);
      const expected = Table.fromIPC(new Uint8Array(Buffer.from(answer, 'base64')));
      expect(expected.columns.at(-1).get(0)).not.toBeNull();

      const records = [];
      const last = build(chain, runOn, records);
      const { value, runtime } = liveGraph(records, { hosts: { kernel: kernel.host } });
      const result = await value(`${last}.data`);
      const table = result instanceof DeferredTable ? await result.collect(unwatched()) : result;
      for (const column of expected.columns)
        expect([column.name, cellsOf(table.column(column.name), column)]).toEqual([
          column.name,
          cellsOf(column, column),
        ]);

      // The summary is small, and so comes to the browser. Everything up to it must have stayed.
      const summary = records.find(({ type }) => type === 'GroupByOp');
      expect(runtime.node(summary.id).status.value.ranOn === 'kernel').toBe(runOn === 'kernel');
    },
    300_000,
  );
});
