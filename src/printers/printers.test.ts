// The text of everyday pipelines, and how a table is traced through a graph.
import { describe, expect, test } from '@jest/globals';
import { asCell, toCode } from '.';
import { MemoryStore, setNodeKey } from '../document';
import { GlobalScope, Registry, Runtime } from '../engine';
import { builtInOperators } from '../operators';
import { edge, graphOf, liveGraph, node } from '../operators/testing/graph';
import { Table } from '../table';
import { chainOf, where } from './testing/graphs';

const VARIABLES = {
  sales: [
    { shop: 'north', day: 1, amount: 12.5 },
    { shop: 'south', day: 1, amount: 3.25 },
    { shop: 'north', day: 2, amount: 7.5 },
    { shop: 'south', day: 2, amount: 20 },
  ],
  shops: [
    { shop: 'north', city: 'Oslo' },
    { shop: 'south', city: null },
  ],
};

/** Gives each variable as a pandas frame. The other test files run the code in a real kernel. */
const kernel = {
  read: async (name) => ({
    digest: name,
    notes: [],
    classes: ['pandas.DataFrame'],
    parcel: { kind: 'table', bytes: Table.fromRows(VARIABLES[name]).toIPC() },
  }),
  release: () => undefined,
  unfollow: () => undefined,
};

function graphFor(records, hosts = {}) {
  const graph = liveGraph(records, { hosts: { kernel, ...hosts } });
  const code = async (path, language = 'pandas') =>
    (await toCode(graph.runtime, path, language)).text;
  return { ...graph, code };
}

async function textsOf(...chain) {
  const [records, path] = chainOf(chain);
  const { code } = graphFor(records);
  return `\n${await code(path)}\n${await code(path, 'polars')}\n${await code(path, 'sql')}`;
}

const total = [
  'GroupByOp',
  { keys: ['shop'], aggregates: [{ op: 'sum', column: 'amount', as: 'total' }] },
];
const large = where('amount', 'greater than', 5);

describe('the text', () => {
  test('of a filter, a summary and its best rows', async () => {
    const best = [
      ['SortOp', { key: 'total', order: 'desc' }],
      ['SliceOp', { end: 3 }],
    ];
    expect(await textsOf('sales', where('day', 'between', '1, 2'), total, ...best)).toBe(`
result = (
    sales
    .loc[lambda d: d["day"].between(1, 2)]
    .groupby("shop", as_index=False)
    .agg(total=("amount", "sum"))
    .sort_values("total", ascending=False)
    .head(3)
)

import polars as pl

result = (
    pl.from_pandas(sales)
    .filter(pl.col("day").is_between(1, 2))
    .group_by("shop")
    .agg(total=pl.col("amount").sum())
    .sort("total", descending=True)
    .head(3)
)

SELECT shop, sum(amount) AS total
FROM sales
WHERE day BETWEEN 1 AND 2
GROUP BY shop
ORDER BY total DESC
LIMIT 3
`);
  });

  test('guards against a missing key only where there is one', async () => {
    const byCity = ['GroupByOp', { keys: ['city'] }];
    expect(await textsOf('sales', ['JoinOp', { how: 'left' }, ['shops']], byCity)).toBe(`
result = (
    sales
    .merge(shops, on="shop", how="left")
    .groupby("city", as_index=False, dropna=False)
    .agg(count=("city", "size"))
)

import polars as pl

result = (
    pl.from_pandas(sales)
    .join(pl.from_pandas(shops), on="shop", how="left")
    .group_by("city")
    .agg(count=pl.len())
    .sort("city", nulls_last=True)
)

SELECT city, count(*) AS count
FROM sales
LEFT JOIN shops USING (shop)
GROUP BY city
ORDER BY city
`);
  });

  test('of a formula and a window', async () => {
    const gross = ['FormulaOp', { columns: [{ as: 'gross', formula: 'amount * 1.25' }] }];
    const columns = [{ op: 'cumulative sum', column: 'gross', as: 'so far' }];
    const running = ['WindowOp', { partitionBy: ['shop'], orderBy: [{ column: 'day' }], columns }];
    expect(await textsOf('sales', gross, running)).toBe(`
result = (
    sales
    .assign(gross=lambda d: d["amount"] * 1.25)
    .sort_values("day", kind="stable")
    .assign(**{"so far": lambda d: d.groupby("shop")["gross"].cumsum()})
    .sort_index()
)

import polars as pl

result = (
    pl.from_pandas(sales)
    .with_columns(gross=pl.col("amount") * 1.25)
    .with_columns(
        pl.col("gross").cum_sum().over("shop", order_by="day").alias("so far")
    )
)

WITH formula AS (
    SELECT *, amount * 1.25 AS gross, row_number() OVER () AS formula_row
    FROM sales
)
SELECT
    shop,
    day,
    amount,
    gross,
    sum(gross) OVER (
        PARTITION BY shop ORDER BY day ROWS UNBOUNDED PRECEDING
    ) AS "so far"
FROM formula
ORDER BY formula_row
`);
  });

  test('names a step that has no form, and stops there', async () => {
    expect(await textsOf('sales', large, ['SampleOp', { count: 2 }], total)).toBe(`
_filter = sales.loc[lambda d: d["amount"] > 5]

# /sample (Sample) has no form in pandas: it draws random numbers by a rule of its
# own.
raise NotImplementedError("Make _sample from _filter here.")

result = _sample.groupby("shop", as_index=False).agg(total=("amount", "sum"))

import polars as pl

_filter = pl.from_pandas(sales).filter(pl.col("amount") > 5)

# /sample (Sample) has no form in Polars: it draws random numbers by a rule of its
# own.
raise NotImplementedError("Make _sample from _filter here.")

result = (
    _sample
    .group_by("shop")
    .agg(total=pl.col("amount").sum())
    .sort("shop")
)

WITH filter AS (
    SELECT *
    FROM sales
    WHERE amount > 5
),
sample AS (
    -- /sample (Sample) has no form in SQL: it draws random numbers by a rule of its own.
    FROM query(error('Write the query of sample from filter here.'))
)
SELECT shop, sum(amount) AS total
FROM sample
GROUP BY shop
ORDER BY shop
`);
  });

  test('of SQL becomes a cell of Python', () => {
    expect(asCell(`SELECT '\\' AS """"\n`, 'sql')).toBe(
      `import duckdb\n\nresult = duckdb.sql("""\nSELECT '\\\\' AS \\"\\"\\""\n""")\nresult`,
    );
  });
});

describe('tracing', () => {
  const LARGE = 'result = sales.loc[lambda d: d["amount"] > 5]\n';
  const [SOURCE] = chainOf(['sales', large]);

  test('passes containers, reroutes, a Switch, and nodes that are bypassed or do nothing yet', async () => {
    const { code } = graphFor([
      ...SOURCE,
      node('/box', 'ContainerOp'),
      node('/box/in', 'GraphInputOp'),
      node('/box/idle', 'SortOp'),
      node('/box/out', 'GraphOutputOp'),
      node('/bend', 'RerouteOp'),
      node('/off', 'SliceOp', { end: 1 }, { bypass: true }),
      node('/switch', 'SwitchOp', { index: 1 }),
      node('/back', 'ToPythonOp', { name: 'x' }, { bypass: true }),
      edge('/filter.data', '/box.in'),
      edge('/box/in.value', '/box/idle.data'),
      edge('/box/idle.data', '/box/out.value'),
      edge('/box.out', '/bend.value'),
      edge('/bend.value', '/off.data'),
      edge('/sales.data', '/switch.values'),
      edge('/off.data', '/switch.values'),
      edge('/switch.value', '/back.data'),
    ]);
    for (const path of ['/box', '/off', '/switch', '/back']) expect(await code(path)).toBe(LARGE);
  });

  test('follows a published table into its own graph', async () => {
    const hosts = { globals: new GlobalScope() };
    const publisher = graphFor(
      [...SOURCE, node('/put', 'PublishOp', { name: 'x' }), edge('/filter.data', '/put.value')],
      hosts,
    );
    await publisher.status('/put');
    expect(await graphFor([node('/get', 'SubscribeOp', { name: 'x' })], hosts).code('/get')).toBe(
      LARGE,
    );
  });

  test("gives a control's present value, even if the rows are as before or come from the cache", async () => {
    const { code, runtime, ran } = graphFor([
      ...chainOf(['sales', large, total])[0],
      node('/least', 'NumberOp'),
      edge('/least.val', '/filter.value'),
    ]);
    runtime.observe('/groupby');
    for (const [least, isRun] of [
      [1, true],
      [2, false],
      [10, true],
      [1, false],
    ]) {
      runtime.setInput('/least', 'val', least);
      expect(await code('/groupby')).toContain(`d["amount"] > ${least}]`);
      expect(ran().includes('/groupby')).toBe(isRun);
    }
  });

  test('names a shared branch once, and tells apart two sides that are one table', async () => {
    const { code } = graphFor([
      ...SOURCE,
      node('/all', 'FilterOp', { columnName: 'day', condition: 'less than', value: 9 }),
      node('/both', 'JoinOp', { how: 'anti', leftKeys: ['day'] }),
      edge('/filter.data', '/all.data'),
      edge('/all.data', '/both.left'),
      edge('/filter.data', '/both.right'),
    ]);
    expect(await code('/both')).toBe(`_filter = sales.loc[lambda d: d["amount"] > 5]

result = (
    _filter
    .loc[lambda d: d["day"] < 9]
    .loc[lambda d: ~d["day"].isin(_filter["day"])]
)
`);
  });

  test('does not vouch for a frozen node', async () => {
    const { code, edit, status } = graphFor(SOURCE);
    await status('/filter');
    edit((graph) => setNodeKey(graph, '/filter', 'frozen', true));
    expect(await code('/filter')).toMatch(
      /^# \/filter \(Filter\) has no form in pandas: it is frozen/,
    );
  });

  test('says why there is no code', async () => {
    const { code } = graphFor([
      ...chainOf(['sales', where('nope', 'equals', 1), total])[0],
      node('/n', 'NumberOp'),
    ]);
    await expect(code('/groupby')).rejects.toThrow('There is no column "nope"');
    await expect(code('/n')).rejects.toThrow('/n gives no table');
    await expect(code('/sale')).rejects.toThrow('Did you mean "/sales"?');
    await expect(code('/sales', 'r')).rejects.toThrow('pandas, polars or sql');
  });

  test('runs nothing in a graph that is not live', async () => {
    const store = new MemoryStore(graphOf(SOURCE));
    const runtime = new Runtime({ store, registry: new Registry(builtInOperators) });
    await expect(toCode(runtime, '/filter', 'sql')).rejects.toThrow('Run the graph first.');
    expect(runtime.live.value).toBe(false);
    runtime.dispose();
  });
});
