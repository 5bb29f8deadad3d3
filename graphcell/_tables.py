"""Any library's table to Arrow for the browser, and back."""

import json
from collections.abc import Iterable
from typing import Any

import pyarrow as pa

from ._arrow import HIDDEN, OURS, for_browser, from_browser, read_note, without_notes
from ._errors import Refusal
from ._geometry import encoding_of, from_geoseries, is_projected, to_geoseries
from ._libraries import is_a, require
from ._objects import from_objects
from ._pandas import from_pandas, to_pandas

Columns = list[tuple[Any, Any]]
BATCH_ROWS = 100_000


def library_of(value: Any) -> str | None:
    """Which reader a table needs; None for a value that is no table."""
    if is_a(value, "pandas", "DataFrame", "Series", "Index"):
        return "pandas"
    if is_a(value, "polars", "DataFrame", "Series", "LazyFrame"):
        return "polars"
    if is_a(value, "numpy", "ndarray"):
        return "numpy" if value.ndim in (1, 2) else None
    if is_a(value, "duckdb", "DuckDBPyRelation"):
        return "duckdb"
    if isinstance(value, pa.Table | pa.RecordBatch | pa.Array | pa.ChunkedArray):
        return "arrow"
    if hasattr(type(value), "__arrow_c_stream__"):
        return "stream"
    if type(value).__module__.split(".")[0] in ("dask", "modin", "cudf", "pyspark", "ibis"):
        import narwhals.stable.v2 as nw

        frame = nw.from_native(value, pass_through=True)
        return "narwhals" if frame is not value else None
    return None


def is_lazy(value: Any) -> bool:
    """Whether looking at its rows would mean running a query."""
    return library_of(value) in ("duckdb", "stream", "narwhals") or is_a(
        value, "polars", "LazyFrame"
    )


def too_large(size: float, limit: float) -> Refusal:
    amount = f"{size / 2**20:,.1f} MB" if size else "more"
    return Refusal(
        f"This is {amount}, and at most {limit / 2**20:,g} MB is sent to the browser. "
        "Pick fewer columns, or filter, sample or aggregate it in Python first. "
        "The limit is in Settings, under Graph Cell: Python."
    )


def is_recent_relation(relation: Any) -> bool:
    """Whether it is of DuckDB 1.5 or later. A relation takes an unknown name for a column."""
    return hasattr(type(relation), "to_arrow_reader")


def reader_of(relation: Any) -> Any:
    read = relation.to_arrow_reader if is_recent_relation(relation) else relation.fetch_arrow_reader
    return read(BATCH_ROWS)


def _collect(batches: Iterable[Any], schema: Any, limit: float) -> Any:
    """Stops as soon as a query's result is too large, rather than after all of it."""
    kept, size = [], 0
    for batch in batches:
        size += batch.nbytes
        if size > limit:
            raise too_large(0, limit)
        kept.append(batch)
    return pa.Table.from_batches(kept, schema)


def _from_arrow(table: Any, notes: set[str]) -> Columns:
    columns: Columns = []
    for field, column in zip(table.schema, table.unify_dictionaries().columns, strict=True):
        if is_projected(field):
            columns += from_geoseries(field.name, to_geoseries(field, column, {}), notes)
        elif pa.types.is_union(field.type):
            columns.append(from_objects(field.name, column.to_pylist(), notes))
        else:
            columns.append(for_browser(field, column))
    return columns


def _from_polars(frame: Any, notes: set[str]) -> Columns:
    columns: Columns = []
    for series in frame.get_columns():
        if str(series.dtype) in ("Object", "Int128", "UInt128"):
            columns.append(for_browser(*from_objects(series.name, series.to_list(), notes)))
        else:
            columns += _from_arrow(series.to_frame().to_arrow(), notes)
    return columns


def _from_numpy(array: Any, notes: set[str]) -> Columns:
    array = array.A if is_a(array, "numpy", "matrix") else array
    if array.dtype.names:
        parts = {name: array[name] for name in array.dtype.names}
    else:
        parts = (
            {"value": array}
            if array.ndim == 1
            else {str(n): part for n, part in enumerate(array.T)}
        )
    columns = []
    for name, part in parts.items():
        if part.dtype.kind in "biufMm" and part.ndim == 1 and part.dtype.itemsize <= 8:
            native = part.astype(part.dtype.newbyteorder("="))
            unit = part.dtype.str.partition("[")[2]
            if unit in ("h]", "m]", "W]", "M]", "Y]") or (unit == "D]" and part.dtype.kind == "m"):
                native = native.astype(f"{part.dtype.kind}8[s]")
            converted = pa.array(native)
            columns.append((pa.field(name, converted.type), converted))
        else:
            columns.append(for_browser(*from_objects(name, part.tolist(), notes)))
    return columns


def _read(
    value: Any, library: str, limit: float, notes: set[str]
) -> tuple[Columns, dict[str, Any]]:
    if library == "pandas":
        return from_pandas(
            value.to_series(index=range(len(value))) if is_a(value, "pandas", "Index") else value,
            notes,
        )
    if library == "numpy":
        return _from_numpy(value, notes), {
            "library": "numpy",
            "shape": "records" if value.dtype.names else value.ndim,
        }
    if library == "polars":
        if is_a(value, "polars", "LazyFrame"):
            sample = value.head(BATCH_ROWS).collect()
            most = int(min(limit, 2**31) / max(1, sample.estimated_size() / max(1, sample.height)))
            value = sample if sample.height < BATCH_ROWS else value.head(most + 1).collect()
            if value.height > most:
                raise too_large(0, limit)
        is_series = is_a(value, "polars", "Series")
        frame = value.rename(value.name or "value").to_frame() if is_series else value
        return _from_polars(frame, notes), {"library": "polars", "series": is_series}
    if isinstance(value, pa.RecordBatchReader):
        raise Refusal(
            "A RecordBatchReader can be read only once. Use the table from its .read_all()."
        )
    if library == "narwhals":
        import narwhals.stable.v2 as nw

        value = nw.from_native(value).lazy().collect().to_arrow()
    elif library == "duckdb":
        reader = reader_of(value)
        value = _collect(reader, reader.schema, limit)
    elif library == "stream":
        reader = pa.RecordBatchReader.from_stream(value)
        value = _collect(reader, reader.schema, limit)
    is_array = isinstance(value, pa.Array | pa.ChunkedArray)
    table = pa.table({"value": value} if is_array else value)
    kept = {
        key.decode(): text.decode("latin-1") for key, text in (table.schema.metadata or {}).items()
    }
    return _from_arrow(table, notes), {
        "library": "duckdb" if library == "duckdb" else "arrow",
        "series": is_array,
        "metadata": kept,
    }


def to_arrow(value: Any, library: str, limit: float, notes: set[str]) -> Any:
    return as_table(*_read(value, library, limit, notes))


def as_table(columns: Columns, origin: dict[str, Any]) -> Any:
    schema = pa.schema([field for field, _ in columns], {OURS: json.dumps(origin)})
    return pa.Table.from_arrays([array for _, array in columns], schema=schema)


def _restored(table: Any, hidden: dict[str, Any]) -> Any:
    """The table in the Arrow types that it came with, with nothing of ours left on it."""
    columns = []
    for field, column in zip(table.schema, table.columns, strict=True):
        if encoding_of(field) and "original" in read_note(field):
            shapes = to_geoseries(field, column, hidden).to_frame(field.name)
            alone = pa.table(shapes.to_arrow(index=False))
            columns.append((alone.field(0), alone.column(0)))
        else:
            original, array = from_browser(field, column)
            columns.append(
                (
                    without_notes(
                        original.with_nullable(original.nullable or array.null_count > 0)
                    ),
                    array,
                )
            )
    metadata = {
        key: text.encode("latin-1")
        for key, text in read_note(table.schema).get("metadata", {}).items()
    }
    schema = pa.schema([field for field, _ in columns], metadata or None)
    return pa.Table.from_arrays([array for _, array in columns], schema=schema)


def from_arrow(received: Any, wanted: str) -> Any:
    """`wanted` is To Python's `as`."""
    roles = [(field.metadata or {}).get(HIDDEN) for field in received.schema]
    hidden = {role.decode(): received.column(at) for at, role in enumerate(roles) if role}
    table = received.select([at for at, role in enumerate(roles) if not role])
    origin = read_note(table.schema) if wanted == "auto" else {}
    library = origin.get("library", "pandas") if wanted == "auto" else wanted
    if library in ("pandas", "geopandas"):
        if wanted == "geopandas" and not any(map(encoding_of, table.schema)):
            raise Refusal('The table has no geometry column. Set "as" to pandas.')
        return to_pandas(table, hidden, None if wanted == "auto" else wanted == "geopandas")
    table = _restored(table, hidden)
    is_series = origin.get("series") and table.num_columns == 1
    if library == "polars":
        frame = require("polars", "A table for Polars").from_arrow(table)
        return frame.to_series() if is_series else frame
    if library == "duckdb":
        return require("duckdb", "A relation").from_arrow(table)
    if library == "numpy":
        numpy = require("numpy", "An array")
        parts = [column.to_numpy() for column in table.columns]
        if origin["shape"] == 1 and len(parts) == 1:
            return parts[0].copy()
        if origin["shape"] == 2 and len({part.dtype for part in parts}) == 1:
            return numpy.column_stack(parts)
        return numpy.rec.fromarrays(parts, names=table.column_names).view(numpy.ndarray)
    return table.column(0) if is_series else table
