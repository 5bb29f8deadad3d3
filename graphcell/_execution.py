"""Executes a notebook in a kernel of its own, graph cells included."""

import asyncio
import json
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import NoSuchKernel
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ._errors import Refusal
from ._headless import GRACE_SECONDS

#: How long an interrupted cell has to end, before the kernel closes its sockets.
SECONDS_TO_UNWIND = 1
#: As in `src/output/bundle.ts`.
OUTPUT_MIME_TYPE = "application/vnd.graphcell.output+json"


def is_graph(cell: Any) -> bool:
    return cell.cell_type == "code" and re.match(r"%%graphcell(\s|$)", cell.source) is not None


def is_run(cell: Any) -> bool:
    return cell.cell_type == "code" and "skip-execution" not in cell.metadata.get("tags", [])


class Execution:
    def __init__(self, notebook: Any, client: Any, scratch: Path) -> None:
        self.notebook, self.client, self.scratch = notebook, client, scratch
        #: False once the kernel has died, or is stuck in a cell.
        self.is_usable = True

    def execute(self, code: str) -> None:
        """Runs code of our own, which takes no number and leaves no history."""
        reply = self.client.wait_for_reply(self.client.kc.execute(code, silent=True))["content"]
        if reply["status"] == "ok":
            return
        if reply.get("ename") == "ModuleNotFoundError" and "graphcell" in reply["evalue"]:
            raise Refusal(
                "The notebook's kernel does not have graphcell. "
                "Install it there, or choose another kernel with --kernel."
            )
        raise Refusal(reply.get("evalue", "The kernel did not answer."))

    def call(self, function: str, *arguments: str | int) -> None:
        self.execute(f"__import__('graphcell._driven')._driven.{function}(*{arguments!r})")

    def share_notebook(self) -> str:
        path = self.scratch / "notebook.json"
        path.write_text(json.dumps(self.notebook), encoding="utf-8")
        return str(path)

    def run_cells(self, allow_errors: bool) -> list[str]:
        """Gives a message for each cell that failed."""
        self.call("begin", self.share_notebook())
        failures = []
        for cell in self.notebook.cells:
            # After a failure, the earlier outputs of later cells would pass for this run's.
            if is_run(cell):
                cell.outputs, cell.execution_count = [], None
        for index, cell in enumerate(self.notebook.cells):
            if is_graph(cell):
                self.call("expect", index)
            try:
                self.client.execute_cell(cell, index)
                continue
            except CellExecutionError as error:
                failures.append(f"Cell {index + 1} failed. {error.ename}: {error.evalue}")
            except CellTimeoutError:
                failures.append(f"Cell {index + 1} ran out of time. Allow more with --timeout.")
                self.is_usable = False
            except DeadKernelError:
                failures.append(f"The kernel died in cell {index + 1}.")
                self.is_usable = False
            if not (allow_errors and self.is_usable):
                break
        if self.is_usable:
            self.take_saved_data()
        return failures

    def warnings(self) -> list[str]:
        """What the graphs that ran have warned of, once each."""
        lines = (
            f"Cell {index + 1}, {warning['path']}: {warning['text']}"
            for index, cell in enumerate(self.notebook.cells)
            if is_run(cell)
            for output in cell.outputs
            for warning in output.get("data", {}).get(OUTPUT_MIME_TYPE, {}).get("warnings", [])
        )
        # A warning may quote data, which must not drive the terminal.
        return [re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in dict.fromkeys(lines)]

    def take_saved_data(self) -> None:
        path = self.scratch / "collected.json"
        self.call("collect", str(path))
        collected = json.loads(path.read_bytes())
        pairs = [(self.notebook, collected)]
        for cell, after in zip(self.notebook.cells, collected["cells"], strict=True):
            if is_graph(cell):
                cell.source = after["source"]
                pairs.append((cell, after))
        for ours, theirs in pairs:
            ours.metadata.pop("graphcell_data", None)
            if "graphcell_data" in theirs["metadata"]:
                ours.metadata["graphcell_data"] = theirs["metadata"]["graphcell_data"]

    def export(self, title: str) -> tuple[bytes, list[str], list[str]]:
        """The page, a line for each source in it, and one for each graph that is not live."""
        page, report = self.scratch / "page.html", self.scratch / "data.json"
        self.call("export", self.share_notebook(), title, str(page), str(report))
        data, remarks = json.loads(report.read_bytes())
        return page.read_bytes(), data, remarks


@contextmanager
def started(notebook: Any, folder: Path, kernel: str | None, seconds: float) -> Iterator[Execution]:
    name = kernel or notebook.metadata.get("kernelspec", {}).get("name", "python3")
    client: Any = NotebookClient(
        notebook,
        kernel_name=name,
        # A graph has its own time-out, which names the nodes.
        timeout_func=lambda cell: seconds + 2 * GRACE_SECONDS * is_graph(cell),
        record_timing=False,
        resources={"metadata": {"path": str(folder)}},
    )
    try:
        language = client.create_kernel_manager().kernel_spec.language
    except NoSuchKernel:
        raise Refusal(f'There is no kernel "{name}". Choose one with --kernel.') from None
    if language.lower() != "python":
        raise Refusal(f'The kernel "{name}" is not Python. Choose one that is with --kernel.')
    client.reset_execution_trackers()
    with tempfile.TemporaryDirectory(prefix="graphcell-") as scratch:
        if os.name == "posix":
            # Sockets in a private folder, where TCP ports would be open to other users.
            client.km.transport, client.km.ip = "ipc", f"{scratch}/kernel"
        execution = None
        try:
            with client.setup_kernel(cleanup_kc=False):
                execution = Execution(notebook, client, Path(scratch))
                yield execution
        finally:
            run_sync(stop)(client, execution is not None and execution.is_usable)


async def stop(client: Any, is_usable: bool) -> None:
    """nbclient interrupts a kernel and shuts it down at once, which can print tracebacks."""
    # Only Ctrl+C leaves any of these.
    waits = asyncio.all_tasks() - {asyncio.current_task()}
    for task in waits:
        task.cancel()
    await asyncio.gather(*waits, return_exceptions=True)
    manager = client.km
    if is_usable and await manager.is_alive():
        if waits:
            await manager.interrupt_kernel()
            await asyncio.sleep(SECONDS_TO_UNWIND)
        await manager.request_shutdown()
        await manager.finish_shutdown()
    elif await manager.is_alive():
        await manager.shutdown_kernel(now=True)
    if client.kc:
        client.kc.stop_channels()
    await manager.cleanup_resources()
