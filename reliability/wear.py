"""Wear of a circuit breaker, from 0 (new) to 1 (spent)."""

import math
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats


@dataclass(frozen=True)
class Endurance:
    """What a type of breaker is built to withstand. Currents are in kA.

    The permitted number of interruptions grows by a factor of e for each ``current_scale`` (ΔI) that the
    current lies below the breaking current: ``N(I) = N_break · exp((I_break − I) / ΔI)``.
    """

    operations: float
    breaking_current: float
    breaking_interruptions: float
    current_scale: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value < math.inf:
                raise ValueError(f"{name} must be a positive number, not {value}")

    def interruption_wear(self, current: Floats) -> Floats:
        """``1 / N(I)``. One interruption spends at most a whole life, however large its current."""
        exponent = (current - self.breaking_current) / self.current_scale
        return np.exp(np.minimum(exponent - math.log(self.breaking_interruptions), 0.0))

    def permitted(self, current: Floats) -> Floats:
        """``N(I)``"""
        return 1 / np.maximum(self.interruption_wear(current), 1e-12)

    def interruptions_left(self, switching_wear: float) -> int:
        """Whole interruptions at the breaking current before the switching wear passes 1."""
        # The margin keeps 17 · (1 − 3/17) from rounding down to 13.
        return max(0, math.floor((1 - switching_wear) * self.breaking_interruptions + 1e-9))


def current_scale(
    rated_current: float, breaking_current: float, rated_interruptions: float, breaking_interruptions: float
) -> float:
    """``ΔI = (I_break − I_rated) / ln(N_rated / N_break)``: the curve through both points of a data sheet."""
    if not (breaking_current > rated_current and rated_interruptions > breaking_interruptions > 0):
        raise ValueError("the breaking current must be the larger current and allow fewer interruptions")
    return (breaking_current - rated_current) / math.log(rated_interruptions / breaking_interruptions)


@dataclass(frozen=True)
class Duty:
    """A breaker's log, in order of time. An entry adds wear or states it, as an overhaul or an expert does.

    ``stated_mechanical`` and ``stated_switching`` are NaN where the entry states nothing.
    """

    operations: Floats
    interruptions: Floats
    current: Floats
    stated_mechanical: Floats
    stated_switching: Floats


@dataclass(frozen=True)
class WearHistory:
    """Both wears at the start and after each entry of the log. They may pass 1."""

    mechanical: Floats
    switching: Floats


def wear_history(
    endurance: Endurance, duty: Duty, start_mechanical: float = 0.0, start_switching: float = 0.0
) -> WearHistory:
    """Mechanical wear adds ``operations / permitted``; switching wear adds ``Σ 1 / N(I)``."""
    switching = duty.interruptions * endurance.interruption_wear(duty.current)
    return WearHistory(
        mechanical=_accumulate(
            start_mechanical, duty.operations / endurance.operations, duty.stated_mechanical
        ),
        switching=_accumulate(start_switching, switching, duty.stated_switching),
    )


def _accumulate(start: float, added: Floats, stated: Floats) -> Floats:
    """A running total that starts again from each stated level."""
    levels = np.concatenate([[start], stated])
    total = np.concatenate([[0.0], np.cumsum(added)])
    latest = np.maximum.accumulate(np.where(np.isnan(levels), 0, np.arange(len(levels))))
    return levels[latest] + (total - total[latest])
