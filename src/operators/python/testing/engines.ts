// Python for the differential tests. `TABLES` makes `table` and `lookup`, and each engine a `convert` for them.
export const TABLES = `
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

export const ENGINES = {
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
# On such small tables Java would spend most of its time compiling.
QUICK = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
os.environ["SPARK_HOME"] = pyspark.__path__[0]
spark = pyspark.sql.SparkSession.builder.master("local-cluster[2,1,1024]").config(map={
    "spark.ui.enabled": "false", "spark.sql.shuffle.partitions": "2", "spark.sql.session.timeZone": "UTC",
    "spark.sql.timestampType": "TIMESTAMP_NTZ", "spark.scheduler.minRegisteredResourcesRatio": "1",
    "spark.sql.execution.arrow.localRelationThreshold": "0", "spark.sql.execution.arrow.maxRecordsPerBatch": "50",
    "spark.driver.extraJavaOptions": QUICK, "spark.executor.extraJavaOptions": QUICK,
}).getOrCreate()
convert = lambda t: spark.createDataFrame(plain(t))`,
};
