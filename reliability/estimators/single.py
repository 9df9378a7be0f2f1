"""Four estimators of one section's curve. Each returns a sound curve or raises ``NotEnoughData``."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from reliability.errors import NotEnoughData, Shortfall
from reliability.estimators.record import DamageRecord
from reliability.estimators.regression import RESIDUAL, regress

# Outside these, c describes a cluster of damages and not the ageing of a pipe.
FLATTEST, STEEPEST = 0.05, 20.0


@dataclass(frozen=True)
class Curve:
    b: float
    c: float


def log_log_regression(record: DamageRecord, residual: float = RESIDUAL) -> Curve:
    """Algorithm В. It counts from the window's start, so late-starting records inflate ``c``."""
    _need_two_points(record)
    row = np.zeros(len(record.ages), dtype=np.int64)
    curves = regress(row, record.ages, np.cumsum(record.counts), 1, residual).curves
    return Curve(float(curves.b[0]), _plausible(curves.c[0]))


def censored_likelihood(record: DamageRecord, length: float) -> Curve:
    """Algorithm А: a Weibull law for the section's one-metre pieces, of which the undamaged survive.

    The result is the section's curve; one metre's ``b`` is ``b·length^(1/c)``. Like the regression,
    it takes the years before the window as free of damage.
    """
    _need_two_points(record)
    failed = record.counts.sum()
    if not length >= failed:
        raise NotEnoughData(Shortfall.TOO_SHORT)
    log_age = np.log(record.ages / record.end)

    def exposure(c: float) -> float:
        return float(record.counts @ np.exp(c * log_age) + length - failed)

    def score(c: float) -> float:
        weighted = record.counts @ (np.exp(c * log_age) * log_age)
        return float(1 / c + record.counts @ log_age / failed - weighted / exposure(c))

    c = _root(score)
    return Curve(float(record.end * (exposure(c) / failed / length) ** (1 / c)), c)


def two_intervals(record: DamageRecord, split: float | None = None) -> Curve:
    """Algorithm Б: the curve that gives the recorded count on each side of ``split``.

    By default the window is split at its middle, rounded up to a whole step.
    """
    _need_two_points(record)
    if split is None:
        split = np.ceil((record.start + record.end) / 2 / record.step - 1e-9) * record.step
    early, late = record.counts[record.ages <= split].sum(), record.counts[record.ages > split].sum()
    if not (early and late):
        raise NotEnoughData(Shortfall.EMPTY_INTERVAL)
    opens, middle = record.start / record.end, split / record.end
    c = _root(lambda c: (middle**c - opens**c) / (1 - opens**c) - early / (early + late))
    return _through_total(record, c)


def poisson_likelihood(record: DamageRecord) -> Curve:
    """Each step's count is Poisson with mean ``N(a) − N(a − step)``. Right also when records start late."""
    _need_two_points(record)
    upper, lower = record.ages / record.end, record.opening_ages / record.end
    opens = record.start / record.end

    def loss(log_c: float) -> float:
        c = np.exp(log_c)
        log_share = c * np.log(upper) + np.log1p(-((lower / upper) ** c)) - np.log1p(-(opens**c))
        return float(-record.counts @ log_share)

    bounds = np.log(FLATTEST / 2), np.log(STEEPEST * 2)
    best = minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-9})
    return _through_total(record, _plausible(np.exp(best.x)))


def _through_total(record: DamageRecord, c: float) -> Curve:
    """The curve of shape ``c`` that expects the recorded number of damages in the window."""
    observed_share = 1 - (record.start / record.end) ** c
    return Curve(float(record.end * (observed_share / record.counts.sum()) ** (1 / c)), c)


def _need_two_points(record: DamageRecord) -> None:
    if len(record.ages) < 2:
        raise NotEnoughData(Shortfall.TOO_FEW_POINTS if len(record.ages) else Shortfall.NO_DAMAGES)


def _plausible(c: float) -> float:
    if not FLATTEST < c < STEEPEST:
        raise NotEnoughData(Shortfall.IMPLAUSIBLE_SHAPE)
    return float(c)


def _root(equation: Callable[[float], float]) -> float:
    if equation(FLATTEST) * equation(STEEPEST) >= 0:
        raise NotEnoughData(Shortfall.IMPLAUSIBLE_SHAPE)
    return float(brentq(equation, FLATTEST, STEEPEST))
