from dataclasses import replace

import numpy as np
import pytest

from reliability.fuzzy.inference import infer
from reliability.fuzzy.model import starting_model
from reliability.fuzzy.surface import Faults, find_faults, surface
from reliability.fuzzy.terms import Trapezoids


def at(model, point):
    return infer(model, np.array(point[:1]), np.array(point[1:]))


def test_the_surface_has_switching_wear_in_rows():
    values = surface(starting_model(), np.array([0.3, 0.9])).probability
    assert values[0, 1] == pytest.approx(0.6229, abs=5e-5)


def test_evenly_rising_rules_have_no_faults():
    rules = np.array([[0, 1, 2], [1, 2, 3], [2, 3, 4]])
    assert find_faults(replace(starting_model(), conclusions=rules)) == Faults(None, None)


def test_the_published_rules_dip_where_two_neighbours_share_a_conclusion():
    faults = find_faults(starting_model())
    assert faults.gap is None
    assert faults.reversal.higher - faults.reversal.lower == pytest.approx(0.033, abs=0.002)


def test_a_reversal_names_two_breakers_that_show_it():
    model = replace(starting_model(), conclusions=np.array([[0, 1, 2], [1, 2, 3], [3, 3, 0]]))
    reversal = find_faults(model).reversal
    assert np.all(np.array(reversal.more_worn) >= reversal.less_worn)
    assert at(model, reversal.less_worn).probability[0] == pytest.approx(reversal.higher)
    assert at(model, reversal.more_worn).probability[0] == pytest.approx(reversal.lower)
    assert reversal.higher - reversal.lower > 0.6


@pytest.mark.parametrize("width", [0.2, 0.002, 0])
def test_a_gap_between_terms_is_found_however_thin(width):
    terms = Trapezoids(np.array([[0, 0, 0.1, 0.205], [0.205 + width, 0.5, 0.6, 0.8], [0.6, 0.8, 1, 1]]))
    model = replace(starting_model(), mechanical=terms)
    gap = find_faults(model).gap
    assert gap.share == pytest.approx(width, abs=0.001)
    assert not at(model, gap.example).answered[0]


def test_a_model_with_every_rule_off_is_one_gap():
    faults = find_faults(replace(starting_model(), weights=np.zeros((3, 3))))
    assert faults.gap.share == pytest.approx(1)
    assert faults.reversal is None
