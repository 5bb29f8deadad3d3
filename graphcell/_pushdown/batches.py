"""Plans over Parquet with PyArrow alone, a batch of rows at a time."""

from collections.abc import Callable, Iterator
from itertools import takewhile
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .._errors import Refusal
from .engines import Engine

Step = dict[str, Any]

BATCH_ROWS = 2_000_000
#: What the steps leave of the batches is reduced again when it has grown by this much.
REDUCE_BYTES = 2**27
MAX_BYTES = 2**30
#: Steps in which a row depends on no other.
ROW_WISE = ("filter", "columns", "bin", "log", "truncate", "place", "cell", "formula")
#: How the summaries of batches give that of the whole. A mean is held as a sum and a count.
MERGES = {"count": "sum", "sum": "sum", "mean": "sum", "min": "min", "max": "max"}
COUNT = {"step": "group", "keys": [], "summaries": [{"op": "count", "column": "", "as": "rows"}]}


class Batches(Engine):
    """Its sources are datasets. Steps work on the tables that are read from them."""

    def at_most(self, native: Any, count: int) -> Any:
        return native.slice(0, count) if isinstance(native, pa.Table) else native.head(count)


def _apply(table: Any, steps: list[Step]) -> Any:
    """Runs steps that need no other table. Each column keeps its marks."""
    if not steps:
        return table
    # Narwhals loads only now.
    from .frame import Frame, fresh

    owns = [fresh() for _ in table.column_names]
    fields = dict(zip(owns, table.schema, strict=True))
    frame = Frame(
        Batches(), table.rename_columns(owns), dict(zip(table.column_names, owns, strict=True))
    )
    for step in steps:
        frame.apply(step, lambda plan: frame)
    frame.arrange()
    columns = [frame.native[own] for own in frame.names.values()]
    schema = pa.schema(
        pa.field(name, column.type, metadata=fields[own].metadata if own in fields else None)
        for (name, own), column in zip(frame.names.items(), columns, strict=True)
    )
    return pa.Table.from_arrays(columns, schema=schema)


def _tables(dataset: Any, columns: list[str]) -> Iterator[Any]:
    """The last may have no rows, so there is always one."""
    schema = pa.schema([dataset.schema.field(name) for name in columns])
    held, rows = [], 0
    for batch in _batches(dataset, columns):
        held.append(batch)
        if (rows := rows + batch.num_rows) >= BATCH_ROWS:
            yield pa.Table.from_batches(held, schema)
            held, rows = [], 0
    yield pa.Table.from_batches(held, schema)


def _batches(dataset: Any, columns: list[str]) -> Iterator[Any]:
    # A scan of the whole reads ahead without bound when its reader is the slower.
    for file in dataset.get_fragments():
        for group in file.split_by_row_group():
            yield from group.to_batches(schema=dataset.schema, columns=columns)


def _gathered(parts: Iterator[Any], reduce: Callable[[Any], Any], most: float) -> Any:
    kept, rows, size, reduced = [], 0, 0, 0
    for part in parts:
        kept.append(part)
        rows, size = rows + part.num_rows, size + part.nbytes
        if size > 2 * reduced + REDUCE_BYTES:
            kept = [reduce(pa.concat_tables(kept, promote_options="permissive"))]
            size = reduced = kept[0].nbytes
        if size > MAX_BYTES:
            raise Refusal(
                "With PyArrow alone, these steps need more than 1 GB of the table in memory. "
                "Filter it first, or run `%pip install duckdb`."
            )
        if rows >= most:
            break
    return pa.concat_tables(kept, promote_options="permissive")


def _grouped(tables: Iterator[Any], before: list[Step], step: Step) -> Any:
    summaries, means = step["summaries"], {}
    counts = []
    for at, summary in enumerate(summaries):
        if summary["op"] == "mean":
            means[summary["as"]] = count = f"\0count {at}"
            counts.append({**summary, "op": "count", "as": count})
    merging = [
        {"op": MERGES[one["op"]], "column": one["as"], "as": one["as"]}
        for one in (*summaries, *counts)
    ]

    def scaled(table: Any, operation: Any) -> Any:
        for name, count in means.items():
            column = operation(table[name], table[count].cast(pa.float64()))
            table = table.set_column(table.column_names.index(name), name, column)
        return table

    def merged(table: Any) -> Any:
        return _apply(table, [{**step, "summaries": merging}])

    steps = [*before, {**step, "summaries": [*summaries, *counts]}]
    parts = (scaled(_apply(table, steps), pc.multiply) for table in tables)
    whole = merged(_gathered(parts, merged, float("inf")))
    return scaled(whole, pc.divide).drop_columns([*means.values()])


def reduced(dataset: Any, columns: list[str], steps: list[Step]) -> tuple[Any, list[Step]]:
    """A table in memory, and the steps that are still to run on it."""
    before = list(takewhile(lambda step: step["step"] in ROW_WISE, steps))
    rest = steps[len(before) :]
    kinds = [step["step"] for step in rest[:2]]
    # With no column a table would have no rows either.
    tables = _tables(dataset, columns or dataset.schema.names[:1])
    if kinds[:1] == ["group"] and all(one["op"] in MERGES for one in rest[0]["summaries"]):
        return _grouped(tables, before, rest[0]), rest[1:]
    if kinds[:1] == ["slice"]:
        start, end = rest[0]["start"], rest[0]["end"]
        parts = _from_row((_apply(table, before) for table in tables), start)
        return _gathered(parts, lambda table: table, end - start).slice(0, end - start), rest[1:]
    # What these drop from a part, they would drop from the whole.
    early = []
    if kinds == ["sort", "slice"]:
        early = [rest[0], {**rest[1], "start": 0}]
    elif kinds[:1] == ["distinct"] and rest[0]["keep"] in ("first", "last"):
        early = rest[:1]
    parts = (_apply(table, [*before, *early]) for table in tables)
    return _gathered(parts, lambda table: _apply(table, early), float("inf")), rest


def _from_row(tables: Iterator[Any], start: int) -> Iterator[Any]:
    for table in tables:
        yield table.slice(start) if start < table.num_rows else table.schema.empty_table()
        start = max(0, start - table.num_rows)
