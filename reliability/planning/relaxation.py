"""A price for each budget, and from it a bound that no plan can beat.

For any prices ``p >= 0``, no plan gains more than ``p·budgets + Σ max(0, best net gain)``. That is
plain arithmetic over every section, so the bound holds however the prices were found. The best
prices are the duals of the linear relaxation, which is too large to solve as it stands. So sections
are pooled in clusters that act alike, and a cluster is split when its members disagree at the
prices of the last round.
"""

import time
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from reliability.arrays import Floats, Ints
from reliability.planning.choices import Choices, best_options


@dataclass(frozen=True)
class Relaxation:
    prices: Floats  # what one more unit of each budget would gain
    bound: float


def bound_at(choices: Choices, prices: Floats) -> Relaxation:
    best = np.maximum(choices.net_gain(prices).max(axis=1), 0)
    return Relaxation(prices, float(best.sum() + prices @ choices.budgets))


def relax(choices: Choices, tolerance: float, deadline: float) -> Relaxation:
    """A bound within ``tolerance`` of the linear relaxation, or the best one found by the deadline."""
    best = bound_at(choices, np.zeros(len(choices.budgets)))
    cluster = np.zeros(len(choices.gain), dtype=np.int64)
    while (solved := _solve_clusters(choices, cluster, deadline)) is not None:
        prices, attained = solved
        best = min(best, bound_at(choices, prices), key=lambda each: each.bound)
        if best.bound - attained <= choices.slack(best.bound, tolerance):
            break
        preferred = best_options(choices.net_gain(prices)) + 1
        split = np.unique(cluster * (len(choices.account) + 1) + preferred, return_inverse=True)[1]
        if split.max() == cluster.max():
            break
        cluster = split
    return best


def _solve_clusters(choices: Choices, cluster: Ints, deadline: float) -> tuple[Floats, float] | None:
    """The budgets' duals and the gain, when each cluster divides itself among the options."""
    seconds = deadline - time.monotonic()
    if seconds <= 0:
        return None
    members = sparse.csr_array((np.ones(len(cluster)), (cluster, np.arange(len(cluster)))))
    gain, spend = members @ choices.gain, members @ choices.spend
    rows, columns = np.nonzero(gain)
    unit = gain.max()
    result = linprog(
        -gain[rows, columns] / unit,
        A_ub=constraint_matrix(choices, rows, columns, spend[rows, columns]),
        b_ub=np.concatenate([choices.budgets > 0, np.ones(len(gain))]),
        method="highs-ds",
        options={"time_limit": seconds, "presolve": False},
    )
    if not result.success:
        return None
    duals = np.maximum(-result.ineqlin.marginals[: len(choices.budgets)], 0)
    return duals * unit / budget_units(choices), -result.fun * unit


def budget_units(choices: Choices) -> Floats:
    """HiGHS has absolute tolerances, so each budget is scaled to 1 whatever the currency."""
    return np.where(choices.budgets > 0, choices.budgets, 1.0)


def constraint_matrix(choices: Choices, rows: Ints, columns: Ints, spend: Floats) -> sparse.csr_array:
    """A variable for each (row, column): first the scaled budgets, then "one option at most" for each row."""
    account, variable = choices.account[columns], np.arange(len(rows))
    values = np.concatenate([spend / budget_units(choices)[account], np.ones(len(rows))])
    places = np.concatenate([account, len(choices.budgets) + rows]), np.tile(variable, 2)
    return sparse.csr_array((values, places))
