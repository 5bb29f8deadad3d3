"""A table that is passed through, filtered or sorted comes back as it would have in Python."""

import datetime as dt
import decimal

import duckdb
import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal as assert_polars_equal
from polars.testing.parametric import dataframes

# Arrow has no such integers, and Polars 1.32 cannot export a struct whose rows are all null.
LEFT_OUT = [pl.Int128, pl.UInt128] if pl.__version__ >= "2" else [pl.Int128, pl.Struct]
SEEDED = settings(derandomize=True, deadline=None, max_examples=80, database=None)
KEEP_AND_SORT = [
    ["FilterOp", {"columnName": "key", "condition": "greater than", "value": 1}],
    ["SortOp", {"key": "key", "order": "desc"}],
]

TIMES = st.datetimes(dt.datetime(1700, 1, 1), dt.datetime(2200, 1, 1))
JSON = st.recursive(
    st.booleans() | st.integers() | st.text(max_size=3) | st.floats(-9, 9),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from("ab"), inner),
    max_leaves=3,
)


def maybe(values):
    return st.none() | values


PANDAS_COLUMNS = [
    ("int8", st.integers(-128, 127)),
    ("int64", st.integers(-(2**63), 2**63 - 1)),
    ("uint64", st.integers(0, 2**64 - 1)),
    ("Int64", maybe(st.integers(-(2**63), 2**63 - 1))),
    ("float16", st.floats(width=16)),
    ("float32", st.floats(width=32)),
    ("float64", st.floats()),
    ("Float64", maybe(st.floats(allow_nan=False))),
    ("complex128", st.complex_numbers(allow_nan=False, allow_infinity=False)),
    ("bool", st.booleans()),
    ("boolean", maybe(st.booleans())),
    ("str", maybe(st.text())),
    ("string", maybe(st.text())),
    ("int32[pyarrow]", maybe(st.integers(-9, 9))),
    (
        pd.CategoricalDtype(["low", "mid", "high"], ordered=True),
        maybe(st.sampled_from(["low", "high"])),
    ),
    (pd.CategoricalDtype([3, 1]), maybe(st.sampled_from([1, 3]))),
    ("datetime64[ns]", maybe(TIMES)),
    ("datetime64[us, Asia/Kathmandu]", maybe(TIMES.map(lambda time: time.replace(tzinfo=dt.UTC)))),
    ("timedelta64[us]", maybe(st.timedeltas(dt.timedelta(-9999), dt.timedelta(9999)))),
    ("period[M]", maybe(st.sampled_from(["2024-02", "1900-12"]))),
    ("interval[int64, right]", st.integers(0, 9).map(lambda left: pd.Interval(left, left + 1))),
    (pd.SparseDtype("float64"), st.sampled_from([np.nan, 1.5])),
    (object, maybe(st.text())),
    (object, maybe(st.binary())),
    (object, maybe(st.dates())),
    (object, maybe(st.times())),
    (object, maybe(st.decimals(-999, 999, places=3))),
    (object, maybe(st.lists(st.integers(-9, 9)))),
    (object, maybe(JSON)),
]
LABELS = (
    st.text(max_size=4) | st.integers(0, 3) | st.sampled_from(["index", "__proto__", "row number"])
)


@st.composite
def pandas_frames(draw):
    size = draw(st.integers(0, 6))

    def column(dtype, values):
        return pd.Series(draw(st.lists(values, min_size=size, max_size=size)), dtype=dtype)

    parts = [column(*draw(st.sampled_from(PANDAS_COLUMNS))) for _ in range(draw(st.integers(1, 4)))]
    frame = pd.concat([column("int64", st.integers(0, 4)), *parts], axis=1)
    frame.columns = ["key", *(draw(LABELS) for _ in parts)]
    levels = [
        pd.Index(
            column(
                *draw(
                    st.sampled_from(
                        PANDAS_COLUMNS[1:2] + PANDAS_COLUMNS[11:12] + PANDAS_COLUMNS[16:18]
                    )
                )
            ),
            name=name,
        )
        for name in draw(st.lists(st.sampled_from([None, "key", "day"]), max_size=2))
    ]
    if levels:
        frame.index = levels[0] if len(levels) == 1 else pd.MultiIndex.from_arrays(levels)
    return frame


@SEEDED
@given(frame=pandas_frames())
def test_pandas(graph, frame):
    before = frame.copy(deep=True)
    pd.testing.assert_frame_equal(graph.through(frame), frame, check_exact=True)
    keys = frame["key"].to_numpy()
    kept = [row for row in np.argsort(-keys, kind="stable") if keys[row] > 1]
    expected = frame.iloc[kept]
    if not kept and isinstance(frame.index, pd.MultiIndex):
        # pandas 2 takes the type of a level from its labels, even those that no row has.
        expected.index = expected.index.remove_unused_levels()
    pd.testing.assert_frame_equal(graph.through(frame, KEEP_AND_SORT), expected, check_exact=True)
    pd.testing.assert_frame_equal(frame, before, check_exact=True)


@SEEDED
@given(frame=dataframes(min_cols=1, max_cols=3, max_size=5, excluded_dtypes=LEFT_OUT))
def test_polars(graph, frame):
    frame = frame.with_columns(key=pl.int_range(pl.len()) % 4)
    assert_polars_equal(graph.through(frame), frame, check_exact=True)
    expected = frame.filter(pl.col("key") > 1).sort("key", descending=True, maintain_order=True)
    assert_polars_equal(graph.through(frame, KEEP_AND_SORT), expected, check_exact=True)


def test_arrow_keeps_its_types_and_metadata(graph):
    words = ["a", None, "long enough not to be inlined"]
    narrowest = getattr(pa, "decimal32", pa.decimal128)
    columns = {
        "key": [2, 0, 3],
        "view": pa.array(words, pa.string_view()),
        "large": pa.array([words, None, []], pa.large_list(pa.large_string())),
        "views": pa.array([[1], [], None], pa.list_view(pa.int8())),
        "small": pa.array([decimal.Decimal("-1.5"), None, 2], narrowest(3, 1)),
        "wide": pa.array([10**50, None, -1], pa.decimal256(60, 0)),
        "runs": pa.compute.run_end_encode(pa.array([1, 1, None])),
        "map": pa.array([[("k", 1)], None, []], pa.map_(pa.string(), pa.int8())),
        "labels": pa.array(words).dictionary_encode(),
        "uuid": pa.array([bytes(16), None, bytes(range(16))], pa.uuid()),
        "span": pa.array([(1, 2, 3), None, (0, 0, -1)], pa.month_day_nano_interval()),
        "day": pa.array([0, None, 86_400_000], pa.date64()),
        "nothing": pa.nulls(3),
    }
    table = pa.table(columns, metadata={"source": "ünïcode"})
    assert graph.through(table).equals(table, check_metadata=True)
    back = graph.through(table, KEEP_AND_SORT)
    assert (back.schema, back.to_pylist()) == (table.schema, table.to_pylist()[::-2])


SHAPES = [
    [shapely.Point(1, 2), shapely.Point(3, 4), shapely.Point(5, 6)],
    [
        shapely.box(0, 0, 4, 4).difference(shapely.box(1, 1, 2, 2)),
        shapely.box(0, 0, 1, 1),
        shapely.box(2, 2, 3, 3),
    ],
    [shapely.MultiPoint([(0, 0)]), None, shapely.LineString([(0, 0, 1), (1, 1, 2)])],
]


@pytest.mark.parametrize("crs", [None, "EPSG:4326", "EPSG:32633"])
@pytest.mark.parametrize("shapes", SHAPES)
def test_geopandas_keeps_its_crs_and_exact_coordinates(graph, shapes, crs):
    frame = gpd.GeoDataFrame({"key": [2, 0, 3], "where": shapes}, geometry="where", crs=crs)
    back, expected = graph.through(frame, KEEP_AND_SORT), frame.iloc[[2, 0]]
    assert_geodataframe_equal(back, expected, check_geom_type=True)
    assert list(back.geometry.to_wkb()) == list(expected.geometry.to_wkb())


def test_other_shapes_of_pandas(graph):
    daily = pd.Series([1.5, 2.5], pd.date_range("2024-01-01", periods=2, name="day"))
    pd.testing.assert_series_equal(graph.through(daily), daily)
    wide = pd.DataFrame({"a": ["x", "x"], "b": [1, 2]}).groupby("a").agg(["min", "max"])
    pd.testing.assert_frame_equal(graph.through(wide), wide)
    stepped = pd.DataFrame({"n": [1, 2]}, pd.RangeIndex(10, -10, -10))
    pd.testing.assert_frame_equal(graph.through(stepped), stepped)


@pytest.mark.parametrize(
    "array",
    [
        np.arange(3, dtype=">i2"),
        np.arange(6.0).reshape(2, 3),
        np.array([(1, 2.5)], dtype=[("n", "i4"), ("x", "f8")]),
        np.array(["2024-02-29"], dtype="datetime64[D]"),
    ],
)
def test_numpy(graph, array):
    np.testing.assert_array_equal(graph.through(array), array)


def test_lazy_tables_and_streams(graph):
    assert graph.through(duckdb.sql("SELECT 1.5 AS n")).fetchall() == [(decimal.Decimal("1.5"),)]
    assert graph.through(pl.LazyFrame({"n": [1]})).to_dicts() == [{"n": 1}]

    class Stream:
        def __arrow_c_stream__(self, requested_schema=None):
            return pa.table({"n": [1]}).__arrow_c_stream__(requested_schema)

    assert graph.through(Stream()).to_pylist() == [{"n": 1}]


def test_as_chooses_the_library(graph):
    frame = pd.DataFrame({"n": pd.array([2**60 + 1, None], "Int64")})
    assert graph.through(frame, to="polars")["n"].to_list() == [2**60 + 1, None]
    assert graph.through(frame, to="arrow").column_names == ["n"]
    pd.testing.assert_frame_equal(graph.through(pl.from_pandas(frame), to="pandas"), frame)
    places = graph.through(shapely.Point(1, 2), to="geopandas")
    assert (places.crs, places.geometry[0]) == ("EPSG:4326", shapely.Point(1, 2))


def test_plain_values(graph):
    instant = dt.datetime(2024, 2, 29, 12, tzinfo=dt.UTC)
    value = {
        "big": 2**70,
        "list": [1.5, None, True, float("-inf")],
        "at": instant,
        "raw": b"\0\xff",
    }
    assert graph.through(value) == value
    assert graph.through((np.int64(1), np.float32(0.5), pd.NA)) == [1, 0.5, None]
