"""The points of a probability plot."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma

from reliability.arrays import Floats
from reliability.lifetimes.sample import Lifetimes

_ROUNDS = 300


@dataclass(frozen=True)
class PlottingPositions:
    time: Floats  # each distinct time of failure
    cumulative_hazard: Floats


def plotting_positions(sample: Lifetimes) -> PlottingPositions:
    """The middle of each step of the Nelson–Aalen estimate, with tied failures taken one by one.

    Kaplan–Meier would drop to 0 for good when the only unit watched at an early age fails,
    which late entry makes common. Failures found at inspections have all happened by then, so
    such a sample is plotted at the top of each step.
    """
    time, step, failures = np.unique(sample.time[sample.failed], return_inverse=True, return_counts=True)
    censored = np.sort(sample.time[~sample.failed])
    watched = np.searchsorted(np.sort(sample.entry), time) - np.searchsorted(censored, time)

    def steps(failing: Floats) -> Floats:
        at_risk = watched - (np.cumsum(failing) - failing)
        return digamma(at_risk + 1) - digamma(np.maximum(at_risk - failing, 0) + 1)

    rise = steps(failures.astype(np.float64))
    if not sample.between_inspections.any():
        return PlottingPositions(time, np.cumsum(rise) - rise / 2)

    # Turnbull's self-consistency: each failure is shared among the steps that its interval covers.
    earliest = np.minimum(np.searchsorted(time, sample.working[sample.failed], side="right"), step)
    (first, last), units = np.unique([earliest, step], axis=1, return_counts=True)
    for _ in range(_ROUNDS):
        chance = np.maximum(np.exp(rise - np.cumsum(rise)) * -np.expm1(-rise), 1e-12)
        total = np.append(0.0, np.cumsum(chance))
        weight = units / (total[last + 1] - total[first])
        change = np.bincount(first, weight, time.size + 1) - np.bincount(last + 1, weight, time.size + 1)
        failing = chance * np.maximum(np.cumsum(change)[:-1], 0)
        rise = steps(failing)
    shown = failing > 0.01
    return PlottingPositions(time[shown], np.cumsum(rise)[shown])
