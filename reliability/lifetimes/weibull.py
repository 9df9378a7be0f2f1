"""The Weibull law by maximum likelihood, with censoring and late entry.

With ``H(t) = (t/scale)^shape``, the log-likelihood is ``Σ_failures log H'(t) − Σ (H(t) − H(entry))``.
For a given shape the best scale has a closed form, so the fit is a search in one variable.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtri, gamma, gammainc

from reliability.arrays import Floats
from reliability.lifetimes.sample import CONFIDENCE, Interval, Lifetimes

MIN_FAILURES = 3
# Real parts stay well inside these shapes; beyond them the sample's accidents are being fitted.
MIN_SHAPE, MAX_SHAPE = 0.05, 50.0
_LOG_SHAPES = (math.log(MIN_SHAPE / 20), math.log(MAX_SHAPE * 20))
_LOG_SCALE_REACH = 30.0  # an interval's end further than this from the estimate counts as open


class NoWeibull(StrEnum):
    """Why a sample supports no Weibull law."""

    FEW_FAILURES = "few_failures"
    BUNCHED_FAILURES = "bunched_failures"
    NO_MAXIMUM = "no_maximum"


@dataclass(frozen=True)
class Weibull:
    shape: float
    scale: float

    def cumulative_hazard(self, time: Floats | float) -> Floats:
        return np.power(time / self.scale, self.shape)

    def failed_by(self, time: Floats | float) -> Floats:
        return -np.expm1(-self.cumulative_hazard(time))

    def quantile(self, share: float) -> float:
        """The age by which ``share`` of the units have failed."""
        return self.scale * (-math.log1p(-share)) ** (1 / self.shape)

    @property
    def mean_life(self) -> float:
        return self.scale * float(gamma(1 + 1 / self.shape))

    def mean_life_within(self, time: Floats | float) -> Floats:
        """``∫₀^time (1 − F)``: the mean service of a unit that is removed at ``time`` at the latest."""
        return self.mean_life * gammainc(1 / self.shape, self.cumulative_hazard(time))


@dataclass(frozen=True)
class WeibullFit:
    law: Weibull
    shape_interval: Interval
    scale_interval: Interval


class _Likelihood:
    """In logarithms, with the longest time as the unit, so that no power overflows."""

    def __init__(self, sample: Lifetimes) -> None:
        self.unit = float(sample.time.max())
        self.failures = sample.failures
        self._log_time = np.log(sample.time / self.unit)
        self._log_failures = float(self._log_time[sample.failed].sum())
        with np.errstate(divide="ignore"):
            self._log_entered = np.log(sample.entry / sample.time)

    def _log_exposure(self, shape: float) -> float:
        return math.log(np.exp(shape * self._log_time) @ -np.expm1(shape * self._log_entered))

    def best_log_scale(self, log_shape: float) -> float:
        shape = math.exp(log_shape)
        return (self._log_exposure(shape) - math.log(self.failures)) / shape

    def at(self, log_shape: float, log_scale: float) -> float:
        shape = math.exp(log_shape)
        expected = math.exp(min(self._log_exposure(shape) - shape * log_scale, 200.0))
        return self.failures * (log_shape - shape * log_scale) + shape * self._log_failures - expected

    def of_shape(self, log_shape: float) -> float:
        shape = math.exp(log_shape)
        per_failure = log_shape - self._log_exposure(shape) + math.log(self.failures) - 1
        return self.failures * per_failure + shape * self._log_failures

    def of_scale(self, log_scale: float) -> float:
        return self.at(_best_log_shape(lambda log_shape: self.at(log_shape, log_scale), 1e-6), log_scale)


def fit_weibull(sample: Lifetimes) -> WeibullFit | NoWeibull:
    """The likeliest law, with profile-likelihood intervals, which suit small samples."""
    if sample.failures < MIN_FAILURES:
        return NoWeibull.FEW_FAILURES
    if np.ptp(sample.time[sample.failed]) == 0:
        return NoWeibull.BUNCHED_FAILURES
    likelihood = _Likelihood(sample)
    log_shape = _best_log_shape(likelihood.of_shape, 1e-10)
    if math.exp(log_shape) > MAX_SHAPE:
        return NoWeibull.BUNCHED_FAILURES
    if math.exp(log_shape) < MIN_SHAPE:
        return NoWeibull.NO_MAXIMUM
    log_scale = likelihood.best_log_scale(log_shape)
    floor = likelihood.of_shape(log_shape) - chdtri(1, 1 - CONFIDENCE) / 2
    shapes = [_crossing(likelihood.of_shape, floor, log_shape, end) for end in _LOG_SHAPES]
    scales = [
        likelihood.unit * _crossing(likelihood.of_scale, floor, log_scale, log_scale + reach)
        for reach in (-_LOG_SCALE_REACH, _LOG_SCALE_REACH)
    ]
    law = Weibull(math.exp(log_shape), likelihood.unit * math.exp(log_scale))
    return WeibullFit(law, Interval(*shapes), Interval(*scales))


def _best_log_shape(profile: Callable[[float], float], tolerance: float) -> float:
    # asinh keeps the order of values and tames the cliffs that would mislead a parabolic step.
    found = minimize_scalar(
        lambda x: -math.asinh(profile(x)), bounds=_LOG_SHAPES, method="bounded", options={"xatol": tolerance}
    )
    return float(found.x)


def _crossing(profile: Callable[[float], float], floor: float, best: float, end: float) -> float:
    """The parameter at which a profile over its logarithm first falls to ``floor``, towards ``end``."""
    inside = best
    for share in (1 / 256, 1 / 64, 1 / 16, 1 / 4, 1):
        point = best + share * (end - best)
        if profile(point) < floor:
            return math.exp(brentq(lambda x: profile(x) - floor, inside, point, xtol=1e-8))
        inside = point
    return math.inf if end > best else 0.0
