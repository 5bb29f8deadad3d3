"""Runs a SELECT on the connection of the relations that it reads, so that nothing is copied."""

import contextlib
import re
import uuid
import weakref
from typing import Any

from .engines import quoted

#: How `src/operators/sql/in-kernel.ts` writes the value of a port.
VALUE = re.compile(r"getvariable\('(graphcell_\d+)'\)")
READS_UNNAMED = re.compile(r"(?i)\b(columns|summarize|unpivot|union|natural)\b|#\d")
MAKES_ZONED = re.compile(r"(?i)timestamptz|time\s+zone|\b(to_timestamp|now|today|current_\w+)\b")


class Lease:
    """Keeps what a result reads: the databases before it, and its temporary views."""

    def __init__(self, upstream: list[Any]) -> None:
        self.upstream = upstream
        self.has_views = any(getattr(one, "has_views", False) for one in upstream)

    def view_of(self, relation: Any) -> str:
        name = f"graphcell_{uuid.uuid4().hex}"
        if connection := _connection_of(relation):
            connection.register(name, relation)
        else:
            relation.query(name, "SELECT 1")
        weakref.finalize(self, _drop, relation, name).atexit = False
        self.has_views = True
        return name


def _connection_of(relation: Any) -> Any:
    """None before DuckDB 2."""
    return relation._con if hasattr(type(relation), "_con") else None


def _drop(relation: Any, view: str) -> None:
    # The user may have closed the connection.
    with contextlib.suppress(Exception):
        if connection := _connection_of(relation):
            connection.unregister(view)
        else:
            relation.query(view, f"DROP VIEW {view}")


def _beside(host: Any, query: str, **tables: Any) -> Any:
    """A relation hides its connection, but a query on it sees the caller's variables."""
    variables = {**tables, "graphcell_host": host, "graphcell_query": query}
    try:
        return eval("graphcell_host.query('graphcell_beside', graphcell_query)", {}, variables)
    finally:
        _drop(host, "graphcell_beside")


def shares_database(duckdb: Any, host: Any, other: Any) -> bool:
    try:
        _beside(host, "FROM other", other=other)
    except duckdb.InvalidInputException:
        return False
    return True


def zone_differs(host: Any, query: str, relations: list[Any]) -> bool:
    """SQL in a graph works in UTC, and the user's connection is not ours to set."""
    zoned = [
        name
        for relation in relations
        for name, kind in zip(relation.columns, relation.types, strict=True)
        if "TIME ZONE" in str(kind)
    ]
    is_named = any(
        re.search(rf"(?i)(?<!\w){re.escape(quoted(name)[1:-1])}(?!\w)", query) for name in zoned
    )
    if not (is_named or MAKES_ZONED.search(query) or (zoned and READS_UNNAMED.search(query))):
        return False
    [(zone,)] = _beside(host, "SELECT current_setting('TimeZone')").fetchall()
    return zone not in ("UTC", "Etc/UTC")


def _literal(duckdb: Any, database: Any, name: str, value: Any) -> str:
    [(kind,)] = database.execute("SELECT typeof(getvariable(?))", [name]).fetchall()
    if value is None:
        return "NULL"
    # Before DuckDB 2 a float is written bare, and would be read as a decimal.
    constant = duckdb.ConstantExpression(repr(value) if isinstance(value, float) else value)
    return f"CAST({constant} AS {kind})"


def with_literals(duckdb: Any, database: Any, query: str, values: dict[str, Any]) -> str:
    """The query with no variable that would have to be set on the connection."""
    literals = {name: _literal(duckdb, database, name, value) for name, value in values.items()}
    return VALUE.sub(lambda found: literals.get(found[1], found[0]), query)


def select_beside(duckdb: Any, host: Any, query: str, inputs: dict[str, Any], lease: Lease) -> Any:
    """`inputs` are Arrow tables, and relations of the same database as `host`."""

    def select(by_views: bool) -> Any:
        tables, parts = {}, []
        for name, given in inputs.items():
            if by_views and type(given) is type(host):
                source = lease.view_of(given)
            else:
                tables[source := f"graphcell_{uuid.uuid4().hex}"] = given
            parts.append(f"{quoted(name)} AS NOT MATERIALIZED (FROM {source})")
        return _beside(host, f"WITH {', '.join(parts)} FROM (\n{query}\n)", **tables)

    # A name of the query's can hide a table that a relation reads, unless a view comes between.
    # DuckDB 2 then fails, but an earlier one may read the wrong table.
    if _connection_of(host):
        with contextlib.suppress(duckdb.BinderException):
            return select(by_views=False)
    return select(by_views=True)
