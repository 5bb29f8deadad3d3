"""A SQL node's query, on the kernel's own DuckDB."""

from typing import Any

from .._errors import Refusal
from .._libraries import require
from .._tables import reader_of
from .engines import DuckDb, own_database, quoted
from .in_place import Lease, select_beside, shares_database, with_literals, zone_differs
from .results import Run, read_table
from .source import Source


class Query:
    """It has a database of its own, so that it can neither see nor break the user's."""

    def __init__(self, request: dict[str, Any], sources: dict[str, Source]) -> None:
        self.duckdb = require("duckdb", "SQL in the kernel", 'set "runOn" to browser')
        self.database = own_database(self.duckdb, python_enable_replacements=False)
        self.text: str = request["query"]
        self.tables: dict[str, Any] = {}
        self.relations: dict[str, Any] = {}
        self.upstream: list[Any] = []
        self.notes: set[str] = set()
        for name, given in request["inputs"].items():
            self.add(name, given, sources, request["maxRows"])
        values = read_table(request["values"])
        self.values = {name: values[name][0].as_py() for name in values.column_names}
        for name, value in self.values.items():
            self.database.execute(f"SET VARIABLE {quoted(name)} = ?", [value])

    def add(self, name: str, given: Any, sources: dict[str, Source], max_rows: int) -> None:
        plan, like = given["plan"], read_table(given["like"])
        run = Run(sources, plan) if plan["steps"] or "inline" not in plan else None
        if run and run.engine.name == "DuckDB":
            self.relations[name] = run.native(like.column_names)
            self.upstream.append(run.source.database)
            return
        is_remote = run and run.engine.name in ("Spark", "Ibis")
        table = (
            run.table(like, max_rows if is_remote else None) if run else read_table(plan["inline"])
        )
        if run and table is None:
            raise Refusal(
                f'"{name}" has more than {max_rows:,} rows to bring from '
                f"{run.engine.name} to DuckDB. Put a Filter or a Group By before this node."
            )
        self.tables[name] = table
        self.database.register(name, table)

    def source(self) -> Source:
        try:
            found = (self.relations and self.in_place()) or self.on_copies()
        except self.duckdb.Error as error:
            raise Refusal(str(error)) from None
        found.notes |= self.notes
        return found

    def in_place(self) -> Source | None:
        duckdb, engine = self.duckdb, DuckDb()
        statements = self.database.extract_statements(self.text)
        if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
            return self.must_copy("Only a single SELECT reads them in place.")
        # Bound to tables with no rows, it fails on a mistake, and on any other table of the user's.
        for name, relation in self.relations.items():
            self.database.register(name, engine.collected(relation.limit(0)))
        self.database.sql(self.text)
        for name in self.relations:
            self.database.unregister(name)
        host, *others = self.relations.values()
        if zone_differs(host, self.text, [host, *others]):
            return self.must_copy(
                "To read times in place, SET TimeZone = 'UTC' on their connection."
            )
        inputs, lease = {**self.tables}, Lease(self.upstream)
        for name, relation in self.relations.items():
            is_near = relation is host or shares_database(duckdb, host, relation)
            inputs[name] = relation if is_near else engine.collected(relation)
            if not is_near:
                self.notes.add(f'"{name}" is of another database, so it was copied.')
        try:
            text = with_literals(duckdb, self.database, self.text, self.values)
            return Source(select_beside(duckdb, host, text, inputs, lease), engine, lease)
        except duckdb.Error as error:
            return self.must_copy(f"Their connection cannot run it. {str(error).splitlines()[0]}")

    def must_copy(self, why: str) -> Source | None:
        self.notes.add(f"The columns that it names were copied from DuckDB. {why}")
        return None

    def on_copies(self) -> Source:
        database = self.database
        for name, relation in self.relations.items():
            # A relation belongs to its own connection, and a stream from it can be read only once.
            database.register("graphcell_stream", reader_of(relation))
            database.execute(f"CREATE TEMP TABLE {quoted(name)} AS FROM graphcell_stream")
            database.unregister("graphcell_stream")
        relation = database.sql(self.text)
        if relation is None:
            relation = database.sql("SELECT NULL AS result LIMIT 0")
        return Source(relation, DuckDb(), database)
