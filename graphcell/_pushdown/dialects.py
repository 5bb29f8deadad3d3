"""
The parts that `formulas.py` builds on, in each engine's own expressions.

Narwhals lacks half of them, and passes on the engines' differences in the rest: overflow, the sign
of a remainder, the places of a decimal.
"""

import datetime as dt
import functools
import operator
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .._errors import Refusal

#: A `ValueType`. An interval is a count of microseconds.
Type = dict[str, Any]
Functions = dict[str, Callable[..., Any]]

BOOLEAN, DATE, INTEGER, NUMBER, TEXT, TIMESTAMP = (
    {"kind": kind} for kind in ("boolean", "date", "integer", "number", "text", "timestamp")
)
OVERFLOW = "A result of the formula is too large for its type. Cast a term to double."

OPERATORS: Functions = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv},
    **{"=": operator.eq, "<>": operator.ne, "<": operator.lt, "<=": operator.le},
    **{">": operator.gt, ">=": operator.ge, "%": operator.mod},
    **{"and": operator.and_, "or": operator.or_, "not": operator.invert},
}


def arrow_type(kind: Type) -> Any:
    if kind["kind"] == "decimal":
        return pa.decimal128(38, kind["scale"])
    if kind["kind"] == "timestamp":
        return pa.timestamp("us", kind.get("zone"))
    names = {"boolean": "bool", "date": "date32", "number": "double", "text": "large_string"}
    return pa.type_for_alias(names.get(kind["kind"], "int64"))


def sql_type(kind: Type, timestamps: tuple[str, str], digits: int = 38) -> str:
    """`timestamps` name the types without a zone and with one."""
    if kind["kind"] == "decimal":
        return f"decimal({digits}, {kind['scale']})"
    if kind["kind"] == "timestamp":
        return timestamps[bool(kind.get("zone"))]
    names = {"boolean": "boolean", "date": "date", "number": "double", "text": "string"}
    return names.get(kind["kind"], "bigint")


def parsed(text: str | None, kind: Type) -> Any:
    readers: Functions = {
        "boolean": lambda text: text == "true",
        "date": dt.date.fromisoformat,
        "decimal": Decimal,
        "number": float,
        "text": str,
        "timestamp": dt.datetime.fromisoformat,
    }
    return None if text is None else readers.get(kind["kind"], int)(text)


@functools.cache
def odd_capitals() -> tuple[str, str, str]:
    """Letters that some engines make several capitals of, stand-ins, and their single capitals."""
    letters = [letter for letter in map(chr, range(0xFB20)) if len(letter.upper()) > 1]
    single = [one.title() if len(one.title()) == 1 else one.replace("ß", "ẞ") for one in letters]
    stand_ins = (chr(0x10FF00 + at) for at in range(len(letters)))
    return "".join(letters), "".join(stand_ins), "".join(single)


def casing(translate: Callable[[Any, str, str], Any], lower: Any, upper: Any) -> Functions:
    """Changes case one letter at a time, for an engine that would look at the letters around."""

    def capitals(text: Any) -> Any:
        letters, stand_ins, single = odd_capitals()
        return translate(upper(translate(text, letters, stand_ins)), stand_ins, single)

    return {
        "lower": lambda text: lower(translate(text, "\u03a3\u0130", "\u03c3i")),
        "upper": capitals,
    }


class Dialect:
    """It holds the table, to which `add` appends."""

    #: Whether integers wrap around where they overflow.
    wraps = False
    #: Whether the functions of text take their further operands as plain values.
    takes_settings = True
    functions: Functions

    def __init__(self, native: Any, fresh: Callable[[], str]) -> None:
        self.native, self.fresh = native, fresh
        #: Columns and literals, by id, which cost nothing to repeat.
        self.simple: dict[int, Any] = {}

    def appended(self, name: str, value: Any) -> Any:
        raise NotImplementedError

    def column(self, name: str) -> Any:
        raise NotImplementedError

    def constant(self, text: str | None, kind: Type) -> Any:
        raise NotImplementedError

    def cast(self, value: Any, kind: Type) -> Any:
        raise NotImplementedError

    def choose(self, branches: list[tuple[Any, Any]], otherwise: Any) -> Any:
        raise NotImplementedError

    def strict_cast(self, value: Any, cast: dict[str, Any]) -> Any:
        """One that reads text or rounds decimals, which only DuckDB is given."""
        raise NotImplementedError

    def call(self, name: str, *args: Any) -> Any:
        return self.functions[name](*args)

    def when(self, test: Any, value: Any, otherwise: Any) -> Any:
        return self.choose([(test, value)], otherwise)

    def add(self, value: Any) -> str:
        self.native = self.appended(name := self.fresh(), value)
        return name

    def kept(self, value: Any) -> Any:
        return self.simple.setdefault(id(value), value)

    def shared(self, value: Any) -> Any:
        """A value that can be used twice without being written twice."""
        return value if id(value) in self.simple else self.kept(self.column(self.add(value)))

    def literal(self, text: str | None, kind: Type) -> Any:
        return self.kept(self.constant(text, kind))

    def read(self, name: str, kind: Type) -> Any:
        return self.kept(self.cast(self.column(name), kind))

    def double_of(self, decimal: Any) -> Any:
        """By way of its digits, as not every engine's own cast gives the nearest double."""
        return self.cast(self.cast(decimal, TEXT), NUMBER)

    def decimal(self, name: str, a: Any, b: Any, scales: list[int], kind: Type) -> Any:
        return self.cast(self.call(name, a, b), kind)

    def unless(self, overflows: Any, value: Any) -> Any:
        """Fails if a row overflows, with a cast that quotes the reason."""
        reason = self.when(overflows, self.literal(OVERFLOW, TEXT), self.literal(None, TEXT))
        return self.call("coalesce", self.cast(reason, INTEGER), value)


class Arrow(Dialect):
    """It computes at once, so its values are arrays and scalars."""

    def __init__(self, native: Any, fresh: Callable[[], str]) -> None:
        super().__init__(native, fresh)
        same = "abs floor sqrt exp ln log10 log2 sin cos tan asin acos atan atan2 coalesce"
        same += " starts_with ends_with year quarter month day hour minute second"
        renamed = {
            **{"=": "equal", "<>": "not_equal", "<": "less", "<=": "less_equal", ">": "greater"},
            **{">=": "greater_equal", "and": "and_kleene", "or": "or_kleene", "not": "invert"},
            **{"+": "add_checked", "-": "subtract_checked", "*": "multiply_checked"},
            **{"/": "divide", "//": "divide_checked", "pow": "power", "isnan": "is_nan"},
            **{"is null": "is_null", "length": "utf8_length", "contains": "match_substring"},
            **{"lower": "utf8_lower", "upper": "utf8_upper", "replace": "replace_substring"},
            **{"trim": "utf8_trim", "ltrim": "utf8_ltrim", "rtrim": "utf8_rtrim"},
            **{"week": "iso_week", "isoyear": "iso_year", "dayofyear": "day_of_year"},
            **{"like": "match_like"},
        }
        names = {name: name for name in same.split()} | renamed
        empty = self.constant("", TEXT)
        self.functions = {name: getattr(pc, own) for name, own in names.items()} | {
            "%": lambda a, b: pc.subtract(a, pc.multiply(pc.divide(a, b), b)),
            "round": lambda x, places: pc.round(x, places, "half_towards_infinity"),
            "in": lambda x, items: pc.is_in(x, pa.array(items, x.type)),
            "||": lambda a, b: pc.binary_join_element_wise(a, b, empty),
            "slice": lambda x, at, size: pc.utf8_slice_codeunits(
                x, at, 2**31 - 1 if size is None else at + size
            ),
            "right": lambda x, size: pc.utf8_slice_codeunits(x, -size, 2**31 - 1),
            "split_part": lambda x, by, at: pc.binary_join(
                pc.list_slice(pc.split_pattern(x, by, max_splits=at), at - 1, at), empty
            ),
            "regexp_matches": lambda x, pattern, options="": pc.match_substring_regex(
                x, pattern, ignore_case=bool(options)
            ),
            "regexp_full_match": lambda x, pattern, *options: self.call(
                "regexp_matches", x, f"^(?:{pattern})$", *options
            ),
            "isodow": lambda x: pc.day_of_week(x, count_from_zero=False),
            "clock": lambda x, _: pc.local_timestamp(x),
            "micros": lambda x: x.cast(pa.int64()),
            "instant": lambda x: x.cast(pa.int64()),
            "from micros": lambda x: x.cast(pa.timestamp("us")),
            "in utc": lambda x: x.cast(pa.timestamp("us", "UTC")),
            "start of": lambda x, unit: pc.floor_temporal(x, unit=unit),
        }

    def call(self, name: str, *args: Any) -> Any:
        try:
            return super().call(name, *args)
        except pa.ArrowInvalid as error:
            raise Refusal(OVERFLOW if "overflow" in str(error) else str(error)) from None

    def appended(self, name: str, value: Any) -> Any:
        is_scalar = isinstance(value, pa.Scalar)
        return self.native.append_column(
            name, pa.repeat(value, len(self.native)) if is_scalar else value
        )

    def column(self, name: str) -> Any:
        return self.native[name]

    def shared(self, value: Any) -> Any:
        return value

    def kept(self, value: Any) -> Any:
        return value

    def constant(self, text: str | None, kind: Type) -> Any:
        return pa.scalar(parsed(text, kind), arrow_type(kind))

    def cast(self, value: Any, kind: Type) -> Any:
        if pa.types.is_dictionary(value.type):
            value = value.cast(value.type.value_type)
        if pa.types.is_timestamp(value.type) and value.type.unit == "ns":
            # In UTC, since a zone's clocks may show a time twice.
            value = pc.floor_temporal(value.cast(pa.timestamp("ns")), unit="microsecond")
        # A large integer may lose digits as a double.
        return pc.cast(value, arrow_type(kind), safe=kind["kind"] != "number")

    def choose(self, branches: list[tuple[Any, Any]], otherwise: Any) -> Any:
        for test, value in reversed(branches):
            otherwise = pc.if_else(pc.fill_null(test, False), value, otherwise)
        return otherwise

    def decimal(self, name: str, a: Any, b: Any, scales: list[int], kind: Type) -> Any:
        # Arrow wants room for the largest result that the types allow.
        wide = a.cast(pa.decimal256(37, scales[0])), b.cast(pa.decimal256(38, scales[1]))
        return self.cast(self.call(name, *wide), kind)

    def unless(self, overflows: Any, value: Any) -> Any:
        if (overflows if isinstance(overflows, pa.Scalar) else pc.any(overflows)).as_py():
            raise Refusal(OVERFLOW)
        return value


def _for_rust(pattern: str) -> str:
    """There `\\d` and its like are of all Unicode."""
    classes = {"d": "[0-9]", "w": "[0-9A-Za-z_]", "s": r"[\t\n\f\r ]"}
    return re.sub(r"\\(.)", lambda found: classes.get(found[1], found[0]), pattern)


def _like_pattern(pattern: str) -> str:
    wild = {"%": ".*", "_": "."}
    return "(?s)^" + "".join(wild.get(one) or f"\\x{{{ord(one):x}}}" for one in pattern) + "$"


class Polars(Dialect):
    wraps = True

    def __init__(self, native: Any, fresh: Callable[[], str]) -> None:
        import polars as pl

        super().__init__(native, fresh)
        self.pl = pl
        names = {
            name: name
            for name in ("abs", "floor", "sqrt", "cbrt", "exp", "log10", "sin", "cos", "tan")
        }
        names |= {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "ln": "log"}
        names |= {"isnan": "is_nan", "is null": "is_null", "in": "is_in", "||": "add"}
        names |= {name: f"str.{name}" for name in ("starts_with", "ends_with", "slice")}
        names |= {"length": "str.len_chars", "right": "str.tail", "trim": "str.strip_chars"}
        names |= {"ltrim": "str.strip_chars_start", "rtrim": "str.strip_chars_end"}
        names |= {
            name: f"dt.{name}"
            for name in ("year", "quarter", "month", "week", "day", "hour", "minute", "second")
        }
        names |= {"isoyear": "dt.iso_year", "isodow": "dt.weekday", "dayofyear": "dt.ordinal_day"}
        names |= {"last_day": "dt.month_end", "micros": "dt.epoch", "instant": "dt.epoch"}
        units = {"year": "1y", "quarter": "1q", "month": "1mo", "week": "1w"}
        self.functions = (
            OPERATORS
            | methods(names)
            | {
                "/": functools.partial(self.in_full, operator.truediv),
                "pow": functools.partial(self.in_full, operator.pow),
                "%": self.remainder,
                "//": lambda a, b: self.quotient(self.shared(a), self.shared(b)),
                "coalesce": pl.coalesce,
                "atan2": pl.arctan2,
                "log2": lambda x: x.log(2),
                "round": lambda x, places: x.round(places, "half_away_from_zero"),
                "replace": lambda x, old, new: x.str.replace_many([old], [new]),
                "split_part": lambda x, by, at: self.or_empty(
                    x, lambda x: x.str.split(by).list.get(at - 1, null_on_oob=True)
                ),
                "contains": lambda x, part: x.str.contains(part, literal=True),
                "like": lambda x, pattern: x.str.contains(_like_pattern(pattern)),
                "regexp_matches": lambda x, pattern: x.str.contains(_for_rust(pattern)),
                "regexp_full_match": lambda x, pattern: x.str.contains(
                    f"^(?:{_for_rust(pattern)})$"
                ),
                "regexp_extract": lambda x, pattern, group=0: self.or_empty(
                    x, lambda x: x.str.extract(_for_rust(pattern), group)
                ),
                "clock": lambda x, _: x.dt.replace_time_zone(None),
                "in utc": lambda x: x.dt.replace_time_zone("UTC"),
                "from micros": lambda x: x.cast(pl.Datetime("us")),
                "start of": lambda x, unit: x.dt.truncate(units[unit]),
                "add months": lambda x, count: x.dt.offset_by(count.cast(pl.String) + "mo"),
            }
        )
        self.functions |= casing(
            lambda x, old, new: x.str.replace_many(list(old), list(new)),
            lambda x: x.str.to_lowercase(),
            lambda x: x.str.to_uppercase(),
        )

    def in_full(self, action: Callable[[Any, Any], Any], a: Any, b: Any) -> Any:
        """Hides that `b` is a constant, for which Polars has short cuts that are not exact."""
        a = self.shared(a)
        return action(a, b * (a.is_null().cast(self.pl.Float64) + 1.0))

    def remainder(self, a: Any, b: Any) -> Any:
        a, b = self.shared(a), self.shared(b)
        return self.when((a % b != 0) & ((a < 0) != (b < 0)), a % b - b, a % b)

    def quotient(self, a: Any, b: Any) -> Any:
        return (a - self.remainder(a, b)) // b

    def or_empty(self, text: Any, part: Callable[[Any], Any]) -> Any:
        text = self.shared(text)
        return self.pl.when(text.is_not_null()).then(part(text).fill_null(""))

    def type_of(self, kind: Type) -> Any:
        return self.pl.Series(pa.array([], arrow_type(kind))).dtype

    def appended(self, name: str, value: Any) -> Any:
        return self.native.with_columns(value.alias(name))

    def column(self, name: str) -> Any:
        return self.pl.col(name)

    def constant(self, text: str | None, kind: Type) -> Any:
        return self.cast(self.pl.lit(parsed(text, kind)), kind)

    def cast(self, value: Any, kind: Type) -> Any:
        return value.cast(self.type_of(kind))

    def choose(self, branches: list[tuple[Any, Any]], otherwise: Any) -> Any:
        chain: Any = self.pl
        for test, value in branches:
            chain = chain.when(test).then(value)
        return chain.otherwise(otherwise)

    def decimal(self, name: str, a: Any, b: Any, scales: list[int], kind: Type) -> Any:
        # A product is rounded to the places of its factors.
        return super().decimal(name, self.cast(a, kind), self.cast(b, kind), scales, kind)


def methods(paths: dict[str, str]) -> Functions:
    """Each is a method of its first operand, such as `dt.year`."""

    def method(path: str) -> Callable[..., Any]:
        return lambda value, *args: operator.attrgetter(path)(value)(*args)

    return {name: method(path) for name, path in paths.items()}


class DuckDb(Dialect):
    """A formula has DuckDB's meaning, so most functions are its own, by their names."""

    takes_settings = False
    TIMESTAMPS = ("timestamp", "timestamptz")

    def __init__(self, native: Any, fresh: Callable[[], str]) -> None:
        import duckdb

        super().__init__(native, fresh)
        self.duckdb = duckdb
        own, constant = self.own, duckdb.ConstantExpression
        renamed = {"like": "~~", "ilike": "~~*", "micros": "epoch_us", "instant": "epoch_us"}
        renamed |= {"from micros": "make_timestamp"}
        self.functions = OPERATORS | {
            name: functools.partial(own, to) for name, to in renamed.items()
        }
        self.functions |= {
            "is null": lambda x: x.isnull(),
            "coalesce": duckdb.CoalesceOperator,
            "in": lambda x, items: x.isin(*map(constant, items)),
            "round": lambda x, places: own(
                "round", x, constant(places) if isinstance(places, int) else places.cast("integer")
            ),
            "slice": lambda x, at, _: own("substring", x, constant(at + 1)),
            "lpad": lambda x, size, fill: own("lpad", x, size.cast("integer"), fill),
            "rpad": lambda x, size, fill: own("rpad", x, size.cast("integer"), fill),
            "regexp_extract": lambda x, pattern, *rest: own(
                "regexp_extract", x, pattern, *(one.cast("integer") for one in rest[:1]), *rest[1:]
            ),
            "clock": lambda x, zone: own("timezone", constant(zone), x),
            "in utc": lambda x: own("timezone", constant("UTC"), x),
            "start of": lambda x, unit: own("date_trunc", constant(unit), x),
            "add months": lambda x, count: x + own("to_months", count.cast("integer")),
        }

    def own(self, name: str, *args: Any) -> Any:
        return self.duckdb.FunctionExpression(name, *args)

    def call(self, name: str, *args: Any) -> Any:
        return super().call(name, *args) if name in self.functions else self.own(name, *args)

    def appended(self, name: str, value: Any) -> Any:
        return self.native.select(self.duckdb.StarExpression(), value.alias(name))

    def column(self, name: str) -> Any:
        return self.duckdb.ColumnExpression(name)

    def constant(self, text: str | None, kind: Type) -> Any:
        return self.cast(self.duckdb.ConstantExpression(text), kind)

    def cast(self, value: Any, kind: Type) -> Any:
        return value.cast(sql_type(kind, self.TIMESTAMPS))

    def strict_cast(self, value: Any, cast: dict[str, Any]) -> Any:
        sized = {8: "tinyint", 16: "smallint", 32: "integer"}.get(cast.get("bits", 64))
        target = sized or sql_type(cast["type"], self.TIMESTAMPS, int(cast.get("digits", 38)))
        verb = "try_cast" if cast.get("orNull") else "cast"
        result = self.duckdb.SQLExpression(f"{verb}({self.add(value)} AS {target})")
        return self.cast(result, cast["type"])

    def choose(self, branches: list[tuple[Any, Any]], otherwise: Any) -> Any:
        chain = self.duckdb.CaseExpression(*branches[0])
        for branch in branches[1:]:
            chain = chain.when(*branch)
        return chain.otherwise(otherwise)

    def unless(self, overflows: Any, value: Any) -> Any:
        return self.when(overflows, self.own("error", self.literal(OVERFLOW, TEXT)), value)


class Ibis(Dialect):
    def __init__(self, native: Any, fresh: Callable[[], str]) -> None:
        import ibis

        super().__init__(native, fresh)
        self.ibis = ibis
        same = "abs sqrt exp ln log10 log2 sin cos tan asin acos atan atan2 isnan round length"
        same += " lower upper right replace contains like year quarter month day hour minute second"
        names = {name: name for name in same.split()}
        names |= {"is null": "isnull", "in": "isin", "||": "concat", "slice": "substr"}
        names |= {"starts_with": "startswith", "ends_with": "endswith", "week": "week_of_year"}
        names |= {"isoyear": "iso_year", "dayofyear": "day_of_year"}
        epoch = self.constant("1970-01-01 00:00:00", TIMESTAMP)
        units = {"year": "Y", "quarter": "Q", "month": "M", "week": "W"}
        self.functions = (
            OPERATORS
            | methods(names)
            | {
                "//": self.quotient,
                "pow": operator.pow,
                "floor": lambda x: x.floor().cast("float64"),
                "coalesce": ibis.coalesce,
                "split_part": lambda x, by, at: self.part(self.shared(x), by, at),
                "isodow": lambda x: x.day_of_week.index() + 1,
                "clock": lambda x, _: self.cast(x, TIMESTAMP),
                "in utc": lambda x: self.cast(x, TIMESTAMP | {"zone": "UTC"}),
                "micros": lambda x: x.delta(epoch, unit="microsecond"),
                "instant": lambda x: self.call("micros", self.cast(x, TIMESTAMP)),
                "from micros": lambda x: epoch + x.as_interval("us"),
                "start of": lambda x, unit: x.truncate(units[unit]),
                "add months": lambda x, count: x + count.as_interval("M"),
            }
        )

    def quotient(self, a: Any, b: Any) -> Any:
        """Ibis divides as doubles, so what that leaves over is divided again."""
        a, b = self.shared(a), self.shared(b)
        rest = self.shared(a - a % b)
        rough = self.shared((rest / b * (1 - 2**-40)).cast("int64"))
        return rough + ((rest - rough * b) / b).round().cast("int64")

    def part(self, text: Any, by: str, at: int) -> Any:
        return self.when(text.isnull(), text, text.split(by)[at - 1].fill_null(""))

    def appended(self, name: str, value: Any) -> Any:
        return self.native.mutate(value.name(name))

    def column(self, name: str) -> Any:
        return self.native[name]

    def type_of(self, kind: Type) -> Any:
        return self.ibis.dtype(arrow_type(kind))

    def constant(self, text: str | None, kind: Type) -> Any:
        # A database reads a bare 0.1 as a decimal, and a bare 7 as 32 bits.
        if text is None or kind["kind"] in ("number", "integer", "decimal"):
            return self.ibis.literal(text, "string").cast(self.type_of(kind))
        return self.ibis.literal(parsed(text, kind), self.type_of(kind))

    def cast(self, value: Any, kind: Type) -> Any:
        return value.cast(self.type_of(kind))

    def choose(self, branches: list[tuple[Any, Any]], otherwise: Any) -> Any:
        return self.ibis.cases(*branches, else_=otherwise)


class Spark(Dialect):
    # Unless it is in ANSI mode.
    wraps = True

    def __init__(self, native: Any, fresh: Callable[[], str]) -> None:
        from pyspark.sql import functions as f

        super().__init__(native, fresh)
        self.f = f

        def own(name: str) -> Callable[..., Any]:
            return lambda *args: f.call_function(name, *map(f.lit, args))

        same = "abs pow sqrt cbrt exp ln log10 log2 sin cos tan asin acos atan atan2 isnan round"
        same += " coalesce length right replace split_part contains like last_day"
        same += " year quarter month day dayofyear hour minute second"
        names = {name: name for name in same.split()}
        names |= {"is null": "isnull", "||": "concat", "//": "div", "strpos": "instr"}
        names |= {"starts_with": "startswith", "ends_with": "endswith", "trim": "btrim"}
        names |= {"week": "weekofyear", "instant": "unix_micros"}
        epoch = self.constant("1970-01-01 00:00:00", TIMESTAMP)
        self.functions = (
            OPERATORS
            | {name: own(to) for name, to in names.items()}
            | {
                "/": lambda a, b: self.divided(self.shared(a), self.shared(b)),
                "floor": lambda x: f.floor(x).cast("double"),
                "in": lambda x, items: x.isin(items),
                "ltrim": lambda x, characters: own("ltrim")(characters, x),
                "rtrim": lambda x, characters: own("rtrim")(characters, x),
                "slice": lambda x, at, size: x.substr(at + 1, 2**30 if size is None else size),
                "isodow": lambda x: f.weekday(x) + 1,
                "isoyear": lambda x: f.extract(f.lit("YEAROFWEEK"), x),
                # Its instants reach the browser in UTC, whatever the session's zone.
                "clock": lambda x, _: self.call("from micros", f.unix_micros(x)),
                "in utc": lambda x: f.timestamp_micros(self.call("micros", x)),
                "micros": lambda x: f.timestamp_diff("MICROSECOND", epoch, x),
                "from micros": lambda x: epoch + f.expr("INTERVAL 1 MICROSECOND") * x,
                "start of": lambda x, unit: f.trunc(x.cast("date"), unit),
                "add months": lambda x, count: x + f.make_ym_interval(months=count.cast("int")),
            }
        )
        self.functions |= casing(f.translate, f.lower, f.upper)

    def divided(self, a: Any, b: Any) -> Any:
        # Spark has no infinity for it. The power keeps the zero's sign.
        return self.when(b == 0, a * self.f.pow(b, -1.0), self.f.try_divide(a, b))

    def appended(self, name: str, value: Any) -> Any:
        return self.native.withColumn(name, value)

    def column(self, name: str) -> Any:
        return self.f.col(name)

    def constant(self, text: str | None, kind: Type) -> Any:
        return self.cast(self.f.lit(text), kind)

    def cast(self, value: Any, kind: Type) -> Any:
        return value.cast(sql_type(kind, ("timestamp_ntz", "timestamp_ltz")))

    def choose(self, branches: list[tuple[Any, Any]], otherwise: Any) -> Any:
        chain: Any = self.f
        for test, value in branches:
            chain = chain.when(test, value)
        return chain.otherwise(otherwise)

    def unless(self, overflows: Any, value: Any) -> Any:
        return self.when(overflows, self.f.raise_error(OVERFLOW), value)


DIALECTS: dict[str, Callable[[Any, Callable[[], str]], Dialect]] = {
    "Arrow": Arrow,
    "Polars": Polars,
    "DuckDB": DuckDb,
    "Ibis": Ibis,
    "Spark": Spark,
}
