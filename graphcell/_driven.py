"""What the command line asks of its kernel, between cells. Large values pass through files."""

import json
from pathlib import Path

from IPython import get_ipython

from ._bridge import Bridge
from ._headless import Headless


def _headless() -> Headless:
    return Bridge.of(get_ipython()).headless


def begin(notebook: str) -> None:
    _headless().notebook = json.loads(Path(notebook).read_bytes())


def expect(index: int) -> None:
    _headless().index = index


def collect(target: str) -> None:
    """The notebook with what its graphs saved: their data, and answers kept in their source."""
    headless = _headless()
    notebook = headless.notebook
    if headless.running:
        notebook = headless.perform({"job": "collect"}).content["notebook"]
    Path(target).write_text(json.dumps(notebook), encoding="utf-8")


def export(notebook: str, title: str, target: str, report: str) -> None:
    job = {"job": "export", "notebook": json.loads(Path(notebook).read_bytes()), "title": title}
    result = _headless().perform(job)
    Path(target).write_bytes(result.body)
    Path(report).write_text(
        json.dumps([result.content["data"], result.content["remarks"]]), encoding="utf-8"
    )
