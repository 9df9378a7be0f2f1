import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.errors import NotEnoughData, Shortfall
from reliability.estimators.comparison import (
    Estimator,
    compare_estimators,
    without_early_years,
    without_late_years,
)
from reliability.estimators.record import DamageRecord
from reliability.estimators.regression import regress
from reliability.estimators.significance import significance
from reliability.estimators.single import (
    Curve,
    censored_likelihood,
    log_log_regression,
    poisson_likelihood,
    two_intervals,
)

pytestmark = pytest.mark.filterwarnings("error")


def record(counts, start=0, end=24, unit=1.0):
    ages = sorted(counts)
    return DamageRecord(
        unit * np.array(ages, float),
        np.array([counts[a] for a in ages], float),
        start * unit,
        end * unit,
        unit,
    )


EXAMPLE = record({12: 1, 13: 1, 17: 1, 18: 3, 19: 2, 21: 1, 22: 3, 23: 3, 24: 2})


def test_the_regression_gives_the_published_curve_and_drops_two_points():
    fit = regress(np.zeros(9, int), EXAMPLE.ages, EXAMPLE.counts.cumsum(), 1)
    assert (fit.curves.b[0], fit.curves.c[0]) == pytest.approx((11.82, 4.05), abs=0.005)
    assert (1983 + EXAMPLE.ages[fit.dropped]).tolist() == [1996, 2000]


@pytest.mark.parametrize(
    ("points", "b", "c"),
    [(8, 11.6, 3.87), (7, 11.5, 3.81), (6, 11.5, 3.77), (5, 11.6, 3.88), (4, 11.4, 3.52), (3, 11.1, 2.73)],
)
def test_the_first_points_give_the_published_digits(points, b, c):
    curve = log_log_regression(without_late_years(EXAMPLE)[points - 3])
    assert (math.floor(curve.b * 10) / 10, math.floor(curve.c * 100) / 100) == (b, c)


def test_two_points_give_the_line_through_them():
    curve = log_log_regression(EXAMPLE.within(0, 13))
    assert curve.b == pytest.approx(12.0)
    assert 8.65 <= curve.c < 8.66


def test_a_late_start_inflates_the_regression_as_published():
    curve = log_log_regression(without_early_years(EXAMPLE)[-1])
    assert (curve.b, curve.c) == pytest.approx((19.85, 11.30), abs=0.005)


def test_rows_fitted_together_equal_rows_fitted_alone():
    parts = without_late_years(EXAMPLE)
    row = np.repeat(np.arange(len(parts)), [len(part.ages) for part in parts])
    ages, totals = np.concatenate([p.ages for p in parts]), np.concatenate([p.counts.cumsum() for p in parts])
    curves = regress(row, ages, totals, len(parts) + 1).curves
    assert curves.c[:-1] == pytest.approx([log_log_regression(part).c for part in parts])
    assert curves.cumulative(50.0)[-1] == 0


def test_the_censored_likelihood_gives_the_reference_curve():
    curve = censored_likelihood(EXAMPLE, 1000)
    assert (curve.b, curve.c) == pytest.approx((13.393, 4.872), abs=5e-4)
    assert curve.b * 1000 ** (1 / curve.c) == pytest.approx(55.294, abs=5e-4)


def test_two_intervals_give_the_reference_curve():
    curve = two_intervals(EXAMPLE.within(11, 24))
    assert (curve.b, curve.c) == pytest.approx((9.310, 3.091), abs=5e-4)


@pytest.mark.parametrize(("start", "b", "c"), [(0, 12.442, 4.312), (11, 10.421, 3.478), (16, 6.199, 2.359)])
def test_the_poisson_likelihood_gives_the_reference_curves(start, b, c):
    curve = poisson_likelihood(EXAMPLE.within(start, 24))
    assert (curve.b, curve.c) == pytest.approx((b, c), abs=5e-4)


@pytest.mark.parametrize(
    ("counts", "reason"),
    [
        ({}, Shortfall.NO_DAMAGES),
        ({10: 1}, Shortfall.TOO_FEW_POINTS),
        ({24: 1}, Shortfall.TOO_FEW_POINTS),
        ({15: 9}, Shortfall.TOO_FEW_POINTS),
        ({12: 1, 13: 1}, Shortfall.TOO_FEW_POINTS),
    ],
)
def test_a_record_that_says_nothing_of_ageing_is_refused_by_every_estimator(counts, reason):
    assert set(compare_estimators(record(counts), 100).results.values()) == {reason}
    assert without_early_years(record(counts)) == without_late_years(record(counts)) == []
    with pytest.raises(NotEnoughData):
        significance(record(counts))


@pytest.mark.parametrize(
    "estimator", [log_log_regression, poisson_likelihood, two_intervals, lambda r: censored_likelihood(r, 50)]
)
def test_two_damages_days_apart_give_no_runaway_shape(estimator):
    with pytest.raises(NotEnoughData):
        estimator(record({7300: 1, 7303: 1}, end=7310, unit=1 / 365))


def test_a_millimetre_has_no_one_metre_pieces():
    results = compare_estimators(EXAMPLE, 0.001).results
    assert results[Estimator.CENSORED] == Shortfall.TOO_SHORT
    assert results[Estimator.REGRESSION].c == pytest.approx(4.05, abs=0.005)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({3: 1, 0: 1},), "Point 1, at age 0.0, lies outside"),
        (({-2: 1},), "at age -2.0, lies outside"),
        (({3: 1, 4: 0},), "Point 2, at age 4.0, has no damages"),
        (({}, 10, 5), "not a span of time"),
    ],
)
def test_an_impossible_record_names_its_fault(arguments, message):
    with pytest.raises(ValueError, match=message):
        record(*arguments)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    counts=st.dictionaries(st.integers(11, 60), st.integers(1, 5), max_size=12),
    start=st.sampled_from([0, 10]),
    unit=st.sampled_from([8760.0, 1e-3, 1e6]),
)
def test_results_are_finite_or_refused_and_do_not_depend_on_the_unit(counts, start, unit):
    in_years = compare_estimators(record(counts, start, 60), 500).results
    for name, result in compare_estimators(record(counts, start, 60, unit), 500).results.items():
        if isinstance(result, Curve):
            assert 0 < result.b < np.inf
            assert result.c == pytest.approx(in_years[name].c, rel=1e-4)
            assert (30 * unit / result.b) ** result.c == pytest.approx(
                (30 / in_years[name].b) ** in_years[name].c, rel=1e-4
            )
        else:
            assert result == in_years[name]


def test_ages_spanning_six_orders_of_magnitude_are_fitted():
    wide = record({10**power: 1 for power in range(7)}, end=10**6)
    assert 0.1 < poisson_likelihood(wide).c < 0.2
    assert not significance(wide).rising


def test_the_example_ages_and_follows_the_curve():
    result = significance(EXAMPLE)
    assert result.rising
    assert result.trend_p < 0.01 < 0.1 < result.fit_p


def test_a_burst_in_mid_life_does_not_follow_the_curve():
    assert significance(record({11: 6, 12: 8, 13: 6})).fit_p < 0.01


def test_a_constant_rate_is_seldom_called_a_trend_or_a_misfit():
    yearly = np.random.default_rng(1).poisson(0.6, (150, 20))
    results = [significance(record({a + 11: n for a, n in enumerate(row) if n}, 10, 30)) for row in yearly]
    assert 0.03 < np.mean([result.trend_p <= 0.1 for result in results]) < 0.17
    assert 0.03 < np.mean([result.fit_p <= 0.1 for result in results]) < 0.17
