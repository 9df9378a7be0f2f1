"""How much a column matters, in the form in which people are shown it."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats

DEVIATIONS = 1.2816  # to each end of an 80% interval


@dataclass(frozen=True)
class Effect:
    """A class's damages against the network's average, other things being equal, with an 80% interval."""

    factor: float
    low: float
    high: float

    @classmethod
    def of(cls, log_factor: float, variance: float) -> "Effect":
        margin = DEVIATIONS * np.sqrt(max(variance, 0.0))
        return cls(*np.exp([log_factor, log_factor - margin, log_factor + margin]).tolist())


def strength_of(log_factor: Floats, weight: Floats) -> float:
    """The standard deviation of the log factor among the pipes: the scale on which drivers are ranked."""
    mean = np.average(log_factor, weights=weight)
    return float(np.sqrt(np.average((log_factor - mean) ** 2, weights=weight)))
