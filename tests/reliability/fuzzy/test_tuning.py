from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.fuzzy.clustering import clustered_terms
from reliability.fuzzy.model import starting_model
from reliability.fuzzy.parameters import Parameters
from reliability.fuzzy.simulation import simulated_references
from reliability.fuzzy.surface import find_faults
from reliability.fuzzy.tuning import References, TooFewReferences, hold_out, tune

REFERENCES = simulated_references(240, seed=0)
EXPERT = starting_model()
CLUSTERED = replace(
    EXPERT, mechanical=clustered_terms(REFERENCES.mechanical), switching=clustered_terms(REFERENCES.switching)
)
both_kinds = pytest.mark.parametrize("model", [EXPERT, CLUSTERED], ids=["expert", "clustered"])


@both_kinds
def test_tuning_recovers_a_simulated_surface_and_beats_the_untuned_model(model):
    shares = []
    tuning = tune(model, REFERENCES, shares.append)
    assert tuning.after.held_out.rmse <= 0.015 < tuning.before.held_out.rmse
    assert (tuning.after.training.rows, tuning.after.held_out.rows) == (180, 60)
    assert simulated_references(500, seed=99, noise=0).accuracy_of(tuning.model).rmse <= 0.015
    assert find_faults(tuning.model).gap is None
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_neither_held_out_values_nor_row_order_reach_the_fit():
    few = simulated_references(24, seed=3)
    spoiled = replace(few, probability=np.where(hold_out(few), 0.99, few.probability))
    first, second = tune(CLUSTERED, few), tune(CLUSTERED, spoiled.take(np.arange(24)[::-1]))
    assert np.array_equal(Parameters.of(first.model).values, Parameters.of(second.model).values)
    assert second.after.held_out.rmse > first.after.held_out.rmse


def test_repeated_rows_fall_on_one_side():
    held_out = hold_out(REFERENCES.take(np.tile(np.arange(40), 2)))
    assert held_out[:40].tolist() == held_out[40:].tolist()
    assert held_out.sum() == 20


def test_too_few_different_references_are_refused():
    with pytest.raises(TooFewReferences) as refusal:
        tune(EXPERT, REFERENCES.take(np.tile(np.arange(7), 10)))
    assert refusal.value.found == 7


@pytest.mark.parametrize("probability", [np.nan, 35.0, -0.1])
def test_an_impossible_probability_is_refused_with_its_place(probability):
    with pytest.raises(ValueError, match="index 1"):
        References(np.zeros(2), np.zeros(2), np.array([0.5, probability]))


@both_kinds
@settings(derandomize=True, deadline=None, max_examples=40)
@given(data=st.data())
def test_any_values_within_the_bounds_make_a_model_whose_rules_stay_on_or_off(model, data):
    space = Parameters.of(replace(model, weights=1 - np.eye(3)))
    values = [data.draw(st.floats(low, high)) for low, high in zip(space.lower, space.upper, strict=True)]
    assert np.array_equal(space.with_values(np.array(values)).weights == 0, np.eye(3))
