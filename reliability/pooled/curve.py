"""From the belief about a section to its one curve."""

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.costs import HORIZON
from reliability.pooled.exposure import growth
from reliability.pooled.model import Belief, weights_of

# A curve is drawn through the forecasts for next year and for a later one, at least this old and far off.
LATER_AGE, LATER_YEARS = 25.0, 5.0
FAR_YEARS = 30.0  # decisions look as far as HORIZON, and at least this far ahead


def rate_and_pace(belief: Belief, age: Floats) -> tuple[Floats, Floats]:
    """Next year's expected damages and the c of each section of a block, whose ages these are.

    The mean of many possible curves is not itself a power of age. This is the one that agrees with it
    next year and in a later year, the two that decide the saving and the replacement.

    A damage early in a short record speaks for slow ageing, and could lower the far end of the curve.
    So the curve is also worked out without the latest damages, leaving out one more at a time, and
    both of its ends are held at the highest of these: a recent damage never lowers it at any age.
    """
    latest, size = belief.latest, len(age)
    row = np.append(np.arange(size), latest.row)
    weight = np.vstack(
        [belief.weight, weights_of(belief.log_weight[latest.row] - _so_far(latest.pull, latest.row))]
    )
    shape = belief.shape[row, 0] - np.append(np.zeros(size), _so_far(latest.count, latest.row))

    later = np.maximum(age + LATER_YEARS, LATER_AGE)
    soon_growth, later_growth = (growth(at[:, None], at[:, None] + 1.0, belief.c) for at in (age, later))
    level = weight * (belief.level / belief.rate)[row]
    soon_rate, later_rate = (shape * (level * each[row]).sum(axis=1) for each in (soon_growth, later_growth))
    c = pace_through(age[row], later[row], later_rate / soon_rate, (weight * belief.c[row]).sum(axis=1))

    rate, pace = np.zeros(size), np.zeros(size)
    np.maximum.at(rate, row, soon_rate)
    lever = np.log(np.maximum(HORIZON, age + FAR_YEARS) / (age + 0.5))
    np.maximum.at(pace, row, c + np.log(soon_rate / rate[row]) / lever[row])
    return rate, pace


def pace_through(age: Floats, later: Floats, rise: Floats, c: Floats) -> Floats:
    """The c, sought from ``c``, at which the year after ``later`` has ``rise`` times next year's damages."""
    lever = np.log((later + 0.5) / (age + 0.5))
    for _ in range(4):
        found = growth(later, later + 1.0, c) / growth(age, age + 1.0, c)
        c = np.maximum(c + np.log(rise / found) / (lever + 1.0 / c * (age < 1)), c / 2)
    return c


def _so_far(values: Floats, row: Ints) -> Floats:
    """Running sums that start again with each row; ``row`` is sorted."""
    total = np.cumsum(values, axis=0)
    return total - (total - values)[np.searchsorted(row, row)]
