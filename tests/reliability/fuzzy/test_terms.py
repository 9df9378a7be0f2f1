from dataclasses import replace

import numpy as np
import pytest

from reliability.fuzzy.model import starting_model
from reliability.fuzzy.terms import Flaw, Gaussians, InvalidModel, Trapezoids


def test_a_trapezoid_rises_holds_and_falls():
    grades = Trapezoids(np.array([[0.2, 0.4, 0.6, 0.8]])).membership(np.array([0, 0.3, 0.5, 0.75, 1]))
    assert grades[0] == pytest.approx([0, 0.5, 1, 0.25, 0])


def test_a_vertical_side_belongs_to_the_top():
    grades = Trapezoids(np.array([[0.2, 0.2, 0.6, 0.6]])).membership(np.array([0.19, 0.2, 0.6, 0.61]))
    assert grades[0].tolist() == [0, 1, 1, 0]


def test_the_outer_gaussians_of_an_input_stay_at_one_beyond_their_centres():
    grades = Gaussians(np.array([[0.2, 0.1], [0.4, 0.1], [0.6, 0.1]])).membership(np.array([0, 0.5, 1]))
    assert (grades[0, 0], grades[2, 2]) == (1, 1)
    assert grades[1:, 1] == pytest.approx(np.exp(-0.5))


@pytest.mark.parametrize(
    ("kind", "second", "flaw"),
    [
        (Trapezoids, [0.5, 0.4, 0.6, 0.8], Flaw.CORNERS_OUT_OF_ORDER),
        (Trapezoids, [0.5, 0.5, 0.5, 0.5], Flaw.TOO_NARROW),
        (Trapezoids, [0.5, 0.6, 0.7, 1.1], Flaw.OUT_OF_RANGE),
        (Trapezoids, [0, 0, 0.1, 0.4], Flaw.TERMS_OUT_OF_ORDER),
        (Gaussians, [0.5, 0], Flaw.TOO_NARROW),
        (Gaussians, [np.nan, 0.1], Flaw.OUT_OF_RANGE),
        (Gaussians, [0.1, 0.1], Flaw.TERMS_OUT_OF_ORDER),
    ],
)
def test_a_faulty_term_is_refused_with_its_place_and_flaw(kind, second, flaw):
    first = [0, 0, 0.2, 0.4] if kind is Trapezoids else [0.2, 0.1]
    with pytest.raises(InvalidModel) as refusal:
        kind(np.array([first, second]))
    assert (refusal.value.flaw, refusal.value.index) == (flaw, 1)


@pytest.mark.parametrize(
    "change",
    [{"weights": np.full((3, 3), 1.5)}, {"conclusions": np.full((3, 3), 5)}, {"weights": np.ones(9)}],
)
def test_a_model_with_impossible_rules_is_refused(change):
    with pytest.raises(InvalidModel):
        replace(starting_model(), **change)
