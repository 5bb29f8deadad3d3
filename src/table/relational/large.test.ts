// Tables of several slices, in every type, beside native DuckDB.
import { expect, test } from '@jest/globals';
import { NO_ROW, range } from '../buffers';
import { applied } from '../deferred';
import { finish, SLICE_ROWS } from '../pace';
import { derivationOf } from '../steps';
import { python } from '../testing/python';
import { ranksOf } from './ranks';

const SIZE = 2 * SLICE_ROWS + 1234;
const STATISTICS = {
  count: 'count(x)',
  sum: 'sum(x)',
  mean: 'avg(x)',
  std: 'stddev(x)',
  median: 'median(x)',
  quantile: 'quantile_cont(x, 0.9)',
  min: 'min(x)',
  last: 'arg_max(x, id)',
  'count distinct': 'count(DISTINCT x)',
};
const JOINS = ['inner', 'left', 'right', 'full'];

const { table, lookup, ranks, sorted, grouped, joined } = python(
  `
import duckdb, numpy as np
rng, n = np.random.default_rng(5), given["size"]
def some(values, kind=None):
    return pa.array(rng.choice(values, n), kind, mask=rng.random(n) < 0.05)
words = np.array(["".join(rng.choice(list("abé😀\\uffee "), size)) for size in rng.integers(0, 9, n)], object)
wide = rng.integers(-2**63, 2**63 - 1, n)
table = pa.table({
    "id": range(n), "x": some(rng.normal(size=n) * 1e3),
    "edges": some([-np.inf, np.inf, -0.0, 0.0, 5e-324, -5e-324, 1e308, -2.5]),
    "whole": some(rng.integers(-5, 5, 9).astype(float)), "f32": some(rng.normal(size=99), pa.float32()),
    "small": some(range(-3, 400), pa.int16()), "sparse": some(rng.integers(-2**40, 2**40, n)),
    "wide": some(wide), "unsigned": some(wide.astype("uint64")), "flag": some([True, False]),
    "nanos": some(rng.integers(17 * 10**17, 17 * 10**17 + 9999, n)).cast(pa.timestamp("ns")),
    "decimal": some(wide).cast(pa.decimal128(30, 2)),
    "text": some(words, pa.string()), "large": some(words, pa.large_string()),
    "view": some(words, pa.string()).cast(pa.string_view()),
    "category": some(words[:50], pa.string()).dictionary_encode(),
})
lookup = pa.table({"category": some(words[:300], pa.large_string())[:200], "small": some(range(9), pa.int64())[:200], "other": range(200)})
sql = lambda text: duckdb.sql(text.replace("@", '"table"')).to_arrow_table()
duckdb.register("table", table.set_column(14, "view", table["view"].cast(pa.string())))
result = {
    "table": table, "lookup": lookup,
    "ranks": sql("SELECT " + ", ".join(f'dense_rank() OVER (ORDER BY "{c}") - 1 AS "{c}"' for c in table.column_names) + " FROM @ ORDER BY @.id"),
    "sorted": sql("SELECT id FROM @ ORDER BY flag DESC, text, x DESC, id"),
    "grouped": sql(f"SELECT small, category, {given['statistics']}, sum(decimal), sum(sparse)::BIGINT FROM @ GROUP BY ALL ORDER BY small, category"),
    "joined": [sql(f"SELECT id, other FROM @ {how} JOIN lookup USING (category) ORDER BY id, other") for how in given["joins"]],
}`,
  { size: SIZE, statistics: Object.values(STATISTICS).join(), joins: JOINS },
);

const run = (step, inputs, signal = new AbortController().signal) =>
  applied(derivationOf(step, inputs), inputs, signal);
/** Jest is slow to compare long lists. */
const firstDifference = (ours, theirs, isAlike = Object.is) =>
  ours.length === theirs.length ? ours.findIndex((one, at) => !isAlike(one, theirs[at])) : 'length';

test.each(table.columnNames)('%s is ranked as DuckDB ranks it', (name) => {
  const expected = ranks.column(name).values();
  expect(firstDifference(finish(ranksOf(table.column(name))).ranks, expected)).toBe(-1);
});

test.each(table.columnNames)('rows of %s that are taken in slices are the same', (name) => {
  const rows = range(0, SIZE).map((row) => (row % 97 === 0 ? NO_ROW : (row * 7919) % SIZE));
  const [whole, sliced] = [0, 1].map(() => table.column(name).take(rows));
  finish(sliced.loadData());
  const isAlike = (a, b) => Object.is(a?.valueOf(), b?.valueOf());
  expect(firstDifference(sliced.values(), whole.values(), isAlike)).toBe(-1);
});

const SORT = {
  kind: 'sort',
  keys: [
    { column: 'flag', order: 'desc' },
    { column: 'text', order: 'asc' },
    { column: 'x', order: 'desc' },
  ],
};

test('a sort has the order of DuckDB', async () => {
  const result = await run(SORT, [table]);
  expect(firstDifference(result.column('id').values(), sorted.column('id').values())).toBe(-1);
});

test('groups have the statistics of DuckDB', async () => {
  const aggregates = [
    ...Object.keys(STATISTICS).map((op) => ({ column: 'x', op, q: 0.9 })),
    ...['decimal', 'sparse'].map((column) => ({ column, op: 'sum' })),
  ];
  const result = await run({ kind: 'group', keys: ['small', 'category'], aggregates }, [table]);
  const isNear = (a, b) => a === b || (a !== null && b !== null && Math.abs(a - b) < 1e-8);
  expect(result.columnNames).toContain('p90_x');
  result.columns.forEach((column, at) => {
    const row = firstDifference(column.values(), grouped.columns[at].values(), isNear);
    expect([column.name, row]).toEqual([column.name, -1]);
  });
});

test.each(JOINS)('a %s join of a category with text has the rows of DuckDB', async (how) => {
  const keys = ['category'];
  const step = { kind: 'join', how, leftKeys: keys, rightKeys: keys, suffix: '_right' };
  const result = await run(step, [table, lookup]);
  for (const expected of joined[JOINS.indexOf(how)].columns)
    expect(firstDifference(result.column(expected.name).values(), expected.values())).toBe(-1);
});

test('long work gives the page a turn, and stops there once it is cancelled', async () => {
  const many = table.take(range(0, 25 * SIZE).map((row) => row % SIZE));
  const controller = new AbortController();
  setImmediate(() => controller.abort());
  await expect(run(SORT, [many], controller.signal)).rejects.toThrow(/abort/);
});
