"""The donors behind one section's curve, as places on the b–c plane of one metre."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.curves import Curves
from reliability.history import History
from reliability.points import series_points
from reliability.published.fit import PublishedFit
from reliability.published.similar import similar_band
from reliability.successors import as_laid

_FEWEST_DAMAGES = 0.01  # of the section's own; keeps the region's far edge finite when Δ is 1 or more


@dataclass(frozen=True)
class DonorPlane:
    """The region holds the curves that are similar at the section's ages. A donor is judged by its
    record where it has one, so its dot may lie a little to the other side of an edge."""

    ids: Ints
    donors: Curves
    similar: Flags
    region_c: Floats
    region_least_b: Floats  # all three are empty for a section with no damage
    region_most_b: Floats


def donor_plane(fit: PublishedFit, history: History) -> DonorPlane | None:
    """For the one section of ``history``; None where its group has no donors."""
    (group,) = fit.grouping(as_laid(history, fit.successors).sections).groups
    donors = fit.donors.get(group.key)
    if donors is None:
        return None
    metre = donors.curves.scaled(1 / donors.observed.length)
    start, end = history.start_age.item(), history.age.item()
    per_metre = series_points(history).damages.total(1) / history.sections.length
    if not per_metre.item() or start == end:
        return DonorPlane(donors.ids, metre, np.zeros(len(metre.b), dtype=bool), *np.zeros((3, 0)))
    least, most = similar_band(per_metre, fit.settings.similarity)
    theirs = donors.damages_per_metre(start, end)
    c = np.geomspace(0.9 * metre.c.min(), 1.1 * metre.c.max(), 60)
    reach = Curves(np.full(len(c), end), c).scaled(1 / (1 - (start / end) ** c))
    fewest = np.maximum(least, _FEWEST_DAMAGES * per_metre)
    return DonorPlane(
        donors.ids,
        metre,
        (theirs > least) & (theirs <= most),
        c,
        reach.scaled(most).b,
        reach.scaled(fewest).b,
    )
