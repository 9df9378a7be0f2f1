import numpy as np
import pytest

from reliability.costs import CostTerm, LifeCosts, advise
from reliability.costs.worth import information_value, treatment_saving
from reliability.curves import Curves


def steady(yearly_damages, rate=0.0):
    """Pipes that do not age, at 1,000 a damage and 100 of upkeep; a new one costs 1,100 a year in all."""
    damages = np.array(yearly_damages, dtype=float)
    old = LifeCosts(150_000.0, 100.0, (CostTerm(1000.0, Curves(1 / damages, np.ones(len(damages)))),))
    new = LifeCosts(150_000.0, 100.0, (CostTerm(0.0, Curves(np.ones(1), np.ones(1))),))
    return advise(old, new, 20.0, 2026, discount_rate=rate)


def test_a_survey_is_worth_most_where_the_decision_is_close_and_nothing_where_it_is_plain():
    halved_or_raised = np.array([[0.5], [1.5]])
    value = information_value(steady([0.1, 0.8, 1.0, 1.6, 10.0]), halved_or_raised)
    # At 0.8, half of the time the rate proves to be 1.2, and replacing saves 200 a year for ten years.
    assert value == pytest.approx([0, 1000, 2500, 1000, 0])


def test_it_is_worth_more_where_the_record_is_thin():
    sure, thin = (information_value(steady([0.9]), np.array([[1 - x], [1 + x]])) for x in (0.2, 0.8))
    assert 0 < sure < thin


def test_a_treatment_saves_only_what_replacing_would_not():
    saving = treatment_saving(steady([0.5, 1.5, 4.0]), 0.5, 2000.0)
    assert saving == pytest.approx([30 * 250 - 2000, 30 * 250 - 2000, -2000])


def test_later_savings_are_discounted():
    assert treatment_saving(steady([0.5], 0.05), 0.5, 0.0, 0.05) == pytest.approx(
        250 * (1 - np.exp(-1.5)) / 0.05
    )
