from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from reliability.planning.choices import NONE
from reliability.planning.goals import least_budget, least_budget_for, most_urgent
from reliability.planning.layout import Layout
from reliability.planning.lots import lots_of
from reliability.planning.outlook import Breakage
from reliability.planning.solver import Effort
from tests.reliability.planning.cases import constraints_of, in_a_row, outlook_of


def lots_with(seed, count, years, layout=in_a_row):
    """No replacement pays."""
    rng = np.random.default_rng(seed)
    old = rng.uniform(0.2, 3, count) * 1.1 ** np.arange(years)[:, None]
    new = 0.01 * np.arange(1, years + 1)[:, None] * np.ones(count)
    outlook = outlook_of(rng.uniform(10, 90, count), old, 10, job=8, job_share=0.1)
    outlook = replace(outlook, old=Breakage(old, old), new=Breakage(new, new))
    return lots_of(outlook, constraints_of([0] * years, count), layout(count))


@pytest.mark.parametrize("seed", range(4))
def test_the_least_budget_equals_brute_force(seed):
    lots = lots_with(seed, 5, 2)
    most = 0.45 * lots.outlook.old.damages[-1].sum()
    outcomes = (lots.outcome(np.array(schedule)) for schedule in product([NONE, 0, 1], repeat=5))
    least = min(outcome.spend.max() for outcome in outcomes if outcome.damages[-1] <= most)
    reached = least_budget(lots, np.ones(5), most, Effort())
    assert (reached.is_met, reached.budget) == (True, pytest.approx(least))
    assert lots.outcome(reached.schedule).damages[-1] <= most


def test_a_large_plan_meets_its_goal_with_little_to_spare_and_takes_the_worst_first():
    lots = lots_with(1, 300, 4, Layout.apart)
    most = 0.6 * lots.outlook.old.damages[-1].sum()
    reached = least_budget(lots, np.ones(300), most, Effort(3))
    outcome = lots.outcome(reached.schedule)
    assert 0.98 * most < outcome.damages[-1] <= most
    assert outcome.spend.min() > 0.9 * reached.budget
    worth = lots.outlook.old.damages[0] / (lots.outlook.price + 8)
    assert worth[reached.schedule == 0].mean() > worth[reached.schedule == 3].mean()


def test_a_goal_that_is_met_already_needs_nothing_and_an_impossible_one_gets_the_best_possible():
    lots = lots_with(0, 4, 2)
    assert least_budget(lots, np.ones(4), 99, Effort()).budget == 0
    reached = least_budget(lots, np.ones(4), 0, Effort())
    assert not reached.is_met
    assert lots.outcome(reached.schedule).damages[-1] == pytest.approx(0.04)


def test_only_the_sections_that_a_norm_needs_are_replaced():
    lots, harm = lots_with(0, 6, 2), np.array([0, 5.0, 0, 4, 0.1, 0])

    def failing(replaced):
        return int(harm @ ~replaced > 1)

    needed = most_urgent(lots, lambda replaced: harm * ~replaced, failing)
    assert np.flatnonzero(needed).tolist() == [1, 3]
    reached = least_budget_for(lots, needed, Effort())
    assert reached.budget == pytest.approx(lots.outlook.price[needed].max() + 8)
    assert np.array_equal(reached.schedule != NONE, needed)
