"""A function's parameters: as the inputs of its node, and the values that they take."""

import ast
import contextlib
import datetime as dt
import enum
import inspect
import json
import types
import typing
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any

from .._errors import Refusal
from .._libraries import classes_of
from .._plain import MAX_SAFE_INTEGER

EMPTY = inspect.Parameter.empty
#: The node's own inputs. A parameter of such a name gets a `_` after it.
TAKEN = ("name", "data", "runOn")
#: The type of the node's input, and what an error calls it.
SCALARS: dict[Any, tuple[str, str]] = {
    bool: ("boolean", "true or false"),
    int: ("number", "a whole number"),
    float: ("number", "a number"),
    str: ("string", "text"),
    dt.datetime: ("date", "a date"),
    dt.date: ("date", "a date"),
}
#: To Python's `as` for a table, by the library and class of a hint.
FRAMES = {
    ("pandas", "DataFrame"): "pandas",
    ("geopandas", "GeoDataFrame"): "geopandas",
    ("polars", "DataFrame"): "polars",
    ("polars", "LazyFrame"): "polars",
    ("pyarrow", "Table"): "arrow",
    ("duckdb", "DuckDBPyRelation"): "auto",
    ("ibis", "Table"): "auto",
    ("pyspark", "DataFrame"): "auto",
}
_TYPE_SYNTAX = (
    *(ast.Expression, ast.Name, ast.Attribute, ast.Subscript, ast.Tuple, ast.List, ast.Load),
    *(ast.Constant, ast.BinOp, ast.BitOr, ast.UnaryOp, ast.USub),
)


@dataclass
class Parameter:
    name: str
    #: Without its `| None`. `EMPTY` if there is none, or it names several types.
    hint: Any = EMPTY
    default: Any = EMPTY
    is_optional: bool = False
    by_place: bool = True
    by_name: bool = True

    @property
    def input(self) -> str:
        return f"{self.name}_" if self.name.rstrip("_") in TAKEN else self.name

    @property
    def kind(self) -> Any:
        """The hint, or else what the default suggests."""
        if self.hint is not EMPTY or self.default is EMPTY or self.default is None:
            return self.hint
        return type(self.default)

    @property
    def frame(self) -> str | None:
        library = str(getattr(self.hint, "__module__", "")).split(".")[0].lstrip("_")
        return FRAMES.get((library, getattr(self.hint, "__name__", "")))

    @property
    def choices(self) -> dict[str, Any]:
        """By what the drop-down shows."""
        if typing.get_origin(self.kind) is typing.Literal:
            found = {_label(value): value for value in typing.get_args(self.kind)}
        elif isinstance(self.kind, enum.EnumType):
            found = dict(self.kind.__members__)
        else:
            return {}
        return {**found, "None": None} if self.is_optional else found

    def described(self) -> dict[str, Any]:
        """As `src/operators/python/signature.ts` reads it."""
        kind = typing.get_origin(self.kind) or self.kind
        return {
            "name": self.name,
            "classes": classes_of(kind) if isinstance(kind, type) else [],
            "choices": {label: _as_json(value) for label, value in self.choices.items()},
            "input": {"name": self.input, **self._field()},
            "isRequired": self.default is EMPTY,
            "isUnhinted": self.hint is EMPTY,
            "byPlace": self.by_place,
            "byName": self.by_name,
        }

    def _field(self) -> dict[str, Any]:
        if self.frame:
            return {"type": "table"}
        if choices := self.choices:
            chosen = next((label for label in choices if choices[label] == self.default), None)
            return {
                "type": "string",
                "options": [*choices],
                **({"default": chosen} if chosen else {}),
            }
        default = _as_json(self.default)
        saved = {} if default is None else {"default": default}
        scalar = next((kind for kind in SCALARS if kind is self.kind), None)
        # Only a box for any value can be left empty.
        if scalar is None or self.is_optional or not _is_shown_as(scalar, self.default, default):
            return {"type": "any", **saved}
        return {"type": SCALARS[scalar][0], **saved, **({"step": 1} if scalar is int else {})}

    def fitted(self, value: Any) -> Any:
        """The browser has one type of number, and only text for a choice."""
        kind = self.kind
        if value is None:
            return None
        if choices := self.choices:
            for label, choice in choices.items():
                if _label(value) in (label, _label(getattr(choice, "value", choice))):
                    return choice
            raise self._misfit(f"one of {', '.join(choices)}", value)
        holder = typing.get_origin(kind) or kind
        if holder in (tuple, set, frozenset) and isinstance(value, list):
            return holder(value)
        if isinstance(kind, type) and issubclass(kind, PurePath) and isinstance(value, str):
            return kind(value)
        if kind is float and type(value) is int:
            return float(value)
        if kind in (dt.date, dt.datetime):
            value = self._as_date(value)
        if self.hint is str and type(value) in (int, float):
            return str(value)
        scalar = next((one for one in SCALARS if one is self.hint), None)
        if scalar and not isinstance(value, scalar):
            raise self._misfit(SCALARS[scalar][1], value)
        return value

    def _as_date(self, value: Any) -> Any:
        with contextlib.suppress(TypeError, ValueError):
            value = dt.datetime.fromisoformat(value)
        if not isinstance(value, dt.datetime):
            return value
        if self.kind is dt.date:
            return value.date()
        is_naive = isinstance(self.default, dt.datetime) and not self.default.tzinfo
        return value.replace(tzinfo=None) if is_naive else value

    def _misfit(self, expected: str, value: Any) -> Refusal:
        got = repr(value)[:60] if isinstance(value, str | int | float) else type(value).__name__
        return Refusal(f'"{self.input}" expects {expected}, but got {got}.')


def _label(value: Any) -> str:
    return value.name if isinstance(value, enum.Enum) else str(value)


def _as_json(value: Any) -> Any:
    """None for a default that a notebook cannot hold, or that is too long to show."""
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, int | float) and abs(value) > MAX_SAFE_INTEGER:
        return None
    try:
        text = json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        return None
    return json.loads(text) if len(text) <= 200 else None


def _is_shown_as(scalar: Any, default: Any, saved: Any) -> bool:
    fits = isinstance(default, (int, float) if SCALARS[scalar][0] == "number" else scalar)
    is_flag = isinstance(default, bool)
    return default is EMPTY or (fits and saved is not None and is_flag == (scalar is bool))


def _resolved(hint: Any, scope: dict[str, Any]) -> Any:
    """A hint that is held as text is read only if it is made of names, so that it calls nothing."""
    try:
        tree = ast.parse(hint, mode="eval")
        if all(isinstance(node, _TYPE_SYNTAX) for node in ast.walk(tree)):
            return eval(compile(tree, "<hint>", "eval"), dict(scope))
    except Exception:
        pass
    return EMPTY


def _members(hint: Any, scope: dict[str, Any]) -> list[Any]:
    """The types that a hint allows."""
    hint = _resolved(hint, scope) if isinstance(hint, str) else hint
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return [member for part in parts for member in _members(part, scope)]
    return _members(parts[0], scope) if origin is typing.Annotated else [hint]


class Signature:
    def __init__(self, function: Any) -> None:
        self.parameters: list[Parameter] = []
        #: What stands for `*args`, and whether there is `**kwargs`.
        self.rest: Parameter | None = None
        self.takes_any_name = False
        try:
            declared = inspect.signature(function).parameters.values()
        except (TypeError, ValueError, NameError):
            # Some functions that are written in C do not say.
            self.rest, self.takes_any_name = Parameter("data"), True
            return
        inner = inspect.unwrap(function.func if isinstance(function, partial) else function)
        scope = getattr(inner, "__globals__", {})
        for one in declared:
            members = _members(one.annotation, scope)
            kinds = [kind for kind in members if kind not in (None, type(None))]
            kinds = [float] if kinds in ([int, float], [float, int]) else kinds
            parameter = Parameter(
                one.name,
                kinds[0] if len(kinds) == 1 and kinds[0] is not Any else EMPTY,
                one.default,
                is_optional=one.default is None or type(None) in members,
                by_place=one.kind is not one.KEYWORD_ONLY,
                by_name=one.kind is not one.POSITIONAL_ONLY,
            )
            if one.kind is one.VAR_POSITIONAL:
                self.rest = parameter
            elif one.kind is one.VAR_KEYWORD:
                self.takes_any_name = True
            else:
                self.parameters.append(parameter)

    def described(self) -> dict[str, Any]:
        return {
            "parameters": [parameter.described() for parameter in self.parameters],
            "takesAnyCount": self.rest is not None,
            "takesAnyName": self.takes_any_name,
        }

    def find(self, key: int | str) -> Parameter:
        """The parameter for an edge into `data`, or for an input. The node has checked both."""
        if isinstance(key, str):
            named = (one for one in self.parameters if one.by_name and one.input == key)
            return next(named, Parameter(key))
        placed = [one for one in self.parameters if one.by_place]
        return placed[key] if key < len(placed) else self.rest or Parameter("data")
