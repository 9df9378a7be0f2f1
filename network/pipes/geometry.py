"""A section's geometry: a GeoJSON LineString or MultiLineString in longitude and latitude."""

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


def _is_position(point: Any) -> bool:
    return (
        isinstance(point, list | tuple)
        and len(point) in (2, 3)
        and all(type(part) in (int, float) and abs(part) < 1e6 for part in point)
        and abs(point[0]) <= 180
        and abs(point[1]) <= 90
    )
