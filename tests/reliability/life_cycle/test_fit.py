import numpy as np
import pytest

from reliability.life_cycle.exposure import Experience, binned, experience
from reliability.life_cycle.fit import Finding, KneeOutOfRange, fit_life_cycle
from reliability.life_cycle.mileage import Inventory, inventory_experience
from reliability.life_cycle.model import LifeCycle

TRUTH = LifeCycle(rate=0.01, knee=30, scale=40, shape=2.5)
AGES = np.arange(101.0)


def fleet(truth, kilometres, seed):
    """A simulated fleet of 80 yearly cohorts, watched for 15 years."""
    rng = np.random.default_rng(seed)
    end = np.arange(1.0, 81)
    exposure = experience(
        np.zeros(0, int), np.maximum(end - 15, 0), end, np.full(80, kilometres / 80)
    ).exposure
    yearly = np.diff(-np.log(truth.reliability(np.arange(81.0))))
    return Experience(rng.poisson(yearly * exposure).astype(float), exposure)


def test_reliability_is_one_exponential_of_the_summed_hazards():
    assert TRUTH.reliability(np.array([0, 30, 70.0]), 2) == pytest.approx(np.exp([0, -0.6, -3.4]))
    assert TRUTH.hazard(np.array([10, 70.0])) == pytest.approx([0.01, 0.01 + 2.5 / 40])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("truth", [TRUTH, LifeCycle(0.002, 45, 60, 1.8)])
def test_known_parameters_are_recovered_from_a_simulated_fleet(truth, seed):
    fit = fit_life_cycle(fleet(truth, 300_000, seed))
    assert fit.finding is Finding.WEAR_OUT
    assert fit.median.knee == pytest.approx(truth.knee, abs=3)
    assert fit.median.rate == pytest.approx(truth.rate, rel=0.05)
    assert (fit.median.scale, fit.median.shape) == pytest.approx((truth.scale, truth.shape), rel=0.1)


def test_a_moved_knee_is_used_and_the_band_holds_most_bins():
    fit = fit_life_cycle(fleet(TRUTH, 10_000, 0), knee=30)
    late = fit.bins.start >= 30
    low, high = fit.hazard_band((fit.bins.start + fit.bins.end)[late] / 2)
    assert fit.median.knee == 30
    assert (fit.median.scale, fit.median.shape) == pytest.approx((40, 2.5), rel=0.1)
    assert 0.55 < np.mean((low <= fit.bins.hazard[late]) & (fit.bins.hazard[late] <= high)) < 0.9
    worst, best = fit.reliability_band(AGES, 1)
    assert worst[-1] < fit.median.reliability(AGES)[-1] < best[-1]


def test_a_knee_outside_the_observed_ages_is_refused_with_the_range():
    with pytest.raises(KneeOutOfRange, match="3 and 77"):
        fit_life_cycle(fleet(TRUTH, 10_000, 0), knee=95)


def test_a_constant_hazard_is_seldom_mistaken_for_wear_out():
    findings = [fit_life_cycle(fleet(LifeCycle(0.01), 2000, seed)).finding for seed in range(40)]
    assert findings.count(Finding.NO_WEAR_OUT) >= 37


def test_a_falling_hazard_shows_no_wear_out():
    fit = fit_life_cycle(Experience(np.arange(60.0, 10, -1), np.full(50, 1000.0)))
    assert (fit.finding, fit.band) == (Finding.NO_WEAR_OUT, ())
    assert fit.median.rate == pytest.approx(0.0355)


def test_sparse_failures_widen_the_bins():
    fit = fit_life_cycle(fleet(TRUTH, 120, 1))
    assert fit.bin_width > 1
    assert np.median(fit.bins.hazard) > 0


def test_the_unit_of_length_does_not_change_a_segments_reliability():
    seen = fleet(TRUTH, 5000, 0)
    per_km, per_metre = fit_life_cycle(seen), fit_life_cycle(Experience(seen.failures, seen.exposure * 1000))
    assert per_metre.median.reliability(AGES, 500) == pytest.approx(per_km.median.reliability(AGES, 0.5))


@pytest.mark.parametrize("ages", [[], [12], [40], [20, 20], [25] * 30])
def test_no_one_or_bunched_failures_give_no_curve(ages):
    fit = fit_life_cycle(experience(np.array(ages, int), np.zeros(1), np.array([40.0]), np.array([50.0])))
    assert fit.finding is not Finding.WEAR_OUT
    assert fit.median.rate == pytest.approx(len(ages) / 2000)


def test_a_short_span_of_ages_gives_no_curve():
    assert fit_life_cycle(Experience(np.full(4, 9.0), np.full(4, 100.0))).finding is Finding.FEW_AGES


def test_ages_never_observed_stay_empty_and_a_running_year_counts_by_its_fraction():
    seen = experience(np.array([0, 4, 7]), np.array([0, 5.0]), np.array([2, 6.5]), np.array([0.1, 4]))
    bins = binned(seen, 1)
    assert bins.end.tolist() == [1, 2, 6, 7]
    assert bins.hazard == pytest.approx([10, 0, 0, 0.5])


def test_an_inventory_is_spread_over_its_years_of_installation():
    inventory = Inventory(
        np.array([2004] * 3),
        np.array([np.nan, np.nan, 2000]),
        np.array([np.nan, 1939, 2009]),
        np.array([9, 40, 50.0]),
    )
    seen = inventory_experience(
        inventory, np.array([2004, 2004, 2004, 2011]), np.array([1900, 2004, 1970, 2001])
    )
    assert seen.exposure[:5] == pytest.approx([15, 10, 10, 10, 0])
    assert seen.exposure[64:] == pytest.approx([2] * 20)
    assert np.flatnonzero(seen.failures).tolist() == [0, 83]
