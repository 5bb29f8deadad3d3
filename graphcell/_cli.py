"""The `graphcell` command."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ._errors import GraphError, Refusal

COMMANDS = {
    "run": ("Execute a notebook, and save it with fresh outputs and pictures.", "OUT.ipynb"),
    "export": ("Execute a notebook, and write it as one live web page.", "OUT.html"),
}


def parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("graphcell", description="Graph cells, with no JupyterLab.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (purpose, output) in COMMANDS.items():
        add = commands.add_parser(name, help=purpose, description=purpose).add_argument
        add("notebook", type=Path, metavar="IN.ipynb")
        add("-o", "--output", type=Path, required=True, metavar=output)
        add("--timeout", metavar="SECONDS", help="for each cell (default: 600)")
        add("--kernel", metavar="NAME", help="in place of the notebook's own")
        add("--allow-errors", action="store_true", help="go on after a cell fails")
        add("--strict", action="store_true", help="fail if a graph has warnings")
        add("--settings", type=Path, metavar="FILE", help="a JSON object of settings by name")
        add("--root", type=Path, metavar="FOLDER", help="graphs may read the files beneath it")
    return parser.parse_args(arguments)


def read_notebook(path: Path) -> Any:
    import nbformat

    try:
        text = path.read_text(encoding="utf-8-sig")
        notebook = nbformat.reads(text, as_version=4)
        if all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            return notebook
    except OSError as error:
        raise Refusal(f'"{path}" cannot be read: {error.strerror}.') from None
    except Exception:
        pass
    raise Refusal(f'"{path}" is not a Jupyter notebook. Name an .ipynb file, in UTF-8.')


def check_output(output: Path, notebook: Path, is_export: bool) -> None:
    if not output.parent.is_dir():
        raise Refusal(f'There is no folder "{output.parent}". Create it first.')
    if output.is_dir():
        raise Refusal(f'"{output}" is a folder. Name a file for -o.')
    suffix = output.suffix.lower()
    if is_export and (suffix == ".ipynb" or (output.exists() and output.samefile(notebook))):
        raise Refusal("The page could replace a notebook. Name an .html file for -o.")
    if not is_export and suffix == ".html":
        raise Refusal('"run" writes a notebook. For a web page, use "graphcell export".')


def pass_options(options: argparse.Namespace, folder: Path) -> None:
    """The kernel inherits them, as it does when they are set for nbconvert."""
    if options.timeout:
        os.environ["GRAPHCELL_TIMEOUT"] = options.timeout
    # As for `jupyter lab`, the root is where the command is given.
    usual = Path.cwd() if folder.is_relative_to(Path.cwd()) else folder
    os.environ.setdefault("GRAPHCELL_ROOT", str(usual))
    for name, given in [("ROOT", options.root), ("SETTINGS", options.settings)]:
        if path := given or os.environ.get(f"GRAPHCELL_{name}"):
            os.environ[f"GRAPHCELL_{name}"] = str(Path(path).resolve())
    if not Path(root := os.environ["GRAPHCELL_ROOT"] or folder).is_dir():
        raise Refusal(f'There is no folder "{root}". Name another with --root.')


def replace(path: Path, content: bytes) -> None:
    """A write that fails halfway must not cost the notebook, which may be the same file."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise Refusal(f'"{path}" cannot be written: {error.strerror}.') from None


def perform(options: argparse.Namespace) -> list[str]:
    """Gives the failures that make the command fail."""
    if not all(map(find_spec, ["nbclient", "ipykernel"])):
        raise Refusal("This needs nbclient and ipykernel. Run: pip install nbclient ipykernel")
    import nbformat

    from ._chromium import find_chromium
    from ._execution import is_graph, started
    from ._headless import read_settings, timeout_seconds

    notebook = read_notebook(options.notebook)
    output, is_export = options.output, options.command == "export"
    check_output(output, options.notebook, is_export)
    folder = options.notebook.absolute().parent.resolve()
    pass_options(options, folder)
    # These fail now, and not after an hour of Python cells.
    read_settings()
    if is_export or any(map(is_graph, notebook.cells)):
        find_chromium()

    with started(notebook, folder, options.kernel, timeout_seconds()) as execution:
        failures = execution.run_cells(options.allow_errors)
        if options.allow_errors and execution.is_usable:
            print(*failures, sep="\n", end="\n" * bool(failures), file=sys.stderr)
            failures = []
        warnings = execution.warnings()
        for warning in warnings:
            print(f"graphcell: warning: {warning}", file=sys.stderr)
        if options.strict and warnings:
            failures.append("--strict allows no warnings. Mend those above, or leave it out.")
        if not is_export:
            replace(output, nbformat.writes(notebook).encode() + b"\n")
        elif not failures:
            page, data, remarks = execution.export(options.notebook.stem)
            replace(output, page)
            held = "this data, which any reader can take out:" if data else "no data."
            print(f"{output} ({len(page) / 1e6:.1f} MB) holds the notebook and {held}")
            print("".join(f"  {line}\n" for line in data), end="")
            for remark in remarks:
                print(f"graphcell: warning: {remark}", file=sys.stderr)
    return failures


def main(arguments: list[str] | None = None) -> int:
    options = parse(arguments)
    try:
        failures = perform(options)
    except (GraphError, Refusal) as error:
        failures = [str(error)]
    except KeyboardInterrupt:
        failures = ["Interrupted."]
    for failure in failures:
        print(f"graphcell: {failure}", file=sys.stderr)
    return 1 if failures else 0
