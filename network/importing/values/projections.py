"""From a file's coordinate system to longitude and latitude."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from network.importing.problems import Ambiguous, Question
from network.importing.spelling import quoted

_DATUMS_BY_NAME = {
    r"(?:pulkovo|пулково|[sс][kк])[\W_]*(?:19)?95": 4200,
    r"pulkovo|пулково|[sсc][kкs][\W_]*42": 4284,
}
# PROJ would open the file that one of these names. "@null" and "epsg:…" are not files.
_NAMES_A_FILE = re.compile(
    r"\b(?:(?:nad|geoid|xy_|z_)?grids|file|model)\s*=\s*(?!@null(?![\w,./]))|\binit\s*=\s*(?!(?:epsg|esri):)"
    r"|PARAMETERFILE|PROJ4_GRIDS|GEOIDMODEL|^\s*\{",
    re.IGNORECASE,
)
_EARTH_CENTRED_RADIUS = 6_378_137


@dataclass(frozen=True)
class Projection:
    # Takes and gives a sequence of eastings and one of northings.
    to_degrees: Callable[..., Any]
    # Of a projected system's unit of length.
    metres: float | None
    # What had to be done about a datum that is not tied to WGS 84: "assumed", "unshifted" or nothing.
    shift: str
    name: str


@lru_cache(maxsize=32)
def projection(crs: str) -> Projection | None:
    import pyproj  # slow to load, and most imports have no geometry

    pyproj.network.set_network_enabled(False)
    if _NAMES_A_FILE.search(crs):
        return None
    try:
        source = pyproj.CRS.from_user_input(crs)
        if not (source.is_projected or source.is_geographic):
            return None
        transformer, shift = pyproj.Transformer.from_crs(source, "EPSG:4326", always_xy=True), ""
        radius = source.ellipsoid.semi_major_metre if source.ellipsoid else _EARTH_CENTRED_RADIUS
        if "ballpark" in transformer.description.lower() and abs(radius - _EARTH_CENTRED_RADIUS) > 1:
            tied = _on_named_datum(source)
            shift = "assumed" if tied else "unshifted"
            transformer = pyproj.Transformer.from_crs(tied or source, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        return None
    metres = source.axis_info[0].unit_conversion_factor if source.is_projected else None
    return Projection(transformer.transform, metres, shift, source.name)


def _on_named_datum(source: Any) -> Any:
    """The same system on the Pulkovo datum, where its names say so and only its datum is left unknown."""
    import pyproj

    names = f"{source.name} {source.geodetic_crs.name} {source.datum.name}"
    code = next((code for name, code in _DATUMS_BY_NAME.items() if re.search(name, names, re.I)), None)
    if not code or source.ellipsoid.semi_major_metre != 6_378_245:
        return None
    datum = pyproj.CRS.from_epsg(code)
    if not source.is_projected:
        return datum
    return pyproj.crs.ProjectedCRS(
        source.coordinate_operation, cartesian_cs=source.coordinate_system, geodetic_crs=datum
    )


def checked_projection(crs: str, warnings: list[str]) -> Projection:
    if (found := projection(crs)) is None:
        text = _("The coordinate system %s is not known, or is not tied to the globe. Which is it?")
        raise _ask_crs(text % quoted(crs))
    name = quoted(crs if found.name == "unknown" else found.name)
    if found.shift == "assumed":
        message = _("The coordinate system %s gives no datum, so the usual shift for Pulkovo was assumed.")
        warnings.append(message % name)
    elif found.shift:
        message = _(
            "The coordinate system %s states no shift from its datum to WGS 84, so places may be 100 m or "
            "more off. Give its EPSG code, or a PROJ string with +towgs84."
        )
        warnings.append(message % name)
    return found


def ask_for_degrees() -> Ambiguous:
    return _ask_crs(
        _(
            "The coordinates are not longitude and latitude, and the file names no coordinate system. "
            "Which is it?"
        )
    )


def _ask_crs(text: str) -> Ambiguous:
    hint = _("Give its EPSG code, such as EPSG:32637, or its PROJ string.")
    return Ambiguous(Question("crs", f"{text} {hint}", []))
