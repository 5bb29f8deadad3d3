// Queries of the TPC-H benchmark, each as its SQL and as nodes that need no code.
// A chain is a table's name followed by steps, and a join has a chain on its right.
const where = (formula) => ['FilterOp', { formula }];
const is = (columnName, condition, value) => ['FilterOp', { columnName, condition, value }];
const add = (columns) => [
  'FormulaOp',
  { columns: Object.entries(columns).map(([as, formula]) => ({ as, formula })) },
];
const join = (leftKeys, rightKeys, ...right) => ['JoinOp', { leftKeys, rightKeys }, right];
const group = (keys, summaries) => [
  'GroupByOp',
  {
    keys,
    aggregates: Object.entries(summaries).map(([as, [op, column = '']]) => ({ op, column, as })),
  },
];
const sort = (key, order, ...then) => [
  'SortOp',
  { key, order, thenBy: then.map((column) => ({ column })) },
];
const first = (end) => ['SliceOp', { start: 0, end }];

const NET = 'l_extendedprice * (1 - l_discount)';
const CUSTOMER = [
  'c_custkey',
  'c_name',
  'c_acctbal',
  'c_phone',
  'n_name',
  'c_address',
  'c_comment',
];
const IS_URGENT = "o_orderpriority = '1-URGENT' or o_orderpriority = '2-HIGH'";
const IS_ROUTINE = "o_orderpriority <> '1-URGENT' and o_orderpriority <> '2-HIGH'";
const WANTED_PARTS = [
  [12, "'SM CASE', 'SM BOX', 'SM PACK', 'SM PKG'", 1, 5],
  [23, "'MED BAG', 'MED BOX', 'MED PKG', 'MED PACK'", 10, 10],
  [34, "'LG CASE', 'LG BOX', 'LG PACK', 'LG PKG'", 20, 15],
]
  .map(
    ([
      brand,
      containers,
      least,
      size,
    ]) => `(p_brand = 'Brand#${brand}' and p_container in (${containers})
      and l_quantity >= ${least} and l_quantity <= ${least} + 10 and p_size between 1 and ${size}
      and l_shipmode in ('AIR', 'AIR REG') and l_shipinstruct = 'DELIVER IN PERSON')`,
  )
  .join(' or ');

/** Python that makes `tables`, which has each as Arrow by its name. */
export const MAKE_TABLES = `
import pathlib, subprocess, sys, tempfile
import pyarrow.parquet as pq
with tempfile.TemporaryDirectory() as folder:
    program = pathlib.Path(sys.executable).with_name("tpchgen-cli")
    subprocess.run([program, "parquet", "-s", "0.01", "--output-dir", folder], check=True)
    tables = {path.stem: pq.read_table(path) for path in pathlib.Path(folder).iterdir()}`;

export const QUERIES = {
  1: {
    sql: `select l_returnflag, l_linestatus, sum(l_quantity) sum_qty, sum(l_extendedprice) sum_base_price,
        sum(${NET}) sum_disc_price, sum(${NET} * (1 + l_tax)) sum_charge, avg(l_quantity) avg_qty,
        avg(l_extendedprice) avg_price, avg(l_discount) avg_disc, count(*) count_order
      from lineitem where l_shipdate <= date '1998-12-01' - interval '90' day group by 1, 2 order by 1, 2`,
    chain: [
      'lineitem',
      where("l_shipdate <= date '1998-12-01' - interval '90' day"),
      add({ net: NET, charge: 'net * (1 + l_tax)' }),
      group(['l_returnflag', 'l_linestatus'], {
        sum_qty: ['sum', 'l_quantity'],
        sum_base_price: ['sum', 'l_extendedprice'],
        sum_disc_price: ['sum', 'net'],
        sum_charge: ['sum', 'charge'],
        avg_qty: ['mean', 'l_quantity'],
        avg_price: ['mean', 'l_extendedprice'],
        avg_disc: ['mean', 'l_discount'],
        count_order: ['count'],
      }),
    ],
  },
  3: {
    sql: `select l_orderkey, sum(${NET}) revenue, o_orderdate, o_shippriority from customer, orders, lineitem
      where c_mktsegment = 'BUILDING' and c_custkey = o_custkey and l_orderkey = o_orderkey
        and o_orderdate < date '1995-03-15' and l_shipdate > date '1995-03-15'
      group by 1, 3, 4 order by revenue desc, o_orderdate limit 10`,
    chain: [
      'lineitem',
      is('l_shipdate', 'greater than', '1995-03-15'),
      join('l_orderkey', 'o_orderkey', 'orders', is('o_orderdate', 'less than', '1995-03-15')),
      join('o_custkey', 'c_custkey', 'customer', is('c_mktsegment', 'equals', 'BUILDING')),
      add({ net: NET }),
      group(['l_orderkey', 'o_orderdate', 'o_shippriority'], { revenue: ['sum', 'net'] }),
      sort('revenue', 'desc', 'o_orderdate'),
      first(10),
    ],
  },
  5: {
    sql: `select n_name, sum(${NET}) revenue from customer, orders, lineitem, supplier, nation, region
      where c_custkey = o_custkey and l_orderkey = o_orderkey and l_suppkey = s_suppkey
        and c_nationkey = s_nationkey and s_nationkey = n_nationkey and n_regionkey = r_regionkey
        and r_name = 'ASIA' and o_orderdate >= date '1994-01-01'
        and o_orderdate < date '1994-01-01' + interval '1' year
      group by 1 order by revenue desc`,
    chain: [
      'lineitem',
      join(
        'l_orderkey',
        'o_orderkey',
        'orders',
        ['AddDatePartsOp', {}],
        is('year', 'equals', 1994),
      ),
      join('o_custkey', 'c_custkey', 'customer'),
      join(['l_suppkey', 'c_nationkey'], ['s_suppkey', 's_nationkey'], 'supplier'),
      join('c_nationkey', 'n_nationkey', 'nation'),
      join('n_regionkey', 'r_regionkey', 'region', is('r_name', 'equals', 'ASIA')),
      add({ net: NET }),
      group(['n_name'], { revenue: ['sum', 'net'] }),
      sort('revenue', 'desc'),
    ],
  },
  6: {
    sql: `select sum(l_extendedprice * l_discount) revenue from lineitem
      where l_shipdate >= date '1994-01-01' and l_shipdate < date '1994-01-01' + interval '1' year
        and l_discount between 0.06 - 0.01 and 0.06 + 0.01 and l_quantity < 24`,
    chain: [
      'lineitem',
      where(
        'year(l_shipdate) = 1994 and l_discount between 0.06 - 0.01 and 0.06 + 0.01 and l_quantity < 24',
      ),
      add({ saved: 'l_extendedprice * l_discount' }),
      group([], { revenue: ['sum', 'saved'] }),
    ],
  },
  10: {
    sql: `select ${CUSTOMER}, sum(${NET}) revenue from customer, orders, lineitem, nation
      where c_custkey = o_custkey and l_orderkey = o_orderkey and o_orderdate >= date '1993-10-01'
        and o_orderdate < date '1993-10-01' + interval '3' month and l_returnflag = 'R'
        and c_nationkey = n_nationkey
      group by ${CUSTOMER} order by revenue desc limit 20`,
    chain: [
      'customer',
      join(
        'c_custkey',
        'o_custkey',
        'orders',
        where("date_trunc('quarter', o_orderdate) = '1993-10-01'"),
      ),
      join('o_orderkey', 'l_orderkey', 'lineitem', is('l_returnflag', 'equals', 'R')),
      join('c_nationkey', 'n_nationkey', 'nation'),
      add({ net: NET }),
      group(CUSTOMER, { revenue: ['sum', 'net'] }),
      sort('revenue', 'desc'),
      first(20),
    ],
  },
  12: {
    sql: `select l_shipmode, sum(case when ${IS_URGENT} then 1 else 0 end) high_line_count,
        sum(case when ${IS_ROUTINE} then 1 else 0 end) low_line_count
      from orders, lineitem
      where o_orderkey = l_orderkey and l_shipmode in ('MAIL', 'SHIP') and l_commitdate < l_receiptdate
        and l_shipdate < l_commitdate and l_receiptdate >= date '1994-01-01'
        and l_receiptdate < date '1994-01-01' + interval '1' year
      group by 1 order by 1`,
    chain: [
      'lineitem',
      is('l_shipmode', 'in', ['MAIL', 'SHIP']),
      where(
        'l_shipdate < l_commitdate and l_commitdate < l_receiptdate and year(l_receiptdate) = 1994',
      ),
      join('l_orderkey', 'o_orderkey', 'orders'),
      [
        'RecodeOp',
        {
          columnName: 'o_orderpriority',
          values: ['1-URGENT', '2-HIGH'].map((from) => ({ from, to: 1 })),
          rest: 'other',
          other: 0,
          as: 'high',
        },
      ],
      add({ low: '1 - high' }),
      group(['l_shipmode'], { high_line_count: ['sum', 'high'], low_line_count: ['sum', 'low'] }),
    ],
  },
  14: {
    sql: `select 100.00 * sum(case when p_type like 'PROMO%' then ${NET} else 0 end) / sum(${NET}) promo_revenue
      from lineitem, part
      where l_partkey = p_partkey and l_shipdate >= date '1995-09-01'
        and l_shipdate < date '1995-09-01' + interval '1' month`,
    chain: [
      'lineitem',
      is('l_shipdate', 'between', ['1995-09-01', '1995-09-30']),
      join('l_partkey', 'p_partkey', 'part'),
      add({ net: NET, promoted: "case when p_type like 'PROMO%' then net else 0 end" }),
      group([], { promoted: ['sum', 'promoted'], total: ['sum', 'net'] }),
      add({ promo_revenue: '100.00 * promoted / total' }),
    ],
  },
  19: {
    sql: `select sum(${NET}) revenue from lineitem, part where p_partkey = l_partkey and (${WANTED_PARTS})`,
    chain: [
      'lineitem',
      join('l_partkey', 'p_partkey', 'part'),
      where(WANTED_PARTS),
      add({ net: NET }),
      group([], { revenue: ['sum', 'net'] }),
    ],
  },
};
