import numpy as np
import pytest

from reliability.planning.choices import NONE
from reliability.planning.lots import lots_of
from tests.reliability.planning.cases import constraints_of, example_outlook


def outcome_of(outlook, year):
    return lots_of(outlook, constraints_of([0] * len(outlook.discount), 1)).outcome(np.array([year]))


def test_the_example_section_costs_its_running_cost_and_then_its_successors():
    outcome = outcome_of(example_outlook(24, 3), 1)
    assert outcome.cost == pytest.approx([1_475_294, 2_703_665, 2_703_665], abs=1)
    assert outcome.spend.tolist() == [0, 60_000_000, 0]
    ages = np.array([[24, 25], [0, 1], [1, 2]])
    assert outcome.damages == pytest.approx(np.diff((ages / 11.82) ** 4.05).ravel())
    missed = 0.10 * (ages / 15) ** 3.8 + 0.12 * (ages / 13.5) ** 4.1
    assert outcome.heating_season_damages == pytest.approx(np.diff(missed).ravel())


@pytest.mark.parametrize("rate", [0.0, 0.08])
def test_a_gain_is_the_difference_between_two_outcomes(rate):
    outlook = example_outlook(28, 8, rate)
    never, *outcomes = (outcome_of(outlook, year) for year in [NONE, *range(8)])
    assert outlook.gains()[0] == pytest.approx([never.total_cost - each.total_cost for each in outcomes])
    assert outlook.avoided()[0] == pytest.approx([(never.damages - each.damages).sum() for each in outcomes])


def test_a_pipe_followed_by_its_like_is_best_replaced_at_its_optimal_age():
    assert 20 + example_outlook(20, 30).gains().argmax() == round(30.43)


def test_discounting_is_continuous():
    assert example_outlook(20, 30, 0.08).discount.sum() == pytest.approx((1 - np.exp(-2.4)) / 0.08)


def test_a_section_not_yet_laid_costs_nothing_until_it_is():
    running = example_outlook(-1, 2).running[:, 0]
    assert running[0] == 0
    assert running[1] > 30_000
