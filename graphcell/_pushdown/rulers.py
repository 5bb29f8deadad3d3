"""Where values lie among evenly spaced stops, as in `src/table/relational/ruler.ts`.

DuckDB compares floats, and chooses between them, ten times more slowly than it adds or floors
them. A scan for a brush is mostly this arithmetic, so there it has neither.
"""

import math
from typing import TYPE_CHECKING, Any

import narwhals.stable.v2 as nw

from .cells import turned
from .expressions import Column

if TYPE_CHECKING:
    from .frame import Frame

#: Adding this and taking it away rounds a float. Some engines' `floor` gives an integer, or fails.
ROUNDER = 1.5 * 2**52
STRETCH_PLACES = 2.0**42


def _named(frame: "Frame", expression: Any) -> Any:
    return nw.col(frame.added(expression)[0])


def _nearest(frame: "Frame", value: Any, units: Any, shift: Any, per: Any) -> Any:
    steps = value * (per / units)
    return _named(frame, (steps if shift is None else steps - shift / units) + ROUNDER - ROUNDER)


def _stop(n: Any, units: Any, shift: Any, per: Any) -> Any:
    scaled = n if isinstance(units, float) and units == 1 else n * units
    return (scaled if shift is None else scaled + shift) / per


def quick_bins(frame: "Frame", name: str, column: Column, units: float, per: float) -> None:
    """Lets DuckDB group by the number of each bin, in place of the edge that `name` holds."""
    value = column.value.cast(nw.Float64)
    n = _nearest(frame, value, units, None, per)
    [number] = frame.added(n + ((value - _stop(n, units, None, per)) * (per / units)).floor())
    frame.quick_keys[name] = number, lambda key: _stop(key, units, None, per)


def one_missing(key: Any) -> Any:
    """A DuckDB key in which null and every NaN are one value."""
    import duckdb

    # DuckDB 1 groups a NaN apart from one with the other sign, which infinities give.
    if duckdb.__version__.startswith("1."):
        return nw.when(~key.is_nan()).then(key)
    return key.fill_null(math.nan)


def _numbers(frame: "Frame", column: Column, is_cleaned: bool) -> Any:
    """Times are in microseconds, and anything finer counts as half of one."""
    if column.dtype in (nw.Date, nw.Datetime):
        [time] = frame.added(
            column.raw.cast(nw.Datetime) if column.dtype == nw.Date else column.raw
        )
        has_zone = bool(getattr(column.dtype, "time_zone", None))
        frame.change(frame.engine.as_microseconds(frame.native, time, has_zone))
        value = nw.col(time).cast(nw.Float64)
        if getattr(column.dtype, "time_unit", None) != "ns" or frame.engine.name == "Ibis":
            return value
        return value + (column.raw.dt.nanosecond() % 1000 != 0).cast(nw.Float64) * 0.5
    value = (column.cleaned() if is_cleaned else column.value).cast(nw.Float64)
    if column.dtype == nw.Decimal:
        # Engines convert a decimal to one of the floats near it, and not all to the nearest.
        per = 10.0**column.dtype.scale
        digits = _nearest(frame, value, 1.0, None, per)
        return digits / (digits * 0.0 + per)
    return value


def place(frame: "Frame", step: dict[str, Any]) -> None:
    column, ruler = frame.columns()[step["column"]], step["ruler"]
    is_quick, limits = frame.engine.name == "DuckDB", ruler.get("limits")
    value = _named(frame, _numbers(frame, column, is_cleaned=bool(limits) or not is_quick))
    if "west" in ruler.get("side", {}):
        finite = _named(frame, nw.when(value.is_finite()).then(value))
        value = _named(frame, turned(finite, ruler["side"]["west"]))
    is_narrow = column.dtype == nw.Float32 and "side" not in ruler
    scale = 1000.0 if column.dtype in (nw.Date, nw.Datetime) else 1.0

    def held(number: Any) -> Any:
        return number.cast(nw.Float32).cast(nw.Float64) if is_narrow else number

    def by_stretch(numbers: list[float]) -> Any:
        chosen: Any = float(numbers[0])
        for start, number in zip(ruler["breaks"], numbers[1:], strict=True):
            chosen = nw.when(value >= start * scale).then(float(number)).otherwise(chosen)
        return chosen if len(numbers) == 1 else _named(frame, chosen)

    stretches = ruler["stretches"]
    units = by_stretch([one["units"] * scale for one in stretches])
    shifts = [one["shift"] * scale for one in stretches]
    shift = by_stretch(shifts) if any(shifts) else None
    per = by_stretch([one["per"] for one in stretches])
    n = _nearest(frame, value, units, shift, per)
    # Polars multiplies by the inverse of a constant, which is not exact, so there it is none.
    stop = held(_stop(n, units, shift, n * 0.0 + per if frame.engine.name == "Polars" else per))
    if is_quick:
        share = _named(frame, (value - stop) * (per / units))
        side = share.floor() + share.ceil()
    else:
        stop = _named(frame, stop)
        side = (
            nw.when(value > stop)
            .then(1.0)
            .otherwise(nw.when(value < stop).then(-1.0).otherwise(0.0))
        )
    result = n + n + side
    if ruler["breaks"]:
        result = result + by_stretch([at * STRETCH_PLACES for at in range(len(stretches))])
    if limits:
        low, high = (
            held(nw.lit(float(round(end * scale) if scale > 1 else end), nw.Float64))
            for end in limits
        )
        within = nw.when(value > high).then(math.inf).otherwise(result)
        result = nw.when(value < low).then(-math.inf).otherwise(within)
    [name] = frame.added(result)
    frame.names[step["as"]] = name
    if is_quick:
        frame.quick_keys[name] = name, lambda key: key
