import numpy as np
import pytest
from scipy import stats

from reliability.lifetimes.correction import NoCorrection, correct_rate
from reliability.lifetimes.published_correction import SIZES, rerun
from reliability.lifetimes.rate_simulation import fewest_failures
from reliability.lifetimes.sample import lifetimes
from reliability.lifetimes.sample_shape import shape_figures

TIMES = np.array([120.0, 340, 410, 650, 800, 900, 900, 900, 900, 900])
FAILED = TIMES < 900


def test_the_shape_figures_match_their_definitions():
    mean, failures = TIMES.mean(), TIMES[FAILED]
    expected = [
        *(
            1,
            0.5,
            stats.variation(TIMES),
            stats.variation(failures),
            stats.skew(TIMES),
            stats.kurtosis(TIMES),
        ),
        *(failures.mean() / mean, 900 / mean, (mean - 510) / mean, 850 / mean, 802.5 / mean),
    ]
    assert shape_figures(TIMES[None], FAILED[None])[0] == pytest.approx(expected)


def test_the_share_of_failures_needed_falls_with_the_size():
    assert [fewest_failures(size) for size in (5, 9, 10, 19, 20, 50)] == [3, 5, 3, 6, 4, 10]


@pytest.mark.parametrize(
    ("size", "before", "after"),
    [(5, 1.55, 0.060), (10, 0.375, 0.039), (15, 0.203, 0.029), (20, 0.189, 0.032), (25, 0.145, 0.029)],
)
def test_the_rerun_agrees_with_an_independent_one(size, before, after):
    found = rerun(size)
    assert found.before == pytest.approx(before, rel=0.25)
    assert found.after == pytest.approx(after, rel=0.25)


def test_only_the_printed_row_for_five_units_is_refused_for_its_negative_rates():
    assert rerun(5).printed_row_negative > 0.99
    assert [size for size in SIZES if rerun(size).printed_row_squared_error is None] == [5]


def test_the_printed_row_does_harm_under_lighter_censoring():
    found = rerun(25, censoring_mean=2)
    assert found.plain_squared_error == pytest.approx(0.059, rel=0.15)
    assert found.printed_row_negative > 0.5
    assert found.printed_row_squared_error == pytest.approx(1.5, rel=0.25)


def test_the_refit_helps_inside_the_stated_range_and_harms_for_shorter_lives():
    found = correct_rate(lifetimes(TIMES, FAILED), 1000, 1700)
    assert 1 / 1700 < found.rate < 1 / 1000
    assert found.inside.corrected < found.inside.plain / 1.5
    assert found.shorter.corrected > found.shorter.plain
    assert found.longer.corrected > 2 * found.inside.corrected


def test_five_units_get_a_positive_rate_from_the_refit():
    assert (
        1 / 900 < correct_rate(lifetimes([100, 300, 450, 700, 700], [1, 1, 1, 0, 0]), 500, 900).rate < 1 / 500
    )


def test_the_correction_is_repeatable_and_independent_of_the_unit_and_the_order():
    base = correct_rate(lifetimes(TIMES, FAILED), 1000, 1700)
    days = correct_rate(lifetimes(TIMES[::-1] / 24, FAILED[::-1]), 1000 / 24, 1700 / 24)
    assert days.factor == pytest.approx(base.factor, rel=1e-6)


@pytest.mark.parametrize(
    ("sample", "lives", "reason"),
    [
        (lifetimes([1, 2, 3, 4]), (1, 5), NoCorrection.SAMPLE_SIZE),
        (lifetimes(np.arange(1, 52)), (10, 50), NoCorrection.SAMPLE_SIZE),
        (lifetimes(TIMES, TIMES < 400), (1000, 5000), NoCorrection.FEW_FAILURES),
        (lifetimes(TIMES, FAILED), (10, 20), NoCorrection.RANGE_CONTRADICTED),
        (lifetimes(TIMES, FAILED), (1e5, 1e6), NoCorrection.RANGE_CONTRADICTED),
    ],
)
def test_a_sample_outside_the_methods_reach_gets_a_reason(sample, lives, reason):
    assert correct_rate(sample, *lives) is reason
