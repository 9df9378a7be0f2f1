"""Failures between inspections, counted units, a fixed shape and single causes."""

import numpy as np
import pytest
from scipy import stats

from reliability.lifetimes.exponential import fit_exponential
from reliability.lifetimes.plotting import plotting_positions
from reliability.lifetimes.preventive import ReplacementCosts, evidence_decides
from reliability.lifetimes.sample import lifetimes
from reliability.lifetimes.weibull import NoWeibull, fit_weibull


def inspected(seed, size, shape=2.0):
    """Each unit has its own period of inspection, and is watched to about age 120."""
    rng = np.random.default_rng(seed)
    life, period = 100 * rng.weibull(shape, size), rng.choice([15, 25, 40], size)
    found, last = np.ceil(life / period) * period, np.ceil(120 / period) * period
    failed = found <= last
    return lifetimes(np.minimum(found, last), failed, after=np.where(failed, found - period, np.nan))


@pytest.mark.parametrize("seed", range(3))
def test_failures_between_inspections_agree_with_scipy(seed):
    sample = inspected(seed, 80)
    between = np.column_stack([sample.working, sample.time])[sample.failed]
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData(right=sample.time[~sample.failed], interval=between), 2, scale=100, floc=0
    )
    law = fit_weibull(sample).law
    assert (law.shape, law.scale) == pytest.approx((shape, scale), rel=1e-3)


def test_the_plot_of_inspected_units_follows_their_law():
    positions = plotting_positions(inspected(4, 5000))
    assert np.interp([50, 100], positions.time, positions.cumulative_hazard) == pytest.approx([0.25, 1], 0.1)


def test_one_inspection_gives_the_rate_that_its_share_implies():
    sample = lifetimes([10, 10], [1, 0], after=[0, np.nan], counts=[30, 70])
    assert fit_exponential(sample).rate == pytest.approx(-np.log(0.7) / 10)
    assert fit_weibull(sample) is NoWeibull.BUNCHED_FAILURES


@pytest.mark.parametrize("seed", range(5))
def test_a_fixed_shape_gives_the_scale_of_the_closed_form(seed):
    rng = np.random.default_rng(seed)
    times, shape = rng.uniform(1, 1000, 8), rng.uniform(0.5, 5)
    failed = np.arange(8) <= seed
    fit = fit_weibull(lifetimes(times, failed), shape)
    assert fit.law.scale == pytest.approx((np.sum(times**shape) / failed.sum()) ** (1 / shape))
    assert fit.scale_interval.lower < fit.law.scale < fit.scale_interval.upper


def test_each_cause_recovers_its_own_law():
    rng = np.random.default_rng(5)
    early, late = 300 * rng.weibull(0.8, 4000), 100 * rng.weibull(4, 4000)
    sample = lifetimes(np.minimum(early, late))
    for chosen, law in ((early < late, (0.8, 300)), (early > late, (4, 100))):
        fitted = fit_weibull(sample.failing_only(chosen)).law
        assert (fitted.shape, fitted.scale) == pytest.approx(law, rel=0.08)


@pytest.mark.parametrize(
    ("size", "shape", "decides"),
    [(2, 3, False), (6, 1.2, False), (60, 3, True), (3000, 1, True), (200, 0.5, True)],
)
def test_advice_needs_evidence_of_whether_age_matters(size, shape, decides):
    quantiles = (-np.log1p(-(np.arange(size) + 0.5) / size)) ** (1 / shape)
    assert evidence_decides(fit_weibull(lifetimes(quantiles)), ReplacementCosts(10, 1)) is decides
