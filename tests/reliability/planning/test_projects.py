from dataclasses import replace

import numpy as np
import pytest

from reliability.planning import projects
from reliability.planning.choices import NONE
from reliability.planning.constraints import PinsApart
from reliability.planning.lots import lots_of
from reliability.planning.programme import draw_up
from reliability.planning.reasons import reasons
from reliability.planning.replacement import plan_replacements
from reliability.planning.solver import Effort
from tests.reliability.planning.cases import (
    best_saving_by_brute_force,
    constraints_of,
    in_a_row,
    in_streets,
    outlook_of,
    random_town,
    saving_by_hand,
)


def planned(outlook, constraints, layout, seconds=30):
    return plan_replacements(lots_of(outlook, constraints, layout), Effort(seconds))


def saving_of(outlook, plan):
    return outlook.running.sum(axis=1) @ outlook.discount - plan.outcome.total_cost


@pytest.mark.parametrize(
    ("budgets", "years", "spend", "saving"),
    [
        ([190_000, 0], [0, 0, 0, 0], [187_800, 0], 17_820),
        ([110_000, 110_000], [0, NONE, 1, 1], [105_000, 96_000], 13_760),
    ],
)
def test_four_sections_in_a_row_share_jobs_and_bridge_a_gap_where_that_pays(budgets, years, spend, saving):
    gains = [5000, -50, 4000, 60]
    outlook = outlook_of([90_000, 1800, 72_000, 9000], [gains] * 2, 100, job=15_000, job_share=100)
    plan = planned(outlook, constraints_of(budgets, 4), in_a_row(4))
    assert (plan.schedule.tolist(), plan.outcome.spend.tolist()) == (years, pytest.approx(spend))
    assert plan.saving == pytest.approx(saving)


@pytest.mark.parametrize("seed", range(40))
def test_a_small_plan_equals_brute_force_and_the_large_scale_bound_holds(seed, monkeypatch):
    outlook, constraints, layout = random_town(seed, *((5, 2) if seed % 4 else (4, 4)))
    best = best_saving_by_brute_force(outlook, constraints, layout)
    plan = planned(outlook, constraints, layout)
    assert saving_by_hand(outlook, constraints, layout, plan.schedule) == pytest.approx(best)
    assert saving_of(outlook, plan) == pytest.approx(best, abs=1e-9 * outlook.price.sum())
    assert plan.saving_gap < 1e-5

    monkeypatch.setattr(projects, "solve_by_listing", lambda *arguments: None)
    monkeypatch.setattr(projects, "_AT_ONCE", seed % 2 * 1000)
    plan = planned(outlook, constraints, layout)
    found = saving_by_hand(outlook, constraints, layout, plan.schedule)
    assert found + plan.shortfall >= best - 1e-7 * outlook.price.sum()


@pytest.mark.parametrize("seed", range(12))
def test_a_larger_programme_keeps_to_every_rule_and_beats_its_baselines(seed):
    outlook, constraints, layout = random_town(seed, 60, 6)
    order = np.argsort(outlook.price / -outlook.running[0])
    programme = draw_up(lots_of(outlook, constraints, layout), order[::-1], order, Effort(seed % 2 * 0.2))
    plan = programme.plan
    assert saving_by_hand(outlook, constraints, layout, plan.schedule) == pytest.approx(
        saving_of(outlook, plan)
    )
    assert all(
        plan.outcome.total_cost <= each.total_cost * (1 + 1e-12) for each in programme.baselines.values()
    )
    assert plan.outcome.spend.sum() == pytest.approx(
        (outlook.price + plan.jobs.price)[plan.schedule != NONE].sum()
    )


def test_a_street_is_dug_again_only_after_the_years_between():
    outlook = outlook_of([5, 5], [[9, 8]] * 7, 1, job=1)
    for between, years in {1: [0, 1], 5: [0, 5], 7: [0, NONE]}.items():
        constraints = constraints_of([6] * 7, 2, years_between=between)
        assert planned(outlook, constraints, in_streets(0, 0)).schedule.tolist() == years


def test_work_waits_for_road_works_and_for_a_recent_dig_to_lapse():
    outlook = outlook_of([5, 5, 5], [[9, 9, 9]] * 6, 1, job=1)
    constraints = constraints_of([99] * 6, 3, opened=((0, 3), (1, -1)))
    assert planned(outlook, constraints, in_streets(0, 1, 2)).schedule.tolist() == [3, 4, 0]


def test_a_short_project_takes_a_neighbour_along_or_is_left_out():
    outlook = outlook_of([1, 9, 1], [[9, 0, 9]], 1, job=1, length=[1, 9, 1])
    assert planned(outlook, constraints_of([99], 3, shortest=10), in_streets(0, 0, 1)).schedule.tolist() == [
        0,
        0,
        NONE,
    ]


def test_supply_and_return_go_together_and_cannot_be_pinned_apart():
    outlook, layout = outlook_of([5, 5], [[9, 0]] * 2, 1), replace(in_a_row(2), route=np.array([0, 0]))
    assert planned(outlook, constraints_of([9, 10], 2), layout).schedule.tolist() == [1, 1]
    with pytest.raises(PinsApart):
        lots_of(outlook, constraints_of([10, 10], 2, pins={0: 0, 1: 1}), layout)


def test_after_a_change_of_pins_the_other_projects_stay_where_they_were():
    outlook = outlook_of([5] * 4, [[9] * 4] * 2, 1, job=1)
    lots = lots_of(outlook, constraints_of([12, 12], 4, pins={0: 0}), in_streets(0, 1, 2, 3))
    for earlier in [0, 0, 1, 1], [0, 1, 1, 0]:
        programme = draw_up(lots, np.arange(4), np.arange(4), Effort(1), earlier=np.array(earlier))
        assert programme.plan.schedule.tolist() == earlier


@pytest.mark.parametrize("for_a_goal", [False, True])
def test_each_departure_from_the_advised_year_has_its_own_reason(for_a_goal):
    outlook = outlook_of([5, 1, 5, 99, 7], [[9, 0.9, 5, 9, 4]] * 2, 1, job=1, job_share=0.5)
    lots = lots_of(outlook, constraints_of([7, 8], 5), in_streets(0, 0, 0, 1, 2))
    plan, due = plan_replacements(lots, Effort()), np.array([0, np.inf, 1, 0, 0])
    why = reasons(lots, plan, due, for_a_goal=for_a_goal)
    assert why.tolist() == ["", "neighbours", "street", "too_dear", "no_money"]
