"""Each donor's record cut to its first points, and the curve that each way of estimating then gives.

A donor never lends to itself: its similar sections and its group's average come from the other donors.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.curves import Curves
from reliability.estimators.regression import regress
from reliability.points import Points
from reliability.published.averages import Average
from reliability.published.pools import metre_curves
from reliability.published.similar import Donors, Observed, per_age_arrays

MOST_POINTS = 8
CUTS = np.arange(MOST_POINTS + 1)
FEWEST_OWN = 2  # a line needs two points


@dataclass(frozen=True)
class CutCurves:
    """The tried donors lie along the last axis."""

    full: Curves
    group: Curves
    own: Curves  # by cut
    similar: Curves  # by Δ and cut; the group's where no donor is similar, as in the method itself
    matched: Flags  # by Δ and cut: some donor is similar
    shortened: Flags  # by cut: it takes something away, so that the full record is a test of it


def cut_curves(
    donors: Donors, tried: Ints, similarities: Floats, wider: Average, residual: float, *, lend: bool = True
) -> CutCurves:
    """For the donors of one group at the positions ``tried``.

    ``wider`` stands in for the donors' average where there is no other donor, or where the method
    does not use that average, which ``lend`` says.
    """
    seen, shape = donors.observed, (len(similarities), len(CUTS), len(tried))
    group = _group_curves(seen, tried, wider, residual, lend).scaled(seen.length[tried])
    own = Curves(np.full(shape[1:], np.inf), np.ones(shape[1:]))
    similar = Curves(np.broadcast_to(group.b, shape).copy(), np.broadcast_to(group.c, shape).copy())
    matched = np.zeros(shape, dtype=bool)
    shortened = CUTS[:, None] < seen.points.number(len(seen))[tried]
    for column, position in enumerate(tried):
        cuts = CUTS[1:][shortened[1:, column]]
        cut = _first_points(seen, position, cuts)
        points = cut.points
        lines = regress(points.section, points.reached(cut.end), points.cumulative(), len(cut), residual)
        own.b[cuts, column], own.c[cuts, column] = lines.curves.b, lines.curves.c
        if len(seen) == 1:
            continue
        which, cuts = np.repeat(np.arange(len(similarities)), len(cuts)), np.tile(cuts, len(similarities))
        damages, metres, found = per_age_arrays(
            _first_points(seen, position, cuts),
            _without(donors, position),
            similarities[which],
            seen.last_age,
        )
        some = found > 0
        curves = metre_curves(damages[some], metres[some], residual).scaled(seen.length[position])
        cells = which[some], cuts[some], column
        similar.b[cells], similar.c[cells], matched[cells] = curves.b, curves.c, True
    return CutCurves(donors.curves.take(tried), group, own, similar, matched, shortened)


def _first_points(seen: Observed, position: int, cuts: Ints) -> Observed:
    """One donor as it stood in the year of each cut's last point."""
    own = seen.points.section == position
    age, amount = seen.points.age[own], seen.points.amount[own]
    row, point = np.nonzero(np.arange(len(age)) < cuts[:, None])
    return Observed(
        np.full(len(cuts), seen.start[position]),
        age[cuts - 1].astype(np.float64),
        np.full(len(cuts), seen.length[position]),
        Points(row, age[point], amount[point]),
    )


def _without(donors: Donors, position: int) -> Donors:
    others = np.arange(len(donors.ids)) != position
    return Donors(donors.observed.of(others), donors.curves.take(np.flatnonzero(others)), donors.ids[others])


def _group_curves(seen: Observed, tried: Ints, wider: Average, residual: float, lend: bool) -> Curves:
    """Of one metre."""
    if len(seen) == 1 or not lend:
        return Curves(np.full(len(tried), wider.b), np.full(len(tried), wider.c))
    row = np.full(len(seen), len(tried))
    row[tried] = np.arange(len(tried))
    others = 1.0 - np.eye(len(tried), len(tried) + 1)
    damages, metres = seen.by_age(row, len(tried) + 1, seen.last_age)
    return metre_curves(others @ damages, others @ metres, residual)
