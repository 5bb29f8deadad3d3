"""Runs graphs where there is no JupyterLab, in the runtime of exported pages."""

import atexit
import json
import os
import queue
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ._chromium import Chromium, find_chromium
from ._errors import GraphError
from ._exchange import Exchange
from ._folder import Folder
from ._messages import answer
from ._server import Server, runtime_folder

DEFAULT_SECONDS = 600.0
#: The page stops its own graph at the time-out, and names the nodes. This covers a page that hangs.
GRACE_SECONDS = 60.0


def timeout_seconds() -> float:
    text = os.environ.get("GRAPHCELL_TIMEOUT", "")
    try:
        seconds = float(text or DEFAULT_SECONDS)
    except ValueError:
        seconds = 0
    if not 0 < seconds <= 10**6:
        raise GraphError(f'The time-out is "{text}". Give seconds, above 0 and at most 1000000.')
    return seconds


def setting_names() -> set[str]:
    schemas = (runtime_folder().parent / "schemas" / "graphcell").glob("*.json")
    return {name for path in schemas for name in json.loads(path.read_bytes())["properties"]}


def read_settings() -> dict[str, Any]:
    path = os.environ.get("GRAPHCELL_SETTINGS")
    try:
        settings = json.loads(Path(path).read_bytes()) if path else {}
    except OSError as error:
        raise GraphError(f'The settings in "{path}" cannot be read: {error.strerror}.') from None
    except ValueError as error:
        raise GraphError(f'The settings in "{path}" cannot be read as JSON. {error}') from None
    if not isinstance(settings, dict):
        raise GraphError(f'"{path}" must hold one JSON object, of settings by name.')
    if settings and (unknown := sorted(settings.keys() - (names := setting_names()))):
        raise GraphError(
            f'"{unknown[0]}" in "{path}" is not a setting. They are: {", ".join(sorted(names))}.'
        )
    return settings


@dataclass
class Result:
    content: dict[str, Any]
    body: memoryview = field(repr=False)


class Headless:
    """One kernel's browser. It starts with the first graph, and ends with the kernel."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        #: The notebook, and the index of the cell about to run. Only the command line tells them.
        self.notebook: dict[str, Any] | None = None
        self.index: int | None = None
        self.running: tuple[Server, Chromium, Exchange] | None = None
        atexit.register(self.close)

    def run(self, source: str) -> tuple[dict[str, Any], GraphError | None]:
        """Displays a graph's outputs, and gives its results and its failure."""
        from IPython.display import display

        index, self.index = self.index, None
        job: dict[str, Any] = {
            "job": "run",
            "source": source,
            "cell": self.cell_id(index) or source,
        }
        job |= {"settings": read_settings(), "seconds": timeout_seconds()}
        result = self.perform(job if index is None else {**job, "index": index}).content
        for output in result["outputs"]:
            display(output["data"], metadata=output["metadata"], raw=True)
        values = self.start()[2].results.pop(result["run"], {})
        return values, GraphError(result["failure"]) if result["failure"] else None

    def cell_id(self, index: int | None) -> str | None:
        """Lets a cell that is run again replace its earlier graph."""
        if index is not None:
            return str(index)
        metadata = getattr(self.shell, "parent_header", {}).get("metadata", {})
        return str(metadata["cellId"]) if "cellId" in metadata else None

    def start(self) -> tuple[Server, Chromium, Exchange]:
        if self.running is None:
            program = find_chromium()
            server = Server()
            self.running = server, Chromium(program, server.url), Exchange(self.shell)
            if self.notebook is not None:
                self.perform({"job": "open", "notebook": self.notebook})
        return self.running

    def perform(self, job: dict[str, Any]) -> Result:
        """Hands the page a job, and answers its requests until it is done."""
        seconds = timeout_seconds()
        if self.running and not self.running[1].is_running:
            self.close()
        try:
            server, browser, exchange = self.start()
            folder = Path(self.shell.starting_dir)
            files = Folder(folder, Path(os.environ.get("GRAPHCELL_ROOT") or folder))
            handlers = exchange.handlers | files.handlers
            deadline = time.monotonic() + seconds + GRACE_SECONDS
            server.jobs.put(job)
            while time.monotonic() < deadline:
                try:
                    question = server.questions.get(timeout=0.2)
                except queue.Empty:
                    if not browser.is_running:
                        raise GraphError(f"The browser ended. {browser.last_words}") from None
                    continue
                if question.request["type"] != "done":
                    question.replies.put(answer(handlers, question.request, [question.body]))
                    continue
                question.replies.put(({}, []))
                if "crash" in question.request:
                    raise GraphError(question.request["crash"])
                return Result(question.request, question.body)
            raise GraphError(f"The browser was still busy after the time-out of {seconds:g} s.")
        except BaseException:
            # An interrupt too: the page is in the middle of a job that nobody wants.
            self.close()
            raise

    def close(self) -> None:
        if self.running is not None:
            (server, browser, _), self.running = self.running, None
            browser.close()
            server.close()
