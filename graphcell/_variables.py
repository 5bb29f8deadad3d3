"""A variable as bytes for the browser, and the other way."""

import hashlib
import math
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from . import _plain
from ._libraries import is_a
from ._tables import from_arrow, is_lazy, library_of, to_arrow, too_large

PLAIN_MODULES = ("builtins", "datetime", "decimal", "collections", "numpy", "shapely")


@dataclass
class Payload:
    kind: str
    #: An Arrow table, or JSON.
    content: Any
    notes: list[str]
    #: Equal for equal contents.
    digest: str
    #: What `version_of` gives while the variable stays as it is.
    version: str
    #: For a table that is sent whole: the description of what the kernel keeps of it too.
    twin: dict[str, Any] | None = None

    def to_bytes(self) -> memoryview:
        return memoryview(self.content) if self.kind == "value" else ipc_of(self.content)


def ipc_of(table: Any) -> memoryview:
    # A growing buffer would copy a large table several times over.
    measure = pa.MockOutputStream()
    _write(table, measure)
    buffer = pa.allocate_buffer(measure.size())
    _write(table, pa.FixedSizeBufferWriter(buffer))
    return memoryview(buffer).cast("B")


class _Hasher:
    """A file that only hashes, so that an unchanged table is never copied."""

    closed = False

    def __init__(self) -> None:
        self.hash = hashlib.sha1(usedforsecurity=False)

    def write(self, data: Any) -> None:
        self.hash.update(data)


def _write(table: Any, sink: Any) -> None:
    with pa.ipc.new_stream(sink, table.schema) as writer:
        # A table with no rows has no batch, and it is a batch that carries the categories.
        empty = (
            [column.combine_chunks() for column in table.columns] if not table.num_rows else None
        )
        for batch in [pa.record_batch(empty, schema=table.schema)] if empty else table.to_batches():
            writer.write_batch(batch)


def check_size(content: Any, limit: float) -> None:
    size = len(content) if isinstance(content, bytes) else content.nbytes
    if size > limit:
        raise too_large(size, limit)


def payload_of(kind: str, content: Any, notes: set[str], limit: float) -> Payload:
    check_size(content, limit)
    hasher = _Hasher()
    if kind == "value":
        hasher.write(content)
    else:
        _write(content, pa.PythonFile(hasher, mode="w"))
    digest = hasher.hash.hexdigest()
    return Payload(kind, content, sorted(notes), digest, digest)


def encode(value: Any, limit: float) -> Payload:
    notes: set[str] = set()
    library = library_of(value)
    if library is None:
        return payload_of("value", _plain.dumps(value, notes), notes, limit)
    payload = payload_of("table", to_arrow(value, library, limit, notes), notes, limit)
    if is_lazy(value):
        payload.version = _identity(value)
    return payload


def _identity(value: Any) -> str:
    return f"object {id(value)}"


def version_of(value: Any) -> str:
    """Changes when a variable is rebound or changed in place. It runs no query."""
    try:
        return _identity(value) if is_lazy(value) else encode(value, math.inf).digest
    except Exception:
        return _identity(value)


def decode(kind: str, data: bytearray, wanted: str) -> Any:
    if kind == "table":
        return from_arrow(pa.ipc.open_stream(pa.py_buffer(data)).read_all(), wanted)
    if kind == "image":
        from IPython.display import Image

        return Image(bytes(data), format="png")
    return _plain.loads(data)


def describe(value: Any) -> dict[str, Any] | None:
    """What the list of variables shows; None for a value that a graph cannot read."""
    kind = type(value)
    is_table = library_of(value) is not None
    is_plain = kind.__module__.split(".")[0] in PLAIN_MODULES or hasattr(kind, "__geo_interface__")
    if not is_table and (not is_plain or callable(value) or is_a(value, "types", "ModuleType")):
        return None
    shape = getattr(value, "shape", ()) if is_table and not is_lazy(value) else ()
    size = " \N{MULTIPLICATION SIGN} ".join(f"{length:,}" for length in shape)
    return {"type": kind.__name__, "isTable": is_table, "size": size}
