import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from reliability.costs import (
    HORIZON,
    CostPart,
    CostTerm,
    DiagnosticOption,
    LifeCosts,
    Prices,
    compare_options,
    condition_index,
    life_costs,
    optimal_age,
    priority_order,
    saving,
)
from reliability.curves import Curves, SeriesCurves

pytestmark = pytest.mark.filterwarnings("error")


def curve(b, c):
    return Curves(np.atleast_1d(np.asarray(b, float)), np.atleast_1d(np.asarray(c, float)))


def power_costs(replacement, price, b, c):
    return LifeCosts(replacement, 0.0, (CostTerm(price, curve(b, c)),))


CURVES = SeriesCurves(curve(11.82, 4.05), curve(15, 3.8), curve(13.5, 4.1), curve(14, 3), curve(6, 2.5))
PRICES = Prices(60_000, 30, 150_000, 6_000_000, 1_000_000, 60_000, 80_000, 25_000)
OPTIONS = [
    DiagnosticOption(0, 1, 0.10, 0.12, 0, 0),
    DiagnosticOption(150, 3, 0.05, 0.06, 0.6, 0.6),
    DiagnosticOption(1800, 5, 0.01, 0.02, 0.1, 0.1),
]
WHOLE_MODEL = life_costs(CURVES, 1000.0, PRICES, OPTIONS[0])


def test_one_power_term_gives_the_reference_optimum():
    costs = power_costs(77_484_070, 400_000, 11.82, 4.05)
    optimum = optimal_age(costs)
    assert optimum.age == pytest.approx([32.943], abs=5e-4)
    assert optimum.yearly_cost == pytest.approx([3_123_211], abs=0.5)
    assert condition_index(costs, optimum, 40.0) == pytest.approx([0.9376], abs=5e-5)


@pytest.mark.parametrize(("rate", "age"), [(0.0, 25.650), (1e-12, 25.650), (0.08, 33.682)])
def test_discounting_puts_the_replacement_off(rate, age):
    assert optimal_age(power_costs(1000, 100, 15, 3), rate).age == pytest.approx([age], abs=5e-4)


def test_the_whole_model_gives_the_reference_optimum():
    optimum = optimal_age(WHOLE_MODEL)
    assert optimum.age == pytest.approx([30.430], abs=5e-4)
    assert optimum.yearly_cost == pytest.approx([2_703_665], abs=0.5)
    omega = condition_index(WHOLE_MODEL, optimum, np.array([[0.0], [30.0], [40.0], [50.0]]))
    assert omega.ravel() == pytest.approx([1, 1, 0.8858, 0.6571], abs=5e-5)


@pytest.mark.parametrize(
    ("age", "own", "common", "published", "recommended"),
    [
        (10, [172_533, 226_531, 515_689], [263_076, 265_595, 515_689], 0, 0),
        (16, [510_224, 527_762, 733_925], [698_344, 606_442, 733_925], 0, 1),
        (24, [1_475_294, 1_353_819, 1_304_431], [1_848_316, 1_507_207, 1_304_431], 2, 2),
    ],
)
def test_diagnostic_options_cost_the_reference_amounts(age, own, common, published, recommended):
    comparison = compare_options(CURVES, 1000.0, PRICES, OPTIONS, float(age))
    assert comparison.own_period.ravel() == pytest.approx(own, abs=0.5)
    assert comparison.common_horizon.ravel() == pytest.approx(common, abs=0.5)
    assert (comparison.published_choice[0], comparison.recommended[0]) == (published, recommended)


def test_the_parts_add_up_to_the_cost_of_a_year():
    parts = life_costs(CURVES, 1000.0, PRICES, OPTIONS[1]).yearly_parts(20.0)
    assert parts[CostPart.REPLACEMENT] == pytest.approx([3_000_000])
    assert parts[CostPart.DIAGNOSTICS] == pytest.approx([80_000])
    assert parts[CostPart.TEST_PITS] == pytest.approx([1800 * ((20 / 15) ** 3.8 + (20 / 13.5) ** 4.1)])
    assert WHOLE_MODEL.yearly(20.0) == pytest.approx(WHOLE_MODEL.total(20.0) / 20)


def test_the_discounted_yearly_cost_equals_its_integral():
    spent, _ = quad(lambda t: np.exp(-0.08 * t) * 100 * 3 * t**2 / 15**3, 0, 30)
    expected = 0.08 * (1000 + spent) / (1 - np.exp(-0.08 * 30))
    assert power_costs(1000, 100, 15, 3).yearly(30.0, 0.08) == pytest.approx([expected])


@pytest.mark.parametrize("rate", [0.0, 0.05])
def test_sections_that_do_not_wear_out_say_so_and_keep_totals_finite(rate):
    costs = power_costs(1000, 100, [15, 15, 15, 500, np.inf], [3, 1, 0.5, 3, 2])
    optimum = optimal_age(costs, rate)
    assert optimum.wears_out.tolist() == [True, False, False, False, False]
    assert optimum.yearly_cost[1:] == pytest.approx(costs.yearly(HORIZON, rate)[1:])
    assert condition_index(costs, optimum, 200.0, rate)[1:].tolist() == [1, 1, 1, 1]
    assert np.isfinite(saving(costs, 0.0, optimum)).all()


def test_free_repairs_never_call_for_a_replacement():
    assert optimal_age(power_costs(1000, 0, [15, 20], [3, 2])).wears_out.tolist() == [False, False]


def test_a_free_replacement_is_due_at_once():
    assert optimal_age(power_costs(0, 100, 15, 3)).age < 0.001


def test_no_sections_give_no_ages():
    assert optimal_age(power_costs(1000, 100, [], [])).age.shape == (0,)


def test_a_negative_discount_rate_is_refused():
    with pytest.raises(ValueError, match="discount rate"):
        optimal_age(WHOLE_MODEL, -0.01)


def test_draws_of_many_sections_match_the_closed_form():
    rng = np.random.default_rng(0)
    b, c = rng.uniform(5, 15, (3, 5000)), rng.uniform(2, 5, (3, 1))
    replacement = rng.uniform(500, 2000, 5000)
    expected = b * (replacement / (100 * (c - 1))) ** (1 / c)
    np.testing.assert_allclose(optimal_age(power_costs(replacement, 100, b, c)).age, expected, rtol=1e-10)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    terms=st.lists(
        st.tuples(st.floats(1, 1e6), st.floats(1, 200), st.floats(0.2, 12)), min_size=1, max_size=4
    ),
    replacement=st.floats(1, 1e8),
    rate=st.sampled_from([0.0, 0.03, 0.15]),
)
def test_no_age_is_cheaper_than_the_optimum(terms, replacement, rate):
    costs = LifeCosts(replacement, 10.0, tuple(CostTerm(price, curve(b, c)) for price, b, c in terms))
    optimum = optimal_age(costs, rate)
    grid = costs.yearly(np.geomspace(0.01, HORIZON, 500)[:, None], rate)
    assert optimum.yearly_cost <= grid.min() * (1 + 1e-9)
    assert optimum.yearly_cost == pytest.approx(costs.yearly(np.minimum(optimum.age, HORIZON), rate))


@pytest.mark.parametrize("rate", [0.0, 0.08])
def test_a_like_for_like_replacement_starts_to_save_at_the_optimal_age(rate):
    optimum = optimal_age(WHOLE_MODEL, rate)
    assert saving(WHOLE_MODEL, optimum.age - 1, optimum) < 0 < saving(WHOLE_MODEL, optimum.age, optimum)


def test_priority_goes_by_condition_then_payback_then_code():
    order = priority_order(
        omega=np.array([1, 1, 0.5, 1, 1]),
        savings=np.array([100, 30, -5, 0.1 + 0.2, 0.3]),
        replacement=np.array([1000.0, 100, 10, 10, 10]),
        codes=np.array(["a", "b", "c", "e", "d"]),
    )
    assert order.tolist() == [2, 1, 0, 4, 3]
