"""A Parquet file, or a folder of them, as a lazy table of whichever library the kernel has."""

import glob
import hashlib
import json
import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from .._arrow import EXTENSION_NAME
from .._errors import Missing, Refusal
from .._geometry import EXTENSION_METADATA, declared_crs, encoding_of
from .._libraries import require
from .._messages import Request
from .batches import Batches
from .engines import DuckDb, Polars, own_database, quoted
from .source import Source

SUFFIXES = (".parquet", ".geoparquet", ".parq", ".pq")
IN_DEGREES = ("EPSG:4326", "OGC:CRS84")
MAX_FILES = 100_000


class Files:
    """The files that a File node names."""

    def __init__(self, request: Request, folder: Path) -> None:
        self.name, self.notes = request["address"], set[str]()
        self.root = self.locate(request, folder)
        self.paths = self.within(request["pattern"]) if self.root.is_dir() else [self.root]
        stats = [
            (str(path), (stat := path.stat()).st_size, stat.st_mtime_ns) for path in self.paths
        ]
        marks = json.dumps([stats, request["pulse"]]).encode()
        self.digest = hashlib.sha1(marks, usedforsecurity=False).hexdigest()

    def locate(self, request: Request, folder: Path) -> Path:
        """The kernel may be on another machine, where the same name is another file."""
        for place in request["places"]:
            path, size = Path(os.path.abspath(folder / os.path.expanduser(place))), request["size"]
            if path.is_dir() if size is None else path.is_file() and path.stat().st_size == size:
                return path
        raise Missing(
            f'The kernel cannot see "{self.name}", perhaps because it runs on another machine. '
            "Open the data in Python, and read it with From Python."
        )

    def within(self, pattern: str) -> list[Path]:
        if (self.root / "_delta_log").is_dir() or any(self.root.glob("metadata/*.metadata.json")):
            raise Refusal(
                f'"{self.name}" is a Delta or Iceberg table, whose files also hold deleted rows. '
                "Open it in Python, and read it with From Python."
            )
        found, others = [], 0
        for name in glob.iglob(pattern or "**", root_dir=self.root, recursive=True):
            path, parts = self.root / name, Path(name).parts
            # Writers keep their marks and unfinished work under such names.
            if any(part[0] == "_" and "=" not in part for part in parts) or not path.is_file():
                continue
            if path.suffix.lower() in SUFFIXES or _starts_as_parquet(path):
                found.append(path)
            else:
                others += 1
            if len(found) + others > MAX_FILES:
                raise Refusal(
                    f'"{self.name}" has more than {MAX_FILES:,} files. Name a part of it.'
                )
        if not found:
            raise Refusal(f'There is no Parquet file in "{self.name}". Name a file.')
        if others:
            self.notes.add(f"Files that are not Parquet were left out: {others:,}.")
        return sorted(found)

    def schema_of(self, path: Path) -> Any:
        try:
            return pq.read_schema(path)
        except (pa.ArrowException, OSError) as error:
            raise Refusal(f'"{path.name}" is not Parquet, or is damaged. {error}') from None


def _starts_as_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == b"PAR1"


def _geometry_in(schema: Any) -> dict[str, Any]:
    """The fields of geometry, marked as GeoArrow. Not every library reads GeoParquet's marks."""
    described = json.loads((schema.metadata or {}).get(b"geo", "{}")).get("columns", {})
    fields = {}
    for field in schema:
        if about := described.get(field.name):
            encoding, crs = f"geoarrow.{about['encoding'].lower()}", about.get("crs")
        elif encoding := encoding_of(field) or "":
            crs = declared_crs(field)
        else:
            continue
        code = crs.get("id", {}) if isinstance(crs, dict) else {}
        is_degrees = f"{code.get('authority')}:{code.get('code')}" in IN_DEGREES
        marks = {
            EXTENSION_NAME: encoding,
            EXTENSION_METADATA: json.dumps({"crs": crs} if crs and not is_degrees else {}),
        }
        kind = getattr(field.type, "storage_type", field.type)
        fields[field.name] = pa.field(field.name, kind, metadata=marks)
    return fields


class Scan:
    def __init__(self, files: Files) -> None:
        self.files, self.paths = files, [str(path) for path in files.paths]
        schemas = [files.schema_of(path) for path in files.paths]
        self.is_uniform = all(schema.equals(schemas[0]) for schema in schemas)
        try:
            self.schema = pa.unify_schemas(schemas, promote_options="permissive")
        except pa.ArrowException as error:
            raise Refusal(f'The files of "{files.name}" do not fit together. {error}') from None
        self.geometry: dict[str, Any] = {}
        for name, field in (item for one in schemas for item in _geometry_in(one).items()):
            if not self.geometry.setdefault(name, field).equals(field, check_metadata=True):
                raise Refusal(
                    f'The files of "{files.name}" differ in the coordinate system of "{name}".'
                )
        if any(len(schema) < len(self.schema) for schema in schemas):
            files.notes.add("Some files lack columns that others have. Those values are missing.")
        folders = (part for path in files.paths for part in path.relative_to(files.root).parts[:-1])
        #: Hive's folders, such as year=2024, are columns.
        self.keys = [part.partition("=")[0] for part in dict.fromkeys(folders) if "=" in part]
        self.names = list(dict.fromkeys([*self.schema.names, *self.keys]))

    def source(self) -> Source:
        if find_spec("duckdb"):
            source = Source(self.in_duckdb(), DuckDb())
        elif find_spec("polars") and not self.has_geometry_type():
            source = Source(self.in_polars(), Polars())
        else:
            source = Source(self.in_pyarrow(), Batches())
        source.is_lazy, source.geometry = True, self.geometry
        source.notes |= self.files.notes
        value, is_duckdb = source.value, isinstance(source.engine, DuckDb)
        for name in self.geometry:
            if not (is_duckdb and "GEOMETRY" in str(value.types[value.columns.index(name)])):
                source.notes.add(
                    f'SQL and Python see "{name}" as it is stored, and not as shapes. '
                    "Ask for GeoPandas in To Python, or in a function's hint."
                )
        return source

    def has_geometry_type(self) -> bool:
        """Parquet's own, which Polars cannot read."""
        columns = pq.read_metadata(self.paths[0]).schema
        return any(str(column.logical_type).startswith("Geo") for column in columns)

    def in_duckdb(self) -> Any:
        relation = _database().read_parquet(
            [glob.escape(path) for path in self.paths],
            hive_partitioning=bool(self.keys),
            union_by_name=not self.is_uniform,
        )
        # It takes the folders above for columns too.
        beyond = [name for name in relation.columns[len(self.schema) :] if name not in self.keys]
        return (
            relation.project(f"* EXCLUDE ({', '.join(map(quoted, beyond))})")
            if beyond
            else relation
        )

    def in_polars(self) -> Any:
        pl = require("polars", "A large Parquet file")

        def scan(paths: list[str]) -> Any:
            return pl.scan_parquet(paths, glob=False, hive_partitioning=bool(self.keys))

        frame = (
            scan(self.paths)
            if self.is_uniform
            else pl.concat([scan([path]) for path in self.paths], how="diagonal_relaxed")
        )
        return Polars().renamed(frame, {name: name for name in self.names})

    def in_pyarrow(self) -> Any:
        import pyarrow.dataset as ds

        # Each row group of a category has labels of its own, which Arrow cannot group by.
        fields = {
            field.name: field.with_type(field.type.value_type)
            if pa.types.is_dictionary(field.type)
            else field
            for field in self.schema
        } | self.geometry
        if not self.keys:
            return ds.dataset(self.paths, pa.schema(fields.values()), format="parquet")
        options = {"format": "parquet", "partition_base_dir": str(self.files.root)}
        found = ds.dataset(self.paths, partitioning="hive", **options).partitioning.schema
        keys = pa.schema([fields.setdefault(key.name, key) for key in found])
        hive = ds.partitioning(keys, flavor="hive")
        return ds.dataset(self.paths, pa.schema(fields.values()), partitioning=hive, **options)


@cache
def _database() -> Any:
    """One for all files, so that SQL can join them in place."""
    duckdb = require("duckdb", "A large Parquet file")
    # The cache would fill the memory with what the system has cached already.
    return own_database(duckdb, enable_external_file_cache=False)
