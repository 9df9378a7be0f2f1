"""A section's line on the map, from WKT or GeoJSON in any projection to GeoJSON in degrees."""

import json
import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from network.importing.fields import Column, Reader
from network.importing.problems import BadValue
from network.importing.spelling import Cell, as_text, quoted
from network.importing.values.projections import ask_for_degrees, checked_projection, projection

Line = list[tuple[float, float]]

_WKT = re.compile(r"(?:SRID=(\d+) ?; ?)?([A-Z]+?) ?(?:ZM|Z|M)? ?(EMPTY|\(.*\))", re.IGNORECASE)
_WKT_LINES = re.compile(r"\([^()]+\)|\( ?\([^()]+\)(?: ?, ?\([^()]+\))* ?\)")
_DECIMALS = 7  # about a centimetre
EQUATOR_RADIUS, _ECCENTRICITY_SQUARED = 6_378_137.0, 0.00669438  # of WGS 84


@dataclass(frozen=True)
class Geometry:
    def reader(self, column: Column) -> Reader:
        crs = column.options.crs or column.sheet.crs
        if not crs:
            _require_degrees(column)
        else:
            checked_projection(crs, column.warnings)

        def read(cell: Cell) -> dict[str, Any] | None:
            lines, own_crs = _parse(cell)
            if not lines:
                return None
            if named := column.options.crs or own_crs or crs:
                if (system := projection(named)) is None:
                    raise BadValue(_("the coordinate system %s is not known") % named)
                lines = [
                    list(zip(*system.to_degrees(*zip(*line, strict=True)), strict=True)) for line in lines
                ]
            if not _in_degrees(lines):
                raise BadValue(_("the line lies off the globe; check the coordinate system"))
            rounded = [[[round(x, _DECIMALS), round(y, _DECIMALS)] for x, y in line] for line in lines]
            if len(rounded) == 1:
                return {"type": "LineString", "coordinates": rounded[0]}
            return {"type": "MultiLineString", "coordinates": rounded}

        return read


def steps_of(geometry: dict[str, Any]) -> list[tuple[float, float, float]]:
    """Each straight piece: how far it goes east and north, and its latitude, all in radians."""
    lines = geometry["coordinates"] if geometry["type"] == "MultiLineString" else [geometry["coordinates"]]
    return [
        (
            math.radians((b[0] - a[0] + 180) % 360 - 180),
            math.radians(b[1] - a[1]),
            math.radians(a[1] + b[1]) / 2,
        )
        for line in lines
        for a, b in pairwise(line)
    ]


def length_on_ground(geometry: dict[str, Any]) -> float:
    """In metres, by the ellipsoid's curvature at each piece."""
    length = 0.0
    for east, north, latitude in steps_of(geometry):
        bulge = 1 - _ECCENTRICITY_SQUARED * math.sin(latitude) ** 2
        length += (
            math.hypot(east * math.cos(latitude), north * (1 - _ECCENTRICITY_SQUARED) / bulge) / bulge**0.5
        )
    return length * EQUATOR_RADIUS


def _in_degrees(lines: list[Line]) -> bool:
    return all(abs(x) <= 180 and abs(y) <= 90 for line in lines for x, y in line)


def _require_degrees(column: Column) -> None:
    """A few lines off the globe are slips, refused one by one. Many mean a projection."""
    on = off = 0
    for cell in column.cells:
        try:
            lines, own_crs = _parse(cell)
        except BadValue:
            continue
        if own_crs or _in_degrees(lines):
            on += 1
        else:
            off += 1
        if on + off == 200:
            break
    if off and 10 * off > on:
        raise ask_for_degrees()


def _parse(cell: Cell) -> tuple[list[Line], str]:
    """The lines, and the coordinate system if the cell names one."""
    text, crs = as_text(cell), ""
    unreadable = BadValue(_("%s is not a line in WKT or GeoJSON") % quoted(cell))
    try:
        if match := _WKT.fullmatch(text):
            kind, crs = match[2], f"EPSG:{match[1]}" if match[1] else ""
            if match[3].upper() == "EMPTY":
                return [], ""
            parts = re.findall(r"\(([^()]+)\)", match[3]) if _WKT_LINES.fullmatch(match[3]) else [""]
            written: Any = [[point.split() for point in part.split(",")] for part in parts]
        else:
            shape = json.loads(text)
            kind, written = shape["type"], shape.get("coordinates")
            written = [written] if kind == "LineString" else written
        if kind.upper() not in ("LINESTRING", "MULTILINESTRING"):
            raise BadValue(_("a section is a line, and this is a %s") % quoted(kind))
        if any(not isinstance(point, list) or not 2 <= len(point) <= 4 for line in written for point in line):
            raise unreadable
        lines = [[(float(point[0]), float(point[1])) for point in line] for line in written if line]
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError):
        raise unreadable from None
    if any(len(line) < 2 for line in lines):
        raise BadValue(_("a line needs at least two points"))
    return lines, crs
