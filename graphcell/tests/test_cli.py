import os
import signal
import subprocess
import sys

import nbformat
import pytest

from graphcell._cli import main


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("run in.ipynb -o page.html", 'use "graphcell export"'),
        ("export in.ipynb -o other.ipynb", "Name an .html file"),
        ("run in.ipynb -o .", "is a folder"),
        ("run in.ipynb -o out.ipynb --root nowhere", "Name another with --root"),
    ],
)
def test_a_mistaken_option_is_refused_before_anything_runs(
    arguments, advice, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", os.environ.copy())
    nbformat.write(nbformat.v4.new_notebook(), "in.ipynb")
    assert main(arguments.split()) == 1
    assert advice in capsys.readouterr().err
    assert os.listdir() == ["in.ipynb"]


def test_ctrl_c_ends_the_kernel_and_writes_nothing(tmp_path):
    code = f"""import os, time
with open({str(tmp_path / "started")!r}, "w") as pipe:
    pipe.write(str(os.getpid()))
time.sleep(600)"""
    cells = [nbformat.v4.new_code_cell(code)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "in.ipynb")
    os.mkfifo(tmp_path / "started")
    command = subprocess.Popen(
        [sys.executable, "-m", "graphcell", "run", tmp_path / "in.ipynb", "-o", tmp_path / "out"],
        env=os.environ | {"PYTHONPATH": os.getcwd()},
        stderr=subprocess.PIPE,
        text=True,
        # A job in the background inherits SIGINT as ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    reader = subprocess.run(["cat", tmp_path / "started"], capture_output=True, timeout=120)
    command.send_signal(signal.SIGINT)
    assert command.communicate(timeout=60)[1] == "graphcell: Interrupted.\n"
    assert command.returncode == 1
    assert not (tmp_path / "out").exists()
    with pytest.raises(ProcessLookupError):
        os.kill(int(reader.stdout), 0)
