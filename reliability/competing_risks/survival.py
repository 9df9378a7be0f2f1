"""Bounds on the chance that the next unit outlives an age."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.competing_risks.observations import Observations


@dataclass(frozen=True)
class SurvivalBounds:
    """Step functions: each value holds from its age up to the next."""

    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Survival:
    age: Floats  # 0 and every distinct observed age
    overall: SurvivalBounds
    by_cause: dict[str, SurvivalBounds]


def survival_bounds(sample: Observations) -> Survival:
    """Bounds for each cause acting alone, and for failure by any cause.

    For one cause, failures by the others count as censored, so they follow its own at equal ages.
    The overall bounds ignore the causes; the upper one equals the product of the causes' upper
    bounds where no ages tie, and the lower one does not depend on how the causes are grouped.
    """
    age = np.unique(np.append(sample.age, 0.0))
    tie = np.searchsorted(age, sample.age)
    leaving = np.bincount(tie, minlength=age.size)
    beyond = len(sample) - np.cumsum(leaving)
    at_risk = beyond + leaving

    def bounds(failed: np.ndarray) -> SurvivalBounds:
        # d tied failures telescope: r/(r+1) · (r-1)/r · … = (r+1-d)/(r+1).
        upper = np.cumprod(1 - np.bincount(tie[failed], minlength=age.size) / (at_risk + 1))
        return SurvivalBounds(upper * beyond / (beyond + 1), upper)

    by_cause = {name: bounds(sample.cause == code) for code, name in enumerate(sample.names)}
    return Survival(age, bounds(sample.failed), by_cause)
