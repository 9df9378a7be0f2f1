"""The problem behind both plans: take at most one option for each section, within budgets."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints

NONE = -1  # in place of an option or a year: leave the section as it is

# Sums of money carry rounding error: 0.1 + 0.2 must fit a budget of 0.3.
_ROUNDING = 1e-13


def with_rounding(budget: Floats) -> Floats:
    """The most that counts as within a budget."""
    return budget * (1 + _ROUNDING)


@dataclass(frozen=True)
class Choices:
    """Sections in rows, options in columns. An option with no gain is never taken."""

    gain: Floats  # what the option saves against leaving the section as it is
    spend: Floats  # what it takes from its budget
    account: Ints  # for each column, the position of the budget that pays for it
    budgets: Floats
    cost_of_none: float = np.inf  # the total cost that the gains come off

    def slack(self, bound: float, tolerance: float) -> float:
        """A shortfall that is within ``tolerance`` of both the attainable gain and the least cost."""
        return tolerance * max(min(bound, self.cost_of_none - bound), tolerance * bound)

    def usable(self) -> Flags:
        """The options that gain something and that their budget could pay for."""
        return (self.gain > 0) & (self.spend <= with_rounding(self.budgets)[self.account])

    def gained(self, taken: Ints) -> float:
        rows = np.flatnonzero(taken != NONE)
        return float(self.gain[rows, taken[rows]].sum())

    def spent(self, taken: Ints) -> Floats:
        rows = np.flatnonzero(taken != NONE)
        totals = np.bincount(self.account[taken[rows]], self.spend[rows, taken[rows]], len(self.budgets))
        return totals.astype(np.float64)

    def affords(self, taken: Ints) -> bool:
        return bool(np.all(self.spent(taken) <= with_rounding(self.budgets)))

    def net_gain(self, prices: Floats) -> Floats:
        """Each option's gain after paying ``prices`` for each unit of budget that it uses."""
        return self.gain - self.spend * prices[self.account]


def best_options(gain: Floats) -> Ints:
    """Each row's best column, or NONE where no column gains."""
    return np.where(gain.max(axis=1) > 0, gain.argmax(axis=1), NONE)


def first_fit(spend: Floats, budget: float) -> Flags:
    """Go down a list and take whatever the rest of the budget still covers."""
    taken = np.zeros(len(spend), dtype=np.bool_)
    left = budget * (1 + _ROUNDING / 2)
    waiting = np.flatnonzero(spend <= left)
    while len(waiting):
        running = np.cumsum(spend[waiting])
        count = int(np.searchsorted(running, left, side="right"))
        taken[waiting[:count]] = True
        left -= running[count - 1]
        waiting = waiting[count:]
        waiting = waiting[spend[waiting] <= left]
    return taken
