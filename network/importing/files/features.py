"""GeoJSON and zipped shapefiles, as tables of attributes with a `geometry` column."""

import io
import json
import struct
from collections.abc import Callable, Iterator
from datetime import date
from functools import cache, partial
from pathlib import PurePosixPath
from typing import Any
from zipfile import ZipFile

from django.utils.translation import gettext as _

from network.importing.files.encodings import code_page
from network.importing.files.sheets import NumberedRow, Sheet
from network.importing.options import ReadOptions
from network.importing.problems import FileRefused
from network.importing.spelling import Cell

GEOMETRY = "geometry"


def geojson_sheet(text: str) -> Sheet:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        message = _("The GeoJSON is broken at line %(line)s, character %(column)s.")
        raise FileRefused(message % {"line": error.lineno, "column": error.colno}) from None
    except (RecursionError, ValueError):
        document = {}
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise FileRefused(_("The file is JSON, but not a GeoJSON collection of features."))
    attributes = [_attributes(feature) for feature in features]
    names = list(dict.fromkeys(name for values in attributes for name in values if name != GEOMETRY))
    crs = _mapping(_mapping(document.get("crs")).get("properties")).get("name")

    def rows() -> Iterator[NumberedRow]:
        yield 0, [*names, GEOMETRY]
        for number, (feature, values) in enumerate(zip(features, attributes, strict=True), 1):
            yield number, [*(_cell(values.get(name)) for name in names), _cell(feature.get(GEOMETRY))]

    return Sheet("", rows, of_features=True, crs=crs if isinstance(crs, str) else "")


def _attributes(feature: dict[str, Any]) -> dict[str, Any]:
    own = _mapping(feature.get("properties"))
    return {"id": feature["id"], **own} if "id" in feature else own


def _mapping(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def shapefile_sheets(archive: ZipFile, options: ReadOptions) -> list[Sheet]:
    """One sheet for each layer in the archive."""
    members = {name.lower(): name for name in archive.namelist() if not name.startswith("__MACOSX")}

    def part(stem: str, extension: str) -> bytes:
        return archive.read(members[stem + extension]) if stem + extension in members else b""

    return [
        _layer(PurePosixPath(members[name]).stem, partial(part, name.removesuffix(".shp")), options)
        for name in members
        if name.endswith(".shp")
    ]


def _layer(name: str, part: Callable[[str], bytes], options: ReadOptions) -> Sheet:
    @cache
    def load() -> list[NumberedRow]:
        import shapefile  # only a shapefile needs it

        table = part(".dbf")
        if not table:
            raise FileRefused(_("The archive lacks %s.dbf, which holds the attributes.") % name)
        try:
            encoding = options.encoding or _table_encoding(table, part(".cpg"))
            layer = shapefile.Reader(shp=io.BytesIO(part(".shp")), dbf=io.BytesIO(table), encoding=encoding)
            rows: list[NumberedRow] = [(0, [*(field[0] for field in layer.fields[1:]), GEOMETRY])]
            records = layer.iterRecords(deleted_as_None=True)
            for number, (shape, record) in enumerate(zip(layer.iterShapes(), records, strict=True), 1):
                if record is not None:
                    geometry = shape.__geo_interface__ if shape.points else None
                    rows.append((number, [*map(_cell, record), _cell(geometry)]))
        except (shapefile.ShapefileException, struct.error, ValueError, LookupError) as error:
            message = _("The shapefile %(name)s cannot be read (%(cause)s).")
            raise FileRefused(message % {"name": name, "cause": error}) from None
        return rows

    return Sheet(name, lambda: iter(load()), of_features=True, crs=part(".prj").decode(errors="replace"))


def _table_encoding(table: bytes, declared: bytes) -> str:
    if name := declared.decode("ascii", "ignore").strip().upper().removeprefix("ANSI ").removeprefix("OEM "):
        return {"65001": "utf-8", "88591": "latin-1"}.get(name, f"cp{name}" if name.isdigit() else name)
    records = table[int.from_bytes(table[8:10], "little") :]
    try:
        records.decode()
    except UnicodeDecodeError:
        return code_page(records)
    return "utf-8"


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, str | float | date):
        return value
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) < 2**53:
        return float(value)
    return json.dumps(value, separators=(",", ":"))
