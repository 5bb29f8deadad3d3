"""Keeps the function that each node has read, and calls it."""

import inspect
import json
from typing import Any

from .._errors import Missing, Refusal
from .._libraries import check_library_of, classes_of
from .._messages import Request
from .._pushdown.keeper import Keeper
from .._variables import Payload
from .arguments import argument_for
from .parameters import Signature
from .report import explain, listening
from .version import function_version


class Caller:
    def __init__(self, shell: Any, keeper: Keeper) -> None:
        self.shell, self.keeper = shell, keeper
        #: By node and version. A cell below that reuses the name must not change the node's result.
        self.functions: dict[str, dict[str, Any]] = {}

    def read(self, name: str, function: Any, request: Request) -> Payload:
        """Its signature. With an `owner`, the function is kept for that node's calls."""
        if not callable(function):
            raise Refusal(
                f'"{name}" is a {type(function).__name__}, and not a function. '
                "From Python reads a variable."
            )
        if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
            raise Refusal(f'"{name}" is async, and a node cannot await it. Use a plain def.')
        version = function_version(function, self.shell.user_ns)
        if owner := request.get("owner"):
            earlier = self.functions.get(owner, {})
            held = {key: kept for key, kept in earlier.items() if key == request.get("held")}
            self.functions[owner] = {**held, version: function}
        described = json.dumps(Signature(function).described()).encode()
        return Payload("value", described, [], version, version)

    def call(self, request: Request, uploaded: memoryview) -> tuple[Payload | None, dict[str, Any]]:
        """The result, and a report. A failure of the function is part of the report."""
        owner = request["owner"]
        function = self.functions.get(owner, {}).get(request["version"])
        if function is None:
            raise Missing("The kernel no longer has this function. Run the cells again.")
        signature, placed, named = Signature(function), [], {}
        for given in request["arguments"]:
            parameter = signature.find(given["key"])
            value = argument_for(parameter, given, uploaded, self.keeper, request["maxRows"])
            if isinstance(given["key"], str):
                named[parameter.name] = value
            else:
                placed.append(value)
        report: dict[str, Any] = {}
        try:
            with listening(report):
                result = function(*placed, **named)
                result = list(result) if inspect.isgenerator(result) else result
                check_library_of(result)
                report["classes"] = classes_of(type(result))
                # A lazy result runs only now, and its errors are the function's too.
                return self.keeper.read_once(result, request), report
        except Refusal as refusal:
            report["failure"] = f"Its result cannot go on. {refusal}"
        except (Exception, SystemExit) as error:
            report["failure"] = explain(error, self.shell)
        return None, report

    def release(self, owner: str | None) -> None:
        self.functions.pop(owner or "", None)
