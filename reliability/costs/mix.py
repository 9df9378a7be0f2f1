"""A section's own mix of ruptures and pinholes, which differ several times in what they cost."""

from dataclasses import replace

import numpy as np

from reliability.curves import SeriesCurves
from reliability.history import History
from reliability.points import series_points

LEAST_WEIGHT = 4.0  # the group's mix counts as at least so many damages of the section's own


def with_own_mix(series: SeriesCurves, history: History, alike: float) -> SeriesCurves:
    """Move each section's share of ruptures from its group's, which ``series`` has, toward its own.

    ``alike`` is how many damages the group's *rate* counts as. The group's mix counts as twice that, so
    that a new pinhole raises the rate by more than it lowers the share: it never makes ruptures rarer.
    Damages of unknown kind have the group's mix.
    """
    size, points, age = len(history.sections), series_points(history), np.maximum(history.age, 1.0)
    expected = series.damages.cumulative(age)
    usual = np.divide(series.ruptures.cumulative(age), expected, out=np.zeros(size), where=expected > 0)
    ruptures, pinholes = points.ruptures.total(size), points.pinholes.total(size)
    weight = max(LEAST_WEIGHT, 2 * alike) + points.damages.total(size)
    share = np.clip(usual + (ruptures - usual * (ruptures + pinholes)) / weight, 0.0, 1.0)
    return replace(series, ruptures=series.damages.scaled(share), pinholes=series.damages.scaled(1.0 - share))
