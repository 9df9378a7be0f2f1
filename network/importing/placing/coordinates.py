"""From the points that a log writes to longitudes and latitudes."""

from collections import defaultdict
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from network.importing.values.points import Written
from network.importing.values.projections import ask_for_degrees, checked_projection
from network.pipes.geometry import lines_of
from network.pipes.models import Network

Degrees = tuple[float, float]
_SECTIONS_SAMPLED = 200
_KILOMETRES_A_DEGREE = 111.2
# Another reading wins only if the usual one is this many kilometres off, and it is this many times nearer.
_FAR, _NEARER = 5, 4
_NEAR = 3  # degrees


def network_centre(network: Network) -> Degrees | None:
    drawn = network.sections.filter(geometry__isnull=False).order_by("pk").values_list("geometry", flat=True)
    starts = [lines_of(geometry)[0][0][:2] for geometry in drawn[:_SECTIONS_SAMPLED] if geometry]
    return tuple(np.median(starts, axis=0)) if starts else None


def in_degrees(
    points: list[Written | None],
    told: str,
    stated: str,
    centre: Degrees | None,
    heading: str,
    warnings: list[str],
) -> list[Degrees | None]:
    """`told` is the user's coordinate system and `stated` the file's. Asks where neither will do.

    A point at 0, 0 or off the globe is none.
    """
    groups = defaultdict(list)
    for index, point in enumerate(points):
        if point and (point.first or point.second):
            groups[told or point.crs or stated, point.is_ordered].append(index)
    found: list[Degrees | None] = [None] * len(points)
    for (crs, is_ordered), indexes in groups.items():
        written = np.array([points[index][:2] for index in indexes])  # type: ignore[index]
        readings = _readings(written, crs, is_ordered, warnings)
        degrees, swapped = readings[0]
        if centre:
            nearest, other_way = min(readings, key=lambda reading: _kilometres(reading[0], centre))
            if _kilometres(degrees, centre) > max(_FAR, _NEARER * _kilometres(nearest, centre)):
                degrees, swapped = nearest, other_way
        if swapped and is_ordered:
            message = _(
                "The coordinates in “%s” were read northing first: only so do they lie near the network."
            )
            warnings.append(message % heading)
        for index, pair, good in zip(indexes, degrees.round(7).tolist(), _on_globe(degrees), strict=True):
            found[index] = (pair[0], pair[1]) if good else None
    return found


def any_near(points: list[Degrees | None], centre: Degrees) -> bool:
    return any(point and abs(point[0] - centre[0]) + abs(point[1] - centre[1]) < _NEAR for point in points)


def _readings(
    written: NDArray[Any], crs: str, is_ordered: bool, warnings: list[str]
) -> list[tuple[NDArray[Any], bool]]:
    """The ways to read the pairs, the usual one first, each with whether it swaps them."""
    orders = [(written, False), (written[:, ::-1], True)]
    # A bare pair of degrees usually has the latitude first.
    plain = [one for one in (orders if is_ordered else orders[::-1]) if _on_globe(one[0]).mean() > 0.5]
    if not crs:
        if not plain:
            raise ask_for_degrees()
        return plain
    system = checked_projection(crs, warnings)
    if not system.metres and plain:
        orders = plain
    projected = [
        (np.column_stack(system.to_degrees(*pairs.T.tolist())), swapped) for pairs, swapped in orders
    ]
    # A projected layer may well keep degrees in its columns.
    return [*plain, *projected] if system.metres else projected


def _on_globe(degrees: NDArray[Any]) -> NDArray[np.bool_]:
    return (np.abs(degrees) <= (180, 90)).all(axis=1)


def _kilometres(degrees: NDArray[Any], centre: Degrees) -> float:
    offsets = (np.nan_to_num(degrees, posinf=999, neginf=999) - centre) * (np.cos(np.radians(centre[1])), 1)
    return float(np.median(np.hypot(*offsets.T))) * _KILOMETRES_A_DEGREE
