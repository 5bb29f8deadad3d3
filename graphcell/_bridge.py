"""The `%%graphcell` magic, and the comm over which JupyterLab stages what it commits."""

from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from ._errors import GraphError
from ._exchange import Exchange
from ._messages import Reply, Request, answer

if TYPE_CHECKING:
    from ._headless import Headless

TARGET = "graphcell"

_by_shell: WeakKeyDictionary[Any, "Bridge"] = WeakKeyDictionary()


def with_body(lines: list[str]) -> list[str]:
    """IPython refuses a cell magic that has no body, as an empty graph does."""
    is_empty = len(lines) == 1 and lines[0].split()[:1] == ["%%graphcell"]
    return [*lines, "\n"] if is_empty else lines


class Bridge:
    @staticmethod
    def of(shell: Any) -> "Bridge":
        """Installs the magic, if this shell does not have it yet."""
        if shell not in _by_shell:
            _by_shell[shell] = Bridge(shell)
        return _by_shell[shell]

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        #: What the next `%%graphcell` commits, and then raises.
        self.staged: tuple[dict[str, Any], BaseException | None] | None = None
        shell.register_magic_function(self.magic, "cell", "graphcell")
        shell.input_transformers_cleanup.append(with_body)
        kernel = getattr(shell, "kernel", None)
        if kernel is not None:
            kernel.comm_manager.register_target(TARGET, lambda comm, _: self.connect(comm))

    @cached_property
    def headless(self) -> "Headless":
        from ._headless import Headless

        return Headless(self.shell)

    def magic(self, line: str, cell: str) -> None:
        """A node graph. It runs in JupyterLab's page, and elsewhere in a headless Chromium."""
        staged, self.staged = self.staged, None
        values, error = staged or self.headless.run(f"%%graphcell {line}\n{cell}")
        self.shell.push(values)
        if error is not None:
            raise error

    def connect(self, comm: Any) -> None:
        exchange = Exchange(self.shell)

        def stage(request: Request, buffers: list[Any]) -> Reply:
            error = GraphError(request["error"]) if request.get("error") else None
            results = exchange.results.pop(request["run"], {})
            self.staged = ({}, Interrupted()) if request["interrupted"] else (results, error)
            return {}, []

        def on_message(message: dict[str, Any]) -> None:
            request = message["content"]["data"]
            handlers = exchange.handlers | {"stage": stage}
            try:
                content, buffers = answer(handlers, request, message.get("buffers", []))
            except KeyboardInterrupt:
                content, buffers = {"error": "Interrupted.", "isInterrupted": True}, []
            comm.send({"id": request.get("id"), **content}, buffers=buffers)

        comm.on_msg(on_message)
        # Beside a cell that awaits, nothing else tells the page that the comm is open.
        comm.send({"id": 0})


class Interrupted(KeyboardInterrupt):
    def _render_traceback_(self) -> list[str]:
        return ["\x1b[31mKeyboardInterrupt\x1b[0m: The graph was interrupted."]


Interrupted.__name__ = "KeyboardInterrupt"
