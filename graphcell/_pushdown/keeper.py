"""Decides which tables stay in the kernel, and answers a page's questions about them."""

import json
from collections.abc import Container
from pathlib import Path
from typing import Any

from .._errors import Refusal
from .._messages import Request
from .._tables import from_arrow, is_lazy, is_recent_relation
from .._variables import Payload, encode, payload_of, version_of
from .engines import engine_of
from .results import Run, read_table
from .snapshots import Snapshots, is_frame, is_large, is_long, snapshot_of
from .source import SAMPLE_ROWS, Source, role_of

#: A lazy table of at most this many rows moves whole, as in `src/operators/table/placing.ts`.
SMALL_ROWS = 100_000

#: The databases of relations that the user was given, where those would not keep them open.
_handed_on: set[Any] = set()


class Keeper:
    def __init__(self) -> None:
        self.sources: dict[str, Source] = {}
        self.snapshots = Snapshots()

    def version(self, name: str, value: Any) -> str:
        if is_long(value):
            return self.snapshots.look(name, value)[0]
        self.snapshots.forget(name)
        return version_of(value)

    def read(self, name: str, value: Any, request: Request) -> Payload:
        run_on, limit, engine = request["runOn"], request["limit"], engine_of(value)
        if engine and is_lazy(value):
            payload = self.read_lazy(Source(value, engine), request)
            payload.version = version_of(value)
            return payload
        stays = is_frame(value) and (run_on == "kernel" or (run_on == "auto" and is_large(value)))
        if not (engine and stays):
            payload = encode(value, limit)
            payload.version = self.version(name, value) if is_long(value) else payload.version
            if engine and not is_large(value):
                self.keep_twin(payload, Source(snapshot_of(value), engine), request)
            return payload
        digest, snapshot = self.snapshots.look(name, value)
        source, notes = Source(snapshot, engine), set[str]()
        sample = source.sample(notes)
        if digest != request.get("known"):
            self.keep(source, request)
        version = digest if is_long(value) else version_of(value)
        return Payload("deferred", source.described(sample), sorted(notes), digest, version)

    def read_once(self, value: Any, request: Request) -> Payload:
        """As `read`, for a value that no variable holds."""
        try:
            return self.read("", value, request)
        finally:
            self.snapshots.forget("")

    def read_lazy(self, source: Source, request: Request) -> Payload:
        run_on = request.get("runOn", "auto")
        most = {"auto": SMALL_ROWS, "browser": request["maxRows"], "kernel": 0}[run_on]
        notes = source.notes
        head = source.head(max(most + 1, SAMPLE_ROWS), notes)
        if most and head.num_rows <= most:
            payload = payload_of("table", head, notes, request["limit"])
            self.keep_twin(payload, source, request)
            return payload
        if run_on == "browser":
            raise Refusal(
                f"{source.engine.name} has more than {most:,} rows, which is the most that are "
                'collected. Leave "runOn" at auto and "Save data in notebook" off, or reduce it '
                "in Python. The limit is in Settings, under Graph Cell: Python."
            )
        self.keep(source, request)
        return Payload("deferred", source.described(head), sorted(notes), source.handle, "")

    def keep(self, source: Source, request: Request) -> None:
        """A handle starts with its node's, which can then release even what it never heard of."""
        source.handle = f"{request['owner']}/{source.handle}"
        self.sources[source.handle] = source
        self.release(request["owner"], but=(source.handle, request["held"]))

    def keep_twin(self, payload: Payload, source: Source, request: Request) -> None:
        """A small table crosses whole, but a Python Function is still given the kernel's own."""
        source.handle = payload.digest
        self.keep(source, request)
        payload.twin = source.description

    def release(self, key: str | None, but: Container[str] = ()) -> None:
        """`key` is a handle, or a node."""
        for handle in [*self.sources]:
            if handle in but or key not in (handle, handle.partition("/")[0]):
                continue
            source = self.sources.pop(handle)
            if not any(other.value is source.value for other in self.sources.values()):
                self.snapshots.drop(source.value)

    def run(self, request: Request, like: Any = None) -> Any:
        with_hidden = like is not None and any(map(role_of, like.schema))
        return Run(self.sources, request["plan"], with_hidden)

    def query(self, request: Request) -> Any | None:
        like = read_table(request["like"])
        return self.run(request, like).table(like, request["maxRows"])

    def sql(self, request: Request) -> Payload:
        from .sql import Query

        return self.read_lazy(Query(request, self.sources).source(), request)

    def scan(self, request: Request, folder: Path) -> Payload:
        from .parquet import Files, Scan

        files = Files(request, folder)
        if files.digest == request["known"]:
            if held := self.sources.get(request["held"]):
                return Payload("deferred", None, sorted(held.notes), files.digest, "")
            # The kernel has been restarted.
            request["known"] = None
        payload = self.read_lazy(Scan(files).source(), request)
        payload.digest = files.digest
        return payload

    def hand_on(self, run: Any, like: Any) -> Any:
        """A plan as a lazy table of the user's, which may outlive its node."""
        database = run.source.database
        needs_database = database and not is_recent_relation(run.source.value)
        if needs_database or getattr(database, "has_views", False):
            _handed_on.add(database)
        return run.native([field.name for field in like.schema if not role_of(field)])

    def result(self, message: bytes | bytearray, wanted: str) -> Any:
        """To Python's value. A lazy table gives a lazy one, unless another kind is wanted."""
        request = json.loads(message)
        like = read_table(request["like"])
        run = self.run(request, like)
        if wanted == "auto" and run.source.is_lazy:
            return self.hand_on(run, like)
        return from_arrow(run.table(like), wanted)
