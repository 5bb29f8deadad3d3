"""The steps that look at a row's neighbours, as `src/table/relational` defines them."""

import math
from typing import TYPE_CHECKING, Any

import narwhals.stable.v2 as nw

from .engines import Order
from .expressions import Column
from .windows import WINDOWS, Window

if TYPE_CHECKING:
    from .frame import Frame, Step

#: Short of the 38 that engines allow, which leaves them the digit that they add to a sum.
DECIMAL_DIGITS = 37


def _groups(frame: "Frame", keys: list["Step"]) -> list[str]:
    """Numbers the rows too, so that ties can be settled and the order restored."""
    if not frame.order:
        frame.number()
    return [name for name, _ in frame.keyed(keys)]


def _window(frame: "Frame", groups: list[str], order: Order) -> Window:
    return WINDOWS[frame.engine.name](frame, groups, order)


def _number(frame: "Frame", value: Any) -> Any:
    """With null in place of NaN."""
    own = nw.col(frame.added(value)[0])
    return nw.when(~own.is_nan()).then(own)


def _ratio(a: Any, b: Any) -> Any:
    # Spark has no infinity for a division by zero.
    return nw.when(b == 0).then(a * math.inf).otherwise(a / b)


def _flags(frame: "Frame", column: Column) -> str:
    return frame.added(column.is_present.cast(nw.Int64))[0]


def _sum_or_difference(window: Window, column: Column, op: str, size: int) -> Any:
    frame, dtype = window.frame, column.dtype
    wide = nw.Decimal(DECIMAL_DIGITS, dtype.scale) if dtype == nw.Decimal else nw.Int64
    [own] = frame.added(column.cleaned() if column.is_float else column.value.cast(wide))
    if op == "difference":
        result = nw.col(window.minus(own, window.earlier(own, size)))
    else:
        result = nw.col(window.trailing("sum", own, size if op == "rolling sum" else None))
    return _number(frame, result) if column.is_float else result.cast(wide)


def _computed(window: Window, column: Column, op: str, size: int) -> Any:
    frame = window.frame
    if op in ("lag", "lead"):
        return nw.col(window.earlier(column.name, size if op == "lag" else -size))
    if op in ("rolling min", "rolling max"):
        return nw.col(window.trailing(op[-3:], frame.added(column.cleaned())[0], size))
    if op in ("difference", "cumulative sum", "rolling sum"):
        return _sum_or_difference(window, column, op, size)
    own = frame.doubles(column.cleaned())
    if op == "percent change":
        return _number(frame, _ratio(nw.col(own), nw.col(window.earlier(own, size))) - 1.0)
    if op == "share of total":
        return _number(frame, _ratio(nw.col(own), nw.col(window.total(own))))
    total, count = (window.trailing("sum", one, size) for one in (own, _flags(frame, column)))
    return _number(frame, _ratio(nw.col(total), nw.col(count).cast(nw.Float64)))


def add_windows(frame: "Frame", step: "Step") -> None:
    groups, columns = _groups(frame, step["keys"]), frame.columns()
    results: dict[str, Any] = {}
    # Each rank has an order of its own, and some engines hold the rows in one order at a time.
    if others := [one for one in step["columns"] if "by" not in one]:
        window = _window(frame, groups, [*frame.keyed(step["order"]), *frame.order])
    for one in others:
        op, size = one["op"], int(one["size"])
        if op == "row number":
            results[one["as"]] = nw.col(window.rank("row_number")).cast(nw.Int64)
            continue
        column = columns[one["column"]]
        value = _computed(window, column, op, size)
        if step["fullWindows"] and op.startswith("rolling"):
            count = nw.col(window.trailing("sum", _flags(frame, column), size))
            value = nw.when(count.cast(nw.Int64) == size).then(value)
        results[one["as"]] = value
    for one in step["columns"]:
        if "by" in one:
            kind = "rank" if one["op"] == "rank" else "dense_rank"
            rank = nw.col(_window(frame, groups, frame.keyed(one["by"])).rank(kind)).cast(nw.Int64)
            is_present = columns[one["column"]].is_present if one["column"] else None
            results[one["as"]] = rank if is_present is None else nw.when(is_present).then(rank)
    frame.names |= zip(results, frame.added(*results.values()), strict=True)


def keep_top(frame: "Frame", step: "Step") -> None:
    groups, count = _groups(frame, step["keys"]), int(step["count"])
    frame.frame = frame.frame.filter(frame.columns()[step["order"][0]["column"]].is_present)
    best = frame.keyed(step["order"])
    frame.order[:0] = best
    if step["ties"] == "all":
        rank = _window(frame, groups, best).rank("rank")
    elif groups:
        rank = _window(frame, groups, frame.order).rank("row_number")
    else:
        frame.slice({"start": 0, "end": count})
        return
    frame.frame = frame.frame.filter(nw.col(rank).cast(nw.Int64) <= count)
    frame.order[:0] = [(name, False) for name in groups]


def _with_value(frame: "Frame", column: Column, asked: "Step") -> Any:
    if asked["isFloat"]:
        return nw.col(frame.doubles(column.cleaned())).fill_null(float(asked["value"]))
    value = column.parse(asked["value"])
    if column.dtype == nw.Boolean:
        return column.raw.fill_null(bool(value))
    if column.is_text or column.dtype.is_integer():
        return column.value.fill_null(value)
    return nw.coalesce(column.raw, nw.lit(value).cast(column.dtype))


def fill_missing(frame: "Frame", step: "Step") -> None:
    method, columns = step["method"], frame.columns()
    if method != "value" and step["columns"]:
        groups = _groups(frame, step["keys"])
        window = _window(frame, groups, [*frame.keyed(step["order"]), *frame.order])
    for asked in step["columns"]:
        column = columns[asked["column"]]
        if method == "value":
            value = _with_value(frame, column, asked)
        elif method == "previous":
            own = frame.added(column.cleaned())[0] if column.is_float else column.name
            value = nw.col(window.trailing("last", own))
        else:
            own = frame.doubles(column.cleaned())
            total, count = (nw.col(window.total(one)) for one in (own, _flags(frame, column)))
            mean = _number(frame, _ratio(total, count.cast(nw.Float64)))
            value = nw.coalesce(nw.col(own), mean)
        is_narrow = column.dtype == nw.Float32
        [frame.names[asked["column"]]] = frame.added(value.cast(nw.Float32) if is_narrow else value)


class Quantiles:
    """
    The two values around a quantile are picked by their ranks, since some engines have only an
    approximate quantile, and the others differ over infinities.
    """

    def __init__(self, frame: "Frame", groups: list[str], values: Any) -> None:
        own = frame.doubles(values)
        [flags] = frame.added((~nw.col(own).is_null()).cast(nw.Int64))
        window = _window(frame, groups, [(own, False)])
        self.frame, self.value = frame, nw.col(own)
        self.place = nw.col(window.rank("row_number")).cast(nw.Float64) - 1.0
        self.last = nw.col(window.total(flags)).cast(nw.Float64) - 1.0

    def at(self, share: float, part: Any) -> Any:
        """`part` is as in `Frame.summarised`."""
        place = nw.col(self.frame.added(self.last * share)[0])
        picked = self.frame.added(
            nw.when(self.place == place.floor()).then(self.value),
            nw.when(self.place == place.ceil()).then(self.value),
            place - place.floor(),
        )
        low, high, beyond = (part(nw.col(name).max()) for name in picked)
        return nw.when(low == high).then(low).otherwise(low * (1.0 - beyond) + high * beyond)
