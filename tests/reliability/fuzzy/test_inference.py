from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from reliability.fuzzy.inference import UnusableWear, infer
from reliability.fuzzy.model import starting_model

PUBLISHED_EXPERT_WEIGHTS = np.array([[0.206, 0.033, 0.773], [0.446, 0.024, 0.052], [0.001, 0.039, 0.005]])


def answer(model, mechanical, switching):
    return infer(model, np.array([mechanical], dtype=float), np.array([switching], dtype=float))


@pytest.mark.parametrize(
    ("mechanical", "switching", "expected"),
    [(0, 0, 0.0798), (0.3, 0.1, 0.2167), (0.5, 0.5, 0.5), (0.9, 0.3, 0.6229), (1, 1, 0.9202)],
)
def test_the_starting_model_gives_the_reference_values(mechanical, switching, expected):
    assert answer(starting_model(), mechanical, switching).probability[0] == pytest.approx(expected, abs=5e-5)


def test_a_rule_fires_by_its_weaker_condition_times_its_weight():
    strengths = answer(replace(starting_model(), weights=PUBLISHED_EXPERT_WEIGHTS), 0.25, 0.1).strengths
    assert strengths[:, :, 0] == pytest.approx(np.array([[0.75 * 0.206, 0.25 * 0.033, 0], [0] * 3, [0] * 3]))


@settings(derandomize=True, deadline=None, max_examples=15)
@given(st.floats(0, 1), st.floats(0, 1))
def test_the_centroid_equals_the_integral_even_with_tiny_weights(mechanical, switching):
    model = replace(starting_model(), weights=PUBLISHED_EXPERT_WEIGHTS)
    result = answer(model, mechanical, switching)
    strengths, centres = result.strengths.ravel(), model.conclusions.ravel() / 4

    def combined(y):
        return np.minimum(strengths, np.exp(-((y - centres) ** 2) / 0.02)).max()

    moment, area = (quad(f, 0, 1, epsrel=1e-5, limit=200)[0] for f in (lambda y: y * combined(y), combined))
    assert result.probability[0] == pytest.approx(moment / area, abs=3e-4)


def test_a_fleet_gets_the_answers_of_its_breakers_taken_singly():
    mechanical, switching = np.random.default_rng(1).random((2, 600))
    together = infer(starting_model(), mechanical, switching).probability
    for index in (0, 255, 256, 599):
        alone = answer(starting_model(), mechanical[index], switching[index]).probability[0]
        assert together[index] == pytest.approx(alone)


def test_wear_past_one_enters_as_one():
    assert answer(starting_model(), 1.7, 3).probability[0] == pytest.approx(0.9202, abs=5e-5)


def test_a_breaker_that_fires_no_rule_gets_no_answer_and_the_others_keep_theirs():
    weights = np.ones((3, 3))
    weights[2, 2] = 0
    result = infer(replace(starting_model(), weights=weights), np.array([1, 0.5]), np.array([1, 0.5]))
    assert result.answered.tolist() == [False, True]
    assert result.probability[1] == pytest.approx(0.5)


@pytest.mark.parametrize("wear", [np.nan, np.inf, -0.1])
def test_a_missing_or_impossible_wear_is_refused_with_its_place(wear):
    with pytest.raises(UnusableWear) as refusal:
        infer(starting_model(), np.array([0.1, 0.2]), np.array([0.1, wear]))
    assert refusal.value.index == 1


def test_an_empty_fleet_has_no_answers():
    assert infer(starting_model(), np.array([]), np.array([])).probability.tolist() == []
