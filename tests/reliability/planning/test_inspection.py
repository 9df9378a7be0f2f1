from itertools import product

import numpy as np
import pytest

from reliability.costs import compare_options
from reliability.planning.choices import NONE
from reliability.planning.inspection import plan_inspections
from reliability.planning.solver import Effort
from tests.reliability.planning.cases import PRESSURE_TEST, SURVEYS, example_pipes


def plan(ages, budget=None, years_left=np.inf, covered=False):
    ages = np.array(ages, float)
    left, covered = np.broadcast_to(years_left, ages.shape), np.broadcast_to(covered, ages.shape)
    return plan_inspections(example_pipes(len(ages)), SURVEYS, ages, left, covered, budget, Effort())


def test_with_no_budget_each_section_gets_its_cheapest_option_over_five_years():
    result = plan([10, 16, 24])
    assert result.survey.tolist() == [NONE, 0, 1]
    assert result.outlay.tolist() == [0, 150_000, 1_800_000]
    assert result.saving / 5 == pytest.approx([0, 698_344 - 606_442, 1_848_316 - 1_304_431], abs=2)


def test_a_section_with_a_running_extension_or_about_to_go_is_not_surveyed():
    result = plan([24, 24, 24], years_left=[np.inf, 0, np.inf], covered=[True, False, False])
    assert result.survey.tolist() == [NONE, NONE, 1]


def test_a_section_with_a_year_left_is_not_worth_a_five_year_survey():
    assert plan([24], years_left=1.0).survey.tolist() == [0]


def test_a_budget_of_nothing_buys_no_survey_and_says_what_was_wanted():
    result = plan([16, 24], budget=0)
    assert result.survey.tolist() == [NONE, NONE]
    assert (result.wanted.tolist(), result.wanted_outlay) == ([0, 1], 1_950_000)


@pytest.mark.parametrize("seed", range(12))
def test_a_budgeted_plan_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    ages, budget, pipes = rng.uniform(8, 35, 5), rng.uniform(0, 6e6), example_pipes(5)
    yearly = compare_options(pipes.curves, pipes.length, pipes.prices, [PRESSURE_TEST, *SURVEYS], ages)
    best = max(
        5 * (yearly.common_horizon[0] - yearly.common_horizon[options, range(5)]).sum()
        for options in product(range(3), repeat=5)
        if sum([0, 150_000, 1_800_000][option] for option in options) <= budget
    )
    result = plan(ages, budget)
    assert result.outlay.sum() <= budget
    assert result.saving.sum() == pytest.approx(best)


def test_a_survey_is_bought_for_what_it_could_change_and_only_where_it_is_offered():
    ages, never = np.array([10.0, 10, 24]), np.full(3, np.inf)
    offered, information = np.array([[True] * 3, [True, True, False]]), np.array([[0, 5e4, 0], [0, 0, 0]])
    covered = np.zeros(3, bool)
    result = plan_inspections(
        example_pipes(3), SURVEYS, ages, never, covered, None, Effort(), offered, information
    )
    assert result.survey.tolist() == [NONE, 0, 0]
    assert result.saving[1] == pytest.approx(5e4 - 5 * (265_595 - 263_076), abs=10)
