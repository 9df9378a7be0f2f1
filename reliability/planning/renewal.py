"""The renewal that is coming over the next decades, whatever the budget."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.planning.choices import NONE

YEARS = 50


@dataclass(frozen=True)
class Renewal:
    """Money at today's prices, each section with a job of its own."""

    backlog: float  # due within the plan's years, and left out of it
    coming: Floats  # falls due in each year from the plan's first; 0 within the plan


def coming_renewal(schedule: Ints, years: int, due: Floats, life: Floats, price: Floats) -> Renewal:
    """``due`` is each section's advised year, counted from the plan's first, and ``life`` its successor's.

    The backlog is taken to be done in the year after the plan, and every new pipe to be renewed in its turn.
    """
    left = (schedule == NONE) & (due < years)
    first = np.where(schedule != NONE, schedule, np.maximum(due, years))
    life, coming = np.maximum(np.round(life), 1), np.zeros(YEARS)
    when = np.where((schedule != NONE) | left, first + life, first)
    while (inside := when < YEARS).any():
        coming += np.bincount(np.maximum(when[inside], years).astype(np.int64), price[inside], YEARS)
        when = when + life
    return Renewal(float(price[left].sum()), coming)
