import math

import numpy as np
import pytest
from scipy import stats

from reliability.lifetimes.exponential import fit_exponential
from reliability.lifetimes.plotting import plotting_positions
from reliability.lifetimes.sample import lifetimes
from reliability.lifetimes.weibull import NoWeibull, fit_weibull


def censored_sample(seed, size, shape=2.5):
    rng = np.random.default_rng(seed)
    life, stop = 100 * rng.weibull(shape, size), rng.uniform(50, 200, size)
    return lifetimes(np.minimum(life, stop), life <= stop)


def test_the_weibull_fit_agrees_with_scipy_on_a_censored_sample():
    sample = censored_sample(1, 60)
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(sample.time, ~sample.failed), floc=0
    )
    law = fit_weibull(sample).law
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_late_entry_recovers_the_law_from_survivors_alone():
    rng = np.random.default_rng(2)
    life, entry = 100 * rng.weibull(2, 6000), rng.uniform(0, 150, 6000)
    sample = lifetimes(life[life > entry], entries=entry[life > entry])
    law, positions = fit_weibull(sample).law, plotting_positions(sample)
    assert (law.shape, law.scale) == pytest.approx((2, 100), rel=0.04)
    assert np.interp(100, positions.time, positions.cumulative_hazard) == pytest.approx(1, rel=0.1)


def test_the_intervals_cover_the_truth_about_95_times_in_100():
    fits = [fit_weibull(censored_sample(seed, 25)) for seed in range(150)]
    assert 0.89 < np.mean([f.shape_interval.lower < 2.5 < f.shape_interval.upper for f in fits]) < 0.99
    assert 0.89 < np.mean([f.scale_interval.lower < 100 < f.scale_interval.upper for f in fits]) < 0.99


@pytest.mark.parametrize("unit", [1e-6, 8760, 1e9])
def test_the_fit_does_not_depend_on_the_unit_over_six_orders_of_magnitude(unit):
    times = np.geomspace(1e-2, 1e4, 12)
    base, scaled = fit_weibull(lifetimes(times)), fit_weibull(lifetimes(times * unit))
    assert scaled.law.shape == pytest.approx(base.law.shape, rel=1e-6)
    assert scaled.law.scale == pytest.approx(base.law.scale * unit, rel=1e-6)
    assert scaled.scale_interval.upper == pytest.approx(base.scale_interval.upper * unit, rel=1e-5)


def test_28_failures_among_4000_censored_get_a_fit_that_admits_its_doubt():
    life = 1000 * (-np.log1p(-(np.arange(28) + 0.5) / 4028)) ** (1 / 1.5)
    fit = fit_weibull(lifetimes([*life, *[life[-1] * 1.01] * 4000], [True] * 28 + [False] * 4000))
    assert fit.law.shape == pytest.approx(1.5, rel=0.05)
    assert fit.scale_interval.lower < 500
    assert 2000 < fit.scale_interval.upper < math.inf


@pytest.mark.parametrize(
    ("times", "failed", "reason"),
    [
        ([5, 6, 7], [0, 0, 0], NoWeibull.FEW_FAILURES),
        ([5, 6, 7], [0, 0, 1], NoWeibull.FEW_FAILURES),
        ([20, 20.01], [1, 1], NoWeibull.FEW_FAILURES),
        ([20, 20.01, 20.02], [1, 1, 1], NoWeibull.BUNCHED_FAILURES),
        ([8, 8, 8, 8, 12], [1, 1, 1, 1, 0], NoWeibull.BUNCHED_FAILURES),
    ],
)
def test_a_sample_that_cannot_show_a_shape_gets_a_reason(times, failed, reason):
    assert fit_weibull(lifetimes(times, failed)) is reason


def test_late_entry_that_drives_the_shape_to_zero_gets_a_reason():
    sample = lifetimes([1.01, 1.02, 1.03, 900, 1000], [1, 1, 1, 0, 0], [1] * 5)
    assert fit_weibull(sample) is NoWeibull.NO_MAXIMUM


@pytest.mark.parametrize(("time", "entry"), [(0, 0), (-3, 0), (5, 5), (5, -1), (math.nan, 0), (math.inf, 0)])
def test_a_duration_that_is_not_positive_is_refused_by_its_place(time, entry):
    with pytest.raises(ValueError, match="lifetime 2"):
        lifetimes([4, time], entries=[0, entry])


def test_the_exponential_rate_comes_with_the_tabulated_chi_square_interval():
    fit = fit_exponential(lifetimes([100, 200, 300, 500], [1, 1, 1, 0], [0, 0, 0, 100]))
    assert (fit.rate, fit.unbiased_rate) == pytest.approx((0.003, 0.002))
    assert (fit.rate_interval.lower, fit.rate_interval.upper) == pytest.approx(
        (1.2373 / 2000, 17.535 / 2000), 1e-4
    )


def test_no_failures_still_bound_the_rate_from_above():
    fit = fit_exponential(lifetimes([400, 600], [0, 0]))
    assert (fit.rate, fit.rate_interval.lower, fit.unbiased_rate) == (0, 0, None)
    assert fit.rate_interval.upper == pytest.approx(-math.log(0.025) / 1000)


def test_tied_failures_share_one_plotting_position():
    positions = plotting_positions(lifetimes([1, 1, 2, 3], [1, 1, 0, 1]))
    assert positions.cumulative_hazard == pytest.approx([(1 / 4 + 1 / 3) / 2, 1 / 4 + 1 / 3 + 1 / 2])
