"""Writes seeded frames with each writer's options, and reads them back with its own reader.

`write_all` gives the table that is right for each file, or `file#part`.
"""

import bz2
import datetime as dt
import itertools
import lzma
import random
import shutil
import uuid
import warnings
from decimal import Decimal
from pathlib import Path

import duckdb
import geopandas as gpd
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.feather
import pyarrow.parquet as pq
import pyogrio
import shapely
from openpyxl.utils.datetime import CALENDAR_MAC_1904

ROWS = 24
WORDS = ["Zürich", "東京", "a,b", 'say "hi"', "<b>&amp;", "007", "1.10", "NA", "x y", "1e5"]
rng = random.Random(1)


def some(make):
    """A column with gaps, though none in its first row."""
    return [None if n and rng.random() < 0.2 else make() for n in range(ROWS)]


def moment():
    return dt.datetime(1950, 1, 1) + dt.timedelta(milliseconds=rng.randrange(3 * 10**12))


def plain_table():
    return pa.table(
        {
            "row": range(ROWS),
            "whole": some(lambda: rng.randrange(-(10**17), 10**17)),
            "real": some(lambda: rng.randrange(10**9) / 1024 + 0.5),
            "word": ["first", *some(lambda: rng.choice(WORDS))[1:]],
            "flag": some(lambda: rng.random() < 0.5),
            "day": some(lambda: moment().date()),
        }
    )


def rich_table():
    point = pa.struct({"x": pa.float64(), "at": pa.timestamp("us"), "tags": pa.list_(pa.string())})
    columns = {
        "at": pa.array(some(moment), pa.timestamp("us")),
        "clock": pa.array(some(lambda: moment().time())),
        "small": pa.array(some(lambda: rng.randrange(256)), pa.uint8()),
        "money": pa.array(
            some(lambda: Decimal(rng.randrange(-9999, 9999)) / 100), pa.decimal128(9, 2)
        ),
        "bytes": pa.array(some(lambda: rng.randbytes(3))),
        "reals": pa.array(
            some(lambda: [1.0, None, 2.0][: rng.randrange(4)]), pa.list_(pa.float64())
        ),
        "longs": pa.array(some(lambda: [[2**60 + 1], []]), pa.list_(pa.list_(pa.int64()))),
        "point": pa.array(some(lambda: {"x": 1.0, "at": moment(), "tags": ["a"]}), point),
        "points": pa.array(some(lambda: [{"x": 2.0}, None]), pa.list_(point)),
    }
    table = plain_table()
    return pa.table({**dict(zip(table.column_names, table.columns, strict=True)), **columns})


def by_pyarrow():
    table = rich_table()
    options = [
        *({"compression": codec} for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4")),
        *({"version": version} for version in ("1.0", "2.4")),
        {"data_page_version": "2.0"},
        {"data_page_version": "2.0", "use_dictionary": False, "compression": "zstd"},
        {"row_group_size": 5},
        {"data_page_size": 1, "write_batch_size": 2},
        {"data_page_size": 1, "write_batch_size": 2, "data_page_version": "2.0"},
        {"use_deprecated_int96_timestamps": True},
        {"coerce_timestamps": "ms"},
        {"use_compliant_nested_type": False},
        {"store_schema": False},
        {"store_decimal_as_integer": True},
        {"write_statistics": False},
        {"write_page_index": True, "write_page_checksum": True},
        {"use_dictionary": False, "use_byte_stream_split": ["real", "whole", "money"]},
        {
            "use_dictionary": False,
            "column_encoding": {
                "whole": "DELTA_BINARY_PACKED",
                "word": "DELTA_BYTE_ARRAY",
                "bytes": "DELTA_LENGTH_BYTE_ARRAY",
                "flag": "RLE",
            },
        },
    ]
    for n, option in enumerate(options):
        name = f"pyarrow-{n}-{'-'.join(option)}.parquet"
        pq.write_table(table, name, **option)
        yield name, pq.read_table(name)
    pq.write_table(table.slice(0, 0), "pyarrow-empty.parquet")
    yield "pyarrow-empty.parquet", pq.read_table("pyarrow-empty.parquet")
    for codec in ("uncompressed", "lz4", "zstd"):
        name = f"pyarrow-{codec}.feather"
        pyarrow.feather.write_feather(table, name, compression=codec, chunksize=7)
        yield name, pyarrow.feather.read_table(name)
    for (n, delimiter), quoting in itertools.product(enumerate(",\t|"), ("needed", "all_valid")):
        name = f"pyarrow-{n}-{quoting}.csv"
        pyarrow.csv.write_csv(
            plain_table(),
            name,
            pyarrow.csv.WriteOptions(delimiter=delimiter, quoting_style=quoting),
        )
        gaps = pyarrow.csv.ConvertOptions(null_values=[""], strings_can_be_null=True)
        table = pyarrow.csv.read_csv(
            name, parse_options=pyarrow.csv.ParseOptions(delimiter=delimiter), convert_options=gaps
        )
        yield name, table
    for suffix, library in (("bz2", bz2), ("xz", lzma)):
        Path(f"{name}.{suffix}").write_bytes(library.compress(Path(name).read_bytes()))
        yield f"{name}.{suffix}", table


def by_duckdb():
    connection = duckdb.connect()
    connection.register("rich", rich_table())
    connection.register("plain", plain_table())
    extras = f"""*, '{uuid.UUID(int=7)}'::UUID AS key, 'b'::ENUM('a', 'b') AS label,
        to_months("row"::INT) + INTERVAL 90 MINUTE AS span, 10::HUGEINT AS huge,
        whole::DECIMAL(30, 4) AS wide"""
    options = ["COMPRESSION zstd", "COMPRESSION lz4_raw", "PARQUET_VERSION v2", "FIELD_IDS 'auto'"]
    for n, option in enumerate(options):
        connection.sql(f"COPY (SELECT {extras} FROM rich) TO 'duckdb-{n}.parquet' ({option})")
        yield f"duckdb-{n}.parquet", connection.sql(f"FROM 'duckdb-{n}.parquet'").to_arrow_table()
    options = [
        "HEADER",
        "DELIMITER ';'",
        "FORCE_QUOTE *",
        "NEW_LINE '\\r\\n'",
        "DATEFORMAT '%d.%m.%Y'",
        "COMPRESSION gzip",
    ]
    for n, option in enumerate(options):
        name = f"duckdb-{n}.csv{'.gz' if 'gzip' in option else ''}"
        connection.sql(f"COPY plain TO '{name}' ({option})")
        yield name, connection.sql(f"FROM '{name}'").to_arrow_table()
    for name, option in (("duckdb.jsonl", "FORMAT json"), ("duckdb.json", "ARRAY true")):
        connection.sql(f"COPY (SELECT * EXCLUDE (day) FROM plain) TO '{name}' ({option})")
        yield name, connection.sql(f"FROM '{name}'").to_arrow_table()


def by_openpyxl():
    formats = {
        "real": [
            "0.00",
            "0%",
            "0.00E+00",
            '#,##0.0 "days"',
            "#,##0\\ _D_M",
            "[Red]0;[Blue]-0",
            "0.0*-",
            "# ?/?",
            "[$-407]0.0\\h",
        ],
        "at": ["yyyy-mm-dd hh:mm", "h:mm", "d-mmm", "mm", "[$-409]m/d/yy h:mm AM/PM;@"],
        "clock": ["h:mm:ss", "mm:ss.000", "h AM/PM"],
        "span": ["[h]:mm:ss", "[mm]:ss", "[ss].00"],
    }
    for name in ("plain", "iso_dates", "mac", "write_only"):
        book = openpyxl.Workbook(write_only=name == "write_only", iso_dates=name == "iso_dates")
        if name == "mac":
            book.epoch = CALENDAR_MAC_1904
        sheet = book.create_sheet("R&D")
        columns = {
            **plain_table().drop_columns(["day", "whole"]).to_pydict(),
            "code": some(lambda: rng.choice(["1.10", "1.1", "007", "5%", "2024-01-02"])),
            "at": some(moment),
            "clock": some(lambda: moment().time()),
            "span": some(lambda: dt.timedelta(seconds=rng.randrange(10**6))),
        }
        sheet.append(list(columns))
        for row in zip(*columns.values(), strict=True):
            cells = [openpyxl.cell.WriteOnlyCell(sheet, value) for value in row]
            for heading, cell in zip(columns, cells, strict=True):
                if heading in formats:
                    cell.number_format = rng.choice(formats[heading])
            sheet.append(cells)
        book.save(f"openpyxl-{name}.xlsx")
        headings, *rows = openpyxl.load_workbook(f"openpyxl-{name}.xlsx")["R&D"].values
        yield (
            f"openpyxl-{name}.xlsx#R&D",
            pa.table(dict(zip(headings, zip(*rows, strict=True), strict=True))),
        )


def shapes(kind, has_z):
    def place(x, y):
        return (x, y, rng.randrange(900)) if has_z else (x, y)

    def ring(x, y, size):
        return [place(x + a * size, y + b * size) for a, b in ((0, 0), (0, 1), (1, 1), (1, 0))]

    def make():
        x, y = rng.randrange(8, 11), rng.randrange(48, 52)
        holed = shapely.Polygon(ring(x, y, 1), [ring(x + 0.2, y + 0.2, 0.6)[::-1]])
        return {
            "point": shapely.Point(place(x, y)),
            "multipoint": shapely.MultiPoint(ring(x, y, 1)),
            "line": shapely.LineString(ring(x, y, 1)),
            "multiline": shapely.MultiLineString([ring(x, y, 1), ring(x + 1, y, 1)]),
            "polygon": holed,
            "multipolygon": shapely.MultiPolygon(
                [holed, shapely.Polygon(ring(x + 0.4, y + 0.4, 0.1))]
            ),
        }[kind]

    return [make() for _ in range(ROWS)]


def as_read(name, **options):
    """As GDAL types the columns, since pandas has no integers with gaps."""
    _, table = pyogrio.read_arrow(name, read_geometry=False, **options)
    return with_shapes(table, gpd.read_file(name, **options))


def with_shapes(table, frame):
    column = pa.array(frame.to_crs(4326).geometry.to_wkb().tolist(), pa.binary())
    field = pa.field("geometry", pa.binary(), metadata={"ARROW:extension:name": "geoarrow.wkb"})
    return table.append_column(field, column)


def by_geopandas():
    kinds = ("point", "multipoint", "line", "multiline", "polygon", "multipolygon")
    systems = itertools.cycle((4326, 31467, 3035, 25832, 4258))
    for kind, has_z in itertools.product(kinds, (False, True)):
        stem = f"{kind}{'-z' if has_z else ''}"
        attributes = plain_table()
        frame = gpd.GeoDataFrame(
            attributes.to_pandas(types_mapper=pd.ArrowDtype), geometry=shapes(kind, has_z), crs=4326
        ).to_crs(next(systems))
        for suffix in ("shp", "gpkg", "fgb"):
            frame.to_file(f"{stem}.{suffix}", use_arrow=True)
            yield f"{stem}.{suffix}", as_read(f"{stem}.{suffix}")
        for suffix in ("geojson", "gml"):
            frame.drop(columns="day").to_file(f"{stem}.{suffix}", use_arrow=True)
            yield f"{stem}.{suffix}", as_read(f"{stem}.{suffix}")
        for encoding in ("WKB", "geoarrow"):
            name = f"{stem}-{encoding}.parquet"
            frame.to_parquet(name, geometry_encoding=encoding)
            yield name, with_shapes(attributes, gpd.read_parquet(name))
        frame.to_feather(f"{stem}.feather")
        yield f"{stem}.feather", with_shapes(attributes, gpd.read_feather(f"{stem}.feather"))

    frame.to_parquet("old.parquet", schema_version="0.4.0")
    yield "old.parquet", with_shapes(attributes, gpd.read_parquet("old.parquet"))
    frame.head(2).to_file(f"{stem}.gpkg", layer="second", use_arrow=True)
    yield f"{stem}.gpkg#second", as_read(f"{stem}.gpkg", layer="second")
    frame.drop(columns="day").to_file("lines.geojsons", driver="GeoJSONSeq", use_arrow=True)
    yield "lines.geojsons", as_read("lines.geojsons")
    yield f"{stem}.dbf", as_read(f"{stem}.shp").drop_columns("geometry")
    pyogrio.write_arrow(attributes.drop_columns("whole"), "sheet.ods", driver="ODS")
    yield "sheet.ods", pyogrio.read_arrow("sheet.ods")[1]

    words = {
        "cp936": "北京",
        "cp949": "서울",
        "cp950": "臺北",
        "cp874": "กรุงเทพ",
        "cp866": "Москва",
        "cp1250": "Łódź",
        "ISO-8859-7": "Αθήνα",
    }
    for encoding, word in words.items():
        Path(encoding).mkdir()
        frame.head(1).assign(word=word)[["word", "geometry"]].to_file(
            f"{encoding}/a.shp", encoding=encoding
        )
        yield (
            shutil.make_archive(encoding, "zip", encoding).split("/")[-1],
            as_read(f"{encoding}/a.shp"),
        )


def write_all():
    warnings.simplefilter("ignore")
    return dict(itertools.chain(by_pyarrow(), by_duckdb(), by_openpyxl(), by_geopandas()))
