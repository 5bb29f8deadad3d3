"""What Narwhals leaves to each library: numbering rows, skipping them, and getting in and out."""

import os
import tempfile
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .._libraries import is_a

#: Columns, each with whether it descends.
Order = list[tuple[str, bool]]


def interruptibly(action: Callable[[], Any], interrupt: Callable[[], Any]) -> Any:
    """Works in another thread, so that this one hears Ctrl+C and can tell the engine."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(action)
        try:
            return running.result()
        finally:
            while not running.done():
                interrupt()
                wait([running], 0.1)


class Engine:
    """Arrow's own, which also works on pandas' buffers."""

    name = "Arrow"
    #: The reader in `_tables.py` for its objects.
    library = "arrow"
    #: Whether a slice of rows that were never sorted is the same every time.
    slices_in_order = True

    def renamed(self, native: Any, names: dict[str, str]) -> Any:
        """Just these columns. Names are taken as they are, never as patterns or paths."""
        return native.select(list(names)).rename_columns(list(names.values()))

    def watched(self, native: Any) -> Any:
        """A source whose reading ends when `collected` or `counted` is interrupted."""
        return native

    def numbered(self, native: Any, name: str, order: Order) -> Any:
        """Adds a column that rises with the rows. `order` is how they have just been sorted."""
        ones = pa.repeat(1, native.num_rows)
        return native.append_column(name, pc.cumulative_sum(ones))

    def sliced(self, native: Any, start: int, length: int) -> Any:
        return native.slice(start, length)

    def at_most(self, native: Any, count: int) -> Any:
        """All the rows in their order, if there are no more than `count`."""
        return self.sliced(native, 0, count)

    def as_microseconds(self, native: Any, name: str, has_zone: bool) -> Any:
        """Turns a column of times into microseconds since 1970."""
        import narwhals.stable.v2 as nw

        return nw.from_native(native).with_columns(nw.col(name).dt.timestamp("us")).to_native()

    def as_logarithm(self, native: Any, name: str) -> Any:
        """Turns a column of positive numbers into their natural logarithms."""
        import narwhals.stable.v2 as nw

        return nw.from_native(native).with_columns(nw.col(name).log()).to_native()

    def adopted(self, table: Any, beside: Any) -> Any:
        """An Arrow table as an object that can be joined to `beside`."""
        return table

    def collected(self, native: Any) -> Any:
        """An Arrow table, or a Polars frame."""
        return native

    def counted(self, native: Any) -> int:
        return int(native.num_rows)


class Polars(Engine):
    name = "Polars"
    library = "polars"

    def __init__(self) -> None:
        self.stopping = Event()

    def renamed(self, native: Any, names: dict[str, str]) -> Any:
        import polars as pl

        places = {name: at for at, name in enumerate(native.collect_schema().names())}
        return native.lazy().select(pl.nth(places[old]).alias(new) for old, new in names.items())

    def watched(self, native: Any) -> Any:
        # ipykernel replaces the signal handler by which Polars would hear Ctrl+C itself.
        def check(batch: Any) -> Any:
            if self.stopping.is_set():
                raise InterruptedError
            return batch

        return native.map_batches(
            check,
            streamable=True,
            predicate_pushdown=True,
            projection_pushdown=True,
            slice_pushdown=True,
            validate_output_schema=False,
        )

    def numbered(self, native: Any, name: str, order: Order) -> Any:
        return native.with_row_index(name)

    def adopted(self, table: Any, beside: Any) -> Any:
        import polars as pl

        return pl.DataFrame(table).lazy()

    def collected(self, native: Any) -> Any:
        self.stopping.clear()
        return interruptibly(native.lazy().collect, self.stopping.set)

    def counted(self, native: Any) -> int:
        import polars as pl

        return int(self.collected(native.select(pl.len())).item())


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def own_database(duckdb: Any, **config: Any) -> Any:
    """It works in UTC, as the browser does, and spills nothing into the notebook's folder."""
    spill = os.path.join(tempfile.gettempdir(), f"graphcell-{uuid.uuid4().hex}")
    database = duckdb.connect(config={**config, "temp_directory": spill})
    database.execute("SET TimeZone = 'UTC'")
    return database


def on_relation(relation: Any, action: Callable[[], Any]) -> Any:
    """DuckDB 2 misses Ctrl+C while the calling thread is itself at work."""
    interrupt = getattr(getattr(relation, "_con", None), "interrupt", None)
    return action() if interrupt is None else interruptibly(action, interrupt)


class DuckDb(Engine):
    name = "DuckDB"
    library = "duckdb"

    def renamed(self, native: Any, names: dict[str, str]) -> Any:
        pairs = (f"{quoted(old)} AS {quoted(new)}" for old, new in names.items())
        return native.project(", ".join(pairs))

    def numbered(self, native: Any, name: str, order: Order) -> Any:
        return native.project(f"*, row_number() OVER () AS {name}")

    def sliced(self, native: Any, start: int, length: int) -> Any:
        return native.limit(length, start)

    def as_microseconds(self, native: Any, name: str, has_zone: bool) -> Any:
        return native.project(f"* REPLACE (epoch_us({name}) AS {name})")

    def as_logarithm(self, native: Any, name: str) -> Any:
        # Narwhals tests each number twice first, which takes longer than the logarithm.
        return native.project(f"* REPLACE (ln({name}) AS {name})")

    def adopted(self, table: Any, beside: Any) -> Any:
        # A relation hides its connection, but a query on it sees the caller's variables.
        graphcell_table = table  # noqa: F841
        adopted = beside.query("graphcell_beside", "FROM graphcell_table")
        beside.query("graphcell_beside", "DROP VIEW graphcell_beside")
        return adopted

    def collected(self, native: Any) -> Any:
        is_recent = hasattr(type(native), "to_arrow_table")
        return on_relation(native, native.to_arrow_table if is_recent else native.arrow)

    def counted(self, native: Any) -> int:
        return int(on_relation(native, native.aggregate("count(*)").fetchall)[0][0])


class Ibis(Engine):
    name = "Ibis"

    def renamed(self, native: Any, names: dict[str, str]) -> Any:
        return native.select([native[old].name(new) for old, new in names.items()])

    def numbered(self, native: Any, name: str, order: Order) -> Any:
        import ibis

        keys = [native[key].desc() if descends else native[key].asc() for key, descends in order]
        return native.mutate(ibis.row_number().over(order_by=keys or None).name(name))

    def sliced(self, native: Any, start: int, length: int) -> Any:
        return native.limit(length, offset=start)

    def as_microseconds(self, native: Any, name: str, has_zone: bool) -> Any:
        seconds = native[name].truncate("s").epoch_seconds().cast("int64")
        return native.mutate((seconds * 1_000_000 + native[name].microsecond()).name(name))

    def adopted(self, table: Any, beside: Any) -> Any:
        import ibis

        return ibis.memtable(table)

    def collected(self, native: Any) -> Any:
        return native.to_pyarrow()

    def counted(self, native: Any) -> int:
        return int(native.count().execute())


class Spark(Engine):
    name = "Spark"
    slices_in_order = False
    MAX_LIMIT = 2**31 - 1

    def renamed(self, native: Any, names: dict[str, str]) -> Any:
        escaped = (f"`{old.replace('`', '``')}`" for old in names)
        return native.select(*escaped).toDF(*names.values())

    def numbered(self, native: Any, name: str, order: Order) -> Any:
        from pyspark.sql import functions

        return native.withColumn(name, functions.monotonically_increasing_id())

    def sliced(self, native: Any, start: int, length: int) -> Any:
        rest = native.offset(start) if start else native
        return rest.limit(length) if start + length < self.MAX_LIMIT else rest

    def as_microseconds(self, native: Any, name: str, has_zone: bool) -> Any:
        from pyspark.sql import functions

        on_clock = f"timestampdiff(MICROSECOND, TIMESTAMP_NTZ'1970-01-01', {name})"
        return native.withColumn(
            name, functions.expr(f"unix_micros({name})" if has_zone else on_clock)
        )

    def at_most(self, native: Any, count: int) -> Any:
        # A limit gathers the partitions as they happen to arrive.
        numbered = self.numbered(native, "graphcell_place", [])
        return self.sliced(numbered, 0, count).orderBy("graphcell_place").drop("graphcell_place")

    def adopted(self, table: Any, beside: Any) -> Any:
        return beside.sparkSession.createDataFrame(table)

    def collected(self, native: Any) -> Any:
        return self.cancellable(native, native.toArrow)

    def counted(self, native: Any) -> int:
        return int(self.cancellable(native, native.count))

    def cancellable(self, native: Any, action: Any) -> Any:
        """An interrupt ends only Python's wait. The cluster has to be told.

        Py4J must not be the one to hear it: the JVM would then close all its connections a moment
        later, and among them may be the one that carries the cancellation.
        """
        from pyspark import inheritable_thread_target

        tag = f"graphcell-{uuid.uuid4().hex}"
        session = native.sparkSession
        context = getattr(session, "_sc", None)
        add, cancel, remove = (
            (context.addJobTag, context.cancelJobsWithTag, context.removeJobTag)
            if context
            else (session.addTag, session.interruptTag, session.removeTag)
        )

        def tagged() -> Any:
            add(tag)
            try:
                return action()
            finally:
                remove(tag)

        # The thread keeps the user's job group, scheduler pool and tags, unless pinning is off.
        inheriting: Any = inheritable_thread_target(session)
        work = inheriting(tagged) if callable(inheriting) else tagged
        return interruptibly(work, lambda: cancel(tag))


def engine_of(value: Any) -> Engine | None:
    if is_a(value, "pandas", "DataFrame") or isinstance(value, pa.Table):
        return Engine()
    if is_a(value, "polars", "DataFrame", "LazyFrame"):
        return Polars()
    if is_a(value, "duckdb", "DuckDBPyRelation"):
        return DuckDb()
    if is_a(value, "ibis", "Table"):
        return Ibis()
    return Spark() if is_a(value, "pyspark.sql", "DataFrame") else None
