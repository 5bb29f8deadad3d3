"""What the kernel's libraries do with a file that the browser cannot read or place by itself."""

import importlib
import io
import json
import math
import re
import tempfile
import warnings
from array import array
from pathlib import Path
from typing import Any

import pyarrow as pa

from ._arrow import EXTENSION_NAME
from ._errors import Missing, Refusal
from ._folder import MAX_FILE_BYTES
from ._geometry import EXTENSION_METADATA
from ._messages import Request
from ._variables import ipc_of

#: A shift between datums that is less sure than this is worth a warning.
TOLERANCE_METRES = 10
MODERN_DATUMS = ("WGS 84", "ETRS89", "NAD83", "GDA", "ITRF", "SIRGAS", "China Geodetic")


def convert(request: Request, data: bytes) -> memoryview:
    """`src/operators/files/formats/options.ts` describes the jobs."""
    return {"unpack": _unpack, "layer": _layer, "reproject": _reproject}[request["job"]](
        request, data
    )


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        # The browser knows what it can do without it, and what to tell the user.
        raise Missing(f"The kernel does not have {name}.") from None


def _with_remarks(table: Any, **remarks: Any) -> memoryview:
    return ipc_of(table.replace_schema_metadata({"remarks": json.dumps(remarks)}))


def _checked(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise Refusal(
            "The file holds more than 500 MB. "
            "Read it in Python, and pass on the part that you need."
        )


def _unpack(request: Request, data: bytes) -> memoryview:
    packing = request["packing"]
    library = _library({"bzip2": "bz2", "xz": "lzma"}[packing])
    try:
        with library.open(io.BytesIO(data)) as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, getattr(library, "LZMAError", OSError)):
        raise Refusal(f"The {packing} file is damaged or cut short.") from None
    _checked(len(content))
    if not content:
        raise Refusal(f"The {packing} file holds nothing.")
    return memoryview(content)


def _layer(request: Request, data: bytes) -> memoryview:
    pyogrio = _library("pyogrio")
    suffix = {"geopackage": "gpkg", "flatgeobuf": "fgb", "gml": "gml"}[request["format"]]
    # GML names its schema by a URL, which is not ours to fetch.
    options = {"DOWNLOAD_SCHEMA": "NO"} if suffix == "gml" else {}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        path = Path(folder, f"file.{suffix}")
        path.write_bytes(data[: request["size"]])
        if schema := data[request["size"] :]:
            path.with_suffix(".xsd").write_bytes(schema)
        try:
            names = _layer_names(pyogrio, path)
            name = request["part"] or next(iter(names), None)
            table = _read_layer(pyogrio, path, name, options) if name in names else pa.table({})
        except (RuntimeError, OSError, pa.ArrowException) as error:
            reason = str(error).replace(str(path), path.name).split("; It might help")[0]
            raise Refusal(
                f"GDAL cannot read this as {request['format']}, so it may be damaged: {reason}"
            ) from None
    _checked(table.nbytes)
    texts = (
        str(warning.message).replace(str(path), path.name)
        for warning in said
        if warning.category in (RuntimeWarning, UserWarning)
    )
    return _with_remarks(table, parts=names, warnings=list(dict.fromkeys(texts))[:5])


def _layer_names(pyogrio: Any, path: Path) -> list[str]:
    # Listing takes no open options, so this one is given as a setting.
    setting = "GML_DOWNLOAD_SCHEMA", "GML_DOWNLOAD_WFS_SCHEMA"
    before = {name: pyogrio.get_gdal_config_option(name) for name in setting}
    pyogrio.set_gdal_config_options(dict.fromkeys(setting, False))
    try:
        return [str(name) for name, _ in pyogrio.list_layers(path)]
    finally:
        pyogrio.set_gdal_config_options(before)


def _read_layer(pyogrio: Any, path: Path, name: Any, options: dict[str, str]) -> Any:
    _, table = pyogrio.read_arrow(path, layer=name, read_geometry=False, **options)
    # Unlike the Arrow reader, this one turns arcs into lines, and gives times with their offsets.
    times = [f.name for f in table.schema if pa.types.is_timestamp(f.type) and not f.type.tz]
    about, _, shapes, texts = pyogrio.raw.read(
        path, layer=name, columns=times, datetime_as_string=True, return_fids=True, **options
    )
    for column, values in zip(times, texts, strict=True):
        if any(text and re.search(r"(Z|[+-]\d\d(:?\d\d)?)$", text[10:]) for text in values):
            table = table.set_column(
                table.schema.get_field_index(column), column, _instants(values)
            )
    if shapes is None:
        return table
    metadata = {
        EXTENSION_NAME: "geoarrow.wkb",
        EXTENSION_METADATA: json.dumps({"crs": about["crs"]}),
    }
    names = ["geometry_2" if name == "geometry" else name for name in table.column_names]
    fields = [field.with_name(name) for field, name in zip(table.schema, names, strict=True)]
    schema = pa.schema([*fields, pa.field("geometry", pa.binary(), metadata=metadata)])
    return pa.table([*table.columns, pa.array(shapes, pa.binary())], schema=schema)


def _instants(texts: Any) -> Any:
    written = pa.array(texts, pa.string())
    try:
        return written.cast(pa.timestamp("ms", "UTC"))
    except pa.ArrowInvalid:
        warnings.warn("Times stay text where only some of them have a zone.", stacklevel=1)
        return written


def _reproject(request: Request, data: bytes) -> memoryview:
    pyproj = _library("pyproj")
    try:
        crs = pyproj.CRS.from_user_input(request["crs"])
        if not (crs.is_geographic or crs.is_projected):
            raise Refusal(f'The coordinates are in "{crs.name}", which is no map of the Earth.')
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise Refusal(
            f"pyproj cannot convert the file's reference system. {str(error)[-200:]} "
            "Read the file with GeoPandas, and give it the right one with set_crs."
        ) from None
    x, y = array("d", data[: len(data) // 2]), array("d", data[len(data) // 2 :])
    count = len(x)
    axes = [
        pa.Array.from_buffers(pa.float64(), count, [None, pa.py_buffer(axis)])
        for axis in transformer.transform(x, y)
    ]
    table = pa.table(axes, names=["x", "y"])
    # PROJ chooses a shift for each place, so several are asked. It gives -1 where it knows none.
    errors = []
    for at in range(0, count, count // 50 + 1):
        lon, lat = transformer.transform(x[at], y[at])
        if math.isfinite(lon):
            is_covered = _covers(crs.geodetic_crs.area_of_use, lon, lat)
            errors.append(_accuracy(pyproj, transformer) if is_covered else -1)
    doubts = []
    if min(errors, default=0) < 0 and not _is_modern(crs):
        doubts.append(
            f"pyproj knows no shift from {crs.name} to WGS 84 for some of these places, "
            "so they may be off by several hundred metres."
        )
    elif (worst := max(errors, default=0)) > TOLERANCE_METRES:
        doubts.append(f"The shift from {crs.name} to WGS 84 may be off by {worst:g} m.")
    return _with_remarks(table, name=crs.name, warnings=doubts)


def _covers(area: Any, lon: float, lat: float) -> bool:
    """Beyond a datum's area, PROJ uses one of its shifts all the same."""
    if area is None:
        return True
    width = (area.east - area.west) % 360 or 360
    return bool(
        area.south - 1 <= lat <= area.north + 1 and (lon - area.west + 1) % 360 <= width + 2
    )


def _accuracy(pyproj: Any, transformer: Any) -> float:
    try:
        return float(transformer.get_last_used_operation().accuracy)
    except pyproj.exceptions.ProjError:
        return float(transformer.accuracy)


def _is_modern(crs: Any) -> bool:
    """Beyond the area of its shift, such a datum is still within metres of WGS 84."""
    return str(crs.geodetic_crs.name).startswith(MODERN_DATUMS)
