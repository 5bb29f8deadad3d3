"""Reads and sets a kernel's variables for one page."""

import inspect
import keyword
import unicodedata
from pathlib import Path
from typing import Any

from ._convert import convert
from ._errors import Missing, Refusal
from ._functions.caller import Caller
from ._functions.version import function_version
from ._libraries import check_library_of, classes_of
from ._messages import Handler, Reply, Request
from ._pushdown.keeper import Keeper
from ._pushdown.snapshots import is_long
from ._variables import Payload, check_size, decode, describe, ipc_of, version_of

CHUNK_BYTES = 4 * 2**20
MAX_LISTED = 500


def checked_name(name: Any, fix: str) -> str:
    """A name is only ever a key of the namespace: it is never evaluated."""
    if not isinstance(name, str) or not name.isidentifier() or keyword.iskeyword(name):
        raise Refusal(f'"{name}" is not the name of a Python variable. {fix}')
    # Python does this to the names in source code.
    return unicodedata.normalize("NFKC", name)


def mark_of(value: Any) -> str:
    """Tells a result from what replaces it. To see a long frame change would take a copy of it."""
    return f"object {id(value)} {value.shape}" if is_long(value) else version_of(value)


class Exchange:
    """Every request gets one reply, so large values go a chunk at a time."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.namespace: dict[str, Any] = shell.user_ns
        self.keeper = Keeper()
        self.caller = Caller(shell, self.keeper)
        self.outgoing: dict[int, memoryview] = {}
        self.unsent: dict[int, int] = {}
        self.incoming: dict[int, bytearray] = {}
        #: Results that wait for their cell, by run.
        self.results: dict[int, dict[str, Any]] = {}
        self.handlers: dict[str, Handler] = {
            "list": self.list_variables,
            "functions": self.list_functions,
            "versions": self.versions,
            "read": self.read,
            "call": self.call,
            "query": self.query,
            "count": self.count,
            "sql": self.sql,
            "scan": self.scan,
            "convert": self.convert,
            "chunk": self.chunk,
            "put": self.put,
            "write": self.write,
            "release": self.release,
        }

    def user_variables(self) -> dict[str, Any]:
        hidden = self.shell.user_ns_hidden
        return {
            name: value
            for name, value in list(self.namespace.items())
            if not name.startswith("_") and (name not in hidden or hidden[name] is not value)
        }

    def list_variables(self, request: Request, buffers: list[Any]) -> Reply:
        found = ((name, describe(value)) for name, value in self.user_variables().items())
        variables = [{"name": name, **about} for name, about in found if about is not None]
        variables.sort(key=lambda variable: not variable["isTable"])
        return {"variables": variables[:MAX_LISTED]}, []

    def list_functions(self, request: Request, buffers: list[Any]) -> Reply:
        found = {
            name: value
            for name, value in self.user_variables().items()
            if callable(value) and not inspect.isclass(value)
            # Aliases such as Optional can be called too.
            if type(value).__module__ not in ("typing", "types")
        }
        # Those of the notebook come before those that it imported.
        names = sorted(found, key=lambda key: getattr(found[key], "__module__", "") != "__main__")
        return {"names": names[:MAX_LISTED]}, []

    def versions(self, request: Request, buffers: list[Any]) -> Reply:
        def version(name: str) -> str:
            key = unicodedata.normalize("NFKC", name)
            if callable(self.namespace.get(key)):
                return function_version(self.namespace[key], self.namespace)
            if key in self.namespace:
                return self.keeper.version(key, self.namespace[key])
            self.keeper.snapshots.forget(key)
            return "missing"

        def mark(name: str) -> str:
            key = unicodedata.normalize("NFKC", name)
            return mark_of(self.namespace[key]) if key in self.namespace else "missing"

        return {
            "versions": [version(name) for name in request["names"]],
            "marks": [mark(name) for name in request.get("results", [])],
        }, []

    def read(self, request: Request, buffers: list[Any]) -> Reply:
        name = checked_name(
            request["name"], "To use an expression, assign it to a name in a cell above."
        )
        if name not in self.namespace:
            from difflib import get_close_matches

            similar = get_close_matches(name, list(self.user_variables()), n=1)
            hint = f' Did you mean "{similar[0]}"?' if similar else ""
            what = "function" if request.get("isFunction") else "variable"
            raise Missing(f'There is no {what} "{name}".{hint} Run the cell that defines it.')
        value = self.namespace[name]
        check_library_of(value)
        reader = self.caller if request.get("isFunction") else self.keeper
        return self.offer(
            request, reader.read(name, value, request), classes=classes_of(type(value))
        )

    def call(self, request: Request, buffers: list[Any]) -> Reply:
        # An interrupt that was meant for the call before has this one sent again.
        uploaded = memoryview(self.incoming.get(request["upload"], b""))
        payload, report = self.caller.call(request, uploaded)
        self.incoming.pop(request["upload"], None)
        return self.offer(request, payload, **report) if payload else (report, [])

    def offer(self, request: Request, payload: Payload, **about: Any) -> Reply:
        """Sends a value, unless the node has it already."""
        about |= {"digest": payload.digest, "version": payload.version}
        about |= {"notes": payload.notes, "twin": payload.twin}
        if payload.digest == request.get("known"):
            return about, []
        return self.send(request, payload.kind, payload.to_bytes(), **about)

    def query(self, request: Request, buffers: list[Any]) -> Reply:
        table = self.keeper.query(request)
        if table is None:
            return {}, []
        check_size(table, request["limit"])
        return self.send(request, "table", ipc_of(table))

    def count(self, request: Request, buffers: list[Any]) -> Reply:
        return {"count": self.keeper.run(request).count()}, []

    def sql(self, request: Request, buffers: list[Any]) -> Reply:
        return self.offer(request, self.keeper.sql(request))

    def scan(self, request: Request, buffers: list[Any]) -> Reply:
        # The kernel starts in the notebook's folder, and a cell may since have left it.
        return self.offer(request, self.keeper.scan(request, Path(self.shell.starting_dir)))

    def convert(self, request: Request, buffers: list[Any]) -> Reply:
        data = bytes(self.incoming.pop(request["upload"], b""))
        return self.send(request, "table", convert(request, data))

    def send(self, request: Request, kind: str, data: memoryview, **about: Any) -> Reply:
        self.outgoing[request["transfer"]], self.unsent[request["transfer"]] = data, len(data)
        _, first = self.chunk({**request, "offset": 0}, [])
        return {**about, "kind": kind, "size": len(data)}, first

    def chunk(self, request: Request, buffers: list[Any]) -> Reply:
        data, start = self.outgoing[request["transfer"]], request["offset"]
        chunk = data[start : start + CHUNK_BYTES]
        # Over HTTP the requests for chunks may overtake one another.
        self.unsent[request["transfer"]] -= len(chunk)
        if not self.unsent[request["transfer"]]:
            self.release(request, [])
        return {}, [chunk]

    def put(self, request: Request, buffers: list[Any]) -> Reply:
        self.incoming.setdefault(request["transfer"], bytearray()).extend(buffers[0])
        return {}, []

    def write(self, request: Request, buffers: list[Any]) -> Reply:
        data = self.incoming.pop(request["transfer"], bytearray())
        name = checked_name(
            request["name"], "Use letters, digits and _, and no keyword, as in my_result."
        )
        kind, wanted = request["kind"], request["as"]
        value = (
            self.keeper.result(data, wanted) if kind == "deferred" else decode(kind, data, wanted)
        )
        if request.get("run") is None:
            self.shell.push({name: value})
        else:
            self.results.setdefault(request["run"], {})[name] = value
        return {"mark": mark_of(value)}, []

    def release(self, request: Request, buffers: list[Any]) -> Reply:
        self.outgoing.pop(request.get("transfer", 0), None)
        self.unsent.pop(request.get("transfer", 0), None)
        self.incoming.pop(request.get("transfer", 0), None)
        self.keeper.release(request.get("handle"))
        self.caller.release(request.get("handle"))
        return {}, []
