"""Tells when a function, or a name of the notebook that it uses, has been defined anew."""

import dis
import hashlib
import inspect
from functools import lru_cache, partial
from types import CodeType
from typing import Any


@lru_cache(maxsize=256)
def _globals_in(code: CodeType) -> tuple[frozenset[str], frozenset[str]]:
    """The global names that some code reads, and those that it sets."""
    steps = list(dis.get_instructions(code))
    read = frozenset(step.argval for step in steps if step.opname == "LOAD_GLOBAL")
    written = frozenset(step.argval for step in steps if step.opname == "STORE_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            more = _globals_in(inner)
            read, written = read | more[0], written | more[1]
    return read, written


def function_version(function: Any, namespace: dict[str, Any]) -> str:
    used: dict[str, Any] = {}
    # A count that the function keeps of its own calls is no new definition.
    own: set[str] = set()
    pending = [function]
    for found in pending:
        found = found.func if isinstance(found, partial) else found
        found = inspect.unwrap(found) if inspect.isroutine(found) else found
        if not (inspect.isfunction(found) and found.__globals__ is namespace):
            continue
        read, written = _globals_in(found.__code__)
        own |= written
        for name in read - used.keys():
            used[name] = namespace.get(name)
            pending.append(used[name])
    marks = [(name, _mark(used[name])) for name in sorted(used.keys() - own)]
    digest = hashlib.sha1(repr(marks).encode(), usedforsecurity=False).hexdigest()
    return f"function {id(function)} {digest}"


def _mark(value: Any) -> Any:
    return value if type(value) in (bool, int, float, str) else ("object", id(value))
