from dataclasses import replace

import numpy as np
import pytest

from reliability.costs import Case, CostTerm, LifeCosts, Prices, advise, firmness_cases
from reliability.costs.advice import advised_interval
from reliability.curves import Curves


def pipes(length, b, c, job=15_000):
    curves = Curves(np.array(b, dtype=float), np.array(c, dtype=float))
    return LifeCosts(job + 900.0 * np.array(length), 0.0, (CostTerm(25_000.0, curves),))


@pytest.fixture
def advice():
    length = [100, 1, 100, 100, 100]
    old = pipes(length, [20, 60, 3, 20, 30], [2.5, 2.5, 0.8, 2.5, 0.8])
    new = pipes(length, [45, 284, 45, 45, 45], [2.5] * 5)
    return advise(old, new, np.array([30.0, 30, 50, 10, 50]), 2026, job=15_000)


def test_the_reference_table(advice):
    assert advice.successor_cost == pytest.approx([2576.10, 139.79, 2576.10, 2576.10, 2576.10], abs=0.006)
    assert advice.running(1)[0] == pytest.approx([5885.31, 377.54, 3790.32, 1189.08, 600.73], abs=0.006)
    assert advice.year.tolist() == [2026, 2026, 2026, 2034, np.inf]
    assert advice.priority.tolist() == [1, 2, 3, 4, 5]


def test_the_job_is_spread_over_the_new_pipe_s_life(advice):
    life = 45 * (105_000 / 25_000 / 1.5) ** 0.4
    assert advice.job_share[:2] == pytest.approx([15_000 / life, 15_000 / 150])


def test_a_pipe_never_improves_with_age(advice):
    assert advice.running(20)[:, 2] == pytest.approx(3790.32, abs=0.006)


@pytest.mark.parametrize("seed", range(5))
def test_the_year_is_the_one_that_a_walk_through_the_years_finds(seed):
    random, size = np.random.default_rng(seed), 300
    terms = tuple(
        CostTerm(25_000.0, Curves(random.uniform(5, 200, size), random.uniform(low, high, size)))
        for low, high in ((0.4, 1.2), (0.8, 4))
    )
    length, age = random.uniform(1, 300, size), random.integers(-3, 160, size).astype(float)
    old = LifeCosts(15_000 + 900 * length, length, terms)
    advice = advise(old, pipes(length, [45] * size, [2.5] * size), age, 2026, discount_rate=seed / 100)

    elapsed = np.arange(160.0)[:, None]
    running = np.maximum.accumulate(np.diff(old.service(np.maximum(age + elapsed, 0)), axis=0))
    within = (age + elapsed[1:] <= 150) | (elapsed[1:] <= 30)
    due = (running >= advice.successor_cost) & within
    assert advice.running(159) == pytest.approx(running)
    assert advice.year.tolist() == np.where(due.any(axis=0), 2026 + due.argmax(axis=0), np.inf).tolist()
    assert 0 < np.isinf(advice.year).sum() < size


def test_a_new_pipe_is_not_replaced_for_the_faults_of_laying_that_its_successor_would_have_too():
    new = pipes([100, 100], [2, 2], [0.5, 0.5])
    advice = advise(pipes([100, 100], [2, 0.1], [0.5, 0.5]), new, 0.0, 2026)
    assert new.running(0, 1)[0] > advice.successor_cost[0]
    assert advice.year.tolist() == [np.inf, 2026]


def test_the_interval_holds_the_years_of_the_possible_curves():
    new, b = pipes([100], [45], [2.5]), np.linspace(14, 30, 55)
    years = advise(pipes([100] * 55, b, [2.5] * 55), new, 5.0, 2026).year
    old = pipes([100], [20], [2.5])
    possible = [(slice(0, 1), Curves(b[::-1, None], np.full((55, 1), 2.5)))]
    low, high = advised_interval(advise(old, new, 5.0, 2026), old.terms[0].events, possible)
    assert (low.item(), high.item()) == (years[5], years[49])
    assert low < high


def test_the_cases_move_only_what_a_damage_costs():
    assert firmness_cases(0.04) == [Case(0), Case(0.03), Case(0.06), Case(0.04, 0.5), Case(0.04, 2)]
    prices = Prices(*[1.0] * 10)
    assert Case(0, 2).prices(prices) == replace(Prices(*[2.0] * 10), replacement=1, pressure_test=1, job=1)
