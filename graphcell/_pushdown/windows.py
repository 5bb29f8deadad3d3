"""Each engine's window functions. Narwhals has only some of them, and none for groups in Arrow."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import narwhals.stable.v2 as nw
import pyarrow as pa
import pyarrow.compute as pc

from .engines import Order

if TYPE_CHECKING:
    from .frame import Frame


class Window(ABC):
    """A frame's rows in groups, each in order. Methods add a column, and give its name."""

    def __init__(self, frame: "Frame", keys: list[str], order: Order) -> None:
        self.frame, self.keys, self.order = frame, keys, order

    @abstractmethod
    def rank(self, kind: str) -> str:
        """`kind` is `row_number`, `rank` or `dense_rank`."""

    @abstractmethod
    def earlier(self, name: str, by: int) -> str:
        """The value so many rows back, or ahead if negative."""

    @abstractmethod
    def trailing(self, kind: str, name: str, size: int | None = None) -> str:
        """The `sum`, `min`, `max` or `last` of the values in `size` rows, or in all so far."""

    @abstractmethod
    def total(self, name: str) -> str:
        """The sum of the whole group."""

    def minus(self, a: str, b: str) -> str:
        """Where integers overflow it must fail, not wrap around."""
        return self.frame.added(nw.col(a) - nw.col(b))[0]


class DuckDb(Window):
    def over(self, call: str, rows: str = "") -> str:
        keys = [f"{key} {'DESC' if descends else 'ASC'} NULLS LAST" for key, descends in self.order]
        partition = f"PARTITION BY {', '.join(self.keys)}" if self.keys else ""
        order = f"ORDER BY {', '.join(keys)}" if keys else ""
        value = f"{call} OVER ({partition} {order} {rows})"
        return self.frame.extended(lambda native, name: native.project(f"*, {value} AS {name}"))

    def rank(self, kind: str) -> str:
        return self.over(f"{kind}()")

    def earlier(self, name: str, by: int) -> str:
        return self.over(f"{'lag' if by > 0 else 'lead'}({name}, {abs(by)})")

    def trailing(self, kind: str, name: str, size: int | None = None) -> str:
        call = f"last_value({name} IGNORE NULLS)" if kind == "last" else f"{kind}({name})"
        return self.over(call, f"ROWS {'UNBOUNDED' if size is None else size - 1} PRECEDING")

    def total(self, name: str) -> str:
        return DuckDb(self.frame, self.keys, []).over(f"sum({name})")


class Ibis(Window):
    def over(self, value: Any, **rows: Any) -> Any:
        table = self.frame.native
        order = [table[key].desc() if down else table[key].asc() for key, down in self.order]
        return value.over(group_by=[table[key] for key in self.keys], order_by=order, **rows)

    def add(self, value: Any) -> str:
        return self.frame.extended(lambda native, name: native.mutate(value.name(name)))

    def rank(self, kind: str) -> str:
        import ibis

        # Ibis counts from 0.
        return self.add(self.over(getattr(ibis, kind)()) + 1)

    def earlier(self, name: str, by: int) -> str:
        column = self.frame.native[name]
        return self.add(self.over(column.lag(by) if by > 0 else column.lead(-by)))

    def trailing(self, kind: str, name: str, size: int | None = None) -> str:
        if kind == "last":
            # Over a window Ibis does not skip nulls. But each value starts a run with one count.
            runs = Ibis(self.frame, [*self.keys, self.trailing("count", name)], self.order)
            return runs.trailing("first", name)
        value = getattr(self.frame.native[name], kind)()
        return self.add(self.over(value, rows=(None if size is None else 1 - size, 0)))

    def total(self, name: str) -> str:
        whole = Ibis(self.frame, self.keys, [])
        return self.add(whole.over(self.frame.native[name].sum(), rows=(None, None)))


class Spark(Window):
    def __init__(self, frame: "Frame", keys: list[str], order: Order) -> None:
        from pyspark.sql import Window, functions

        super().__init__(frame, keys, order)
        self.functions, self.start = functions, Window.unboundedPreceding
        self.groups = Window.partitionBy(*keys)
        self.ordered = self.groups.orderBy(
            *(
                (functions.desc_nulls_last if down else functions.asc_nulls_last)(key)
                for key, down in order
            )
        )

    def add(self, value: Any) -> str:
        return self.frame.extended(lambda native, name: native.withColumn(name, value))

    def rank(self, kind: str) -> str:
        return self.add(getattr(self.functions, kind)().over(self.ordered))

    def earlier(self, name: str, by: int) -> str:
        return self.add(self.functions.lag(name, by).over(self.ordered))

    def trailing(self, kind: str, name: str, size: int | None = None) -> str:
        call = getattr(self.functions, kind)
        value = call(name, ignorenulls=True) if kind == "last" else call(name)
        start = self.start if size is None else 1 - size
        return self.add(value.over(self.ordered.rowsBetween(start, 0)))

    def total(self, name: str) -> str:
        return self.add(self.functions.sum(name).over(self.groups))


def doubled(
    values: Any, size: int, shift: Callable[[Any, int], Any], combine: Callable[[Any, Any], Any]
) -> Any:
    """
    Windows of `size` rows, from those of 1, 2, 4 and so on. Nothing is subtracted, so a huge or
    infinite value leaves no trace once it has passed.
    """
    result, covered, width = None, 0, 1
    while True:
        if size & width:
            result = combine(result, shift(values, covered)) if covered else values
            covered += width
        if covered == size:
            return result
        values, width = combine(values, shift(values, width)), width * 2


class Sorted(Window):
    """For engines that keep the order of rows. It sorts them, so the frame must be numbered."""

    def __init__(self, frame: "Frame", keys: list[str], order: Order) -> None:
        super().__init__(frame, keys, order)
        frame.sort_by([*((key, False) for key in keys), *order])


class Polars(Sorted):
    def __init__(self, frame: "Frame", keys: list[str], order: Order) -> None:
        import polars as pl

        super().__init__(frame, keys, order)
        self.pl = pl

    def add(self, value: Any) -> str:
        return self.frame.extended(lambda native, name: native.with_columns(value.alias(name)))

    def over(self, value: Any) -> Any:
        return value.over(self.keys) if self.keys else value

    def widened(self, name: str) -> Any:
        """Polars lets integers wrap around."""
        is_whole = self.frame.native.collect_schema()[name].is_integer()
        return self.pl.col(name).cast(self.pl.Int128) if is_whole else self.pl.col(name)

    def rank(self, kind: str) -> str:
        pl = self.pl
        number = pl.int_range(1, pl.len() + 1)
        if kind == "row_number":
            return self.add(self.over(number))
        changes = (pl.col(key).ne_missing(pl.col(key).shift()) for key, _ in self.order)
        is_new = pl.any_horizontal(number == 1, *changes)
        rank = is_new.cum_sum() if kind == "dense_rank" else (number * is_new).cum_max()
        return self.add(self.over(rank))

    def earlier(self, name: str, by: int) -> str:
        return self.add(self.over(self.pl.col(name).shift(by)))

    def trailing(self, kind: str, name: str, size: int | None = None) -> str:
        pl = self.pl
        value = self.widened(name) if kind == "sum" else pl.col(name)
        if size is None:
            running = value if kind == "last" else getattr(value, f"cum_{kind}")()
            return self.add(self.over(running.forward_fill()))
        own, number = self.add(value), self.rank("row_number")

        def combine(a: Any, b: Any) -> Any:
            if kind == "sum":
                return (a + b).cast(a.dtype).fill_null(a).fill_null(b)
            return a.zip_with((a < b if kind == "min" else a > b).fill_null(a.is_not_null()), b)

        def roll(rows: Any) -> Any:
            values, numbers = rows.struct.unnest()

            def shift(some: Any, by: int) -> Any:
                return pl.select(pl.when(numbers > by).then(some.shift(by))).to_series()

            return doubled(values, min(size, numbers.max() or 1), shift, combine)

        # As steps of the lazy plan, each doubling would cost more than the one before.
        dtype = self.frame.native.collect_schema()[own]
        return self.add(pl.struct(own, number).map_batches(roll, return_dtype=dtype))

    def total(self, name: str) -> str:
        return self.add(self.over(self.pl.col(name).sum()))

    def minus(self, a: str, b: str) -> str:
        return self.add(self.widened(a) - self.widened(b))


class Arrow(Sorted):
    def __init__(self, frame: "Frame", keys: list[str], order: Order) -> None:
        super().__init__(frame, keys, order)
        self.length = frame.native.num_rows
        self.places = pc.subtract(pc.cumulative_sum(pa.repeat(1, self.length)), 1)
        self.is_first = self.changes(keys)
        #: The place where each row's group starts, and how far the row is from there.
        self.starts = self.latest(self.is_first)
        self.before = pc.subtract(self.places, self.starts)

    def add(self, values: Any) -> str:
        return self.frame.extended(lambda native, name: native.append_column(name, values))

    def column(self, name: str) -> Any:
        return self.frame.native[name].combine_chunks()

    def moved(self, values: Any, by: int) -> Any:
        """Shifted with no regard to groups."""
        gap = pa.nulls(min(abs(by), self.length), values.type)
        kept = values.slice(0 if by > 0 else len(gap), self.length - len(gap))
        return pa.concat_arrays([gap, kept] if by > 0 else [kept, gap])

    def changes(self, keys: list[str]) -> Any:
        """Whether each row's keys differ from those above it."""
        result = pc.equal(self.places, 0)
        for values in map(self.column, keys):
            above = self.moved(values, 1)
            differs = pc.coalesce(
                pc.not_equal(values, above), pc.or_(values.is_valid(), above.is_valid())
            )
            result = pc.or_(result, differs)
        return result

    def latest(self, flags: Any) -> Any:
        return pc.cumulative_max(pc.if_else(flags, self.places, 0))

    def shifted(self, values: Any, by: int) -> Any:
        is_near = (
            pc.equal(self.starts, self.moved(self.starts, by))
            if by < 0
            else pc.greater_equal(self.before, by)
        )
        return pc.if_else(is_near, self.moved(values, by), pa.scalar(None, values.type))

    def rank(self, kind: str) -> str:
        if kind == "row_number":
            return self.add(pc.add(self.before, 1))
        is_new = pc.or_(self.is_first, self.changes([key for key, _ in self.order]))
        count = self.latest(is_new) if kind == "rank" else pc.cumulative_sum(is_new.cast("int64"))
        return self.add(pc.add(pc.subtract(count, count.take(self.starts)), 1))

    def earlier(self, name: str, by: int) -> str:
        values = self.column(name)
        places = self.shifted(self.places, by)
        return self.add(values.take(places))

    def trailing(self, kind: str, name: str, size: int | None = None) -> str:
        values = self.column(name)
        if kind == "last":
            places = self.latest(pc.or_(self.is_first, values.is_valid()))
            return self.add(values.take(places))

        def combine(a: Any, b: Any) -> Any:
            if kind == "sum":
                return pc.coalesce(pc.add_checked(a, b).cast(a.type), a, b)
            is_better = (pc.less if kind == "min" else pc.greater)(b, a)
            return pc.coalesce(pc.if_else(is_better, b, a), a, b)

        # Any window as long as the longest group will do, and a power of two takes fewest passes.
        enough = 1 << (pc.max(self.before).as_py() or 0).bit_length()
        return self.add(doubled(values, min(size or enough, enough), self.shifted, combine))

    def total(self, name: str) -> str:
        groups = pc.subtract(pc.cumulative_sum(self.is_first.cast("int64")), 1)
        table = pa.table({"group": groups, "value": self.column(name)})
        sums = table.group_by("group").aggregate([("value", "sum")]).sort_by("group")
        return self.add(sums["value_sum"].take(groups))

    def minus(self, a: str, b: str) -> str:
        return self.add(pc.subtract_checked(self.column(a), self.column(b)))


WINDOWS: dict[str, Callable[["Frame", list[str], Order], Window]] = {
    "Arrow": Arrow,
    "Polars": Polars,
    "DuckDB": DuckDb,
    "Ibis": Ibis,
    "Spark": Spark,
}
