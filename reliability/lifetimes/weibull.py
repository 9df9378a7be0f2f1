"""The Weibull law by maximum likelihood.

For a given shape the best scale is quickly found, so the fit is a search in one variable.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gamma, gammainc

from reliability.arrays import Floats
from reliability.lifetimes.likelihood import Likelihood, profile_interval
from reliability.lifetimes.sample import Interval, Lifetimes

MIN_FAILURES = 3
# Real parts stay well inside these shapes; beyond them the sample's accidents are being fitted.
MIN_SHAPE, MAX_SHAPE = 0.05, 50.0
_LOG_SHAPES = (math.log(MIN_SHAPE / 20), math.log(MAX_SHAPE * 20))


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


def fit_weibull(sample: Lifetimes, shape: float | None = None) -> WeibullFit | NoWeibull:
    """The likeliest law, with profile-likelihood intervals, which suit small samples.

    With a ``shape`` that is known from elsewhere, one failure is enough for the scale.
    """
    if sample.failures < (1 if shape else MIN_FAILURES):
        return NoWeibull.FEW_FAILURES
    likelihood = Likelihood(sample)
    if not likelihood.has_maximum:
        return NoWeibull.NO_MAXIMUM
    if shape:
        return _with_shape(likelihood, shape)
    if np.ptp(sample.time[sample.failed]) == 0 and np.ptp(sample.working[sample.failed]) == 0:
        return NoWeibull.BUNCHED_FAILURES
    log_shape = _best_log_shape(likelihood.of_shape, 1e-10)
    # Intervals that one age can explain leave a plateau, and the search stops anywhere on it.
    steepest = likelihood.of_shape(_LOG_SHAPES[1])
    if math.exp(log_shape) > MAX_SHAPE or steepest > likelihood.of_shape(log_shape) - 1e-6:
        return NoWeibull.BUNCHED_FAILURES
    if math.exp(log_shape) < MIN_SHAPE:
        return NoWeibull.NO_MAXIMUM

    def of_scale(log_scale: float) -> float:
        return likelihood.at(_best_log_shape(lambda x: likelihood.at(x, log_scale), 1e-6), log_scale)

    log_scale = likelihood.best_log_scale(log_shape)
    return WeibullFit(
        Weibull(math.exp(log_shape), likelihood.unit * math.exp(log_scale)),
        profile_interval(likelihood.of_shape, log_shape, _LOG_SHAPES),
        likelihood.scale_interval(of_scale, log_scale),
    )


def _with_shape(likelihood: Likelihood, shape: float) -> WeibullFit:
    log_shape = math.log(shape)
    log_scale = likelihood.best_log_scale(log_shape)
    scales = likelihood.scale_interval(lambda x: likelihood.at(log_shape, x), log_scale)
    return WeibullFit(Weibull(shape, likelihood.unit * math.exp(log_scale)), Interval(shape, shape), scales)


def _best_log_shape(profile: Callable[[float], float], tolerance: float) -> float:
    # asinh keeps the order of values and tames the cliffs that would mislead a parabolic step.
    found = minimize_scalar(
        lambda x: -math.asinh(profile(x)), bounds=_LOG_SHAPES, method="bounded", options={"xatol": tolerance}
    )
    return float(found.x)
