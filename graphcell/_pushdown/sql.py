"""A SQL node's query, on the kernel's own DuckDB."""

from typing import Any

from .._errors import Refusal
from .._libraries import require
from .._tables import reader_of
from .engines import DuckDb, quoted
from .results import Run, read_table
from .source import Source


def source_for(request: dict[str, Any], sources: dict[str, Source]) -> Source:
    """Each query has a database of its own, so that it can neither see nor break the user's."""
    duckdb = require("duckdb", "SQL in the kernel", 'set "runOn" to browser')
    database = duckdb.connect(config={"python_enable_replacements": False})
    database.execute("SET TimeZone = 'UTC'")
    for name, given in request["inputs"].items():
        plan, like = given["plan"], read_table(given["like"])
        if not plan["steps"] and "inline" in plan:
            database.register(name, read_table(plan["inline"]))
            continue
        run = Run(sources, plan)
        if run.engine.name == "DuckDB":
            # A relation belongs to its own connection, and a stream from it can be read only once.
            database.register("graphcell_stream", reader_of(run.native(like.column_names)))
            database.execute(f"CREATE TEMP TABLE {quoted(name)} AS FROM graphcell_stream")
            database.unregister("graphcell_stream")
            continue
        is_remote = run.engine.name in ("Spark", "Ibis")
        table = run.table(like, request["maxRows"] if is_remote else None)
        if table is None:
            raise Refusal(
                f'"{name}" has more than {request["maxRows"]:,} rows to bring from '
                f"{run.engine.name} to DuckDB. Put a Filter or a Group By before this node."
            )
        database.register(name, table)
    values = read_table(request["values"])
    for name in values.column_names:
        value = values[name][0].as_py()
        database.execute(f"SET VARIABLE {quoted(name)} = ?", [value])
    try:
        relation = database.sql(request["query"])
    except duckdb.Error as error:
        raise Refusal(str(error)) from None
    if relation is None:
        relation = database.sql("SELECT NULL AS result LIMIT 0")
    return Source(relation, DuckDb(), database)
