"""Which sections lie near a point, in metres, for many points at once.

It loads shapely and pyproj, so import it where it is used.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pyproj
import shapely
from django.db.models import QuerySet
from numpy.typing import ArrayLike, NDArray

from network.pipes.geometry import lines_of
from network.pipes.models import Section


@dataclass(frozen=True)
class Candidates:
    """Pairs of a point and a section within reach of it, by point and then nearest first."""

    point: NDArray[np.intp]  # the point's place among those that were given
    section: NDArray[np.int64]  # the section's key
    row: NDArray[np.intp]  # the section's place in the index
    distance: NDArray[np.float64]  # metres from the point to the line
    position: NDArray[np.float64]  # metres from the section's start, as a share of its registered length

    def __len__(self) -> int:
        return len(self.point)

    def where(self, keep: NDArray[Any]) -> Self:
        return type(self)(*(getattr(self, field.name)[keep] for field in fields(self)))

    @property
    def rank(self) -> NDArray[np.intp]:
        """0 for a point's nearest section, 1 for its runner-up, and so on."""
        return np.arange(len(self)) - np.searchsorted(self.point, self.point)


class SectionIndex:
    """Sections' lines on a plane that touches the Earth among them: true to 0.2% within 500 km."""

    def __init__(self, ids: Sequence[int], geometries: Sequence[Any], lengths: Sequence[float]) -> None:
        self.ids = np.asarray(ids, dtype=np.int64)
        self.lengths = np.asarray(lengths, dtype=float)
        parts = [lines_of(geometry) for geometry in geometries]
        lines = [line for part in parts for line in part]
        degrees = np.array([point[:2] for line in lines for point in line], dtype=float).reshape(-1, 2)
        # The median, so that a few lines drawn in the wrong place do not move the plane.
        east, north = np.quantile(degrees, 0.5, axis=0, method="lower") if lines else (0, 0)
        self._plane = pyproj.Proj(proj="stere", lon_0=float(east), lat_0=float(north), ellps="WGS84")
        self.lines: NDArray[Any] = np.empty(0, dtype=object)
        if lines:
            single = shapely.linestrings(self._metres(*degrees.T), indices=_owners(lines))
            self.lines = np.asarray(shapely.multilinestrings(single, indices=_owners(parts)))
        self._tree = shapely.STRtree(self.lines)

    @classmethod
    def of(cls, sections: QuerySet[Section]) -> Self:
        """Those of the sections that have a geometry, in the order of their keys."""
        rows = list(
            sections.filter(geometry__isnull=False).order_by("pk").values_list("pk", "geometry", "length")
        )
        rows = [row for row in rows if row[1]]
        return cls([row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows])

    def near(self, longitudes: ArrayLike, latitudes: ArrayLike, within: float) -> Candidates:
        """Every section within that many metres of each point. A point that is NaN has none."""
        metres = self._metres(longitudes, latitudes)
        points = np.where(np.isfinite(metres).all(axis=1), shapely.points(metres), None)
        point, row = self._tree.query(points, predicate="dwithin", distance=within)
        distance = shapely.distance(points[point], self.lines[row])
        order = np.lexsort((row, distance, point))
        point, row, distance = point[order], row[order], distance[order]
        with np.errstate(invalid="ignore"):  # a line of no length
            share = np.nan_to_num(shapely.line_locate_point(self.lines[row], points[point], normalized=True))
        position = np.minimum((share * self.lengths[row]).round(1), self.lengths[row])
        return Candidates(point, self.ids[row], row, distance, position)

    def _metres(self, longitudes: ArrayLike, latitudes: ArrayLike) -> NDArray[np.float64]:
        east, north = (np.atleast_1d(np.asarray(x, dtype=float)) for x in (longitudes, latitudes))
        if len(east) == 1:  # pyproj would take the array for a number, which NumPy deprecates
            return np.array([self._plane(east.item(), north.item())])
        return np.column_stack(self._plane(east, north))


def _owners(groups: Sequence[Sequence[Any]]) -> NDArray[np.intp]:
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])
