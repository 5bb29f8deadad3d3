"""A plan's steps, applied one after another to a Narwhals frame."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import narwhals.stable.v2 as nw

from .cells import cell, turned
from .dialects import DIALECTS
from .engines import Engine, Order
from .expressions import Column, condition, inside
from .formulas import Translator, Tree
from .neighbours import Quantiles, add_windows, fill_missing, keep_top
from .rulers import one_missing, place, quick_bins

Step = dict[str, Any]
#: A column's name, or a hidden column's role in a tuple.
Name = str | tuple[str]

UNITS = {"minute": "1m", "hour": "1h", "day": "1d", "month": "1mo", "quarter": "1q", "year": "1y"}

_counter = itertools.count()


def fresh() -> str:
    return f"c{next(_counter)}"


class Frame:
    """
    Engines treat dots, case and patterns in a name each in their own way, so inside a plan every
    column has a plain name of ours. Sorting waits until something depends on it.
    """

    def __init__(self, engine: Engine, native: Any, names: dict[Name, str]) -> None:
        self.engine = engine
        self.frame = nw.from_native(native).lazy()
        self.names = names
        #: What the rows are still to be sorted by. When empty they are in order as they come.
        self.order: Order = []
        #: Sums are quicker without a test for NaN, and show afterwards whether they met one.
        self.is_hopeful = False
        self.unchecked: list[str] = []
        #: Columns that are known to hold no NaN, and no infinity.
        self.finite: set[str] = set()
        #: For a column, another that is quicker to group by, and how to get the first from it.
        self.quick_keys: dict[str, tuple[str, Callable[[Any], Any]]] = {}

    @property
    def native(self) -> Any:
        return self.frame.to_native()

    def columns(self) -> dict[Any, Column]:
        schema = self.frame.collect_schema()
        return {name: Column(own, schema[own]) for name, own in self.names.items()}

    def added(self, *expressions: Any) -> list[str]:
        named = {fresh(): expression for expression in expressions}
        if named:
            self.frame = self.frame.with_columns(**named)
        return list(named)

    def change(self, native: Any) -> None:
        self.frame = nw.from_native(native).lazy()

    def extended(self, append: Callable[[Any, str], Any]) -> str:
        """A column that `append` adds to the native object, under the name that it is given."""
        self.change(append(self.native, name := fresh()))
        return name

    def doubles(self, value: Any) -> str:
        if self.engine.name != "Arrow":
            return self.added(value.cast(nw.Float64))[0]
        # Narwhals would have Arrow refuse the integers that a double cannot hold exactly.
        [own] = self.added(value)
        return self.extended(
            lambda table, name: table.append_column(name, table[own].cast("float64", safe=False))
        )

    def keyed(self, keys: list[Step]) -> Order:
        """Adds columns that are equal, and ordered, as the browser has these keys."""
        columns = self.columns()
        names = self.added(*(columns[key["column"]].key(key.get("labels")) for key in keys))
        return [(name, key.get("descending", False)) for name, key in zip(names, keys, strict=True)]

    def sort_by(self, order: Order) -> None:
        if order:
            keys, descending = zip(*order, strict=True)
            self.frame = self.frame.sort(list(keys), descending=list(descending), nulls_last=True)

    def arrange(self) -> None:
        self.sort_by(self.order)
        self.order = []

    def number(self) -> str:
        """A column that gives the rows' order by itself."""
        order, name = self.order, fresh()
        self.arrange()
        self.change(self.engine.numbered(self.native, name, order))
        self.order = [(name, False)]
        return name

    def apply(self, step: Step, open_plan: Callable[[Any], "Frame"]) -> None:
        if step["step"] == "join":
            self.join(step, open_plan(step["right"]))
        else:
            STEPS[step["step"]](self, step)

    def filter(self, step: Step) -> None:
        some, asked = Column(*next(iter(self.frame.collect_schema().items()))), step["test"]
        # Only a selection has areas, and its rows must meet all its parts.
        areas = [part for part in asked.get("of", []) if part["test"] == "inside"]
        if areas:
            asked = {**asked, "of": [part for part in asked["of"] if part not in areas]}
        test = condition(asked, self.columns(), some)
        if "formula" in step:
            meets = nw.col(self.computed(step["formula"]))
            test = test & meets if step["test"]["test"] == "all" else test | meets
        self.frame = self.frame.filter(test)
        for area in areas:
            self.keep_inside(area)

    def keep_inside(self, area: Step) -> None:
        """The area's box goes first, since not every engine skips the edges for rows outside it."""
        ring = [[float(part) for part in point] for point in area["polygon"]]
        (west, *_, east), (south, *_, north) = map(sorted, zip(*ring, strict=True))
        longitude, latitude = (self.columns()[name] for name in area["columns"])
        x, y = (column.value.cast(nw.Float64) for column in (longitude, latitude))
        self.frame = self.frame.filter(y >= south, y <= north, x.is_finite())
        [name] = self.added(nw.when((x >= west) & (x <= east)).then(x).otherwise(turned(x, west)))
        x = nw.col(name)
        self.frame = self.frame.filter(x <= east).filter(inside(x, y, ring))

    def computed(self, formula: Tree) -> str:
        dialect = DIALECTS[self.engine.name](self.native, fresh)
        name = Translator(dialect, self.names).column(formula)
        self.change(dialect.native)
        return name

    def formula(self, step: Step) -> None:
        for column in step["columns"]:
            self.names[column["as"]] = self.computed(column["formula"])

    def sort(self, step: Step) -> None:
        if not self.order:
            self.number()
        self.order[:0] = self.keyed(step["keys"])

    def slice(self, step: Step) -> None:
        if not (self.order or self.engine.slices_in_order):
            self.number()
        order = self.order
        self.arrange()
        self.change(self.engine.sliced(self.native, step["start"], step["end"] - step["start"]))
        # An engine may forget the order of a subquery.
        self.order = order

    def rename(self, step: Step) -> None:
        hidden = {name: own for name, own in self.names.items() if isinstance(name, tuple)}
        self.names = {new: self.names[old] for old, new in step["names"]} | hidden

    def bin(self, step: Step) -> None:
        column = self.columns()[step["column"]]
        [name] = self.added(column.cleaned(finite=True).cast(nw.Float64))
        value, units, per = nw.col(name), float(step["units"]), float(step["per"])
        [steps] = self.added((value / (units / per) + 0.5).floor().cast(nw.Float64))

        def edge(count: Any) -> Any:
            # Polars multiplies by the inverse of a constant, which is not exact, so this is none.
            return count * units / (value * 0.0 + per)

        near = nw.col(steps)
        below = nw.when(edge(near) <= value).then(edge(near)).otherwise(edge(near - 1.0))
        [self.names[step["as"]]] = self.added(below + 0.0)
        if self.engine.name == "DuckDB":
            quick_bins(self, self.names[step["as"]], column, units, per)

    def log(self, step: Step) -> None:
        name = self.doubles(self.columns()[step["column"]].cleaned(finite=True))
        value = nw.col(name)
        positive = nw.when(value <= 0).then(1e-300).otherwise(value)
        # Some engines make the logarithm of 1000 a little less than 3.
        steps = positive.log(10) * float(step["per"]) + 1e-11
        [self.names[step["as"]]] = self.added(steps.floor().cast(nw.Float64))

    def truncate(self, step: Step) -> None:
        column = self.columns()[step["column"]]
        is_date = column.dtype == nw.Date
        time = column.raw.dt.replace_time_zone(None) if step.get("onClock") else column.raw
        start = (time.cast(nw.Datetime) if is_date else time).dt.truncate(UNITS[step["unit"]])
        [self.names[step["as"]]] = self.added(start.cast(nw.Date) if is_date else start)

    def distinct(self, step: Step) -> None:
        place, columns = self.number(), self.columns()
        keys = self.added(*(columns[name].key() for name in step["keys"]))
        self.frame = self.frame.unique(keys, keep=step["keep"], order_by=[place])

    def group(self, step: Step) -> None:
        columns = self.columns()
        names: dict[Name, str] = {}
        order = []
        results: dict[str, Any] = {}
        for key in step["keys"]:
            column = columns[key["column"]]
            quick, restore = self.quick_keys.get(self.names[key["column"]], (None, None))
            if quick and restore and quick in self.frame.collect_schema():
                [names[key["column"]]] = own = self.added(one_missing(nw.col(quick)))
                found = nw.col(own[0])
                results[own[0]] = nw.when(~found.is_nan()).then(restore(found) + 0.0)
                order += own
                continue
            [names[key["column"]]] = own = self.added(
                column.raw if column.dtype.is_integer() else column.key()
            )
            order += self.added(column.key(key["labels"])) if key.get("labels") else own
        parts: dict[str, Any] = {}

        def part(expression: Any) -> Any:
            parts[name := fresh()] = expression
            return nw.col(name)

        keys = list(dict.fromkeys([*(names[key["column"]] for key in step["keys"]), *order]))
        ranked: dict[tuple[str, bool], Quantiles] = {}
        for summary in step["summaries"]:
            names[summary["as"]] = name = fresh()
            if summary["op"] not in ("median", "quantile"):
                results[name] = self.summarised(summary, columns, part)
                continue
            of = summary["column"], summary.get("finite", False)
            if of not in ranked:
                ranked[of] = Quantiles(self, keys, columns[of[0]].cleaned(of[1]))
            share = summary.get("q", 0.5) if summary["op"] == "quantile" else 0.5
            results[name] = ranked[of].at(float(share), part)
        if not keys:
            self.frame = self.frame.select(**parts)
        else:
            self.frame = self.frame.group_by(keys).agg(**parts or {fresh(): nw.len()})
        if results:
            self.frame = self.frame.with_columns(**results)
        self.names, self.order = names, [(name, False) for name in order]

    def summarised(self, summary: Step, columns: dict[Any, Column], part: Any) -> Any:
        """`part` takes a simple aggregate, which is all that some engines can group by."""
        op = summary["op"]
        if not summary["column"]:
            return part(nw.len())
        column = columns[summary["column"]]
        value = (
            column.key() if op == "count distinct" else column.cleaned(summary.get("finite", False))
        )
        if self.names[summary["column"]] in self.finite:
            value = column.value
        elif (
            self.is_hopeful
            and column.is_float
            and op in ("sum", "mean")
            and not summary.get("finite")
        ):
            value = column.value
            self.unchecked.append(summary["as"])
        is_inexact = op in ("mean", "std", "variance")
        value = nw.col(self.doubles(value) if is_inexact else self.added(value)[0])
        if op in ("count", "mean", "min", "max"):
            return part(getattr(value, op)())
        count = part(value.count())
        if op == "count distinct":
            kinds = part(value.n_unique()).cast(nw.Int64).fill_null(0)
            return kinds - (count < part(nw.len())).cast(nw.Int64)
        if op == "sum":
            return nw.when(count > 0).then(part(value.sum()))
        # An infinity leaves no spread, and DuckDB would fail on it.
        finite = nw.col(self.added(nw.when(value.is_finite()).then(value))[0])
        spread = part(finite.std() if op == "std" else finite.var())
        return nw.when(count > 1).then(
            nw.when(part(finite.count()) == count).then(spread).otherwise(math.nan)
        )

    def join(self, step: Step, right: "Frame") -> None:
        how, sides = step["how"], (self, right)
        ours, theirs = (
            side.added(*(side.columns()[pair[at]].key() for pair in step["keys"]))
            for at, side in enumerate(sides)
        )
        if how in ("semi", "anti"):
            if not self.order:
                self.number()
            self.frame = self.frame.join(right.frame, left_on=ours, right_on=theirs, how=how)
            return
        places = [side.number() for side in sides]
        values = right.added(*map(nw.col, theirs))
        keeps_right = how in ("right", "full")
        kind = "full" if keeps_right else how
        self.frame = self.frame.join(right.frame, left_on=ours, right_on=theirs, how=kind)
        if how == "right":
            self.frame = self.frame.filter(~nw.col(places[1]).is_null())
        self.names = {name: own for name, own in self.names.items() if isinstance(name, str)}
        for (name, _), own, value in zip(step["keys"], ours, values, strict=True):
            if keeps_right:
                [self.names[name]] = self.added(nw.coalesce(own, value))
        self.names |= {new: right.names[old] for old, new in step["names"]}
        self.order = [(place, False) for place in places]


STEPS: dict[str, Callable[[Frame, Step], None]] = {
    "filter": Frame.filter,
    "formula": Frame.formula,
    "sort": Frame.sort,
    "slice": Frame.slice,
    "columns": Frame.rename,
    "bin": Frame.bin,
    "log": Frame.log,
    "truncate": Frame.truncate,
    "place": place,
    "cell": cell,
    "distinct": Frame.distinct,
    "group": Frame.group,
    "window": add_windows,
    "top": keep_top,
    "fill": fill_missing,
}
