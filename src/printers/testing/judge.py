"""Runs printed code as a cell would, and gives its result in a form that JSON holds."""

import datetime
import decimal
import math
import numbers
import warnings

import duckdb
import numpy
import pandas


def _cell(value):
    if isinstance(value, list | numpy.ndarray):
        return [_cell(item) for item in value]
    if pandas.isna(value):
        return None
    if isinstance(value, bool | numpy.bool_):
        return bool(value)
    if isinstance(value, datetime.date):
        return int(pandas.Timestamp(value).as_unit("us").asm8.view("i8")) // 1000
    if isinstance(value, datetime.timedelta):
        return value.total_seconds() * 1000
    if isinstance(value, numbers.Integral):
        return int(value) if abs(int(value)) < 2**53 else f"{value}n"
    if isinstance(value, numbers.Real | decimal.Decimal):
        return float(value) if math.isfinite(value) else f"{float(value)}"
    return str(value)


def _columns(text, language, scope):
    if language == "sql":
        # DuckDB looks for variables in the frame that calls it.
        own = {"_sql": duckdb.sql, "_text": text}
        exec("result = _sql(_text)", scope, own)
        names, rows = own["result"].columns, own["result"].fetchall()
        return [(name, [row[at] for row in rows]) for at, name in enumerate(names)]
    exec(text, scope)
    frame = scope.pop("result")
    assert type(frame).__module__.split(".")[0] in (language, "geopandas"), type(frame)
    return [(name, frame[name].to_list()) for name in frame.columns]


def judge(text, language, variables):
    """Its columns, or its error. A warning is an error, and so is a change to a variable."""
    scope = dict(variables)
    frames = {name: one.copy() for name, one in scope.items() if isinstance(one, pandas.DataFrame)}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)
            columns = _columns(text, language, scope)
    except BaseException as error:
        return f"{type(error).__name__}: {error}"[:400]
    changed = [name for name, value in variables.items() if scope[name] is not value]
    changed += [name for name, before in frames.items() if not before.equals(variables[name])]
    if changed:
        return f"It changed {changed}."
    return [[name, [_cell(value) for value in values]] for name, values in columns]
