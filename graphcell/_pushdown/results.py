"""Runs a plan, and gives its result the types that the browser's own steps would."""

import base64
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.compute as pc

from .._arrow import convert
from .._errors import Missing, Refusal
from .._geometry import encoding_of
from .._tables import to_arrow
from .batches import COUNT, Batches, reduced
from .source import UNLIMITED, Source, role_of, with_geometry

if TYPE_CHECKING:
    from .frame import Frame, Name

Plan = dict[str, Any]


def read_table(text: str) -> Any:
    return pa.ipc.open_stream(base64.b64decode(text)).read_all()


def name_of(field: Any) -> "Name":
    role = role_of(field)
    return (role,) if role else str(field.name)


def _as_categories(array: Any, kind: Any, declared: Any) -> Any:
    values = array.cast(kind.value_type)
    found = pc.unique(values).drop_null()
    labels = pa.concat_arrays([declared, found.filter(pc.invert(pc.is_in(found, declared)))])
    codes = pc.index_in(values, labels).cast(kind.index_type)
    return pa.DictionaryArray.from_arrays(codes, labels, ordered=kind.ordered)


def _fitted(field: Any, like: Any, found: Any, column: Any) -> tuple[Any, Any]:
    array = column.combine_chunks()
    try:
        if pa.types.is_dictionary(field.type):
            return field, _as_categories(array, field.type, like.combine_chunks().dictionary)
        if not encoding_of(field) or array.type == field.type:
            return field.with_nullable(True), convert(array, field.type)
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        pass
    # A sample misled as to a column of objects or of shapes, or a sum outgrew its type.
    return found.with_name(field.name), array


class Run:
    """One plan, with the plans that it joins."""

    def __init__(self, sources: dict[str, Source], plan: Plan, with_hidden: bool = False) -> None:
        self.sources, self.plan, self.with_hidden = sources, plan, with_hidden
        self.source = self.first_source(plan)
        self.engine = self.source.engine
        #: The fields that the sources' columns came with, by their names inside the plan.
        self.fields: dict[str, Any] = {}
        self.geometry: dict[str, Any] = {}

    def first_source(self, plan: Plan) -> Source:
        plans = [plan]
        for part in plans:
            if "source" in part:
                return self.source_of(part)
            plans += [step["right"] for step in part["steps"] if step["step"] == "join"]
        raise Refusal("The plan names no table of the kernel.")

    def source_of(self, plan: Plan) -> Source:
        if plan["source"] not in self.sources:
            raise Missing("The kernel no longer has this table. Run the cells again.")
        return self.sources[plan["source"]]

    def open(self, plan: Plan, is_hopeful: bool = False, is_handed_on: bool = False) -> "Frame":
        # Narwhals is slow to load, and the columns of a frame cross without it.
        from .frame import Frame, fresh

        source = self.source_of(plan) if "source" in plan else None
        names: dict[Name, str]
        steps = plan["steps"]
        if source and isinstance(source.engine, Batches):
            table, steps = reduced(source.value, plan["columns"], steps)
            names = {name: fresh() for name in table.column_names}
            native = table.rename_columns(list(names.values()))
            for name, field in zip(names.values(), table.schema, strict=True):
                self.geometry |= {name: field} if encoding_of(field) else {}
        elif source is None or self.engine.name == "Arrow":
            wanted = plan["columns"]
            table = (
                source.columns(wanted, self.with_hidden or not wanted)
                if source
                else read_table(plan["inline"])
            )
            if source and not table.num_columns:
                table = pa.table({"": pa.nulls(len(source.value), pa.bool_())})
            names = {name_of(field): fresh() for field in table.schema}
            self.fields |= zip(names.values(), table.schema, strict=True)
            table = table.rename_columns(list(names.values()))
            native = table if source else self.engine.adopted(_plain(table), self.source.value)
        else:
            # With no column a table would have no rows either.
            wanted = plan["columns"] or _names_in(source.value)[:1]
            renames = {name: fresh() for name in wanted}
            native, names = self.engine.renamed(source.value, renames), {**renames}
            self.geometry |= {
                renames[name]: source.geometry[name] for name in renames.keys() & source.geometry
            }
            # With no step, an engine may answer without reading the rows.
            if plan["steps"] and not is_handed_on:
                native = self.engine.watched(native)
        frame = Frame(self.engine, native, names)
        for step in steps:
            frame.is_hopeful = is_hopeful and step is steps[-1]
            frame.apply(step, lambda right: self.open(right, is_handed_on=is_handed_on))
        return frame

    def count(self) -> int:
        if isinstance(self.engine, Batches) and "source" in self.plan:
            if not self.plan["steps"]:
                return int(self.source.value.count_rows())
            frame = self.open({**self.plan, "steps": [*self.plan["steps"], COUNT]})
            return int(frame.native[frame.names["rows"]][0].as_py())
        return self.engine.counted(self.open(self.plan).native)

    def native(self, names: list[str]) -> Any:
        """The result as an object of the source's library, which has not run yet."""
        frame = self.open(self.plan, is_handed_on=True)
        frame.arrange()
        return self.engine.renamed(frame.native, {frame.names[name]: name for name in names})

    def table(self, like: Any, max_rows: int | None = None) -> Any | None:
        """None if it has more than `max_rows`."""
        steps = self.plan["steps"]
        if not self.source.is_lazy and [step["step"] for step in steps] in ([], ["slice"]):
            rows = slice(steps[0]["start"], steps[0]["end"]) if steps else slice(None)
            names = [field.name for field in like.schema if not role_of(field)]
            table = self.source.columns(names, self.with_hidden, rows)
            # With no rows, a column of objects has no type.
            table = table if table.num_rows else like
        else:
            table = self.collect(like, max_rows)
        return None if max_rows is not None and table.num_rows > max_rows else table

    def collect(self, like: Any, max_rows: int | None, is_hopeful: bool = True) -> Any:
        frame, engine = self.open(self.plan, is_hopeful), self.engine
        frame.arrange()
        native = frame.native if max_rows is None else engine.at_most(frame.native, max_rows + 1)
        kept = [at for at, field in enumerate(like.schema) if name_of(field) in frame.names]
        owns = [frame.names[name_of(like.field(at))] for at in kept]
        result = engine.collected(engine.renamed(native, {own: own for own in owns}))
        if self.geometry:
            result = to_arrow(with_geometry(result, self.geometry), "arrow", UNLIMITED, set())
        elif engine.name != "Arrow":
            result = to_arrow(
                result, "polars" if engine.library == "polars" else "arrow", UNLIMITED, set()
            )
        sums = (result[frame.names[name]] for name in frame.unchecked if frame.names[name] in owns)
        if any(pc.any(pc.is_nan(column)).as_py() for column in sums):
            return self.collect(like, max_rows, is_hopeful=False)
        columns = [
            _fitted(
                like.field(at),
                like.column(at),
                self.fields.get(own, result.field(own)).with_type(result[own].type),
                result[own],
            )
            for at, own in zip(kept, owns, strict=True)
        ]
        schema = pa.schema([field for field, _ in columns], like.schema.metadata)
        return pa.Table.from_arrays([array for _, array in columns], schema=schema)


def _names_in(native: Any) -> list[str]:
    return list(
        native.collect_schema() if hasattr(type(native), "collect_schema") else native.columns
    )


def _plain(table: Any) -> Any:
    """Categories as their labels, since not every engine takes a dictionary."""
    kinds = [
        getattr(kind, "value_type", kind) if pa.types.is_dictionary(kind) else kind
        for kind in table.schema.types
    ]
    return table.cast(pa.schema(zip(table.column_names, kinds, strict=True)))
