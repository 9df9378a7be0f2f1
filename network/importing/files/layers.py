"""The layers of a GIS file, read by GDAL.

GDAL can follow a file to other paths and hosts. So it keeps only the drivers that are needed, and it sees
only a copy of the file, under a fixed name, in a folder that holds nothing else.
"""

import json
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from network.importing.files.sheets import NumberedRow, Sheet, check_cells, check_rows, check_sheets
from network.importing.problems import FileRefused
from network.importing.spelling import Cell

GEOMETRY = "geometry"
DRIVERS = {"ESRI Shapefile", "MapInfo File", "GPKG", "LIBKML", "ESRIJSON"}
_ROW_COUNTERS = ("", "fid", "ogc_fid", "objectid")
_MOST_COMPLAINTS = 5
# What a line of one point, which no library will build, is shown as.
_BROKEN_LINE = "LINESTRING (0 0)"

Columns = dict[str, list[Cell]]


@cache
def gdal() -> Any:
    import pyogrio  # slow to load, and only these formats need it
    from pyogrio import _ogr

    others = ",".join(set(pyogrio.list_drivers()) - DRIVERS)
    pyogrio.set_gdal_config_options(
        {
            "GDAL_SKIP": others,
            "LIBKML_EXTERNAL_STYLE": False,
            "LIBKML_RESOLVE_STYLE": False,
            "LIBKML_READ_GROUND_OVERLAY": False,
            "OGR_SQLITE_STATIC_VIRTUAL_OGR": False,
            "SHAPE_RESTORE_SHX": True,
        }
    )
    _ogr._register_drivers()  # GDAL heeds the list only while it registers them
    return pyogrio


def read_layers(
    name: str,
    parts: Mapping[str, bytes],
    main: str,
    *,
    prefix: str = "",
    encoding: str = "",
    crs: str | None = None,
    notes: tuple[str, ...] = (),
    own_names: bool = False,
    prepare: Callable[[Path], None] | None = None,
    tidy: Callable[[Columns], Columns] | None = None,
) -> list[Sheet]:
    """A sheet for each layer. `parts` are the file's contents by extension, and `main` is the one to open.

    With `encoding`, GDAL passes the text's bytes through, since it drops what it cannot convert.
    """
    pyogrio, sheets = gdal(), []
    with tempfile.TemporaryDirectory(prefix="sippr-") as folder:
        for extension, content in parts.items():
            Path(folder, f"layer{extension}").write_bytes(content)
        path = Path(folder, f"layer{main}")
        if prepare:
            prepare(path)
        try:
            with warnings.catch_warnings(action="ignore"):  # each is raised again when its layer is read
                layers = [layer for layer, _shape in pyogrio.list_layers(f"{prefix}{path}")]
            check_sheets(len(layers))
            cells = 0
            for index, layer in enumerate(layers):
                with warnings.catch_warnings(record=True, action="always") as complaints:
                    about, found = _read(f"{prefix}{path}", index, encoding, cells)
                cells += about["cells"]
                said = dict.fromkeys(
                    _("The GIS reader remarks: %s") % str(one.message).replace(folder, "")
                    for one in complaints
                    if one.category is RuntimeWarning
                )
                sheets.append(
                    Sheet(
                        layer if own_names else name,
                        _rows_of(about, found, encoding, tidy),
                        of_features=True,
                        crs=(about["crs"] or "") if crs is None else crs,
                        notes=(*notes, *list(said)[:_MOST_COMPLAINTS]),
                    )
                )
        except (RuntimeError, ValueError, OverflowError) as error:  # pyogrio's own are RuntimeErrors
            raise unreadable(name, str(error).replace(folder, "").split(";")[0]) from None
    if not sheets:
        raise unreadable(name, _("it has no layers"))
    return sheets


def unreadable(name: str, cause: str) -> FileRefused:
    if not name:
        return FileRefused(_("The file cannot be read (%s).") % cause)
    return FileRefused(_("“%(name)s” cannot be read (%(cause)s).") % {"name": name, "cause": cause})


def _read(path: str, layer: int, encoding: str, cells_so_far: int) -> tuple[dict[str, Any], list[Any]]:
    options = {"layer": layer, "encoding": "ISO-8859-1" if encoding else None}
    info = gdal().read_info(path, force_feature_count=True, **options)
    cells = info["features"] * (len(info["fields"]) + 1)
    check_rows(info["features"])
    check_cells(cells_so_far + cells)
    about, *found = gdal().raw.read(path, return_fids=True, force_2d=True, datetime_as_string=True, **options)
    return about | {"cells": cells, "key": info["fid_column"], "driver": info["driver"]}, found


def _rows_of(
    about: dict[str, Any],
    read: list[Any],
    encoding: str,
    tidy: Callable[[Columns], Columns] | None,
) -> Callable[[], Iterator[NumberedRow]]:
    keys, shapes, arrays = read

    @cache
    def columns() -> Columns:
        found: Columns = {}
        if about["key"].lower() not in _ROW_COUNTERS:
            found[about["key"]] = _cells(keys, "")
        for heading, array in zip(about["fields"], arrays, strict=True):
            heading = _decoded(heading, encoding)
            taken = heading in found or heading == GEOMETRY
            found[f"{heading} [{len(found) + 1}]" if taken else heading] = _cells(array, encoding)
        if shapes is not None:
            found[GEOMETRY] = _geojson(shapes)
        return tidy(found) if tidy else found

    def rows() -> Iterator[NumberedRow]:
        yield 0, list(columns())
        # A shapefile's deleted records keep their numbers.
        numbers = (keys + 1).tolist() if about["driver"] == "ESRI Shapefile" else range(1, len(keys) + 1)
        for number, *cells in zip(numbers, *columns().values(), strict=True):
            yield number, cells

    return rows


def _cells(array: Any, encoding: str) -> list[Cell]:
    if array.dtype == "float32":  # through its shortest digits, or 0.1 becomes 0.10000000149
        array = array.astype(str).astype(float)
    return [_decoded(one, encoding) if isinstance(one, str) else as_cell(one) for one in array.tolist()]


def _decoded(text: str, encoding: str) -> str:
    if not encoding or text.isascii():
        return text
    # A field's fixed width may cut its last letter in two.
    return text.encode("latin-1", "replace").decode(encoding, "replace").removesuffix("\ufffd")


def _geojson(shapes: Any) -> list[Cell]:
    import shapely

    built = shapely.from_wkb(shapes, on_invalid="ignore")
    texts = zip(shapes, shapely.is_empty(built), shapely.to_geojson(built), strict=True)
    return ["" if shape is None or empty else text or _BROKEN_LINE for shape, empty, text in texts]


def as_cell(value: object) -> Cell:
    if value is None or value != value:
        return ""
    if isinstance(value, str | float | date):
        return value
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) < 2**53:
        return float(value)
    return json.dumps(value, separators=(",", ":"), default=str)
