import numpy as np
import pytest

from benchmarks.forecast_simulated import measure
from benchmarks.known_networks import Family, simulate
from reliability.costs import optimal_age
from reliability.pooled import fit_pooled
from tests.reliability.pooled.networks import EXAMPLE_YEARS, costs_of, history_of, only, redrawn, with_damages


@pytest.fixture(scope="module")
def network():
    return simulate(4000, seed=7, per_km=12)


@pytest.fixture(scope="module")
def fit(network):
    return fit_pooled(network.history)


def figures(fit, history):
    estimate = fit.estimate(history)
    interval = estimate.optimal_age_interval(costs_of(history, estimate.curves), 0.05)
    band, curves = estimate.band(np.array([30.0])), estimate.curves
    rows = [
        curves.b,
        curves.c,
        estimate.chance_within(5),
        interval.low,
        interval.high,
        band.low[0],
        band.high[0],
    ]
    return np.array([*rows, estimate.drivers.record])


def test_a_section_alone_gets_what_it_gets_within_the_network(fit, network):
    whole = figures(fit, network.history)
    for position in (0, 2048, 3999):
        assert figures(fit, only(network.history, [position]))[:, 0] == pytest.approx(
            whole[:, position], rel=1e-9
        )


def test_a_new_damage_raises_the_forecast_without_a_refit(fit, network):
    history = only(network.history, np.arange(200))
    after = fit.estimate(with_damages(history, [(section, 2024) for section in range(200)]))
    assert (after.expected_damages > fit.estimate(history).expected_damages).all()


def test_damages_outside_the_window_change_nothing(fit):
    history = history_of([1990], [(0, 2015)], as_of=2024.0, observed_from=2010)
    outside = with_damages(history, [(0, 1980), (0, 2009), (0, 2025)])
    assert np.array_equal(figures(fit, outside), figures(fit, history))


def test_late_damages_mean_faster_ageing_than_early_ones(fit):
    damages = [(0, year) for year in range(2010, 2016)] + [(1, year) for year in range(2019, 2025)]
    early, late = fit.estimate(history_of([2000, 2000], damages, 2024.0, 2010, length=300.0)).curves.c
    assert late > early + 0.5


def test_the_drivers_multiply_up_to_the_forecast_and_point_the_right_way(fit):
    history = history_of([1985, 1985, 2018], [(0, 2020)] * 60, 2024.0, 2010, length=300.0, diameter=100.0)
    estimate = fit.estimate(history)
    drivers = estimate.drivers
    product = drivers.average * drivers.kind * drivers.age * drivers.peers * drivers.record
    assert product == pytest.approx(estimate.expected_damages)
    assert drivers.record[0] > 1 > drivers.record[1]
    assert drivers.age[0] > 1 > drivers.age[2]
    assert drivers.damages_seen.tolist() == [60, 0, 0]


@pytest.mark.parametrize("years", [1, 5])
def test_the_chances_of_a_damage_come_true(fit, network, years):
    age = network.history.age
    true = -np.expm1(-network.curves.between(age, age + years))
    chance = fit.estimate(network.history).chance_within(years)
    for fifth in np.array_split(np.argsort(chance), 5):
        assert chance[fifth].mean() == pytest.approx(true[fifth].mean(), abs=0.02)


@pytest.mark.parametrize("since", [0.0, 15.0])
def test_the_band_holds_four_true_curves_in_five(fit, network, since):
    ages = np.array([0.0, 20.0, 40.0])
    band, true = fit.estimate(network.history).band(ages, since), network.curves.between(since, ages[:, None])
    assert not band.high[0].any()
    assert ((band.low <= true) & (true <= band.high))[1:].mean(axis=1) == pytest.approx(0.8, abs=0.04)


@pytest.mark.parametrize("rate", [0.0, 0.08])
def test_the_interval_misses_one_optimal_age_in_ten_on_each_side(fit, network, rate):
    history, estimate = network.history, fit.estimate(network.history)
    interval = estimate.optimal_age_interval(costs_of(history, estimate.curves, 120.0), rate)
    true = optimal_age(costs_of(history, network.curves, 120.0), rate).age
    assert [np.mean(true < interval.low), np.mean(true > interval.high)] == pytest.approx(
        [0.1, 0.1], abs=0.03
    )


@pytest.mark.parametrize("family", list(Family))
def test_following_it_costs_less_than_half_of_what_the_published_method_loses(family):
    _, pooled, published, limit, covered = measure(simulate(2000, 20, family, per_km=12), damage_cost=40.0)
    assert limit < pooled < published / 2
    assert 75 <= covered <= 85


def test_intervals_of_small_networks_still_cover():
    covered = []
    for seed in range(40):
        network = simulate(25, seed, per_km=12)
        history = network.history
        estimate = fit_pooled(history).estimate(history)
        interval = estimate.optimal_age_interval(costs_of(history, estimate.curves))
        true = optimal_age(costs_of(history, network.curves)).age
        covered.append((interval.low <= true) & (true <= interval.high))
    assert np.mean(covered) == pytest.approx(0.8, abs=0.05)


def test_a_fit_on_few_damages_gives_a_new_pipe_a_wider_band_than_one_on_many():
    new, widths = history_of([2024], as_of=2024.0), []
    for size in (3, 3000):
        history = redrawn(
            history_of([1990] * size, as_of=2024.0, observed_from=2010), lambda year, age: age / 300
        )
        band = fit_pooled(history).estimate(new).band(np.array([30.0]))
        widths.append(float((band.high / band.low)[0, 0]))
    assert widths[0] > 3 * widths[1]


def test_the_published_example_alone_stays_near_its_own_record():
    history = history_of([1983], [(0, year) for year in EXAMPLE_YEARS])
    fit = fit_pooled(history)
    curves = fit.estimate(history).curves
    assert fit.prior_based
    assert curves.cumulative(24.0) == pytest.approx(17, rel=0.15)
    assert 3.0 < curves.c[0] < 4.6  # its own Poisson likelihood gives 4.31
