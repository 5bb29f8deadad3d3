"""Recognises the objects of optional libraries without importing any of them."""

import importlib
import re
import sys
from typing import Any

from ._errors import Refusal

#: `scripts/requirements/oldest.txt` pins these for the tests.
OLDEST = {"pyarrow": (18, 0), "pandas": (2, 2), "polars": (1, 32), "duckdb": (1, 3)}


def check_version(module: str) -> None:
    """Refuses a library that is loaded, and older than any that is tested."""
    found = str(getattr(sys.modules.get(module), "__version__", ""))
    version = tuple(map(int, re.findall(r"\d+", found)[:2]))
    # A build from source may call itself 0.0.
    if (0, 0) < version < OLDEST.get(module, ()):
        oldest = ".".join(map(str, OLDEST[module]))
        raise Refusal(
            f"graphcell needs {module} {oldest} or later, and the kernel has {found}. "
            f"Run `%pip install --upgrade {module}`, then restart the kernel."
        )


def is_a(value: Any, module: str, *class_names: str) -> bool:
    # An object's library is already loaded, so one that is not loaded cannot be its.
    library = sys.modules.get(module)
    classes = (getattr(library, name, None) for name in class_names)
    return isinstance(value, tuple(cls for cls in classes if isinstance(cls, type)))


def classes_of(kind: type) -> list[str]:
    """A class and its bases, each as a library and a name: `polars.LazyFrame`."""
    return [f"{one.__module__.split('.')[0].lstrip('_')}.{one.__name__}" for one in kind.__mro__]


def check_library_of(value: Any) -> None:
    for name in classes_of(type(value)):
        check_version(name.split(".")[0])


def require(module: str, purpose: str, otherwise: str = "choose another `as`") -> Any:
    try:
        library = importlib.import_module(module)
    except ImportError:
        raise Refusal(
            f"{purpose} needs {module}. Run `%pip install {module}`, or {otherwise}."
        ) from None
    check_version(module)
    return library
