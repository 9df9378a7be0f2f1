from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.kitchener_data import read_kitchener
from benchmarks.known_networks import simulate
from reliability.backtest import Gain, ImpossibleBacktest, Obstacle, Ranking, backtest, split
from reliability.history import Inserts
from tests.reliability.pooled.networks import history_of, with_damages


def test_the_gain_curve_goes_down_the_ranking_by_length():
    gain = Gain.of((np.array([1.0, 3.0, 2.0]),), np.array([60.0, 20.0, 20.0]), np.array([1, 6, 3]))
    assert gain.at(np.array([0.2, 0.4])) == pytest.approx([0.6, 0.9])
    assert gain.top == pytest.approx(0.3)
    assert gain.area == pytest.approx(0.06 + 0.15 + 0.57)


def test_scores_that_differ_by_rounding_noise_are_a_tie():
    gain = Gain.of((np.array([0.1 + 0.2, 0.3]),), np.array([10.0, 90.0]), np.array([5, 0]))
    assert (gain.top, gain.area) == pytest.approx((0.1, 0.5))


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(1, 50), st.integers(1, 4)), min_size=1), st.randoms()
)
def test_the_order_of_rows_never_breaks_a_tie(rows, random):
    def area(rows):
        score, length, damages = np.array(rows, dtype=float).T
        return Gain.of((score,), length, damages).area

    assert area(random.sample(rows, len(rows))) == pytest.approx(area(rows))


def test_nothing_after_the_cut_reaches_a_forecast():
    history = simulate(400, seed=3).history
    old = np.flatnonzero(history.sections.commissioned < 2000)[:20]
    new = history.sections.commissioned > 2019
    changed = replace(
        with_damages(history, [(section, 2020) for section in np.repeat(old, 9)]),
        sections=replace(history.sections, length=np.where(new, 9000.0, history.sections.length)),
        inserts=Inserts(old, np.full(20, 2020), np.full(20, 500.0)),
    )
    first, second = (backtest(split(each, 2019, 2024)) for each in (history, changed))
    assert second.actual.sum() == first.actual.sum() + 180
    for ranking in Ranking:
        assert np.array_equal(first.outcomes[ranking].gain.length, second.outcomes[ranking].gain.length)
        assert np.array_equal(first.outcomes[ranking].forecast, second.outcomes[ranking].forecast)


def test_a_pipe_replaced_after_the_cut_is_fitted_and_then_scored_while_it_served():
    history = history_of([1983, 1983, 2004, 1983], [(0, 1999), (0, 2003), (1, 2006), (2, 2006), (3, 1995)])
    parts = split(history, 2002, 2006, retired=np.array([2004, np.inf, np.inf, 2002]))
    assert parts.known.damages.year.tolist() == [1999]
    assert parts.later.year.tolist() == [2003, 2006]
    assert parts.watched.T.tolist() == [[1, 0.5, 0, 0], [1, 1, 1, 1]]


def test_years_before_a_sections_own_window_are_neither_forecast_nor_counted():
    history = history_of(
        [1983] * 3, [(0, 1999), (1, 2003), (1, 2005)], observed_from=np.array([1983, 2005, 2007])
    )
    parts = split(history, 2002, 2006)
    assert parts.watched.sum(axis=0).tolist() == [4, 2, 0]
    result = backtest(parts)
    assert (result.sections, result.actual.tolist()) == (2, [0, 0, 1, 0])


@pytest.mark.parametrize(
    ("train_to", "test_to", "reason"),
    [
        (2000, 2000, Obstacle.NO_TEST_YEARS),
        (2000, 2008, Obstacle.BEYOND_WINDOW),
        (1980, 2000, Obstacle.NO_SECTIONS),
        (1990, 2000, Obstacle.NO_EARLIER_DAMAGES),
        (2003, 2007, Obstacle.NO_LATER_DAMAGES),
    ],
)
def test_an_impossible_backtest_says_why(train_to, test_to, reason):
    with pytest.raises(ImpossibleBacktest) as raised:
        backtest(split(history_of([1983], [(0, 1995), (0, 2003)], as_of=2007.5), train_to, test_to))
    assert raised.value.reason is reason


def test_kitchener_gives_the_reference_figures_and_the_pooled_method_meets_its_targets(shared_data):
    history = read_kitchener(shared_data)
    results = [backtest(split(history, cut, cut + 5)) for cut in (2008, 2013)]

    def scores(ranking):
        return 100 * np.array(
            [[each.outcomes[ranking].gain.top, each.outcomes[ranking].gain.area] for each in results]
        )

    assert [each.actual.sum() for each in results] == [360, 413]
    assert scores(Ranking.OLDEST_FIRST).round(1).tolist() == [[26.0, 79.1], [27.3, 79.2]]
    assert scores(Ranking.PAST_DAMAGES).round(1).tolist() == [[44.2, 82.5], [42.7, 82.0]]
    assert (scores(Ranking.POOLED).mean(axis=0) >= [50.0, 84.0]).all()
    assert [each.outcomes[Ranking.POOLED].forecast.sum() for each in results] == pytest.approx(
        [360, 413], rel=0.15
    )
