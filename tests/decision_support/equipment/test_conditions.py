from dataclasses import replace

import numpy as np
import pytest

from decision_support.equipment.conditions import assess_fleet
from decision_support.equipment.models import Basis, Origin
from decision_support.equipment.versions import activate, add_version
from reliability.fuzzy.model import starting_model
from tests.support.breakers import VMPE, make_breaker, make_entry, published_type

pytestmark = pytest.mark.django_db


def conditions():
    return {condition.breaker.code: condition for condition in assess_fleet()}


def test_the_worked_example_gives_its_wear_and_seven_interruptions_left():
    breaker = make_breaker()
    for count, current in [(3, 10), (5, 5), (20, 0.63)]:
        make_entry(breaker, count=count, current=current)
    make_entry(breaker, "operation", count=2500)
    condition = conditions()["Q1"]
    assert (condition.mechanical_wear, condition.switching_wear) == pytest.approx((0.5, 0.576), abs=5e-4)
    assert condition.probability == pytest.approx(0.5)
    assert (condition.interruptions_left, condition.basis) == (7, Basis.EXPERT_SCORE)


def test_a_type_with_a_stated_current_scale_uses_it():
    make_entry(make_breaker(type=published_type(VMPE)), current=20 - 7.83)
    assert conditions()["Q1"].switching_wear == pytest.approx(1 / (10 * np.e))


def test_an_overhaul_resets_what_came_before_its_date_whenever_that_was_entered():
    breaker = make_breaker(mechanical=0.9, switching=0.9)
    make_entry(breaker, date="2021-01-01", current=10)
    make_entry(breaker, "overhaul", date="2020-06-01", mechanical_wear=0.1)
    make_entry(breaker, date="2019-01-01", current=10, count=5)
    condition = conditions()["Q1"]
    assert (condition.mechanical_wear, condition.switching_wear) == pytest.approx((0.1, 1 / 17))


def test_an_estimate_replaces_only_the_wear_that_it_states():
    make_entry(make_breaker(mechanical=0.9, switching=0.8), "estimate", switching_wear=0.3)
    assert conditions()["Q1"].probability == pytest.approx(0.6229, abs=5e-5)


def test_wear_past_one_is_kept_and_breaks_the_tie_between_equal_answers():
    make_breaker("A", 1, 1)
    make_breaker("B", 1, 1.4)
    make_breaker("C", 0, 0)
    found = conditions()
    assert [found[code].rank for code in "ABC"] == [2, 1, 3]
    assert (found["B"].switching_wear, found["B"].interruptions_left) == (1.4, 0)
    assert found["B"].probability == pytest.approx(0.9202, abs=5e-5)


@pytest.mark.parametrize("wears", [(None, None), (0.5, None)])
def test_a_missing_wear_gives_no_answer_until_there_is_a_log(wears):
    breaker = make_breaker("Q1", *wears)
    condition = conditions()["Q1"]
    assert (condition.basis, condition.probability, condition.rank) == (Basis.NO_WEAR, None, None)
    make_entry(breaker, current=10)
    assert conditions()["Q1"].rank == 1


def test_a_version_counts_only_once_activated_and_only_for_its_type():
    make_breaker("own", 1, 1)
    make_breaker("other", 1, 1, type=published_type(VMPE))
    version = add_version(published_type(), replace(starting_model(), weights=1 - np.eye(3)), Origin.EXPERT)
    assert conditions()["own"].basis == Basis.EXPERT_SCORE
    activate(version)
    own, other = conditions()["own"], conditions()["other"]
    assert (own.basis, own.probability, own.rank, own.model_number) == (Basis.NO_RULE, None, None, 1)
    assert (other.rank, other.model_number) == (1, 0)


def test_a_breaker_out_of_service_is_left_out():
    make_breaker(in_service=False)
    assert conditions() == {}
