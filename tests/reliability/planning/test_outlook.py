import numpy as np
import pytest

from reliability.planning.choices import NONE
from reliability.planning.outlook import look_ahead
from tests.reliability.planning.cases import example_pipes


def test_the_example_section_costs_its_running_cost_and_then_its_successors():
    pipes = example_pipes(1)
    outcome = look_ahead(pipes, pipes, np.array([24.0]), 3).outcome(np.array([1]))
    assert outcome.cost == pytest.approx([1_475_294, 2_703_665, 2_703_665], abs=1)
    assert outcome.spend.tolist() == [0, 60_000_000, 0]
    ages = np.array([[24, 25], [0, 1], [1, 2]])
    assert outcome.damages == pytest.approx(np.diff((ages / 11.82) ** 4.05).ravel())
    missed = 0.10 * (ages / 15) ** 3.8 + 0.12 * (ages / 13.5) ** 4.1
    assert outcome.heating_season_damages == pytest.approx(np.diff(missed).ravel())


@pytest.mark.parametrize("rate", [0.0, 0.08])
def test_a_saving_is_the_difference_between_two_outcomes(rate):
    pipes = example_pipes(1)
    outlook = look_ahead(pipes, pipes, np.array([28.0]), 8, rate)
    totals = np.array([outlook.outcome(np.array([year])).total_cost for year in [NONE, *range(8)]])
    assert outlook.savings()[0] == pytest.approx(totals[0] - totals[1:])


def test_a_pipe_followed_by_its_like_is_best_replaced_at_its_optimal_age():
    pipes = example_pipes(1)
    assert 20 + look_ahead(pipes, pipes, np.array([20.0]), 30).savings().argmax() == round(30.43)


def test_discounting_is_continuous():
    pipes = example_pipes(1)
    discount = look_ahead(pipes, pipes, np.array([20.0]), 30, 0.08).discount
    assert discount.sum() == pytest.approx((1 - np.exp(-2.4)) / 0.08)


def test_a_section_not_yet_laid_costs_nothing_until_it_is():
    pipes = example_pipes(1)
    running = look_ahead(pipes, pipes, np.array([-1.0]), 2).running[:, 0]
    assert running[0] == 0
    assert running[1] > 30_000
