import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.wear import Duty, Endurance, current_scale, wear_history

S35M = Endurance(operations=5000, breaking_current=10, breaking_interruptions=17, current_scale=6.31)


def entry(operations=0, interruptions=0, current=0, mechanical=np.nan, switching=np.nan):
    return operations, interruptions, current, mechanical, switching


def duty(*entries):
    return Duty(*np.array(entries, dtype=float).reshape(-1, 5).T)


def test_the_published_current_scale_follows_from_the_data_sheet():
    assert current_scale(0.63, 10, 75, 17) == pytest.approx(6.31, abs=0.005)


def test_the_worked_example_has_a_switching_wear_of_0_576():
    log = duty(*(entry(interruptions=n, current=current) for n, current in [(3, 10), (5, 5), (20, 0.63)]))
    history = wear_history(S35M, log)
    assert history.switching[-1] == pytest.approx(0.576, abs=0.0005)
    assert history.mechanical[-1] == 0


def test_operations_add_to_the_starting_wear_and_may_pass_one():
    history = wear_history(S35M, duty(entry(operations=1000), entry(operations=5000)), 0.1, 0.3)
    assert history.mechanical == pytest.approx([0.1, 0.3, 1.3])
    assert history.switching == pytest.approx([0.3, 0.3, 0.3])


def test_a_stated_wear_replaces_that_wear_alone():
    log = duty(entry(operations=500), entry(switching=0.5), entry(interruptions=1, current=10))
    history = wear_history(S35M, log, 0.0, 0.9)
    assert history.mechanical[-1] == pytest.approx(0.1)
    assert history.switching[-1] == pytest.approx(0.5 + 1 / 17)


def test_an_empty_log_leaves_the_starting_wear():
    assert wear_history(S35M, duty(), 0.2, 0.4).switching.tolist() == [0.4]


@pytest.mark.parametrize("done", range(20))
def test_each_interruption_at_full_current_leaves_one_fewer(done):
    wear = wear_history(S35M, duty(*[entry(interruptions=1, current=10)] * done)).switching[-1]
    assert S35M.interruptions_left(wear) == max(17 - done, 0)


def test_an_absurd_current_spends_one_life_and_does_not_overflow():
    assert S35M.interruption_wear(np.array([1e9])).tolist() == [1.0]


@pytest.mark.parametrize("scale", [0, -1, np.nan, np.inf])
def test_an_endurance_that_is_not_positive_is_refused_by_name(scale):
    with pytest.raises(ValueError, match="current_scale"):
        Endurance(5000, 10, 17, scale)


def test_a_data_sheet_that_allows_more_interruptions_at_the_larger_current_is_refused():
    with pytest.raises(ValueError, match="fewer interruptions"):
        current_scale(0.63, 10, 17, 75)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.integers(1, 900) | st.floats(0, 1), max_size=12))
def test_the_history_equals_a_walk_through_the_log(steps):
    expected = [0.25]
    for step in steps:
        expected.append(expected[-1] + step / 5000 if isinstance(step, int) else step)
    log = duty(
        *(entry(operations=step) if isinstance(step, int) else entry(mechanical=step) for step in steps)
    )
    assert wear_history(S35M, log, 0.25).mechanical == pytest.approx(expected)
