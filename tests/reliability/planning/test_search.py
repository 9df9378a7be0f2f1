from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog

from reliability.planning import search
from reliability.planning.choices import NONE, Choices
from reliability.planning.relaxation import relax
from reliability.planning.search import fill_budgets, search_core


def random_choices(seed, count, account):
    rng = np.random.default_rng(seed)
    spend = rng.uniform(1, 10, (count, len(account)))
    budgets = np.full(max(account) + 1, max(10.0, count))
    return Choices(spend * rng.uniform(0.5, 2, spend.shape), spend, np.array(account), budgets)


@pytest.mark.parametrize("account", [[0, 1, 2], [0, 0, 0]])
def test_clusters_reach_the_bound_of_the_whole_linear_relaxation(account):
    choices = random_choices(1, 200, account)
    budget_rows = [(choices.spend * (choices.account == a)).ravel() for a in range(len(choices.budgets))]
    whole = linprog(
        -choices.gain.ravel(),
        A_ub=np.vstack([budget_rows, np.kron(np.eye(200), np.ones(3))]),
        b_ub=np.concatenate([choices.budgets, np.ones(200)]),
    )
    assert relax(choices, 1e-9, np.inf).bound == pytest.approx(-whole.fun, rel=1e-7)


def test_the_bound_from_a_narrow_core_holds_for_the_whole_problem():
    missed = 0
    for seed in range(25):
        choices = random_choices(seed, 6, [0, 1])
        every_plan = map(np.array, product([NONE, 0, 1], repeat=6))
        best = max(choices.gained(taken) for taken in every_plan if choices.affords(taken))
        relaxation = relax(choices, 1e-9, np.inf)
        start = fill_budgets(choices, relaxation.prices)
        attempt = search_core(choices, relaxation, start, size=1, slack=1e-9, seconds=30)
        assert choices.affords(attempt.taken)
        assert attempt.bound >= best - 1e-6
        missed += choices.gained(attempt.taken) < best - 1e-6
    assert missed


def test_packing_spends_what_going_down_the_list_leaves_over():
    spend = np.array([[6.0], [5.0], [5.0]])
    choices = Choices(np.array([[7.0], [5.0], [5.0]]), spend, np.array([0]), np.array([10.0]))
    assert fill_budgets(choices, np.ones(1)).tolist() == [0, NONE, NONE]
    assert fill_budgets(choices, np.ones(1), deadline=np.inf).tolist() == [NONE, 0, 0]


def test_a_second_try_after_a_rounding_fault_shares_the_first_ones_time(monkeypatch):
    choices, now, limits = random_choices(0, 6, [0, 1]), [0.0], []

    def slow_and_over_budget(cost, options, **model):
        limits.append(options["time_limit"])
        now[0] += 7
        return SimpleNamespace(x=np.ones(len(cost)), mip_dual_bound=-1e9)

    relaxation = relax(choices, 1e-9, np.inf)
    monkeypatch.setattr(search, "milp", slow_and_over_budget)
    monkeypatch.setattr(search, "time", SimpleNamespace(monotonic=lambda: now[0]))
    search_core(choices, relaxation, np.full(6, NONE), size=100, slack=1e-9, seconds=10)
    assert limits == [10, 3]
