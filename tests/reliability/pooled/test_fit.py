import json
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.known_networks import simulate
from reliability.history import Damages
from reliability.pooled import PooledFit, fit_pooled
from reliability.pooled.design import DIAMETER
from reliability.pooled.fading import FADING
from tests.reliability.pooled.networks import history_of, only, redrawn


@pytest.fixture(scope="module")
def history():
    return simulate(3000, seed=4, per_km=15).history


@pytest.fixture(scope="module")
def fit(history):
    return fit_pooled(history)


def test_it_recovers_the_law_that_the_network_was_drawn_from(fit):
    assert fit.model.group_c == pytest.approx(3.0, rel=0.06)
    assert fit.model.k == pytest.approx(2.0, rel=0.2)
    assert fit.model.parameters[DIAMETER] == pytest.approx(-0.4, abs=0.08)
    # A uniform c from 1.5 to 4.5 has a standard deviation of 0.87; the model's law has spread·c/√5.
    assert 3.0 * fit.model.spread / np.sqrt(5) == pytest.approx(0.87, rel=0.15)
    assert not fit.prior_based


def test_a_network_that_does_not_drift_keeps_its_whole_record_and_gets_no_peer_effects(fit, history):
    assert fit.model.fading < FADING / 10
    assert fit.model.recent == pytest.approx(1.0, abs=0.02)
    assert fit.estimate(history).drivers.peers == pytest.approx(1.0, abs=0.05)


def test_old_damages_fade_where_the_bad_sections_change_over_time(history):
    first, second = np.random.default_rng(1).gamma(1.0, 1.0, (2, 3000))
    drifting = redrawn(history, lambda year, age: first if year < 2018 else second)
    assert fit_pooled(drifting).model.fading > 0.9 * FADING


def test_the_forecast_follows_a_network_that_has_lately_improved(history):
    improved = redrawn(history, lambda year, age: 1.0 if year < 2018 else 0.5)
    per_km = (
        1000 * fit_pooled(improved).estimate(improved).expected_damages.sum() / history.sections.length.sum()
    )
    assert 0.5 < per_km < 0.65  # the mean of the whole window is 0.75


def test_a_bad_year_of_laying_raises_its_pipes_and_leaves_their_ageing_alone(history):
    bad = history.sections.commissioned == 2002
    network = redrawn(history, lambda year, age: 0.03 * age * np.where(bad, 4.0, 1.0))
    estimate = fit_pooled(network).estimate(network)
    assert np.median(estimate.drivers.peers[bad]) > 1.7 * np.median(estimate.drivers.peers[~bad])
    assert np.median(estimate.curves.c[bad]) == pytest.approx(2.0, abs=0.2)


def test_faults_of_laying_do_not_hide_the_ageing(history):
    network = redrawn(history, lambda year, age: np.where(age == 1, 1.0, 0.001 * age**2))
    assert fit_pooled(network).model.group_c == pytest.approx(3.0, abs=0.3)


def test_the_order_of_rows_does_not_matter(fit, history):
    order = np.random.default_rng(0).permutation(3000)
    shuffled = only(history, order)
    expected = fit_pooled(shuffled).estimate(shuffled).expected_damages
    assert expected == pytest.approx(fit.estimate(history).expected_damages[order], rel=1e-5)


def test_a_stored_fit_gives_the_same_answers():
    history = simulate(1500, seed=1).history
    history = redrawn(history, lambda year, age: 0.03 * age * (1 + 3 * (year - age == 2002)))
    fit = fit_pooled(history)
    assert any(fit.peers.tables)
    restored = PooledFit.from_json(fit.to_json())
    assert restored.to_json() == fit.to_json()
    ages = np.array([30.0])
    assert np.array_equal(restored.estimate(history).band(ages).high, fit.estimate(history).band(ages).high)


def test_a_fit_stored_by_another_version_is_refused(fit):
    with pytest.raises(ValueError, match="version 99"):
        PooledFit.from_json(json.dumps(json.loads(fit.to_json()) | {"version": 99}))


def test_a_new_pipe_has_its_kinds_curve_in_proportion_to_its_length(fit):
    new = history_of([2024, 2024], as_of=2024.0, length=np.array([100.0, 400.0]), diameter=250.0)
    damages = fit.typical_new(new.sections).cumulative(25.0)
    assert damages == pytest.approx([1.5, 6.0], rel=0.15)


def test_a_laying_that_the_fit_never_saw_gets_a_wider_band(fit):
    known = history_of([2024], as_of=2024.0)
    unseen = replace(known, sections=replace(known.sections, laying=np.array(["indoor"])))
    bands = [fit.estimate(each).band(np.array([25.0])) for each in (known, unseen)]
    narrow, wide = (float((band.high / band.low)[0, 0]) for band in bands)
    assert wide > 1.5 * narrow


def test_damages_on_a_stub_do_not_move_the_other_sections():
    network = simulate(100, seed=3, per_km=6).history
    stub = np.argmax(network.age)
    network.sections.length[stub] = 0.001
    others = np.arange(100) != stub

    def with_stub_damages(count):
        kept = network.damages.section != stub
        section = np.append(network.damages.section[kept], np.full(count, stub))
        year = np.append(network.damages.year[kept], 2024 - np.arange(count))
        changed = replace(network, damages=Damages(section, year, np.zeros_like(year)))
        return fit_pooled(changed).estimate(changed).expected_damages

    sound, damaged = with_stub_damages(0), with_stub_damages(8)
    assert damaged[others] == pytest.approx(sound[others])
    assert damaged[stub] > 3 * sound[stub]


def test_a_laying_that_does_not_age_is_told_from_those_that_do_in_a_small_network():
    network = simulate(100, seed=5).history
    dry = network.sections.laying == "above_ground"
    network = redrawn(network, lambda year, age: np.where(dry, 0.6, 2.0 * (age / 25.0) ** 3))
    c = fit_pooled(network).estimate(network).curves.c
    assert np.median(c[dry]) < 1.5
    assert np.median(c[~dry]) == pytest.approx(4.0, rel=0.15)
