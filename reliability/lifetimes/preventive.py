"""The age at which to replace a part that still works.

Replacing at age τ, or on failure before it, costs in the long run, for each unit of time,

    R(τ) = (failure cost · F(τ) + planned cost · (1 − F(τ))) / ∫₀^τ (1 − F)
"""

import math
from dataclasses import dataclass
from enum import StrEnum

from scipy.optimize import brentq

from reliability.arrays import Floats
from reliability.lifetimes.weibull import MAX_SHAPE, NoWeibull, Weibull, WeibullFit

_LAST_SURVIVORS = 1e-9  # an interval that fewer parts than this reach saves nothing
_SLIGHT_SAVING = 0.05


class RunToFailure(StrEnum):
    """Why no preventive interval pays."""

    NO_AGEING = "no_ageing"
    PLANNED_NOT_CHEAPER = "planned_not_cheaper"
    NO_SAVING = "no_saving"


@dataclass(frozen=True)
class ReplacementCosts:
    failure: float
    planned: float

    def __post_init__(self) -> None:
        if not (0 < self.failure < math.inf and 0 < self.planned < math.inf):
            raise ValueError("both costs must be positive and finite")


@dataclass(frozen=True)
class Policy:
    interval: float | None  # None: run to failure, for the stated reason
    reason: RunToFailure | None
    cost_rate: float
    run_to_failure_rate: float

    @property
    def saving(self) -> float:
        """The share of the cost of running to failure that the policy saves."""
        return 1 - self.cost_rate / self.run_to_failure_rate


def cost_rate(law: Weibull, costs: ReplacementCosts, interval: Floats | float) -> Floats:
    failed = law.failed_by(interval)
    return (costs.failure * failed + costs.planned * (1 - failed)) / law.mean_life_within(interval)


def best_policy(law: Weibull, costs: ReplacementCosts) -> Policy:
    """Minimise R. An exponential law is a Weibull law of shape 1."""
    unplanned = costs.failure / law.mean_life
    if costs.planned >= costs.failure:
        return Policy(None, RunToFailure.PLANNED_NOT_CHEAPER, unplanned, unplanned)
    if law.shape <= 1:
        return Policy(None, RunToFailure.NO_AGEING, unplanned, unplanned)
    unit = Weibull(law.shape, 1.0)
    ratio = costs.planned / (costs.failure - costs.planned)

    def slope(log_age: float) -> float:
        """Has the sign of R', and rises with age."""
        age = math.exp(log_age)
        hazard = law.shape * age ** (law.shape - 1)
        return float(hazard * unit.mean_life_within(age) - unit.failed_by(age)) - ratio

    latest = math.log(unit.quantile(1 - _LAST_SURVIVORS))
    if slope(latest) <= 0:
        return Policy(None, RunToFailure.NO_SAVING, unplanned, unplanned)
    # The slope stays below shape · age^shape − ratio, so it is negative here.
    earliest = math.log(ratio / law.shape) / law.shape - 1
    interval = law.scale * math.exp(brentq(slope, earliest, latest, xtol=1e-13))
    return Policy(interval, None, float(cost_rate(law, costs, interval)), unplanned)


def evidence_decides(fit: WeibullFit | NoWeibull, costs: ReplacementCosts) -> bool:
    """Whether the data can tell if age matters enough to act on.

    They can where wear-out is proven, or where even the steepest wear that they allow would save little.
    """
    if costs.planned >= costs.failure:
        return True
    if isinstance(fit, NoWeibull):
        return False
    steepest = Weibull(min(fit.shape_interval.upper, MAX_SHAPE), fit.law.scale)
    return fit.shape_interval.lower > 1 or best_policy(steepest, costs).saving < _SLIGHT_SAVING
