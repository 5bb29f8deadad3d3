"""A plan's conditions as Narwhals expressions, with the browser's view of NaN and of text."""

import datetime as dt
import math
import operator
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

import narwhals.stable.v2 as nw

COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
EPOCH = dt.datetime(1970, 1, 1)


class Column:
    def __init__(self, name: str, dtype: Any) -> None:
        self.name, self.dtype = name, dtype
        self.is_float = dtype.is_float()
        self.is_text = dtype in (nw.String, nw.Categorical, nw.Enum)
        self.raw = raw = nw.col(name)
        #: In a type that every engine can compare with a literal.
        self.value = raw
        if dtype == nw.Float32:
            self.value = raw.cast(nw.Float64)
        elif self.is_text and dtype != nw.String:
            self.value = raw.cast(nw.String)
        elif dtype == nw.Boolean or (dtype.is_integer() and dtype not in WIDE_INTEGERS):
            self.value = raw.cast(nw.Int64)

    @property
    def is_present(self) -> Any:
        return ~self.raw.is_null() & ~self.raw.is_nan() if self.is_float else ~self.raw.is_null()

    def cleaned(self, finite: bool = False) -> Any:
        """With null in place of NaN, and with `finite` of the infinities too."""
        if not self.is_float:
            return self.value
        return nw.when(self.value.is_finite() if finite else ~self.value.is_nan()).then(self.value)

    def key(self, labels: list[str] | None = None) -> Any:
        """Equal, and ordered, as the browser has it."""
        if labels:
            ranks = list(range(len(labels)))
            return self.value.replace_strict(labels, ranks, default=None, return_dtype=nw.Int64)
        # Adding zero turns -0 into 0.
        return self.cleaned() + 0.0 if self.is_float else self.value

    def parse(self, text: str) -> Any:
        dtype = self.dtype
        if self.is_text:
            return text
        if self.is_float:
            return float(text)
        if dtype == nw.Date:
            return (EPOCH + dt.timedelta(days=int(text))).date()
        if dtype == nw.Datetime:
            time = EPOCH + dt.timedelta(microseconds=int(text))
            if not dtype.time_zone:
                return time
            time = time.replace(tzinfo=dt.UTC)
            return (
                time if dtype.time_zone[0] in "+-" else time.astimezone(ZoneInfo(dtype.time_zone))
            )
        return Decimal(text) if dtype == nw.Decimal else int(Decimal(text))


WIDE_INTEGERS = (nw.Int64, nw.UInt64, nw.Int128, nw.UInt128)


def _never(column: Column) -> Any:
    return column.raw.is_null() & ~column.raw.is_null()


def _combined(parts: list[Any], join: Any) -> Any:
    """In pairs, so that a long list makes no deep expression."""
    while len(parts) > 1:
        parts = [*map(join, parts[::2], parts[1::2]), *parts[len(parts) // 2 * 2 :]]
    return parts[0]


def inside(x: Any, y: Any, ring: list[list[float]]) -> Any:
    """The even-odd rule, with the arithmetic of `pointTest` in the browser."""
    crossings = [
        ((y < max(ya, yb)) & (y >= min(ya, yb)) & (x < (y - ya) / (yb - ya) * (xb - xa) + xa))
        for (xa, ya), (xb, yb) in zip(ring, [ring[-1], *ring[:-1]], strict=True)
        if ya != yb
    ]
    if not crossings:
        return x < x
    return _combined([one.cast(nw.Int32) for one in crossings], operator.add) % 2 == 1


def _member(column: Column, values: list[Any]) -> Any:
    if column.dtype == nw.UInt64:
        values = [value for value in values if value >= 0]
    if not values:
        return _never(column)
    if len(values) > 1 and (column.is_text or isinstance(values[0], int)):
        return column.value.is_in(values)
    return _combined([column.value == nw.lit(value) for value in values], operator.or_)


def condition(test: dict[str, Any], columns: dict[str, Column], some: Column) -> Any:
    """`some` is any column of the frame, for a condition that names none."""
    kind = test["test"]
    if kind in ("all", "any"):
        parts = [condition(part, columns, some) for part in test["of"]]
        if not parts:
            return ~_never(some) if kind == "all" else _never(some)
        return _combined(parts, operator.and_ if kind == "all" else operator.or_)
    column, is_negated = columns[test["column"]], test.get("not", False)
    if kind == "null":
        return column.is_present if is_negated else ~column.is_present
    if kind == "in":
        result = _member(column, [column.parse(text) for text in test["values"]])
    elif kind == "contains":
        result = column.value.str.contains(test["value"], literal=True)
    elif kind == "starts with":
        result = column.value.str.starts_with(test["value"])
    elif kind == "ends with":
        result = column.value.str.ends_with(test["value"])
    else:
        value = column.parse(test["value"])
        if column.dtype == nw.UInt64 and value < 0:
            kind, value = "<" if kind[0] == "<" else ">=", 0
        result = COMPARISONS[kind](column.value, nw.lit(value))
    if is_negated:
        return column.is_present & ~result
    # Most engines hold NaN to be greater than any number.
    # Unlike a test for NaN, a second bound can be checked while the table is scanned.
    return result & (column.value <= math.inf) if column.is_float and kind[0] == ">" else result
