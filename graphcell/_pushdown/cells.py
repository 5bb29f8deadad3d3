"""The cell of a map that each row lies in. `src/table/steps/cells.ts` describes a lattice."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import narwhals.stable.v2 as nw

if TYPE_CHECKING:
    from .frame import Frame

#: Puts an expression in a column, so that it is worked out once however often it is used.
Named = Callable[[Any], Any]
Point = tuple[Any, Any]

RADIANS = math.pi / 180
ROW_STEP = 2.0**26
#: As `Extent` has them in the browser.
PLACES = (-360.0, -90.001, 540.0, 90.001)


def _floor(value: Any) -> Any:
    return value.floor().cast(nw.Float64)


def turned(longitude: Any, west: float) -> Any:
    return longitude - _floor((longitude - float(west)) / 360.0) * 360.0


def _within(x: Any, y: Any, box: Any) -> Any:
    left, bottom, right, top = map(float, box)
    return (x >= left) & (x <= right) & (y >= bottom) & (y <= top)


def _arcsine(sine: Any, named: Named) -> Any:
    """Narwhals has none. An eighth of the angle has so small a tangent that a series is exact."""
    tangent = named(sine / ((1.0 - sine * sine).sqrt() + 1.0))
    for _ in range(2):
        tangent = named(tangent / ((tangent * tangent + 1.0).sqrt() + 1.0))
    square = named(tangent * tangent)
    series: Any = 1 / 15
    for odd in range(13, 0, -2):
        series = 1 / odd - square * series
    return named(tangent * series * 8.0)


def _equal_earth(east: Any, north: Any, sheet: Any, named: Named) -> Point:
    a1, a2, a3, a4, m = 1.340264, -0.081106, 0.000893, 0.003796, math.sqrt(3) / 2
    angle = _arcsine(named(north.sin() * m), named)
    l2 = named(angle * angle)
    l6 = named(l2 * l2 * l2)
    slope = (l2 * (3 * a2) + l6 * (l2 * (9 * a4) + 7 * a3) + a1) * m
    return east * angle.cos() / slope, angle * (l2 * a2 + l6 * (l2 * a4 + a3) + a1)


def _azimuthal(east: Any, north: Any, sheet: Any, named: Named) -> Point:
    tilt = sheet["rotation"][1] * RADIANS
    ring, z = named(north.cos()), named(north.sin())
    x = named(east.cos() * ring)
    near = named(x * math.cos(tilt) - z * math.sin(tilt))
    shown = nw.when(near >= math.cos(sheet["horizon"] * RADIANS)).then(near)
    scale = named((2.0 / (shown + 1.0)).sqrt())
    return scale * east.sin() * ring, scale * (z * math.cos(tilt) + x * math.sin(tilt))


def _conic(east: Any, north: Any, sheet: Any, named: Named) -> Point:
    low, high = (math.sin(parallel * RADIANS) for parallel in sheet["parallels"])
    n = (low + high) / 2
    c = 1 + low * (2 * n - low)
    radius = named((c - north.sin() * (2 * n)).sqrt() / n)
    return radius * (east * n).sin(), math.sqrt(c) / n - radius * (east * n).cos()


SHAPES = {"equal-earth": _equal_earth, "azimuthal": _azimuthal, "conic": _conic}


def _projected(longitude: Any, latitude: Any, sheets: list[Any], named: Named) -> Point:
    """As `Warp.point`: on the first sheet that covers the place, unless an inset lies over it."""
    point: list[Any] = []
    for at, sheet in reversed(list(enumerate(sheets))):
        east = named(longitude + float(sheet["rotation"][0]))
        # 180° east stays on the right.
        east = named(turned(east * -1.0, -180) * -RADIANS)
        raw = SHAPES[sheet["shape"]](east, named(latitude * RADIANS), sheet, named)
        x, y = (named(raw[i] * float(sheet["scale"]) + float(sheet["shift"][i])) for i in (0, 1))
        if "covers" not in sheet:
            point = [x, y]
            continue
        is_covered = _within(named(turned(longitude, -360)), latitude, sheet["covers"])
        is_seen = _within(x, y, sheet["frame"]) if "frame" in sheet else is_covered
        for inset in sheets[:at]:
            is_seen = is_seen & ~_within(x, y, inset["frame"])
        chosen = [nw.when(is_covered).then(named(nw.when(is_seen).then(one))) for one in (x, y)]
        point = [named(one.otherwise(point[i]) if point else one) for i, one in enumerate(chosen)]
    return point[0], point[1]


def _hexagon(across: Any, up: Any, named: Named) -> Point:
    """d3-hexbin's rule, as deck.gl has it."""
    up = named(up)
    row = named(_floor(up + 0.5))
    odd = named(row - _floor(row * 0.5) * 2.0)
    across = named(across - odd * 0.5)
    column = named(_floor(across + 0.5))
    dx, dy = named(across - column), named(up - row)
    # Half a column and a whole row towards the point lies the other hexagon that may hold it.
    x_side, y_side = named(_floor(dx) + 0.5), named(_floor(dy) * 2.0 + 1.0)
    ex, ey = dx - x_side, dy - y_side
    is_other = (dy.abs() * 3.0 > 1.0) & (dx * dx + dy * dy > ex * ex + ey * ey)
    moves = named(is_other.cast(nw.Int32).cast(nw.Float64))
    return column + moves * (x_side + odd - 0.5), row + moves * y_side


def cell(frame: "Frame", step: dict[str, Any]) -> None:
    def named(expression: Any) -> Any:
        return nw.col(frame.added(expression)[0])

    def only(x: Any, y: Any, box: Any) -> Point:
        is_inside = named(_within(x, y, box))
        return named(nw.when(is_inside).then(x)), named(nw.when(is_inside).then(y))

    lattice, columns = step["lattice"], frame.columns()
    x, y = (columns[name].value.cast(nw.Float64) for name in step["columns"])
    if not lattice.get("isPlaced"):
        x, y = only(x, y, PLACES)
    if "west" in lattice:
        x = turned(x, lattice["west"])
    if lattice["plane"] == "mercator":
        sine = named((y * RADIANS).sin())
        [ratio] = frame.added((sine + 1.0) / (1.0 - sine))
        frame.change(frame.engine.as_logarithm(frame.native, ratio))
        y = nw.col(ratio) * (0.5 / RADIANS)
    elif lattice["plane"] != "degrees":
        x, y = _projected(x, y, lattice["plane"], named)
    if "window" in lattice:
        x, y = only(x, y, lattice["window"])
    # Polars would turn a division into this, and round otherwise than the other engines.
    across, up = (
        (value - float(start)) * (1 / pitch)
        for value, start, pitch in zip((x, y), lattice["origin"], lattice["pitch"], strict=True)
    )
    column, row = (
        _hexagon(across, up, named) if lattice.get("hexagons") else (_floor(across), _floor(up))
    )
    made = (row * ROW_STEP + column).cast(nw.Int64), x, y
    wanted = {name: one for name, one in zip(step["as"], made, strict=True) if name}
    frame.names |= zip(wanted, frame.added(*wanted.values()), strict=True)
    frame.finite |= {frame.names[name] for name in wanted}
