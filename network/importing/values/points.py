"""A place on the map as it is written, before its coordinate system and the order of its axes are known."""

import json
import math
import re
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from network.importing.fields import Column, Reader
from network.importing.problems import BadValue
from network.importing.spelling import Cell, as_text, plain, quoted
from network.importing.values.text import says_unknown

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:([ ,.'])\d{3})(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_SIDE = r"[nsew]|[сю]\.? ?ш\.?|[вз]\.? ?д\.?"
_ANGLE = re.compile(
    rf"({_SIDE})? ?({_NUMBER}) ?[°o]? ?"
    rf"(?:(?<=[°o ])({_NUMBER}) ?['′’] ?(?:({_NUMBER}) ?(?:\"|′′|''|”)?)?)? ?({_SIDE})?"
)
_WKT = re.compile(
    r"(?:srid=(\d+) ?; ?)?(?:multi)?point ?(?:zm|z|m)? ?\(+ ?([^\s()]+) ([^\s()]+)(?: [^\s(),]+){0,2} ?\)+"
)
# An open data portal writes the address first, and the pair after it in brackets.
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")


class Written(NamedTuple):
    first: float
    second: float
    # Whether the form itself says that the first is the one that grows eastwards.
    is_ordered: bool = True
    crs: str = ""


def _coordinate(text: str) -> float | None:
    try:
        number = float(text)
        return number if math.isfinite(number) and "_" not in text else None
    except ValueError:
        pass
    if match := _ANGLE.fullmatch(text):
        degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4))
        negative = match[2].startswith("-") or (match[1] or match[5] or "n")[0] in "swюз"
        return (abs(degrees) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)
    if match := _GROUPED.fullmatch(text):
        return float(text.replace(match[1], "").replace(",", "."))
    return None


@dataclass(frozen=True)
class Coordinate:
    """A number with either decimal mark, or degrees with minutes and seconds."""

    def reader(self, column: Column) -> Reader:
        def read(cell: Cell) -> float | None:
            if isinstance(cell, float):
                return cell
            if isinstance(cell, date) or (number := _coordinate(cell) or _coordinate(plain(cell))) is None:
                if says_unknown(cell):
                    return None
                raise BadValue(_("%s is not a coordinate") % quoted(cell))
            return number

        return read


@dataclass(frozen=True)
class Point:
    """A point in WKT or GeoJSON, or a pair such as "(55.75, 37.61)"."""

    def reader(self, column: Column) -> Reader:
        def read(cell: Cell) -> Written | None:
            text = plain(cell)
            if (point := _geojson(cell) if text.startswith("{") else _pair(text)) is not None:
                return point
            if text == "point empty" or says_unknown(cell):
                return None
            raise BadValue(_("%s is not a point") % quoted(cell))

        return read


def _geojson(cell: Cell) -> Written | None:
    try:
        shape = json.loads(as_text(cell))
        if "latitude" in shape:
            position = [shape["longitude"], shape["latitude"]]
        elif shape["type"] == "MultiPoint":
            (position,) = shape["coordinates"]
        else:
            position = shape["coordinates"] if shape["type"] == "Point" else []
        x, y = float(position[0]), float(position[1])
    except (ValueError, TypeError, LookupError, RecursionError, OverflowError):
        return None
    return Written(x, y) if math.isfinite(x + y) else None


def _pair(text: str) -> Written | None:
    if match := _WKT.fullmatch(text):
        x, y = _coordinate(match[2]), _coordinate(match[3])
        return None if x is None or y is None else Written(x, y, True, f"EPSG:{match[1]}" if match[1] else "")
    text = match[1].strip() if (match := _BRACKETED.search(text)) else text
    for between in (r" ?; ?", r", ", r",", r" ", r"(?<=[ns]) |(?<=ш\.) "):
        if len(parts := re.split(between, text)) == 2:
            first, second = (_coordinate(part.strip()) for part in parts)
            # "12, 14" is more likely two houses than a place at sea.
            if (
                first is not None
                and second is not None
                and (first % 1 or second % 1 or not 0 < abs(first) < 1000)
            ):
                return Written(first, second, is_ordered=False)
    return None
