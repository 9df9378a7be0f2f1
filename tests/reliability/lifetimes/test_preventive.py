import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.lifetimes.preventive import ReplacementCosts, RunToFailure, best_policy, cost_rate
from reliability.lifetimes.weibull import Weibull


def test_the_reference_case_gives_its_interval_and_cost():
    policy = best_policy(Weibull(2.5, 1000), ReplacementCosts(5, 1))
    assert policy.interval == pytest.approx(493.05, abs=0.005)
    assert policy.cost_rate == pytest.approx(0.0034620, abs=5e-8)
    assert policy.saving == pytest.approx(1 - 0.0034620 / (5 / 887.264), abs=1e-4)


@pytest.mark.parametrize(
    ("shape", "planned", "reason"),
    [
        (1, 1, RunToFailure.NO_AGEING),
        (0.7, 1, RunToFailure.NO_AGEING),
        (2.5, 5, RunToFailure.PLANNED_NOT_CHEAPER),
        (2.5, 9, RunToFailure.PLANNED_NOT_CHEAPER),
        (1.01, 4, RunToFailure.NO_SAVING),
    ],
)
def test_running_to_failure_is_advised_with_its_reason(shape, planned, reason):
    policy = best_policy(Weibull(shape, 1000), ReplacementCosts(5, planned))
    assert (policy.interval, policy.reason, policy.saving) == (None, reason, 0)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(0.3, 50), st.floats(1e-3, 1e6), st.floats(0.5, 1e6))
def test_no_interval_on_a_grid_is_cheaper(shape, scale, failure):
    law, costs = Weibull(shape, scale), ReplacementCosts(failure, 1)
    grid = scale * np.geomspace(1e-4, 20, 500)
    assert best_policy(law, costs).cost_rate <= cost_rate(law, costs, grid).min() * (1 + 1e-8)


def test_a_cost_of_zero_is_refused():
    with pytest.raises(ValueError, match="positive"):
        ReplacementCosts(5, 0)
