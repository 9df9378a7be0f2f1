import time

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.planning.baselines import Baseline, baseline_schedules
from reliability.planning.choices import NONE
from reliability.planning.constraints import UnmetPins
from reliability.planning.lots import lots_of
from reliability.planning.programme import draw_up
from reliability.planning.replacement import beyond_any_budget, budget_curve, plan_replacements
from reliability.planning.solver import Effort
from tests.reliability.planning.cases import (
    constraints_of,
    cost_by_hand,
    keeps_to,
    least_cost_by_brute_force,
    outlook_of,
    random_case,
)

seeds = st.integers(0, 2**32 - 1)
units = st.sampled_from([1e-4, 1.0, 1e9])


@settings(derandomize=True, deadline=None, max_examples=80)
@given(seeds, st.integers(1, 6), st.integers(1, 3), units)
def test_a_small_plan_equals_brute_force_in_any_currency(seed, count, years, unit):
    outlook, constraints = random_case(seed, count, years, unit)
    plan = plan_replacements(lots_of(outlook, constraints), Effort())
    assert keeps_to(outlook, constraints, plan.schedule)
    assert plan.outcome.total_cost == pytest.approx(least_cost_by_brute_force(outlook, constraints), rel=1e-9)
    assert plan.saving_gap < 1e-5


@settings(derandomize=True, deadline=None, max_examples=40)
@given(seeds, st.integers(1, 150), st.integers(1, 12), units, st.sampled_from([0.0, 0.05]))
def test_a_plan_is_never_over_budget_nor_worse_than_a_baseline(seed, count, years, unit, seconds):
    outlook, constraints = random_case(seed, count, years, unit)
    orders = [np.random.default_rng(seed).permutation(count), np.argsort(outlook.price / -outlook.running[0])]
    programme = draw_up(lots_of(outlook, constraints), *orders, Effort(seconds))
    plan = programme.plan
    assert keeps_to(outlook, constraints, plan.schedule)
    assert plan.outcome.total_cost == pytest.approx(cost_by_hand(outlook, plan.schedule))
    for name, schedule in baseline_schedules(lots_of(outlook, constraints), *orders).items():
        assert keeps_to(outlook, constraints, schedule)
        assert plan.outcome.total_cost <= programme.baselines[name].total_cost * (1 + 1e-12)
    for share, point in programme.curve.items():
        assert np.all(point.outcome.spend <= constraints.budgets * share * (1 + 1e-12))


def test_a_plan_with_no_time_falls_short_and_its_bound_still_holds():
    missed = 0
    for seed in range(30):
        outlook, constraints = random_case(seed, 6, 2)
        plan = plan_replacements(lots_of(outlook, constraints), Effort(seconds=0))
        least = least_cost_by_brute_force(outlook, constraints)
        assert plan.bound <= least * (1 + 1e-12)
        missed += plan.outcome.total_cost > least * (1 + 1e-9)
    assert missed


def test_the_time_limit_stops_a_search_that_could_not_finish():
    outlook, constraints = random_case(2, 400, 20)
    started = time.process_time()
    plan = plan_replacements(lots_of(outlook, constraints), Effort(seconds=0.5, tolerance=0))
    assert time.process_time() - started < 5
    assert 0 < plan.saving_gap < 0.05


def test_the_gap_on_the_saving_ignores_costs_that_no_plan_changes():
    # Only one of the two fits, and with no time the bound counts both; the third is all upkeep.
    outlook = outlook_of([6, 6, 1], [[10, 10, 1e6]], [0, 0, 1e6])
    plan = plan_replacements(lots_of(outlook, constraints_of([10], 3)), Effort(seconds=0))
    assert plan.gap == pytest.approx(1e-5, rel=1e-3)
    assert plan.saving_gap == pytest.approx(0.5)


def test_a_section_waits_until_replacing_it_pays_however_large_the_budget():
    outlook = outlook_of([5, 5], [[1, 1], [2, 1], [4, 1], [8, 1]], [3, 3])
    assert plan_replacements(lots_of(outlook, constraints_of([99] * 4, 2)), Effort()).schedule.tolist() == [
        2,
        NONE,
    ]


def test_a_pin_is_kept_though_it_does_not_pay_and_an_exclusion_though_it_would():
    outlook = outlook_of([5, 5, 5], [[1, 9, 8]] * 2, [3, 3, 3])
    plan = plan_replacements(lots_of(outlook, constraints_of([5, 5], 3, pins={0: 0}, excluded=[1])), Effort())
    assert plan.schedule.tolist() == [0, NONE, 1]


def test_pins_over_a_budget_are_named_by_year():
    outlook = outlook_of([4, 7, 2, 9], np.ones((3, 4)), [1] * 4)
    with pytest.raises(UnmetPins) as refusal:
        plan_replacements(
            lots_of(outlook, constraints_of([10, 2, 8], 4, pins={0: 0, 1: 0, 2: 1, 3: 2})), Effort()
        )
    named = [(each.year, each.sections.tolist(), each.cost, each.budget) for each in refusal.value.overspends]
    assert named == [(0, [1, 0], 11, 10), (2, [3], 9, 8)]


@pytest.mark.parametrize("pins", [{}, {0: 0, 1: 0}])
def test_sections_that_cost_exactly_the_budget_fit_despite_rounding(pins):
    outlook = outlook_of([0.1, 0.2], [[5, 5]], [1, 1])
    assert plan_replacements(
        lots_of(outlook, constraints_of([0.3], 2, pins)), Effort()
    ).schedule.tolist() == [0, 0]


def test_sections_one_unit_over_a_large_budget_do_not_fit():
    outlook = outlook_of([5e8, 5e8 + 1, 3e8], [[9, 10, 4]], [0, 0, 0])
    assert plan_replacements(lots_of(outlook, constraints_of([1e9], 3)), Effort()).schedule.tolist() == [
        NONE,
        0,
        0,
    ]


@pytest.mark.parametrize("budgets", [[], [-1], [np.nan], [np.inf]])
def test_a_budget_must_be_a_finite_amount(budgets):
    with pytest.raises(ValueError, match="budget for each year"):
        constraints_of(budgets, 1)


def test_a_section_dearer_than_every_budget_is_pointed_out_if_it_would_pay():
    outlook = outlook_of([50, 50, 5], [[9, 1, 9]], [3, 3, 3])
    assert beyond_any_budget(lots_of(outlook, constraints_of([10], 3))).tolist() == [0]


def test_the_baselines_go_down_their_lists_and_skip_what_does_not_fit():
    outlook = outlook_of([6, 6, 3, 4], [[1, 9, 9, 1], [1, 9, 9, 9]], [3] * 4)
    schedules = baseline_schedules(
        lots_of(outlook, constraints_of([10, 6], 4)), np.arange(4), np.array([3, 0, 2, 1])
    )
    assert schedules[Baseline.DO_NOTHING].tolist() == [NONE] * 4
    assert schedules[Baseline.OLDEST_FIRST].tolist() == [0, 1, 0, NONE]
    assert schedules[Baseline.PRIORITY_LIST].tolist() == [NONE, 0, 0, 1]


def test_the_budget_curve_leaves_out_budgets_below_the_pins_and_falls():
    outlook = outlook_of([4] * 6, [[9, 8, 7, 6, 5, 4]], [1] * 6)
    constraints = constraints_of([8], 6, pins={5: 0})
    plan = plan_replacements(lots_of(outlook, constraints), Effort())
    curve = budget_curve(lots_of(outlook, constraints), plan, Effort(), shares=[0, 0.5, 1, 2])
    assert {share: point.outcome.total_cost for share, point in curve.items()} == {0.5: 36, 1: 28, 2: 15}


def test_progress_rises_to_the_end():
    outlook, constraints = random_case(4, 40, 3)
    shares = []
    draw_up(lots_of(outlook, constraints), np.arange(40), np.arange(40), Effort(2), shares.append)
    assert shares == sorted(shares)
    assert shares[0] < 0.6
    assert shares[-1] == pytest.approx(1)
