// The same steps in the browser and in each engine must give the same rows, in the same order.
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { DeferredTable, unwatched } from '../../table/deferred';
import { checkCubes, ON_EDGES } from '../cubes/testing/gestures';
import { edge, liveGraph, node } from '../testing/graph';
import { startKernel } from './testing/kernel';

const TABLES = `
import datetime as dt, decimal, random
import pyarrow as pa
random.seed(7)
nan, inf = float("nan"), float("inf")
def some(values, kind, size=90):
    return pa.array([random.choice([*values, None]) for _ in range(size)], kind)
times = [dt.datetime(2023, 12, 31, 23, 59, 59) + dt.timedelta(hours=h) for h in (0, 1, 30, 900, 3000)]
words = ["", "a", "A", "ab", "b%", "é", "\\U0001f600", "\\uffee", "it's"]
table = pa.table({
    "id": range(90),
    "x": some([nan, inf, -inf, -0.0, 0.0, 0.3, 0.7, -1.5, 2.25, 1e6], pa.float64()),
    "f": some([4.1, 0.5, nan, -2.0], pa.float32()),
    "n": some([-3, 0, 1, 2, 120], pa.int8()),
    "big": some([2**53, 2**53 + 1, -5], pa.int64()),
    "a.b c": some(words, pa.string()),
    "flag": some([True, False], pa.bool_()),
    "day": some([time.date() for time in times], pa.date32()),
    "at": some(times, pa.timestamp("us")),
    "utc": some(times, pa.timestamp("us", "UTC")),
    "size": pa.DictionaryArray.from_arrays(some([0, 1, 3], pa.int8()), ["S", "M", "L", "XL"], ordered=True),
    "price": some([decimal.Decimal(text) for text in ("1.10", "-0.05", "20.00")], pa.decimal128(10, 2)),
})
plain = lambda t: t.cast(pa.schema([f.with_type(pa.string()) if f.name == "size" else f for f in t.schema]))
lookup = pa.table({"n": some([0, 1, 1, 7], pa.int64(), 9), "a.b c": some(words[:4], pa.string(), 9), "x": range(9)})
`;

const ENGINES = {
  pandas: `
import pandas as pd
convert = lambda t: t.to_pandas(types_mapper=lambda kind: pd.ArrowDtype(kind) if pa.types.is_integer(kind) or pa.types.is_boolean(kind) else None)`,
  Polars: 'import polars\nconvert = polars.from_arrow',
  'lazy Polars': 'import polars\nconvert = lambda t: polars.from_arrow(t).lazy()',
  DuckDB: `import duckdb\ndatabase = duckdb.connect()\ndatabase.execute("SET TimeZone = 'UTC'")\nconvert = database.from_arrow`,
  Ibis: 'import ibis\nconvert = lambda t: ibis.memtable(plain(t))',
  Spark: `
import os, sys
os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable, SPARK_WORKER_DIR=__import__("tempfile").mkdtemp())
import pyspark
os.environ["SPARK_HOME"] = pyspark.__path__[0]
spark = pyspark.sql.SparkSession.builder.master("local-cluster[2,1,1024]").config(map={
    "spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "2", "spark.sql.session.timeZone": "UTC",
    "spark.sql.timestampType": "TIMESTAMP_NTZ", "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.sql.execution.arrow.localRelationThreshold": "0", "spark.sql.execution.arrow.maxRecordsPerBatch": "25",
}).getOrCreate()
convert = lambda t: spark.createDataFrame(plain(t))`,
};

/** A table that would take hours to read, and how to tell that its engine is at work. */
const ENDLESS = {
  'lazy Polars': [
    'polars.LazyFrame({"a": range(30_000)}).pipe(lambda t: t.join(t, how="cross").join(t.rename({"a": "b"}), how="cross"))',
    '(lambda t: time.sleep(0.2) or time.process_time() - t > 0.005)(time.process_time())',
  ],
  Spark: [
    'spark.range(10**14).selectExpr("hash(id) AS a")',
    'spark.sparkContext.statusTracker().getActiveJobsIds()',
  ],
};
const interrupted = (table, isBusy) => `
import os, signal, threading, time
from graphcell._pushdown.engines import engine_of
from graphcell._pushdown.results import Run
from graphcell._pushdown.source import Source
# As ipykernel does for each message, in place of the engine's own handler.
signal.signal(signal.SIGINT, signal.default_int_handler)
def interrupt():
    while not ${isBusy}: time.sleep(0.1)
    os.kill(os.getpid(), signal.SIGINT)
endless = ${table}
plan = {"source": "it", "columns": ["a"], "steps": [{"step": "filter", "test": {"test": ">", "column": "a", "value": "5"}}]}
# An engine that does not stop must fail the test, not hang it.
signal.alarm(240)
try:
    threading.Thread(target=interrupt).start()
    Run({"it": Source(endless, engine_of(endless))}, plan).count()
except KeyboardInterrupt:
    result = "stopped" if any(time.sleep(0.1) or not ${isBusy} for _ in range(100)) else "busy"
signal.alarm(0)`;

const TEXT = 'a.b c';
const VALUES = {
  x: [0, 0.3, -1.5, 'inf'],
  f: [4.1, 0],
  n: [1, 1.5, -3, 300],
  big: ['9007199254740993', 0],
  [TEXT]: ['a', '', '%', "'", '\uffee'],
  flag: [true, false],
  day: ['2024-01-01', '2024-01-01 12:00'],
  at: ['2024-01-01 00:59:59', '2024-02'],
  utc: ['2024-01-01 00:59:59', '2024-02'],
  size: ['S', 'M', 'L'],
  price: [1.1, 1.105, -1],
};
const pick = (...values) => fc.constantFrom(...values);
const column = pick(...Object.keys(VALUES));
const columns = (maxLength) => fc.uniqueArray(column, { minLength: 1, maxLength });
const step = (type, inputs) => fc.record(inputs).map((chosen) => [type, chosen]);

const condition = column.chain((name) => {
  const one = pick(...VALUES[name]);
  const shape = (names, value) =>
    fc.record({ column: pick(name), condition: pick(...names), value });
  return fc.oneof(
    shape(
      [
        'equals',
        'not equals',
        'greater than',
        'less than',
        'greater than or equal to',
        'less than or equal to',
      ],
      one.filter((value) => value !== ''),
    ),
    shape(['between', 'not between', 'in', 'not in'], fc.tuple(one, one)),
    shape(['is null', 'is not null'], pick('')),
    ...(name === TEXT
      ? [shape(['contains', 'not contains', 'starts with', 'ends with'], one.filter(Boolean))]
      : []),
  );
});
const summary = fc.oneof(
  fc.record({
    column: column.filter((name) => name !== 'size'),
    op: pick('count', 'count distinct', 'min', 'max'),
  }),
  fc.record({
    column: pick('x', 'f', 'n', 'flag', 'price'),
    op: pick('sum', 'mean', 'std', 'variance'),
  }),
  pick({ column: '', op: 'count' }),
);
const sorting = step('SortOp', {
  key: column,
  order: pick('asc', 'desc'),
  thenBy: fc.array(fc.record({ column, order: pick('asc', 'desc') }), { maxLength: 1 }),
});
const slicing = step('SliceOp', { start: pick(0, 3, -40), end: pick(50, -2, 1e6) });
const rowStep = fc.oneof(
  {
    weight: 3,
    arbitrary: step('FilterOp', {
      conditions: fc.array(condition, { minLength: 1, maxLength: 2 }),
      match: pick('all', 'any'),
    }),
  },
  sorting,
  slicing,
  step('DistinctOp', { keys: columns(3), keep: pick('first', 'last') }),
  step('BinOp', {
    columnName: pick('x', 'f', 'n', 'price'),
    width: pick(0, 0.1, 2.5),
    as: pick('bin', 'id'),
  }),
  step('BinOp', {
    columnName: pick('day', 'at', 'utc'),
    unit: pick('hour', 'day', 'month', 'quarter', 'year'),
  }),
  step('JoinOp', {
    how: pick('inner', 'left', 'right', 'full', 'semi', 'anti'),
    leftKeys: pick(['n'], [TEXT], ['n', TEXT]),
    lookupOn: pick('auto', 'kernel'),
  }),
);
const lastStep = fc.oneof(
  step('GroupByOp', {
    keys: fc.oneof(columns(2), pick([])),
    aggregates: fc
      .array(summary, { minLength: 1, maxLength: 4 })
      .map((all) => all.map((one, at) => ({ ...one, as: `s${at}` }))),
  }),
  step('ColumnsOp', {
    pick: columns(4).map((names) => ['id', ...names]),
    changes: pick([], [{ column: 'id', as: 'ID.new' }]),
  }),
);
const pipeline = fc
  .tuple(fc.array(rowStep, { minLength: 1, maxLength: 4 }), fc.option(lastStep, { freq: 3 }))
  .map(([steps, last]) => (last ? [...steps, last] : steps));

/** Between them they have every kind of step, whatever the seed gives. */
const EVERY_STEP = [
  [
    ['FilterOp', { columnName: 'x', condition: 'greater than', value: 0 }],
    ['SortOp', { key: TEXT, order: 'desc' }],
    ['DistinctOp', { keys: ['n', 'f'], keep: 'last' }],
    ['SliceOp', { start: 1, end: 1e6 }],
    ['ColumnsOp', { drop: ['big'] }],
  ],
  [
    ['JoinOp', { how: 'full', leftKeys: ['n'], lookupOn: 'kernel' }],
    ['BinOp', { columnName: 'x', width: 0.1 }],
    ['BinOp', { columnName: 'utc', unit: 'month' }],
    [
      'GroupByOp',
      {
        keys: ['x_bin', 'utc_bin'],
        aggregates: ['sum', 'std', 'count distinct'].map((op, at) => ({
          op,
          column: 'f',
          as: `s${at}`,
        })),
      },
    ],
  ],
];

let kernel;
beforeAll(async () => {
  kernel = startKernel();
  await kernel.run(TABLES);
});
afterAll(() => kernel.stop());

/** Sums may be added up in another order, and -0 and 0, like NaN and null among keys, are one value. */
function comparable(table, isGrouped) {
  const cell = (value, name) => {
    if (typeof value !== 'number') return typeof value === 'bigint' ? `${value}n` : value;
    if (Number.isNaN(value) && isGrouped && !/^s\d/.test(name)) return null;
    return /^s\d/.test(name) && !Number.isSafeInteger(value)
      ? Number(value.toPrecision(9)) + 0
      : value + 0;
  };
  return table.columns.map((one) => [
    one.name,
    one.kind,
    one.values().map((value) => cell(value, one.name)),
  ]);
}

async function resultOf(steps, runOn) {
  const records = [node('/n0', 'FromPythonOp', { name: 'big', runOn })];
  steps.forEach(([type, { lookupOn, ...inputs }], at) => {
    const id = `/n${at + 1}`;
    records.push(
      node(id, type, inputs),
      edge(`/n${at}.data`, `${id}.${lookupOn ? 'left' : 'data'}`),
    );
    if (lookupOn)
      records.push(
        node(`${id}r`, 'FromPythonOp', {
          name: 'small',
          runOn: runOn === 'kernel' ? lookupOn : runOn,
        }),
        edge(`${id}r.data`, `${id}.right`),
      );
  });
  const { value, runtime } = liveGraph(records, { hosts: { kernel: kernel.host } });
  const result = await value(`/n${steps.length}.data`);
  const table = result instanceof DeferredTable ? await result.collect(unwatched()) : result;
  const places = steps.map((_, at) => runtime.node(`/n${at + 1}`).status.value.ranOn);
  runtime.dispose();
  return { rows: comparable(table, steps.at(-1)[0] === 'GroupByOp'), places };
}

test.each(Object.keys(ENGINES))(
  '%s gives the rows that the browser does',
  async (engine) => {
    await kernel.run(`${ENGINES[engine]}\nbig, small = convert(table), convert(lookup)`);
    const runs = Number(process.env.GRAPHCELL_PROPERTY_RUNS ?? 40) / (engine === 'Spark' ? 5 : 1);
    const pushed = new Set();
    await fc.assert(
      fc.asyncProperty(pipeline, async (steps) => {
        const [here, there] = [await resultOf(steps, 'browser'), await resultOf(steps, 'kernel')];
        steps.forEach(([type], at) => there.places[at] === 'kernel' && pushed.add(type));
        expect(there.places).not.toContain('browser');
        expect(there.rows).toEqual(here.rows);
      }),
      { seed: 11, numRuns: runs, examples: EVERY_STEP.map((steps) => [steps]), endOnFailure: true },
    );
    expect(pushed.size).toBe(8);
    await kernel.run(`${ON_EDGES}\nedges = convert(on_edges)`);
    await checkCubes(kernel, 'edges');
    if (engine === 'Spark') await kernel.run('spark.sparkContext.setJobGroup("mine", "")');
    // Polars 1 does not stream by default, and would try to hold the endless table in memory.
    const isEager =
      engine === 'lazy Polars' && (await kernel.run('result = polars.__version__ < "2"'));
    if (ENDLESS[engine] && !isEager)
      expect(await kernel.run(interrupted(...ENDLESS[engine]))).toBe('stopped');
    if (engine !== 'Spark') return;
    // An interrupt that reaches Py4J costs its connections: always the group, at times the Cancel.
    const group = `context = spark.sparkContext
result = [context.getLocalProperty("spark.jobGroup.id"), len(context.statusTracker().getJobIdsForGroup("mine"))]`;
    expect(await kernel.run(group)).toEqual(['mine', 1]);
    const executors =
      'result = len(spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) - 1';
    expect(await kernel.run(`${executors}\nspark.stop()`)).toBe(2);
  },
  900_000,
);
