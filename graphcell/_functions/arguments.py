"""Makes a call's arguments, each of which the function may change as it likes."""

import copy
from typing import Any

import pyarrow as pa

from .._errors import Missing, Refusal
from .._libraries import is_a
from .._messages import Request
from .._pushdown.keeper import Keeper
from .._pushdown.results import read_table
from .._tables import from_arrow
from .._variables import decode
from .parameters import Parameter


def argument_for(
    parameter: Parameter, given: Request, uploaded: memoryview, keeper: Keeper, max_rows: int
) -> Any:
    wanted = parameter.frame or "auto"
    if "plan" in given:
        value = _from_plan(parameter, given, keeper, max_rows)
    else:
        value = decode(given["kind"], bytearray(uploaded[given["start"] : given["end"]]), wanted)
        if given["kind"] == "value":
            return parameter.fitted(value)
    if parameter.frame == "polars" and is_a(value, "polars", "DataFrame"):
        return value.lazy() if parameter.hint.__name__ == "LazyFrame" else value
    return value


def _from_plan(parameter: Parameter, given: Request, keeper: Keeper, max_rows: int) -> Any:
    like = read_table(given["like"])
    run = keeper.run(given, like)
    source, wanted = run.source, parameter.frame or "auto"
    if wanted == "auto" or isinstance(source.value, parameter.hint):
        if source.is_lazy:
            return keeper.hand_on(run, like)
        if not source.is_lazy and not given["plan"]["steps"]:
            return _copy_of(source.value)
        wanted = "auto"
    try:
        table = run.table(like, max_rows if source.is_lazy else None)
    except pa.ArrowException as error:
        # The node can then send a table that it has itself.
        raise Missing(f'The kernel cannot make "{parameter.name}". {error}') from None
    if table is None:
        raise Refusal(
            f'"{parameter.name}" would be more than {max_rows:,} rows to collect from '
            f"{run.engine.name}. Put a Filter or a Group By before this node, or change its hint."
        )
    return from_arrow(table, wanted)


def _copy_of(frame: Any) -> Any:
    if is_a(frame, "polars", "DataFrame"):
        return frame.clone()
    if not is_a(frame, "pandas", "DataFrame"):
        return frame
    import pandas as pd

    # Copy-on-write does not see a write through `.array`, nor one to a list in a cell.
    frame = frame.copy(deep=True)
    frame.index, frame.columns = frame.index.copy(deep=True), frame.columns.copy(deep=True)
    for at, dtype in enumerate(frame.dtypes):
        cells = frame.iloc[:, at]
        if dtype.name == "object" and pd.api.types.infer_dtype(cells).startswith("mixed"):
            copied = pd.Series(map(_copy_of_cell, cells), index=frame.index, dtype=object)
            frame.isetitem(at, copied)
    return frame


def _copy_of_cell(value: Any) -> Any:
    try:
        return copy.deepcopy(value)
    except Exception:
        # Such as an open file.
        return value
