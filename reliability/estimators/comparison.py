"""The estimators side by side, and how they move when years are left out."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from reliability.arrays import Flags, PerSection
from reliability.errors import NotEnoughData, Shortfall
from reliability.estimators.record import DamageRecord
from reliability.estimators.regression import RESIDUAL
from reliability.estimators.single import (
    Curve,
    censored_likelihood,
    log_log_regression,
    poisson_likelihood,
    two_intervals,
)

# Two parameters always fit two points, even damages days apart on either side of a new year.
FEWEST_POINTS = 3
TOLERANCE = 2.0  # years; the paper on small samples accepts an estimate whose T0 is this near


class Estimator(StrEnum):
    CENSORED = "censored"
    TWO_INTERVALS = "two_intervals"
    REGRESSION = "regression"
    POISSON = "poisson"


@dataclass(frozen=True)
class Comparison:
    record: DamageRecord
    results: dict[Estimator, Curve | Shortfall]


def compare_estimators(record: DamageRecord, length: float, residual: float = RESIDUAL) -> Comparison:
    return Comparison(record, {name: _estimate(name, record, length, residual) for name in Estimator})


def acceptable(optimal_age: PerSection, of_full_record: PerSection) -> Flags:
    """Whether T0 is within the tolerance of the full record's. Two with no wear-out agree."""
    return np.asarray(np.isclose(optimal_age, of_full_record, rtol=0, atol=TOLERANCE))


def without_late_years(record: DamageRecord) -> list[DamageRecord]:
    """The record as it stood at each point, from the third to the whole window."""
    ends = record.ages[FEWEST_POINTS - 1 :].tolist()
    if ends and ends[-1] < record.end:
        ends.append(record.end)
    return [record.within(record.start, end) for end in ends]


def without_early_years(record: DamageRecord) -> list[DamageRecord]:
    """The whole record, then the record had it begun in each later point's year, while three remain."""
    if len(record.ages) < FEWEST_POINTS:
        return []
    starts = record.opening_ages[1 : len(record.ages) - FEWEST_POINTS + 1].tolist()
    return [record, *(record.within(start, record.end) for start in starts)]


def _estimate(name: Estimator, record: DamageRecord, length: float, residual: float) -> Curve | Shortfall:
    if 0 < len(record.ages) < FEWEST_POINTS:
        return Shortfall.TOO_FEW_POINTS
    try:
        match name:
            case Estimator.CENSORED:
                return censored_likelihood(record, length)
            case Estimator.TWO_INTERVALS:
                return two_intervals(record)
            case Estimator.REGRESSION:
                return log_log_regression(record, residual)
            case Estimator.POISSON:
                return poisson_likelihood(record)
    except NotEnoughData as refusal:
        return refusal.reason
