from dataclasses import replace

import numpy as np
import pytest

from benchmarks.ended_lives import ten_years
from benchmarks.known_networks import simulate, simulate_replacing
from reliability.backtest import split
from reliability.pooled import fit_pooled
from reliability.pooled.fading import FADING
from reliability.published import fit_published
from tests.reliability.pooled.networks import with_replaced


@pytest.fixture(scope="module")
def network():
    return simulate_replacing(2000, seed=1, share=0.02)


def test_the_forecast_holds_where_the_worst_pipes_were_replaced_and_the_survivors_alone_would_mislead(
    network,
):
    assert ten_years(network, network.history) == pytest.approx(100, abs=10)
    assert ten_years(network, replace(network.history, ended=None)) < 80


def test_the_last_bad_years_of_replaced_pipes_pass_for_no_drift(network):
    model = fit_pooled(network.history).model
    assert model.recent == pytest.approx(1.0, abs=0.04)
    assert model.fading < FADING / 5


def test_a_section_alone_gets_the_curve_that_it_gets_within_the_network(network):
    history = network.history
    pooled, published = fit_pooled(history), fit_published(history)
    for curves in lambda h: pooled.estimate(h).curves, lambda h: published.estimate(h).curves.damages:
        for position in 0, 1500, 1999:
            alone = curves(history.take(np.array([position])))
            assert (alone.b[0], alone.c[0]) == pytest.approx(
                (curves(history).b[position], curves(history).c[position]), rel=1e-9
            )


def test_a_replaced_donor_stays_a_donor_under_its_sections_id():
    history, ids = simulate(200, 2, years=25, per_km=30).history, np.arange(200)
    before = fit_published(history, ids=ids)
    donors = np.sort(np.concatenate([group.ids for group in before.donors.values()]))
    renewed = with_replaced(history, donors)
    after, others = fit_published(renewed, ids=ids), np.setdiff1d(ids, donors)
    assert np.sort(np.concatenate([group.ids for group in after.donors.values()])).tolist() == donors.tolist()
    assert after.estimate(renewed).curves.damages.b[others] == pytest.approx(
        before.estimate(history).curves.damages.b[others]
    )


def test_a_backtest_learns_from_lives_ended_by_the_cut_and_scores_those_that_ended_later(network):
    history = network.history
    parts = split(history, 2019, 2024)
    assert len(parts.known.sections) == 2000
    assert len(parts.known.ended.sections) == (history.ended.until <= 2019).sum()
    assert parts.known.all_lives().damages.year.max() == 2019
    assert (parts.watched[-1] == 0).sum() == pytest.approx(4 * 0.02 * 2000, rel=0.5)
