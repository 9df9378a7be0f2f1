"""From the belief about a section to its one curve."""

import numpy as np

from reliability.arrays import Floats, so_far
from reliability.costs import HORIZON
from reliability.pooled.exposure import AGE_SCALE, growth
from reliability.pooled.model import Belief, weights_of

# A curve is drawn through the forecasts for next year and for a later one, at least this old and far off.
LATER_AGE, LATER_YEARS = 25.0, 5.0
FAR_YEARS = 30.0  # decisions look as far as HORIZON, and at least this far ahead
WIDE_DOUBT = 0.06
RENEWED_YEARS, MOST_STEEPER = 25.0, 3.0


def rate_and_pace(
    belief: Belief, surveyed: Belief, age: Floats, doubt: Floats
) -> tuple[Floats, Floats, Floats]:
    """For a block of sections of these ages: next year's damages without and with their surveys, and c.

    The mean of many possible curves is not itself a power of age. This is the one that agrees with it
    next year and in a later year, the two that decide the saving and the replacement. Surveys move the
    whole of it up or down.

    A damage early in a short record speaks for slow ageing, and could lower the far end of the curve.
    So the curve is also worked out without the latest damages, leaving out one more at a time, and
    both of its ends are held at the highest of these: a recent damage never lowers it at any age.

    The refit may lower the c of the section's group too, as far as ``doubt``, the variance of its pace,
    allows. So the wider that is, the less may the section's own c fall, and in a thin network not at all.
    """
    size = len(age)
    row = np.append(np.arange(size), belief.latest.row)
    later = np.maximum(age + LATER_YEARS, LATER_AGE)
    soon_growth, later_growth = (growth(at[:, None], at[:, None] + 1.0, belief.c)[row] for at in (age, later))
    weight, level = _with_fewer_damages(belief)
    plain, later_rate = (level * soon_growth).sum(axis=1), (level * later_growth).sum(axis=1)
    c = pace_through(age[row], later[row], later_rate / plain, (weight * belief.c[row]).sum(axis=1))
    soon = plain if surveyed is belief else (_with_fewer_damages(surveyed)[1] * soon_growth).sum(axis=1)

    def highest(values: Floats) -> Floats:
        found = values[:size].copy()
        np.maximum.at(found, row[size:], values[size:])
        return found

    rate, lever = highest(soon), np.log(np.maximum(HORIZON, age + FAR_YEARS) / (age + 0.5))
    may_fall = 1.0 - np.minimum(doubt / WIDE_DOUBT, 1.0) ** 2
    return highest(plain), rate, highest(c + np.log(soon / rate[row]) * (may_fall / lever)[row])


def _with_fewer_damages(belief: Belief) -> tuple[Floats, Floats]:
    """The weights and mean levels of each c: for the whole records, then less each of the latest damages."""
    latest, level = belief.latest, belief.level / belief.rate
    weight = weights_of(belief.log_weight[latest.row] - so_far(latest.pull, latest.row))
    shape = belief.shape[latest.row] - so_far(latest.count, latest.row)[:, None]
    return np.vstack([belief.weight, weight]), np.vstack(
        [belief.mean_level, weight * shape * level[latest.row]]
    )


def pace_through(age: Floats, later: Floats, rise: Floats, c: Floats) -> Floats:
    """The c, sought from ``c``, at which the year after ``later`` has ``rise`` times next year's damages."""
    lever = np.log((later + 0.5) / (age + 0.5))
    with np.errstate(divide="ignore"):
        log_ages = np.log(np.array([later + 1.0, later, age + 1.0, age]) / AGE_SCALE)
    for _ in range(4):
        grown = np.exp(c * log_ages)
        found = (grown[0] - grown[1]) / (grown[2] - grown[3])
        c = np.maximum(c + np.log(rise / found) / (lever + 1.0 / c * (age < 1)), c / 2)
    return c


def partly_renewed(
    rate: Floats, c: Floats, age: Floats, old_share: Floats, new_soon: Floats, new_later: Floats
) -> tuple[Floats, Floats]:
    """Next year's damages and c of sections with only a share of their old pipe left.

    ``new_soon`` and ``new_later`` are the inserts' own damages, next year and RENEWED_YEARS on. They
    count as no worse than the pipe that they replaced. The curve agrees with the sum in both years, or
    only in the later one where that would make it too steep.
    """
    later = age + RENEWED_YEARS
    later_rate = rate * growth(later, later + 1.0, c) / growth(age, age + 1.0, c)
    soon = np.minimum(old_share + new_soon / rate, 1.0) * rate
    later_rate = np.minimum(old_share + new_later / later_rate, 1.0) * later_rate
    c = np.minimum(pace_through(age, later, later_rate / soon, c), c + MOST_STEEPER)
    return np.minimum(later_rate * growth(age, age + 1.0, c) / growth(later, later + 1.0, c), rate), c
