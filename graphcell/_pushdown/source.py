"""An object that the kernel keeps for a graph, in place of sending its rows."""

import json
import uuid
from typing import Any

import pyarrow as pa

from .._arrow import HIDDEN, convert
from .._libraries import is_a
from .._pandas import from_pandas
from .._tables import as_table, is_lazy, library_of, to_arrow
from .engines import Engine, on_relation

SAMPLE_ROWS = 200
UNLIMITED = float("inf")


def role_of(field: Any) -> str | None:
    role = (field.metadata or {}).get(HIDDEN)
    return role.decode() if role else None


def with_geometry(collected: Any, geometry: dict[str, Any]) -> Any:
    table = collected if isinstance(collected, pa.Table) else collected.to_arrow()
    for at, name in enumerate(table.column_names):
        if field := geometry.get(name):
            table = table.set_column(at, field.with_name(name), convert(table[at], field.type))
    return table


class Source:
    def __init__(self, value: Any, engine: Engine, database: Any = None) -> None:
        """`value` must not change: for a frame it is a snapshot."""
        self.value, self.engine = value, engine
        #: Before DuckDB 1.5, a relation does not keep its connection open.
        self.database = database
        self.handle = uuid.uuid4().hex
        self.is_lazy = is_lazy(value)
        #: The fields of those columns of geometry that the engine may take for plain values.
        self.geometry: dict[str, Any] = {}
        self.notes: set[str] = set()

    def head(self, count: int, notes: set[str]) -> Any:
        """The first rows of a lazy table, as the browser reads them."""
        engine = self.engine
        native = engine.at_most(self.value, count)
        if self.geometry:
            table = with_geometry(engine.collected(native), self.geometry)
            return to_arrow(table, "arrow", UNLIMITED, notes)
        if engine.library == "duckdb":
            return on_relation(native, lambda: to_arrow(native, "duckdb", UNLIMITED, notes))
        return to_arrow(engine.collected(native), engine.library, UNLIMITED, notes)

    def sample(self, notes: set[str]) -> Any:
        """Rows from all over a frame, since the type of a column of objects depends on them."""
        value, step = self.value, max(1, len(self.value) // SAMPLE_ROWS)
        if isinstance(value, pa.Table):
            value = value.take(list(range(0, len(value), step)))
        else:
            value = value.iloc[::step] if is_a(value, "pandas", "DataFrame") else value[::step]
        return to_arrow(value, library_of(value) or "", UNLIMITED, notes)

    @property
    def description(self) -> dict[str, Any]:
        return {
            "handle": self.handle,
            "engine": self.engine.name,
            "isLazy": self.is_lazy,
            "numRows": None if self.is_lazy else len(self.value),
        }

    def described(self, sample: Any) -> Any:
        metadata = {**sample.schema.metadata, "graphcell:source": json.dumps(self.description)}
        return sample.slice(0, SAMPLE_ROWS).replace_schema_metadata(metadata)

    def columns(self, names: list[str], with_hidden: bool, rows: slice = slice(None)) -> Any:
        """Some of a frame's columns, as the browser reads them. The others are not touched."""
        value = self.value
        if is_a(value, "pandas", "DataFrame"):
            table = as_table(
                *from_pandas(value.iloc[rows], set(), only=set(names), numbered=with_hidden)
            )
        else:
            part = value.select(names) if isinstance(value, pa.Table) else value[:, names]
            table = to_arrow(part[rows], self.engine.library, UNLIMITED, set())
        shown = [at for at, field in enumerate(table.schema) if with_hidden or not role_of(field)]
        return table.select(shown)
