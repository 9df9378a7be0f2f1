"""Fit the life-cycle hazard to the empirical one by quantile regression."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.life_cycle.exposure import Bins, Experience, binned
from reliability.life_cycle.knee import Knee, knee_at, likeliest_knee, shows_wear_out
from reliability.life_cycle.model import MAX_SHAPE, MIN_SHAPE, LifeCycle, yearly_wear

MIN_FAILURES = 10
BAND = (0.1, 0.9)
_WIDTHS = (1, 2, 3, 5, 10, 15, 20)
_FILLED = 0.8  # the share of exposure that must lie in bins with a failure
_YEARS_BEFORE_KNEE = 3
_BINS_AFTER_KNEE = 3
_SHAPES = np.geomspace(MIN_SHAPE, MAX_SHAPE, 800)


class Finding(StrEnum):
    WEAR_OUT = "wear_out"
    NO_WEAR_OUT = "no_wear_out"
    FEW_FAILURES = "few_failures"
    FEW_AGES = "few_ages"


class KneeOutOfRange(ValueError):
    """A knee needs observed ages on both sides."""

    def __init__(self, earliest: int, latest: int) -> None:
        super().__init__(f"the knee must lie between the ages {earliest} and {latest}")
        self.earliest, self.latest = earliest, latest


@dataclass(frozen=True)
class LifeCycleFit:
    """Without wear-out, ``median`` is the constant hazard and there is no band."""

    finding: Finding
    bins: Bins
    bin_width: int
    median: LifeCycle
    band: tuple[LifeCycle, ...] = ()
    suggested_knee: int | None = None
    knee_range: tuple[int, int] | None = None

    def hazard_band(self, age: Floats) -> tuple[Floats, Floats]:
        return _envelope([model.hazard(age) for model in (self.median, *self.band)])

    def reliability_band(self, age: Floats, amount: float) -> tuple[Floats, Floats]:
        return _envelope([model.reliability(age, amount) for model in (self.median, *self.band)])


def _envelope(curves: list[Floats]) -> tuple[Floats, Floats]:
    """Quantile curves that are fitted apart can cross, so a band is their envelope."""
    return np.min(curves, axis=0), np.max(curves, axis=0)


def fit_life_cycle(seen: Experience, knee: int | None = None, bin_width: int = 1) -> LifeCycleFit:
    """Fit after ``knee``, or the suggested one. Bins are widened from ``bin_width`` as needed."""
    if not seen.observed.size or bin_width < 1:
        raise ValueError("a hazard needs some exposure, and bins of a year or more")
    constant = LifeCycle(float(seen.failures.sum() / seen.exposure.sum()))
    width = _filled_width(seen, bin_width)
    bins = binned(seen, width or bin_width)
    if width is None or seen.failures.sum() < MIN_FAILURES:
        return LifeCycleFit(Finding.FEW_FAILURES, bins, width or bin_width, constant)
    ages = _possible_knees(seen, width)
    if not ages.size:
        return LifeCycleFit(Finding.FEW_AGES, bins, width, constant)
    knee_range = (int(ages[0]), int(ages[-1]))
    if knee is not None and not knee_range[0] <= knee <= knee_range[1]:
        raise KneeOutOfRange(*knee_range)

    suggested = likeliest_knee(seen, ages)
    chosen = suggested if knee is None else knee_at(seen, knee)
    suggestion = suggested.age if shows_wear_out(seen, suggested, width) else None
    if shows_wear_out(seen, chosen, width):
        split = binned(seen, width, chosen.age)
        median, *band = (_quantile_curve(split, chosen, level) for level in (0.5, *BAND))
        if np.isfinite(median.scale):
            return LifeCycleFit(Finding.WEAR_OUT, split, width, median, tuple(band), suggestion, knee_range)
    return LifeCycleFit(
        Finding.NO_WEAR_OUT, bins, width, constant, (), None if knee is None else suggestion, knee_range
    )


def _filled_width(seen: Experience, narrowest: int) -> int | None:
    """The narrowest bins that mostly hold a failure: the median of mostly empty bins is 0.

    Ages before the first failure are passed over, as no width would fill a faultless youth.
    """
    if not seen.failures.any():
        return None
    for width in (narrowest, *(width for width in _WIDTHS if width > narrowest)):
        bins = binned(seen, width)
        since = int(np.argmax(bins.failures > 0))
        if np.average(bins.failures[since:] > 0, weights=np.sqrt(bins.exposure[since:])) >= _FILLED:
            return width
    return None


def _possible_knees(seen: Experience, width: int) -> Ints:
    years = seen.observed
    after = _BINS_AFTER_KNEE * width
    if years.size < _YEARS_BEFORE_KNEE + after:
        return np.zeros(0, dtype=np.int64)
    return np.arange(years[_YEARS_BEFORE_KNEE - 1] + 1, years[-after] + 1)


def _quantile_curve(bins: Bins, knee: Knee, level: float) -> LifeCycle:
    """Minimise the pinball loss after the knee, each bin weighted by the root of its exposure.

    For a given shape the excess hazard is linear in one factor, whose best value is a weighted
    quantile. That leaves a search over the shape alone, with no local minimum to fall into.
    """
    late = bins.start >= knee.age
    years = bins.weights.shape[1]
    excess, weight = bins.hazard[late] - knee.rate, np.sqrt(bins.exposure[late])
    wear = yearly_wear(years, knee.age, _SHAPES) @ bins.weights[late].T
    ratio = excess / wear
    order = np.argsort(ratio, axis=1)
    mass = np.cumsum(np.take_along_axis(weight * wear, order, axis=1), axis=1)
    rows = np.arange(_SHAPES.size)
    factor = np.maximum(ratio[rows, order[rows, (mass >= level * mass[:, -1:]).argmax(axis=1)]], 0.0)
    residual = excess - factor[:, None] * wear
    best = int(np.argmin(np.maximum(level * residual, (level - 1) * residual) @ weight))
    if factor[best] == 0:
        return LifeCycle(knee.rate, knee.age)
    shape = float(_SHAPES[best])
    return LifeCycle(knee.rate, knee.age, float((years - knee.age) * factor[best] ** (-1 / shape)), shape)
