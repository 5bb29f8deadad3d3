import os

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
