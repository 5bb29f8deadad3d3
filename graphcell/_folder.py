"""The files that a headless graph may reach: what a Jupyter server on the same root would serve."""

import os
from pathlib import Path
from typing import Any

from ._errors import Missing, Refusal
from ._messages import Handler, Reply, Request

MAX_FILE_BYTES = 500 * 2**20


class Folder:
    def __init__(self, folder: Path, root: Path) -> None:
        self.folder, self.root = Path(os.path.abspath(folder)), Path(os.path.abspath(root))
        self.handlers: dict[str, Handler] = {
            "file_version": self.version,
            "find_file": self.find,
            "read_file": self.read,
            "write_file": self.write,
            "list_files": self.list_names,
        }

    def locate(self, request: Request) -> Path:
        name = request["path"]
        path = Path(os.path.abspath(self.folder / name.lstrip("/")))
        if not path.is_relative_to(self.root):
            raise Missing(
                f'"{name}" is outside the folder that a headless run may read. '
                "Name a folder that holds it with --root, or in GRAPHCELL_ROOT."
            )
        if any(part.startswith(".") for part in path.relative_to(self.root).parts):
            raise Refusal(f'"{name}" is hidden, and is not served. Read it in Python instead.')
        return path

    def version(self, request: Request, buffers: list[Any]) -> Reply:
        path = self.locate(request)
        if path.is_dir():
            raise Refusal(f'"{request["path"]}" is a folder. Name a file in it.')
        if not path.is_file():
            return {}, []
        return {"version": f"{path.stat().st_mtime_ns} {path.stat().st_size}"}, []

    def find(self, request: Request, buffers: list[Any]) -> Reply:
        path = self.locate(request)
        if not path.exists():
            return {}, []
        size = None if path.is_dir() else path.stat().st_size
        return {"found": {"size": size, "places": [str(path)]}}, []

    def read(self, request: Request, buffers: list[Any]) -> Reply:
        path = self.locate(request)
        if not path.is_file():
            raise Missing(f'There is no file "{request["path"]}".')
        if path.stat().st_size > MAX_FILE_BYTES:
            raise Refusal(
                "The file holds more than 500 MB. "
                "Read it in Python, and pass on the part that you need."
            )
        return {}, [memoryview(path.read_bytes())]

    def write(self, request: Request, buffers: list[Any]) -> Reply:
        path = self.locate(request)
        if not path.parent.is_dir():
            raise Refusal(f'There is no folder "{Path(request["path"]).parent}". Create it first.')
        path.write_bytes(buffers[0])
        return {}, []

    def list_names(self, request: Request, buffers: list[Any]) -> Reply:
        names = (path.name for path in self.locate(request).iterdir())
        return {"names": sorted(name for name in names if not name.startswith("."))}, []
