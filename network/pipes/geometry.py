"""A section's geometry: a GeoJSON LineString or MultiLineString in longitude and latitude."""

import math
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_DROPPED = ("bbox",)  # GIS programs add it, and it says nothing that the coordinates do not


def bare(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: part for key, part in value.items() if key not in _DROPPED}
    return value


def validate_geometry(value: Any) -> None:
    kind = value.get("type") if isinstance(value, dict) else None
    if kind not in ("LineString", "MultiLineString"):
        raise ValidationError(_("The geometry must be a GeoJSON LineString or MultiLineString."))
    if value.keys() - {"type", "coordinates", *_DROPPED}:
        raise ValidationError(_("The geometry must have only a type and coordinates."))
    lines = lines_of(value)
    if not (isinstance(lines, list) and lines and all(isinstance(x, list) and len(x) >= 2 for x in lines)):
        raise ValidationError(_("Each line of the geometry needs at least two points."))
    if not all(_is_position(point) for line in lines for point in line):
        raise ValidationError(_("Each point of the geometry must be a longitude and a latitude, in degrees."))


def lines_of(geometry: dict[str, Any]) -> Any:
    coordinates = geometry.get("coordinates")
    return [coordinates] if geometry["type"] == "LineString" else coordinates


def stretch_of(geometry: dict[str, Any], start: float, end: float) -> dict[str, Any]:
    """The part of a line between two shares of its length. The gaps of a MultiLineString do not count."""
    lines = lines_of(geometry)
    total = sum(_span(a, b) for line in lines for a, b in pairwise(line))
    low, high, run, kept = start * total, end * total, 0.0, []
    for line in lines:
        points: list[Any] = []
        for a, b in pairwise(line):
            span = _span(a, b)
            if span and run < high and run + span > low:
                points = points or [_between(a, b, (low - run) / span)]
                points.append(_between(a, b, (high - run) / span))
            run += span
        if points:
            kept.append(points)
    if len(kept) == 1:
        return {"type": "LineString", "coordinates": kept[0]}
    return {"type": "MultiLineString", "coordinates": kept} if kept else geometry


def _span(a: Any, b: Any) -> float:
    """In degrees of latitude."""
    return math.hypot((b[0] - a[0]) * math.cos(math.radians((a[1] + b[1]) / 2)), b[1] - a[1])


def _between(a: Any, b: Any, share: float) -> Any:
    if not 1e-9 < share < 1 - 1e-9:
        return a if share < 0.5 else b
    return [round(x + (y - x) * share, 9) for x, y in zip(a, b, strict=False)]


def _is_position(point: Any) -> bool:
    return (
        isinstance(point, list | tuple)
        and len(point) in (2, 3)
        and all(type(part) in (int, float) and abs(part) < 1e6 for part in point)
        and abs(point[0]) <= 180
        and abs(point[1]) <= 90
    )
