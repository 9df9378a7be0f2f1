import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliability.competing_risks.causes import cause_bounds
from reliability.competing_risks.observations import observations
from reliability.competing_risks.survival import survival_bounds

EXAMPLE = [(3, "A"), (5, "B"), (8, ""), (12, "A"), (15, "A"), (20, "B")]
causes = st.sampled_from(["A", "B", "C", ""])
tied_rows = st.lists(st.tuples(st.integers(0, 4), causes), min_size=1, max_size=12)
seeded = settings(derandomize=True, deadline=None, max_examples=60)


def bounds(rows):
    return {b.cause: (b.lower, b.upper) for b in cause_bounds(observations(*zip(*rows, strict=True)))}


def masses(order, cause):
    """The next lifetime's probability on open intervals between places, by Coolen and Yan's rc-A(n).

    Each unit's start, and each censoring, owns an interval that reaches the cause's next failure.
    """
    n = len(order)
    found, mass = [], Fraction(1, n + 1)
    for place in range(n + 1):
        end = next((later for later in range(place + 1, n + 1) if order[later - 1] == cause), math.inf)
        if place == 0 or order[place - 1] == cause:
            found.append((place, end, mass))
        else:
            left = n - place + 1
            found.append((place, end, mass / left))
            mass *= Fraction(left + 1, left)
    assert sum(mass for _, _, mass in found) == 1
    return found


def enumerated(order, cause):
    """Go through every combination of intervals: is the cause surely first, and can it be?"""
    rivals = [masses(order, other) for other in set(order) - {cause, ""}]
    lower = upper = Fraction(0)
    for (start, end, mass), *others in itertools.product(masses(order, cause), *rivals):
        chance = mass * math.prod(other[2] for other in others)
        lower += chance * (end < math.inf and all(end <= other[0] for other in others))
        upper += chance * all(start < other[1] for other in others)
    return lower, upper


def test_the_worked_example_gives_its_exact_fractions():
    found = bounds(EXAMPLE)
    assert found["A"] == pytest.approx((883 / 2352, 19 / 24), abs=1e-14)
    assert found["B"] == pytest.approx((5 / 24, 1469 / 2352), abs=1e-14)


@seeded
@given(st.lists(causes, min_size=1, max_size=8))
def test_the_bounds_equal_a_slow_enumeration(order):
    found = bounds(list(enumerate(order, 1)))
    assert set(found) == set(order) - {""}
    for cause, pair in found.items():
        assert pair == pytest.approx([float(end) for end in enumerated(order, cause)], abs=1e-12)


@settings(seeded, max_examples=30)
@given(st.lists(st.tuples(st.integers(1, 2), causes), min_size=2, max_size=5))
def test_tied_failures_give_the_widest_bounds_over_every_way_to_break_the_ties(rows):
    orders = {
        tuple(cause for _, cause in sorted(shuffled, key=lambda row: (row[0], row[1] == "")))
        for shuffled in itertools.permutations(rows)
    }
    for cause, pair in bounds(rows).items():
        lowers, uppers = zip(*(enumerated(order, cause) for order in orders), strict=True)
        assert pair == pytest.approx((float(min(lowers)), float(max(uppers))), abs=1e-12)


@seeded
@given(tied_rows, st.randoms(use_true_random=False), st.sampled_from([1e-3, 8760.0]))
def test_neither_row_order_nor_the_unit_of_age_matters(rows, random, unit):
    assert bounds([(age * unit, cause) for age, cause in random.sample(rows, len(rows))]) == bounds(rows)


def test_units_censored_at_a_failures_age_count_as_having_outlived_it():
    assert bounds([(10, "A"), (10, "B"), *[(10, "")] * 1000])["A"][0] < 0.001


def test_no_failures_give_no_causes():
    assert bounds([(4, ""), (9, "")]) == {}


def test_a_single_cause_leaves_the_lower_bound_short_of_certainty():
    assert bounds([(age, "A") for age in range(1, 10)]) == {"A": pytest.approx((0.9, 1.0))}


def test_failures_all_at_one_age_give_sound_bounds_around_their_shares():
    found = bounds([(7, "A")] * 300 + [(7, "B")] * 100)
    last, first = range(1, 301), range(1, 101)
    assert found["A"][0] == pytest.approx(sum(left / (left + 1) for left in last) / 401)
    assert found["A"][1] == pytest.approx(1 - sum(left / (left + 1) for left in first) / 401)
    assert found["A"][0] < 0.75 < found["A"][1]


def test_28_failures_among_4000_censored_leave_wide_bounds():
    rows = [(age, "AB"[age % 2]) for age in range(1, 29)] + [(30, "")] * 4000
    assert bounds(rows)["A"] == pytest.approx((14 / 4029, 1 - 14 / 4029), abs=1e-5)


@pytest.mark.parametrize("age", [-1, math.nan, math.inf])
def test_an_impossible_age_is_refused_by_its_place(age):
    with pytest.raises(ValueError, match="observation 2"):
        observations([1, age], ["A", "B"])


def test_survival_bounds_follow_the_product_formula():
    survival = survival_bounds(observations(*zip(*EXAMPLE, strict=True)))
    upper = np.cumprod([1, 6 / 7, 1, 1, 3 / 4, 2 / 3, 1])
    assert survival.age.tolist() == [0, 3, 5, 8, 12, 15, 20]
    assert survival.by_cause["A"].upper == pytest.approx(upper)
    assert survival.by_cause["A"].lower == pytest.approx(
        upper * [6 / 7, 5 / 6, 4 / 5, 3 / 4, 2 / 3, 1 / 2, 0]
    )
    assert survival.overall.upper == pytest.approx(upper * survival.by_cause["B"].upper)


@seeded
@given(tied_rows)
def test_survival_bounds_are_ordered_and_never_rise(rows):
    survival = survival_bounds(observations(*zip(*rows, strict=True)))
    for curve in (survival.overall, *survival.by_cause.values()):
        assert (curve.lower <= curve.upper).all()
        assert (survival.overall.upper <= curve.upper + 1e-12).all()
        assert (np.diff([curve.lower, curve.upper]) <= 1e-12).all()
