import math

import numpy as np
import pytest

from reliability.supply import consumers
from reliability.supply.consumers import Climate, Constants
from reliability.supply.outages import find_outages
from tests.support.graphs import layout_of

USUAL, CLIMATE = Constants(), Climate(-28, -3, 5000)


def test_hours_to_restore_and_the_median_for_an_unknown_diameter():
    hours = consumers.hours_to_restore(np.array([80, 200, 300, np.nan]), USUAL)
    assert hours == pytest.approx([5.5851, 10.9378, 15.9673, 10.9378], abs=1e-4)


@pytest.mark.parametrize(
    ("age", "factor"),
    [(0, 0.1**-0.2), (3, 0.3**-0.2), (4, 1), (17, 1), (18, 1.8 ** (0.5 * math.exp(0.9) - 1)),
     (60, 2.5 ** (0.5 * math.exp(1.25) - 1))],
)  # fmt: skip
def test_the_normative_rate_by_age_for_a_route_and_for_one_pipe(age, factor):
    rate = consumers.normative_rate(np.full(2, age), np.full(2, 500), np.array([False, True]), USUAL)
    assert rate == pytest.approx([5.7e-6 * factor, 2.85e-6 * factor])


def test_a_quick_repair_is_never_at_risk_and_a_slow_one_all_season():
    assert consumers.hours_at_risk(np.array([5.0, 90.0]), CLIMATE, USUAL).tolist() == [0, 5000]


def test_a_consumer_bears_only_the_sections_that_cut_it_off():
    outages = find_outages(layout_of([[0, 1], [1, 2], [1, 2], [2, 3]], consumers=[2, 3, 4]))
    rate, restore = np.array([1e-5, 2e-5, 3e-5, 4e-5]), np.full(4, 100.0)
    supply = consumers.supply_of(outages, rate, restore, CLIMATE, USUAL)
    assert supply.p0 == pytest.approx(1 / 1.01)
    assert supply.availability[:2] == pytest.approx([1 - 0.001 / 1.01, 1 - 0.005 / 1.01])
    assert supply.reliability[:2] == pytest.approx(np.exp([-0.05 / 1.01, -0.25 / 1.01]))
    assert np.isnan(supply.reliability[2])
    assert supply.below_norm.tolist() == [False, True, False]
    weights = consumers.shortfall_weights(outages, supply, restore, CLIMATE, USUAL)
    assert (weights > 0).tolist() == [True, False, False, True]
