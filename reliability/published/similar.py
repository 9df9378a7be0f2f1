"""Curves for sections with a short record, completed by donors that had as many damages at its ages."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints, PerSection
from reliability.curves import Curves
from reliability.points import Points
from reliability.published.pools import damages_by_age, metre_curves, metres_by_age, without_rounding
from reliability.published.settings import PublishedSettings

_BLOCK = 2048  # sections whose per-age arrays are held at once


@dataclass(frozen=True)
class Observed:
    """Some sections' windows and damages."""

    start: Floats
    end: Floats
    length: Floats
    points: Points

    def __len__(self) -> int:
        return len(self.length)

    def of(self, chosen: Flags) -> "Observed":
        return Observed(self.start[chosen], self.end[chosen], self.length[chosen], self.points.of(chosen))

    @property
    def last_age(self) -> int:
        return int(max(np.ceil(self.end.max(initial=1.0)), self.points.age.max(initial=1)))

    @property
    def damages_per_metre(self) -> Floats:
        return self.points.total(len(self)) / self.length

    def by_age(self, row: Ints, rows: int, ages: int) -> tuple[Floats, Floats]:
        """Damages and observed metres at each age, with each section added to its ``row``."""
        points = self.points
        return (
            damages_by_age(row[points.section], points.age, points.amount, rows, ages),
            metres_by_age(row, self.start, self.end, self.length, rows, ages),
        )


@dataclass(frozen=True)
class Donors:
    """The sections of one group that have their own curve and are not anomalous."""

    observed: Observed
    curves: Curves
    ids: Ints

    def damages_per_metre(self, start: float, end: float) -> Floats:
        """At ages ``(start, end]``: as recorded, and from a donor's own curve where it was not observed."""
        seen, points = self.observed, self.observed.points
        # A donor that went on past ``end`` gives only that fraction of the year in which ``end`` falls.
        inside = (points.age > start) & (points.age <= np.ceil(end))
        section, age = points.section[inside], points.age[inside]
        share = np.where(seen.end[section] > end, np.minimum(end - age + 1, 1.0), 1.0)
        recorded = np.bincount(section, points.amount[inside] * share, minlength=len(seen))
        before = self.curves.between(start, seen.start.clip(start, end))
        after = self.curves.between(seen.end.clip(start, end), end)
        return (recorded + before + after) / seen.length


def similar_band(damages_per_metre: Floats, similarity: PerSection) -> tuple[Floats, Floats]:
    """The least and most damages per metre of a similar donor; the edges count, despite rounding."""
    return damages_per_metre * (1 - similarity - 1e-9), damages_per_metre * (1 + similarity + 1e-9)


def similar_curves(sections: Observed, donors: Donors, settings: PublishedSettings) -> tuple[Curves, Ints]:
    """Each section's curve and its number of similar donors. With none, the curve is not to be used."""
    b, c = np.full(len(sections), np.inf), np.ones(len(sections))
    found = np.zeros(len(sections), dtype=np.int64)
    ages = max(sections.last_age, donors.observed.last_age)
    # Sections with one window share the ranking of the donors, so they go into a block together.
    block_of = np.empty(len(sections), dtype=np.int64)
    block_of[np.lexsort((sections.start, sections.end))] = np.arange(len(sections)) // _BLOCK
    for block in np.unique(block_of):
        positions = np.flatnonzero(block_of == block)
        some = sections.of(block_of == block)
        damages, metres, found[positions] = per_age_arrays(some, donors, settings.similarity, ages)
        matched = found[positions] > 0
        curves = metre_curves(damages[matched], metres[matched], settings.residual)
        b[positions[matched]], c[positions[matched]] = curves.b, curves.c
    return Curves(b, c).scaled(sections.length), found


def per_age_arrays(
    sections: Observed, donors: Donors, similarity: PerSection, ages: int
) -> tuple[Floats, Floats, Ints]:
    """The section's own record at its ages, and its similar donors' at all others."""
    damages, metres = np.zeros((2, len(sections), ages))
    found = np.zeros(len(sections), dtype=np.int64)
    least, most = similar_band(sections.damages_per_metre, similarity)
    windows, window_of = np.unique(sections.start + 1j * sections.end, return_inverse=True)
    for index, window in enumerate(windows):
        rows = np.flatnonzero(window_of == index)
        # The bands' edges cut the donors into slices; a band is then a difference of two running sums.
        edges = np.sort(np.concatenate([least[rows], most[rows]]))
        slice_of = np.searchsorted(edges, donors.damages_per_metre(window.real, window.imag))
        low, high = np.searchsorted(edges, least[rows]), np.searchsorted(edges, most[rows])
        sliced = (
            *donors.observed.by_age(slice_of, len(edges) + 1, ages),
            np.bincount(slice_of, minlength=len(edges) + 1),
        )
        for target, values in zip((damages, metres, found), sliced, strict=True):
            running = values.cumsum(axis=0)
            target[rows] = running[high] - running[low]
    metres = without_rounding(metres)
    # Brought to the section's own length, so that a thousand donors do not make its ages look thin.
    peak = metres.max(axis=1)
    scale = np.divide(sections.length, peak, out=np.zeros(len(peak)), where=peak > 0)[:, None]
    own_damages, own_metres = sections.by_age(np.arange(len(sections)), len(sections), ages)
    own = (own_metres > 0) | (own_damages > 0)
    return np.where(own, own_damages, damages * scale), np.where(own, own_metres, metres * scale), found
