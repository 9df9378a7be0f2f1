from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from benchmarks.known_networks import simulate
from reliability.costs import optimal_age
from reliability.errors import NotEnoughData
from reliability.pooled import PooledFit, fit_pooled
from reliability.pooled.exposure import Record
from tests.reliability.pooled.networks import costs_of, history_of, redrawn

pytestmark = pytest.mark.filterwarnings("error")


def sound_estimate(history):
    fit = PooledFit.from_json(fit_pooled(history).to_json())
    estimate = fit.estimate(history)
    curves, costs = estimate.curves, costs_of(history, estimate.curves)
    interval, best = estimate.optimal_age_interval(costs, 0.05), optimal_age(costs, 0.05).age
    band, soon, later = (
        estimate.band(np.array([1.0, 150.0])),
        estimate.chance_within(1),
        estimate.chance_within(5),
    )
    new = fit.typical_new(history.sections)
    for values in curves.b, curves.c, new.b, new.c, band.low, band.high, *asdict(estimate.drivers).values():
        assert np.isfinite(values).all()
    assert ((soon > 0) & (soon <= later) & (later <= 1)).all()
    assert (soon <= estimate.expected_damages * (1 + 1e-9)).all()
    assert ((interval.low > 0) & (interval.low <= best) & (best <= interval.high)).all()
    return estimate


@pytest.mark.parametrize(
    "history",
    [history_of([]), history_of([1983, 1990]), history_of([1970], [(0, 1975), (0, 2010)])],
    ids=["no sections", "no damages", "none in the window"],
)
def test_a_network_without_damages_is_not_enough_data(history):
    with pytest.raises(NotEnoughData):
        fit_pooled(history)


@pytest.mark.parametrize(
    "history",
    [
        pytest.param(history_of([1983], [(0, 1995)]), id="one damage"),
        pytest.param(history_of([1983], [(0, 2007)]), id="one damage in the last year"),
        pytest.param(history_of([1983], [(0, 2007)] * 2), id="two damages days apart"),
        pytest.param(history_of([1983], [(0, 2001)] * 9), id="all damages in one year"),
        pytest.param(history_of([1983], [(0, 2007)] * 12), id="all damages in the last year"),
        pytest.param(history_of([1983, 2007], [(0, 2000)]), id="a section laid this year"),
        pytest.param(history_of([2007], [(0, 2007)]), id="damaged in the year it was laid"),
        pytest.param(history_of([1983, 2008], [(0, 2008)], as_of=2007.003), id="a year one day old"),
        pytest.param(history_of([1983, 1983], [(0, 2000)], length=np.array([0.001, 500])), id="1 mm"),
        pytest.param(
            history_of([1983, 1990], [(0, 2000)], observed_from=np.array([1983, 2012])), id="unwatched"
        ),
        pytest.param(history_of([1800, 1990], [(0, 2000)], diameter=np.nan), id="ancient, of no diameter"),
    ],
)
def test_a_thin_record_gets_a_modest_answer_labelled_as_resting_on_the_priors(history):
    estimate = sound_estimate(history)
    assert fit_pooled(history).prior_based
    assert ((estimate.curves.c > 0.3) & (estimate.curves.c < 10)).all()
    assert estimate.expected_damages.sum() < 5 * len(history.damages.year)


def test_a_network_that_does_not_wear_out_is_told_so():
    history = redrawn(simulate(1000, seed=1).history, lambda year, age: 2.0 / np.sqrt(age))
    estimate = sound_estimate(history)
    assert np.median(estimate.curves.c) == pytest.approx(0.5, abs=0.1)
    assert not optimal_age(costs_of(history, estimate.curves)).wears_out.any()


def test_a_material_column_of_free_text_keeps_the_fit_small():
    history = simulate(500, seed=1).history
    sections = replace(history.sections, material=np.array([f"note {number}" for number in range(500)]))
    history = replace(history, sections=sections, by_material=True)
    sound_estimate(history)
    assert len(fit_pooled(history).to_json()) < 200_000


@settings(max_examples=60)
@given(
    pipes=st.lists(st.tuples(st.integers(1900, 2007), st.floats(-3, 5)), min_size=1, max_size=6),
    damages=st.lists(
        st.tuples(st.integers(0, 5), st.integers(1980, 2008), st.integers(1, 40)), min_size=1, max_size=8
    ),
    as_of=st.sampled_from([2007.0, 2007.01, 2007.6]),
    observed_from=st.integers(1950, 2007),
)
def test_any_small_network_gets_finite_and_ordered_figures(pipes, damages, as_of, observed_from):
    pairs = [(section % len(pipes), year) for section, year, count in damages for _ in range(count)]
    laid, log_length = zip(*pipes, strict=True)
    history = history_of(laid, pairs, as_of, observed_from, length=10.0 ** np.array(log_length))
    assume(Record.of(history).count.any())
    sound_estimate(history)
