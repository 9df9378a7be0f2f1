"""The Weibull likelihood, with censoring, late entry and failures between inspections.

With ``H(t) = (t/scale)^shape``, each unit gives ``H(entry) − H(working)``. A failure of known age adds
``log H'(time)``, and one between inspections ``log(1 − exp(H(working) − H(time)))``.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtri, exprel

from reliability.arrays import Floats
from reliability.lifetimes.sample import CONFIDENCE, Interval, Lifetimes

_LOG_SCALE_REACH = 30.0  # an interval's end further than this from the estimate counts as open
_LARGEST_LOG = 200.0


class _Spans:
    """Stretches of age ``(start, end]``. Equal ones are held once, so counted units cost nothing."""

    def __init__(self, start: Floats, end: Floats) -> None:
        spans, self.units = np.unique((end + 1j * start)[end > start], return_counts=True)
        self._log_end = np.log(spans.real)
        with np.errstate(divide="ignore"):
            self._log_ratio = np.log(spans.imag / spans.real)

    def log_hazards(self, shape: float) -> Floats:
        """``log(end^shape − start^shape)``"""
        return shape * self._log_end + np.log(-np.expm1(shape * self._log_ratio))

    def log_total(self, shape: float) -> float:
        # SciPy's logsumexp would take ten times as long on a small sample.
        logs = self.log_hazards(shape)
        return float(logs.max() + np.log(self.units @ np.exp(logs - logs.max()))) if logs.size else -math.inf


class Likelihood:
    """In logarithms, with the longest time as the unit, so that no power overflows."""

    def __init__(self, sample: Lifetimes) -> None:
        self.unit = float(sample.time.max())
        self._failures = sample.failures
        known = sample.time[sample.failed & ~sample.between_inspections] / self.unit
        self._known, self._log_known = known.size, float(np.log(known).sum())
        self._survived = _Spans(sample.entry / self.unit, sample.working / self.unit)
        self._failed = _Spans(sample.working / self.unit, sample.time / self.unit)

    @property
    def has_maximum(self) -> bool:
        """Not where no unit was ever seen working: the shorter the life, the likelier that is."""
        return bool(self._failures and self._survived.units.size)

    def best_log_scale(self, log_shape: float) -> float:
        shape = math.exp(log_shape)
        exposure = self._survived.log_total(shape)
        highest = math.log(self._failures) - exposure  # the log rate, were every failure's age known
        if not self._failed.units.size:
            return -highest / shape
        spans = self._failed.log_hazards(shape)

        def slope(log_rate: float) -> float:
            with np.errstate(over="ignore"):
                found = self._failed.units @ (1 / exprel(_bounded_exp(spans + log_rate)))
            return self._known + float(found) - math.exp(log_rate + exposure)

        lowest = min(highest, -float(spans.max())) - 1
        return -brentq(slope, lowest, highest + 1, xtol=1e-12, maxiter=500) / shape

    def at(self, log_shape: float, log_scale: float) -> float:
        shape = math.exp(log_shape)
        log_rate = -shape * log_scale
        expected = math.exp(min(self._survived.log_total(shape) + log_rate, _LARGEST_LOG))
        spans = self._failed.log_hazards(shape) + log_rate
        # Where the hazard underflows, it is itself the chance of failing.
        chances = np.where(spans < -30, spans, np.log(-np.expm1(-_bounded_exp(spans))))
        known = self._known * (log_shape + log_rate) + shape * self._log_known
        return known + float(self._failed.units @ chances) - expected

    def of_shape(self, log_shape: float) -> float:
        return self.at(log_shape, self.best_log_scale(log_shape))

    def scale_interval(self, profile: Callable[[float], float], log_scale: float) -> Interval:
        reach = (log_scale - _LOG_SCALE_REACH, log_scale + _LOG_SCALE_REACH)
        scales = profile_interval(profile, log_scale, reach)
        return Interval(self.unit * scales.lower, self.unit * scales.upper)


def _bounded_exp(values: Floats) -> Floats:
    return np.exp(np.clip(values, -_LARGEST_LOG, _LARGEST_LOG))


def profile_interval(profile: Callable[[float], float], best: float, ends: tuple[float, float]) -> Interval:
    """The values of a parameter that its profile, a function of its logarithm, does not rule out."""
    floor = profile(best) - chdtri(1, 1 - CONFIDENCE) / 2

    def crossing(end: float, open_end: float) -> float:
        inside = best
        for share in (1 / 256, 1 / 64, 1 / 16, 1 / 4, 1):
            point = best + share * (end - best)
            if profile(point) < floor:
                return math.exp(brentq(lambda x: profile(x) - floor, inside, point, xtol=1e-8))
            inside = point
        return open_end

    return Interval(crossing(ends[0], 0.0), crossing(ends[1], math.inf))
