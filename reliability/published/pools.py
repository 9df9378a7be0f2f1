"""The curve of one metre, from a pool's damages and observed metres at each age.

The published way is to divide them, accumulate over age and fit by regression. On a real network
that alone goes wrong. Ages that nobody observed would count as free of damage and inflate ``c``,
and one damage at an age that only a few metres reached would outweigh all the rest. So such ages
take their rate from the pool's Poisson likelihood, which has neither fault.
"""

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.curves import Curves
from reliability.estimators.regression import regress

THIN = 0.05  # an age is barely observed below this share of the metres at the best observed age
STEEPEST = 10.0
MISFIT = 2.0  # a regression that misses the pool's own total by more than this factor is not used

_SHAPES = np.geomspace(0.2, STEEPEST, 200)
# Weak: 95% of it lies between 0.4 and 6. It matters only where a narrow window says little about c.
_LOG_PRIOR = -0.5 * (np.log(_SHAPES / 1.5) / 0.7) ** 2


def metres_by_age(row: Ints, start: Floats, end: Floats, length: Floats, rows: int, ages: int) -> Floats:
    """Rows by ages 1 to ``ages``: metre-years observed, a running year counting as its fraction."""
    width = ages + 2
    change = np.zeros(rows * width)
    for edge, signed in ((start, length), (end, -length)):
        whole = edge.astype(np.int64)
        part = signed * (edge - whole)
        change += np.bincount(row * width + whole, signed - part, minlength=rows * width)
        change += np.bincount(row * width + whole + 1, part, minlength=rows * width)
    return without_rounding(change.reshape(rows, width).cumsum(axis=1)[:, :ages])


def without_rounding(metres: Floats) -> Floats:
    """Sums that should have cancelled leave a trace; it must not count as an observed age."""
    return np.where(metres > 1e-7, metres, 0.0)


def damages_by_age(row: Ints, age: Ints, count: Floats, rows: int, ages: int) -> Floats:
    """Rows by ages 1 to ``ages``."""
    return np.bincount(row * ages + age - 1, count, minlength=rows * ages).reshape(rows, ages).astype(float)


def expected_damages(curves: Curves, metres: Floats) -> Floats:
    """What each row's curve of one metre expects of that row's observed metres."""
    return (_rates(curves, metres.shape[1]) * metres).sum(axis=1)


def metre_curves(damages: Floats, metres: Floats, residual: float) -> Curves:
    """One curve for each row. Every row needs a damage and some observed metres."""
    likely = _likelihood_curves(damages, metres)
    totals, is_point = _running_totals(damages, metres, likely)
    row, column = np.nonzero(is_point)
    fitted = regress(row, (column + 1).astype(float), totals[row, column], len(damages), residual).curves
    ratio = expected_damages(fitted, metres) / damages.sum(axis=1)
    sound = (ratio < MISFIT) & (ratio > 1 / MISFIT) & (fitted.c > _SHAPES[0]) & (fitted.c < STEEPEST)
    return Curves(np.where(sound, fitted.b, likely.b), np.where(sound, fitted.c, likely.c))


def running_totals(damages: Floats, metres: Floats) -> tuple[Floats, Flags]:
    """The damages a metre by each age, and which ages are the points that the regression is fitted to."""
    return _running_totals(damages, metres, _likelihood_curves(damages, metres))


def _running_totals(damages: Floats, metres: Floats, likely: Curves) -> tuple[Floats, Flags]:
    observed = metres >= THIN * metres.max(axis=1, keepdims=True)
    rates = np.divide(damages, metres, out=_rates(likely, damages.shape[1]), where=observed)
    return rates.cumsum(axis=1), observed & (damages > 0)


def _likelihood_curves(damages: Floats, metres: Floats) -> Curves:
    ages = damages.shape[1]
    growth = np.diff((np.arange(ages + 1) / ages)[:, None] ** _SHAPES, axis=0)
    total, exposure = damages.sum(axis=1), metres @ growth
    best = (damages @ np.log(growth) - total[:, None] * np.log(exposure) + _LOG_PRIOR).argmax(axis=1)
    c = _SHAPES[best]
    return Curves(ages * (exposure[np.arange(len(best)), best] / total) ** (1 / c), c)


def _rates(curves: Curves, ages: int) -> Floats:
    return np.diff(curves.cumulative(np.arange(ages + 1.0)[:, None]), axis=0).T
