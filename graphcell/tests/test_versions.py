import importlib
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

from graphcell import load_ipython_extension
from graphcell._errors import Refusal
from graphcell._exchange import Exchange
from graphcell._libraries import OLDEST, require

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("pandas", lambda pandas: pandas.DataFrame()),
        ("polars", lambda polars: polars.LazyFrame()),
        ("duckdb", lambda duckdb: duckdb.sql("SELECT 1")),
    ],
)
def test_an_older_library_is_refused_both_ways(monkeypatch, name, make):
    library = importlib.import_module(name)
    exchange = Exchange(SimpleNamespace(user_ns={"df": make(library)}))
    monkeypatch.setattr(library, "__version__", "1.1.5rc1")
    message = rf"needs {name} [\d.]+ or later, and the kernel has 1.1.5rc1. Run `%pip install"
    with pytest.raises(Refusal, match=message):
        exchange.read({"name": "df"}, [])
    with pytest.raises(Refusal, match=message):
        require(name, "A table")


def test_an_older_pyarrow_is_refused_at_the_start(monkeypatch):
    monkeypatch.setattr("pyarrow.__version__", "9.0.0")
    with pytest.raises(Refusal, match=r"needs pyarrow 18\.0 or later"):
        load_ipython_extension(None)


@pytest.mark.parametrize("name", OLDEST)
def test_the_oldest_versions_are_those_declared_and_tested(name):
    major, minor = OLDEST[name]
    assert f"\n{name}=={major}.{minor}." in (ROOT / "scripts/requirements/oldest.txt").read_text()
    declared = rf'"{name}>={major}(\.{minor}){"" if minor else "?"}"'
    assert re.search(declared, (ROOT / "pyproject.toml").read_text())
