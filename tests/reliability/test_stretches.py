import numpy as np
import pytest

from reliability.costs import CostTerm, LifeCosts
from reliability.curves import Curves
from reliability.stretches.bunching import find_stretch, renewed_since
from reliability.stretches.costs import part_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def test_a_bunch_is_found_with_round_ends_and_a_cautious_share():
    stretch = find_stretch(np.array([126.0, 131, 138, 144, 149, 154, 410]), 500)
    assert (stretch.start, stretch.end, stretch.length, stretch.damages) == (120, 160, 40, 6)
    assert stretch.p_value < 0.01
    assert 40 / 500 < stretch.share < 6 / 7


@pytest.mark.parametrize("step", [1, 50])
def test_damages_that_fall_anywhere_rarely_make_a_stretch_even_in_a_coarse_log(step):
    random = np.random.default_rng(1)
    logs = [np.round(random.uniform(0, 400, random.integers(3, 15)) / step) * step for _ in range(300)]
    assert np.mean([find_stretch(log, 400) is not None for log in logs]) < 0.075


def test_a_bad_stretch_is_mostly_found_and_its_share_of_later_damages_is_not_overstated():
    random = np.random.default_rng(2)

    def damages(count):
        bad = random.random(count) < 0.7
        return np.where(bad, random.uniform(120, 160, count), random.uniform(0, 400, count))

    found = [stretch for _ in range(100) if (stretch := find_stretch(damages(10), 400))]
    later = damages(10_000)
    caught = np.mean([((later >= one.start) & (later <= one.end)).mean() for one in found])
    assert len(found) > 75
    assert np.mean([one.share for one in found]) == pytest.approx(caught, abs=0.05)


@pytest.mark.parametrize(
    ("positions", "length"), [([], 100), ([5, 6], 500), ([5, 6, 7, 8], 20), ([0, 50, 100], 100)]
)
def test_too_little_or_evenly_spread_gives_no_stretch(positions, length):
    assert find_stretch(np.array(positions, dtype=float), length) is None


def test_a_stretch_leaves_no_sliver_at_an_end_and_stays_inside_the_section():
    stretch = find_stretch(np.array([288.0, 290, 291, 293, 900]), 303.5)
    assert stretch.end == 303.5
    assert find_stretch(np.array([11.0, 12, 12, 14]), 300).start == 0


def test_only_a_later_insert_renews_the_place_of_a_damage():
    position, day = np.array([125.0, 155, 155, 300]), np.array([1.0, 1, 5, 1])
    renewed = renewed_since(position, day, np.array([120.0]), np.array([40.0]), np.array([5.0]))
    assert renewed.tolist() == [True, True, False, False]


def test_two_parts_cost_what_the_whole_does_and_one_job_more():
    whole = LifeCosts(105_000.0, 300.0, (CostTerm(25_000.0, Curves(np.array([20.0]), np.array([2.5]))),))
    parts = part_of(whole, 15_000, 0.1, 0.7), part_of(whole, 15_000, 0.9, 0.3)
    assert parts[0].replacement == 24_000
    assert sum(part.total(30.0) for part in parts) == pytest.approx(whole.total(30.0) + 15_000)
