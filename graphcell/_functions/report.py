"""What a call has to say besides its result: its prints, its warnings and its traceback."""

import io
import re
import sysconfig
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from .._messages import MAX_MESSAGE

MAX_LINES = 150
MAX_LINE_LENGTH = 500
MAX_FRAMES = 12
MAX_WARNINGS = 5
TERMINAL_CODES = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
#: These are about the code, and say nothing of its result.
OF_CODE = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)


def _sendable(text: str) -> str:
    return TERMINAL_CODES.sub("", text).encode(errors="replace").decode()


class Printed(io.TextIOBase):
    """Keeps only the end, so that a loop which prints cannot fill the memory."""

    encoding = "utf-8"
    ROOM = MAX_LINES * MAX_LINE_LENGTH

    def __init__(self) -> None:
        self.text, self.dropped = "", 0

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        self.text += text
        if len(self.text) > 2 * self.ROOM:
            self.dropped += self.text.count("\n", 0, -self.ROOM)
            self.text = self.text[-self.ROOM :]
        return len(text)

    def lines(self) -> list[str]:
        lines = self.text.removesuffix("\n").split("\n") if self.text else []
        dropped = self.dropped + max(0, len(lines) - MAX_LINES)
        # A progress bar writes over its own line.
        shown = (line.rstrip("\r").rpartition("\r")[2] for line in lines[-MAX_LINES:])
        kept = [_sendable(line)[:MAX_LINE_LENGTH] for line in shown]
        return [f"({dropped:,} earlier lines are left out.)", *kept] if dropped else kept


@contextmanager
def listening(report: dict[str, Any]) -> Iterator[None]:
    """Puts `prints` and `warnings` in the report, however the call ends."""
    printed: Any = Printed()
    said: dict[str, None] = {}

    def show(message: Any, category: type[Warning], *place: Any) -> None:
        text = _sendable(f"{category.__name__}: {message}")[:MAX_LINE_LENGTH]
        if issubclass(category, OF_CODE):
            print(text, file=printed)
        elif len(said) < MAX_WARNINGS:
            said[text] = None

    try:
        with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings():
            warnings.showwarning = show  # type: ignore[assignment]
            yield
    finally:
        report.update(prints=printed.lines(), warnings=[*said])


def _is_users(filename: str) -> bool:
    path = Path(filename)
    ours = (Path(__file__).parents[1], Path(sysconfig.get_path("stdlib")))
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.parts) or any(
        # `pip install --target` leaves its record beside the package, in a folder of any name.
        any(folder.parent.glob(f"{folder.name}-*.dist-info"))
        for folder in path.parents
        if folder.name.isidentifier()
    )
    # Compiled libraries name the sources that they were built from.
    is_compiled = path.suffix in (".pyx", ".pxi") or filename.startswith("<frozen")
    return not (is_installed or is_compiled or any(map(path.is_relative_to, ours)))


def explain(error: BaseException, shell: Any) -> str:
    """The error comes first, since a node has room for only a few lines."""
    name_of = getattr(getattr(shell, "compile", None), "format_code_name", lambda filename: None)
    frames = [one for one in traceback.extract_tb(error.__traceback__) if _is_users(one.filename)]
    lines = [traceback.format_exception_only(error)[0].strip()[:MAX_MESSAGE]]
    if isinstance(error, SyntaxError):
        lines = [f"SyntaxError: {error}"]
    if len(frames) > MAX_FRAMES:
        lines.append(f"({len(frames) - MAX_FRAMES:,} earlier calls are left out.)")
    for frame in frames[-MAX_FRAMES:]:
        place = " ".join(name_of(frame.filename) or [Path(frame.filename).name])
        lines.append(f"{place}, line {frame.lineno}, in {frame.name}")
        if frame.line:
            lines.append(f"  {frame.line[:MAX_LINE_LENGTH]}")
    return _sendable("\n".join(lines))
