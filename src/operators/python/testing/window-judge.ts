// Native DuckDB judges the steps of `window-steps.ts`, by SQL that is written here and nowhere else.
import { expect } from '@jest/globals';
import fc from 'fast-check';
import { Table } from '../../../table';
import { rowStep } from './pipelines';
import { resultOf } from './results';
import { EVERY_NEIGHBOUR, neighbourStep } from './window-steps';

/** `t` is the step's input, with `place` for its order, null for NaN, and 0 for -0. */
function sqlOf([type, inputs], table) {
  const id = (name) => `"${name}"`;
  const key = (name) =>
    table.column(name).field.type.isOrdered
      ? `list_position(['${table.column(name).categories().join("','")}'], ${id(name)})`
      : id(name);
  const sorted = (keys) => keys.map(({ column, order }) => `${key(column)} ${order} NULLS LAST`);
  const groups = (inputs.partitionBy ?? inputs.keys ?? []).map(key);
  const over = (order, rows = '') =>
    `OVER (${groups.length > 0 ? `PARTITION BY ${groups}` : ''} ${order.length > 0 ? `ORDER BY ${order}` : ''} ${rows})`;
  const { orderBy = [] } = inputs;
  const inOrder = (rows) => over([...sorted(orderBy), 'place'], rows);
  const operand = (name) => id(name) + (table.column(name).kind === 'boolean' ? '::int' : '');
  const double = (name) => `${operand(name)}::double`;

  function calculation({ op, column, size }) {
    if (op === 'row number') return `row_number() ${inOrder()}`;
    if (op.endsWith('rank')) {
      const own = orderBy.find((one) => one.column === column) ?? { column, order: 'asc' };
      const keys = column === '' || own === orderBy[0] ? orderBy : [own];
      const rank = `${op.replace(' ', '_')}() ${over(sorted(keys))}`;
      return column ? `CASE WHEN ${id(column)} IS NOT NULL THEN ${rank} END` : rank;
    }
    if (op === 'lag' || op === 'lead') return `${op}(${id(column)}, ${size}) ${inOrder()}`;
    const [x, real] = [operand(column), double(column)];
    if (op === 'difference') return `${x} - lag(${x}, ${size}) ${inOrder()}`;
    if (op === 'percent change') return `${real} / lag(${real}, ${size}) ${inOrder()} - 1`;
    if (op === 'share of total') return `${real} / sum(${real}) ${over([])}`;
    if (op === 'cumulative sum') return `sum(${x}) ${inOrder('ROWS UNBOUNDED PRECEDING')}`;
    const window = inOrder(`ROWS ${size - 1} PRECEDING`);
    const value = `${op.slice(8)}(${x}) ${window}`;
    return inputs.fullWindows
      ? `CASE WHEN count(${x}) ${window} = ${size} THEN ${value} END`
      : value;
  }

  function filling(name) {
    const { method, value } = inputs;
    if (method === 'previous')
      return `last_value(${id(name)} IGNORE NULLS) ${inOrder('ROWS UNBOUNDED PRECEDING')}`;
    if (method === 'mean') return `coalesce(${double(name)}, avg(${double(name)}) ${over([])})`;
    return `coalesce(${id(name)}, ${typeof value === 'string' ? `'${value.replace("'", "''")}'` : value})`;
  }

  const all = '* EXCLUDE (place)';
  switch (type) {
    case 'WindowOp':
      return `SELECT ${all}, ${inputs.columns.map((one) => `${calculation(one)} AS ${one.as}`)} FROM t ORDER BY place`;
    case 'TopNOp': {
      const best = sorted([{ ...inputs, order: inputs.keep === 'highest' ? 'desc' : 'asc' }]);
      const rank =
        inputs.ties === 'all' ? `rank() ${over(best)}` : `row_number() ${over([best, 'place'])}`;
      return `SELECT ${all} FROM t WHERE ${id(inputs.column)} IS NOT NULL QUALIFY ${rank} <= ${inputs.count} ORDER BY ${[...groups, best, 'place']}`;
    }
    case 'FillMissingOp':
      return `SELECT ${all} REPLACE (${inputs.columns.map((name) => `${filling(name)} AS ${id(name)}`)}) FROM t ORDER BY place`;
    case 'DropMissingOp': {
      const gaps = inputs.columns.map((name) => `${id(name)} IS NULL`);
      return `SELECT ${all} FROM t WHERE NOT (${gaps.join(inputs.how === 'any' ? ' OR ' : ' AND ')}) ORDER BY place`;
    }
    default: {
      const parts = inputs.aggregates.map(
        ({ op, column, q, as }) =>
          `quantile_cont(${double(column)}, ${op === 'median' ? 0.5 : q}::double) AS ${as}`,
      );
      return `SELECT ${[...inputs.keys.map(id), ...parts]} FROM t ${groups.length > 0 ? `GROUP BY ${inputs.keys.map(id)} ORDER BY ${groups}` : ''}`;
    }
  }
}

const JUDGE = `
import base64, duckdb
judge = duckdb.connect()
judge.execute("SET TimeZone = 'UTC'")
def judged(text, query):
    given = pa.ipc.open_stream(base64.b64decode(text)).read_all()
    given = given.append_column("place", pa.array(range(len(given)), pa.int64()))
    cleaned = [
        f'''nullif("{f.name}", 'nan') + 0 AS "{f.name}"''' if pa.types.is_floating(f.type) else f'"{f.name}"'
        for f in given.schema
    ]
    answer = pa.table(judge.sql(f"WITH t AS (SELECT {', '.join(cleaned)} FROM given) {query}"))
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, answer.schema) as writer:
        writer.write_table(answer)
    return base64.b64encode(sink.getvalue()).decode()`;

async function judged(kernel, step, input) {
  const text = Buffer.from(input.toIPC()).toString('base64');
  const answer = await kernel.run(
    `result = judged("${text}", ${JSON.stringify(sqlOf(step, input))})`,
  );
  return Table.fromIPC(new Uint8Array(Buffer.from(answer, 'base64')));
}

/** Integers must be equal. Floats may have been added in another order, or have 32 bits. */
function expectAlike(table, expected) {
  expect(table.columnNames).toEqual(expected.columnNames);
  const cells = (column) => column.values().map((value) => (Number.isNaN(value) ? null : value));
  for (const column of table.columns) {
    const wanted = cells(expected.column(column.name));
    const share = String(column.field.type) === 'Float32' ? 1e-6 : 1e-9;
    const isNear = (a, b) =>
      a === b ||
      (column.kind === 'number' &&
        [a, b].every(Number.isFinite) &&
        Math.abs(a - b) <= share * (1 + Math.abs(b)));
    const got = cells(column).map((value, row) =>
      isNear(value, wanted[row]) ? wanted[row] : value,
    );
    expect([column.name, got]).toEqual([column.name, wanted]);
  }
}

const LATER_STEPS = [
  [],
  [['SliceOp', { start: 2, end: 40 }]],
  [['GroupByOp', { keys: [], aggregates: [{ op: 'count' }] }]],
];

export async function checkWindows(kernel, engine, runs) {
  await kernel.run(JUDGE);
  const inBrowser = async (steps) => (await resultOf(kernel, steps, 'browser')).table;
  const check = async (before, own, after) => {
    let steps = [['SliceOp', { end: 1e6 }], ...before];
    let table = await inBrowser(steps);
    for (const step of own) {
      const expected = await judged(kernel, step, table);
      table = await inBrowser((steps = [...steps, step]));
      expectAlike(table, expected);
    }
    const whole = [...before, ...own, ...after];
    const [here, there] = [await inBrowser(whole), await resultOf(kernel, whole, 'kernel')];
    const kinds = ({ columns }) => columns.map(({ kind }) => kind);
    expect(there.places).not.toContain('browser');
    expect(kinds(there.table)).toEqual(kinds(here));
    expectAlike(there.table, here);
  };
  // With no columns named, the node first asks which have gaps: `id` has none.
  const everywhere = [['FillMissingOp', { method: 'mean' }]];
  await check([], [], everywhere);
  await fc.assert(
    fc.asyncProperty(
      fc.array(rowStep, { maxLength: 1 }),
      neighbourStep.map((step) => [step]),
      fc.constantFrom([], [], ...LATER_STEPS),
      check,
    ),
    {
      seed: 15,
      numRuns: runs,
      examples: EVERY_NEIGHBOUR.map((own) => [[], own, []]),
      endOnFailure: true,
    },
  );
}
