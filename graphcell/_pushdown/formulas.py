"""
A formula's tree (`src/table/formula/tree.ts`) as an engine's expression, with the browser's answer.

What engines do each in their own way, such as rounding, is put together here from the few parts
that they agree on. `src/table/formula/engines.ts` keeps back what an engine cannot be given.
"""

import functools
import math
import sys
from collections.abc import Callable
from typing import Any

from .dialects import BOOLEAN, DATE, INTEGER, NUMBER, TEXT, TIMESTAMP, Dialect, Type

Tree = dict[str, Any]

MICROS = {"microsecond": 1, "millisecond": 10**3, "second": 10**6, "minute": 60 * 10**6}
MICROS |= {"hour": 3600 * 10**6, "day": 86400 * 10**6, "week": 604800 * 10**6}
MONTHS = {"year": 12, "quarter": 3, "month": 1}
SPACES = " \xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
DAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
MONTH_NAMES = (
    "January February March April May June July August September October November December"
)
#: The range outside which a function gives a missing value. Some engines would fail there.
DOMAINS = {"sqrt": (0.0, math.inf), "asin": (-1.0, 1.0), "acos": (-1.0, 1.0)}
DOMAINS |= dict.fromkeys(["sin", "cos", "tan"], (-sys.float_info.max, sys.float_info.max))
PARTS = {"year", "quarter", "month", "week", "isoyear", "day", "isodow", "dayofyear"}
CLOCK_PARTS = {"hour": "day", "minute": "hour", "second": "minute"}
#: Each takes a text, then literals.
WITH_SETTINGS = {"substring", "left", "right", "replace", "split_part", "trim", "ltrim", "rtrim"}
WITH_SETTINGS |= {"contains", "starts_with", "ends_with", "like", "ilike"}
WITH_SETTINGS |= {"regexp_matches", "regexp_full_match", "regexp_extract"}


def kind_of(tree: Tree) -> str:
    return str(tree["type"]["kind"])


def setting(tree: Tree) -> Any:
    return int(tree["value"]) if kind_of(tree) == "integer" else tree["value"]


class Translator:
    def __init__(self, dialect: Dialect, names: dict[Any, str]) -> None:
        self.dialect, self.names = dialect, names
        self.call, self.when, self.shared = dialect.call, dialect.when, dialect.shared
        #: What tells the rows that reach the present branch. No other row may make it fail.
        self.guards: list[Callable[[], Any]] = []

    def column(self, tree: Tree) -> str:
        """Adds a formula's result to the table, and gives its name there."""
        if tree["node"] == "column":
            return self.names[tree["name"]]
        value = self.value(tree)
        if tree["type"].get("loose"):
            value = self.dialect.double_of(value)
        return self.dialect.add(value)

    def number(self, value: float) -> Any:
        return self.dialect.literal(repr(float(value)), NUMBER)

    def integer(self, value: int) -> Any:
        return self.dialect.literal(str(value), INTEGER)

    def text(self, value: str) -> Any:
        return self.dialect.literal(value, TEXT)

    def only(self, test: Any, value: Any, kind: Type) -> Any:
        return self.when(test, value, self.dialect.literal(None, kind))

    def guarded(self, value: Any, kind: Type) -> Any:
        """Missing in the rows that do not reach this branch."""
        if not self.guards:
            return value
        return self.only(self.joined("and", [guard() for guard in self.guards]), value, kind)

    def under(self, guard: Callable[[], Any], tree: Tree) -> Any:
        self.guards.append(guard)
        value = self.value(tree)
        self.guards.pop()
        return value

    def joined(self, name: str, parts: list[Any]) -> Any:
        """In pairs, so that a long list makes no deep expression."""
        while len(parts) > 1:
            pairs = zip(parts[::2], parts[1::2], strict=False)
            parts = [*(self.call(name, *pair) for pair in pairs), *parts[len(parts) // 2 * 2 :]]
        return parts[0]

    def holds(self, test: Any, if_missing: bool = False) -> Any:
        return self.call("coalesce", test, self.dialect.literal(str(if_missing).lower(), BOOLEAN))

    def value(self, tree: Tree) -> Any:
        """With null for NaN."""
        value = self.raw(tree)
        if kind_of(tree) != "number" or tree["node"] in ("literal", "case"):
            return value
        if tree["node"] == "cast" and kind_of(tree["value"]) != "text":
            return value
        value = self.shared(value)
        return self.only(self.call("not", self.call("isnan", value)), value, NUMBER)

    def raw(self, tree: Tree) -> Any:
        kind = tree["type"]
        if tree["node"] == "column":
            return self.dialect.read(self.names[tree["name"]], kind)
        if tree["node"] == "literal":
            return self.dialect.literal(tree["value"], kind)
        if tree["node"] == "cast":
            return self.cast(tree)
        return self.case(tree) if tree["node"] == "case" else self.function(tree)

    def scaled(self, value: Any, tree: Tree, scale: int) -> Any:
        is_alike = kind_of(tree) != "decimal" or tree["type"]["scale"] == scale
        return value if is_alike else self.dialect.cast(value, {"kind": "decimal", "scale": scale})

    def case(self, tree: Tree) -> Any:
        scale, branches, outer = tree["type"].get("scale", 0), [], len(self.guards)
        for branch in tree["branches"]:
            test = self.value(branch["when"])
            taken = functools.cache(lambda test=test: self.shared(self.holds(test)))
            value = self.under(taken, branch["then"])
            branches.append((test, self.scaled(value, branch["then"], scale)))
            self.guards.append(lambda taken=taken: self.call("not", taken()))  # type: ignore[misc]
        otherwise = self.scaled(self.value(tree["otherwise"]), tree["otherwise"], scale)
        del self.guards[outer:]
        return self.dialect.choose(branches, otherwise)

    def logic(self, name: str, args: list[Tree]) -> Any:
        parts, outer = [], len(self.guards)
        for arg in args:
            parts.append(part := self.value(arg))
            is_open = self.holds(part if name == "and" else self.call("not", part), True)
            self.guards.append(functools.cache(functools.partial(self.shared, is_open)))
        del self.guards[outer:]
        return self.joined(name, parts)

    def cast(self, tree: Tree) -> Any:
        source, kind, call = tree["value"], tree["type"], self.call
        value, pair = self.value(source), (kind_of(source), kind_of(tree))
        if source["type"].get("zone") and kind.get("zone"):
            return self.zoned(call("from micros", call("instant", value)), kind)
        if kind_of(source) == "timestamp":
            value = self.clock(value, source)
        if pair[1] == "integer" and pair[0] in ("integer", "number"):
            return self.narrowed(value, tree)
        if pair == ("boolean", "text"):
            value = self.shared(value)
            no = self.only(call("not", value), self.text("false"), TEXT)
            return self.when(value, self.text("true"), no)
        if pair in (("integer", "boolean"), ("number", "boolean")):
            return call("<>", value, self.dialect.literal("0", source["type"]))
        if pair == ("decimal", "number"):
            return self.dialect.double_of(value)
        if pair == ("boolean", "number"):
            value = self.dialect.cast(value, INTEGER)
        if "digits" in tree or (pair[0] == "text" != pair[1]) or pair == ("decimal", "integer"):
            return self.dialect.strict_cast(self.guarded(value, source["type"]), tree)
        if kind_of(tree) == "timestamp":
            return self.zoned(self.dialect.cast(value, TIMESTAMP), kind)
        return self.dialect.cast(value, kind)

    def narrowed(self, value: Any, tree: Tree) -> Any:
        """An integer of so many bits. Halves go to the even side."""
        call, kind, end = self.call, tree["value"]["type"], 2 ** (tree.get("bits", 64) - 1)
        value = self.shared(value)
        if kind["kind"] == "number":
            half = self.shared(call("*", value, self.number(0.5)))
            is_tie = call("=", call("-", value, self.floor(value)), self.number(0.5))
            even = call("*", self.rounded(half), self.number(2))
            value = self.shared(self.when(is_tie, even, self.rounded(value)))
            fits = call(
                "and", call(">=", value, self.number(-end)), call("<", value, self.number(end))
            )
        else:
            fits = call(
                "and",
                call(">=", value, self.integer(-end)),
                call("<=", value, self.integer(end - 1)),
            )
        result = self.dialect.cast(self.only(fits, value, kind), INTEGER)
        if tree.get("orNull"):
            return result
        return self.dialect.unless(self.guarded(call("not", fits), BOOLEAN), result)

    def floor(self, value: Any) -> Any:
        """Some engines' own gives an integer, which has no infinity and no -0."""
        call, value = self.call, self.shared(value)
        size = call("abs", value)
        is_plain = call("and", call(">", size, self.number(0)), call("<", size, self.number(2**52)))
        return self.when(is_plain, call("floor", self.only(is_plain, value, NUMBER)), value)

    def negated(self, value: Any) -> Any:
        return self.call("*", value, self.number(-1))

    def by_size(self, value: Any, change: Callable[[Any], Any]) -> Any:
        """Treats a negative number as its opposite is treated."""
        call, value = self.call, self.shared(value)
        size = self.shared(change(self.shared(call("abs", value))))
        signed = self.when(call("<", value, self.number(0)), self.negated(size), size)
        return self.when(call("=", value, self.number(0)), value, signed)

    def rounded(self, value: Any) -> Any:
        """Halves go away from zero."""

        def nearest(size: Any) -> Any:
            below = self.shared(self.floor(size))
            is_up = self.call(">=", self.call("-", size, below), self.number(0.5))
            return self.when(is_up, self.call("+", below, self.number(1)), below)

        return self.by_size(value, nearest)

    def rounding(self, name: str, args: list[Tree]) -> Any:
        call, value = self.call, self.shared(self.value(args[0]))
        if name == "floor":
            return self.floor(value)
        if name == "ceil":
            return self.negated(self.floor(self.negated(value)))
        if name == "trunc":
            return self.by_size(value, self.floor)
        places = setting(args[1]) if args[1:] else 0
        there, back = ("/", "*") if places < 0 else ("*", "/")
        factor = self.number(10 ** abs(places))
        result = self.shared(call(back, self.rounded(call(there, value, factor)), factor))
        return self.when(call("<", call("abs", result), self.number(math.inf)), result, value)

    def whole(self, name: str, a: Any, b: Any) -> Any:
        """Integer arithmetic that fails where it overflows."""
        call, a = self.call, self.guarded(a, INTEGER)
        if not self.dialect.wraps:
            return call(name, a, b)
        a, b = self.shared(a), self.shared(b)
        result = self.shared(call(name, a, b))
        rough, *terms = (self.dialect.cast(one, NUMBER) for one in (result, a, b))
        error = call("abs", call("-", rough, call(name, *terms)))
        return self.dialect.unless(call(">", error, self.number(1e18)), result)

    def floored(self, value: Any, by: int) -> Any:
        value, divisor = self.shared(value), self.integer(by)
        is_below = self.call("<", self.call("%", value, divisor), self.integer(0))
        step = self.dialect.cast(is_below, INTEGER)
        return self.call("-", self.call("//", value, divisor), step)

    def clock(self, value: Any, tree: Tree) -> Any:
        """A date, or a timestamp as its zone's clocks show it."""
        zone = tree["type"].get("zone")
        return self.call("clock", value, zone) if zone else value

    def zoned(self, clock: Any, kind: Type) -> Any:
        return self.call("in utc", clock) if kind.get("zone") else clock

    def micros(self, tree: Tree, on_clock: bool = False) -> Any:
        value = self.value(tree)
        if kind_of(tree) == "interval":
            return value
        if kind_of(tree) == "date":
            value = self.dialect.cast(value, TIMESTAMP)
        elif tree["type"].get("zone") and not on_clock:
            return self.call("instant", value)
        return self.call("micros", self.clock(value, tree))

    def arithmetic(self, name: str, tree: Tree) -> Any:
        call, kind, (a, b) = self.call, tree["type"], tree["args"]
        if kind["kind"] == "number":
            return call(name, self.raw(a), self.raw(b))
        if kind["kind"] == "decimal":
            first = self.guarded(self.value(a), a["type"])
            first, second = (
                value
                if kind_of(arg) == "decimal"
                else self.dialect.cast(value, {"kind": "decimal", "scale": 0})
                for arg, value in ((a, first), (b, self.value(b)))
            )
            scales = [arg["type"].get("scale", 0) for arg in (a, b)]
            return self.dialect.decimal(name, first, second, scales, kind)
        if kind_of(a) in ("integer", "interval"):
            return self.whole(name, self.value(a), self.value(b))
        day = self.integer(MICROS["day"])
        if kind_of(b) == "integer":
            moved = self.whole(name, self.micros(a), self.whole("*", self.value(b), day))
            return self.dialect.cast(call("from micros", moved), DATE)
        if kind_of(b) != "interval":
            span = call("-", self.micros(a), self.micros(b))
            return call("//", span, day) if kind_of(b) == "date" else span
        if b.get("name") == "interval" and b["args"][1]["value"] in MONTHS:
            count, unit = b["args"]
            step = self.integer(MONTHS[unit["value"]] * (1 if name == "+" else -1))
            months = self.whole("*", self.value(count), step)
            return self.zoned(call("add months", self.clock(self.value(a), a), months), kind)
        return self.zoned(
            call("from micros", self.whole(name, self.micros(a), self.value(b))), kind
        )

    def part(self, name: str, source: Tree) -> Any:
        call = self.call
        if kind_of(source) == "interval":
            span = self.value(source)
            if name != "day":
                span = call("%", span, self.integer(MICROS[CLOCK_PARTS[name]]))
            return call("//", span, self.integer(MICROS[name]))
        return self.dialect.cast(call(name, self.clock(self.value(source), source)), INTEGER)

    def places(self, unit: str, source: Tree) -> Any:
        """How many units have begun by a time."""
        if unit not in MONTHS:
            return self.floored(
                self.micros(source, True), MICROS["day" if unit == "week" else unit]
            )
        years = self.call("*", self.part("year", source), self.integer(12 // MONTHS[unit]))
        return years if unit == "year" else self.call("+", years, self.part(unit, source))

    def compared(self, name: str, tree: Tree) -> Any:
        call, args = self.call, tree["args"]
        scale = max(arg["type"].get("scale", 0) for arg in args)
        kind = args[0]["type"] | {"scale": scale}
        if name == "in" and kind["kind"] in ("text", "integer"):
            items = [arg.get("value") if arg["node"] == "literal" else None for arg in args[1:]]
            if None not in items:
                value = self.shared(self.value(args[0]))
                found = call("in", value, [setting(arg) for arg in args[1:]])
                return self.only(call("not", call("is null", value)), found, BOOLEAN)
        first, *others = values = [self.scaled(self.value(arg), arg, scale) for arg in args]
        if name in ("=", "<>", "<", "<=", ">", ">="):
            return call(name, *values)
        if name == "coalesce":
            return self.joined(name, values)
        first = self.shared(first)
        if name == "in":
            return self.joined("or", [call("=", first, other) for other in others])
        for other in map(self.shared, others):
            if name == "nullif":
                return self.only(self.holds(call("<>", first, other), True), first, kind)
            if name == "is distinct from":
                one_is_null = call("<>", call("is null", first), call("is null", other))
                return call("coalesce", call("<>", first, other), one_is_null)
            wins = call(">" if name == "greatest" else "<", other, first)
            first = self.shared(call("coalesce", self.when(wins, other, first), other))
        return first

    def concatenated(self, separator: str, args: list[Tree]) -> Any:
        start, empty = self.text(separator), self.text("")
        parts = [
            self.call("coalesce", self.call("||", start, self.value(arg)), empty) for arg in args
        ]
        return self.call("slice", self.joined("||", parts), len(separator), None)

    def textual(self, name: str, args: list[Tree]) -> Any:
        value, settings = self.value(args[0]), [setting(arg) for arg in args[1:]]
        if name == "substring":
            return self.call("slice", value, settings[0] - 1, [*settings, None][1])
        if name == "left":
            return self.call("slice", value, 0, settings[0])
        if name == "ilike":
            pattern = settings[0].replace("Σ", "σ").replace("İ", "i").lower()  # noqa: RUF001
            return self.call("like", self.call("lower", value), pattern)
        return self.call(name, value, *(settings or [SPACES]))

    def named(self, number: Any, names: str) -> Any:
        number = self.shared(number)
        branches = [
            (self.call("=", number, self.integer(at)), self.text(name))
            for at, name in enumerate(names.split(), 1)
        ]
        return self.dialect.choose(branches, self.dialect.literal(None, TEXT))

    def function(self, tree: Tree) -> Any:
        name, args, kind, call = tree["name"], tree["args"], tree["type"], self.call
        first = args[0]
        match name:
            case "and" | "or":
                return self.logic(name, args)
            case "+" | "-" | "*":
                return self.arithmetic(name, tree)
            case "/":
                return call("/", *map(self.raw, args))
            case "//" | "%":
                divisor, zero = (
                    self.shared(self.value(args[1])),
                    self.dialect.literal("0", args[1]["type"]),
                )
                divisor = self.only(call("<>", divisor, zero), divisor, args[1]["type"])
                is_division = name == "//" and kind["kind"] == "number"
                result = call("/" if is_division else name, self.value(first), divisor)
                return self.dialect.cast(result, kind)
            case "negate" if kind["kind"] == "number":
                return self.negated(self.raw(first))
            case "negate":
                minus_one = {"node": "literal", "value": "-1", "type": INTEGER}
                return self.arithmetic("*", {**tree, "args": [first, minus_one]})
            case "abs" if kind["kind"] == "integer":
                value = self.shared(self.value(first))
                sign = self.when(
                    call("<", value, self.integer(0)), self.integer(-1), self.integer(1)
                )
                return self.whole("*", value, sign)
            case "sign":
                value, zero = self.shared(self.value(first)), self.number(0)
                return call(
                    "-", *(self.dialect.cast(call(op, value, zero), INTEGER) for op in "><")
                )
            case "=" | "<>" | "<" | "<=" | ">" | ">=" | "in" | "is distinct from":
                return self.compared(name, tree)
            case "coalesce" | "nullif" | "greatest" | "least":
                return self.compared(name, tree)
            case "round" if kind["kind"] != "number":
                places, value = setting(args[1]) if args[1:] else 0, self.value(first)
                is_kept = places >= first["type"].get("scale", 0)
                return value if is_kept else self.dialect.cast(call("round", value, places), kind)
            case "trunc" if kind["kind"] == "integer":
                return self.value(first)
            case "round" | "floor" | "ceil" | "trunc" if kind["kind"] == "number" and all(
                arg["node"] == "literal" and abs(int(arg["value"] or 16)) < 16 for arg in args[1:]
            ):
                return self.rounding(name, args)
            case "ln" | "log10" | "log2":
                value, zero = self.shared(self.value(first)), self.number(0)
                logarithm = call(name, self.only(call(">", value, zero), value, NUMBER))
                return self.when(call("=", value, zero), self.number(-math.inf), logarithm)
            case _ if name in DOMAINS:
                value, (low, high) = self.shared(self.raw(first)), DOMAINS[name]
                fits = call(
                    "and", call(">=", value, self.number(low)), call("<=", value, self.number(high))
                )
                return call(name, self.only(fits, value, NUMBER))
            case "radians" | "degrees":
                factor = math.pi / 180 if name == "radians" else 180 / math.pi
                return call("*", self.raw(first), self.number(factor))
            case "isfinite":
                return call("<", call("abs", self.value(first)), self.number(math.inf))
            case "length" | "strpos":
                return self.dialect.cast(call(name, *map(self.value, args)), INTEGER)
            case "concat":
                return self.concatenated("", args)
            case "concat_ws" if first["node"] == "literal" and first["value"] is not None:
                return self.concatenated(first["value"], args[1:])
            case _ if name in WITH_SETTINGS and self.dialect.takes_settings:
                return self.textual(name, args)
            case _ if name in PARTS or name in CLOCK_PARTS:
                return self.part(name, first)
            case "dayofweek":
                return call("%", self.part("isodow", first), self.integer(7))
            case "dayname":
                return self.named(self.part("isodow", first), DAY_NAMES)
            case "monthname":
                return self.named(self.part("month", first), MONTH_NAMES)
            case "last_day":
                return call(name, self.dialect.cast(self.clock(self.value(first), first), DATE))
            case "epoch":
                return call("/", self.dialect.cast(self.micros(first), NUMBER), self.number(1e6))
            case "interval":
                return self.whole("*", self.value(first), self.integer(MICROS[args[1]["value"]]))
            case "date_trunc" if first["value"] in MICROS and first["value"] != "week":
                size = MICROS[first["value"]]
                start = call("*", self.floored(self.micros(args[1]), size), self.integer(size))
                return self.zoned(call("from micros", start), kind)
            case "date_trunc":
                start = call("start of", self.clock(self.value(args[1]), args[1]), first["value"])
                return self.zoned(self.dialect.cast(start, TIMESTAMP), kind)
            case "date_diff":
                unit = first["value"]
                count = call("-", self.places(unit, args[2]), self.places(unit, args[1]))
                return call("//", count, self.integer(7)) if unit == "week" else count
        values = list(map(self.value, args))
        if name in ("make_date", "strptime", "lpad", "rpad"):
            values[0] = self.guarded(values[0], first["type"])
        return call(name, *values)
