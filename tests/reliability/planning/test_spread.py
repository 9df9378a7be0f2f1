import numpy as np
import pytest

from reliability.history import Damages, History, Sections
from reliability.planning.choices import NONE
from reliability.planning.renewal import coming_renewal
from reliability.planning.spread import interval, network_doubt


def history_of(counts):
    years = np.repeat(np.arange(2001, 2001 + len(counts)), counts)
    sections = Sections(*map(np.array, ([1970], [2001], [1000.0], [200.0], [""], [""])))
    return History(2000.0 + len(counts), sections, Damages(0 * years, years, 0 * years))


def test_the_interval_holds_four_in_five_outcomes_of_its_own_causes():
    rng, damages, own = np.random.default_rng(0), np.full((5, 40), 0.3), np.full(40, 0.8)
    low, high = interval(damages, 1.0, own, 0.2**2 * np.eye(5))
    rates = damages * rng.gamma(1 / own, own, (4000, 1, 40)) * rng.lognormal(-0.02, 0.2, (4000, 5, 1))
    totals = rng.poisson(rates).sum(axis=(1, 2))
    assert ((totals >= low) & (totals <= high)).mean() == pytest.approx(0.8, abs=0.03)


@pytest.mark.parametrize("scatter", [0.0, 0.3])
def test_the_scatter_between_years_is_learned_from_the_record(scatter):
    rng = np.random.default_rng(1)
    doubt = network_doubt(history_of(rng.poisson(300 * rng.lognormal(0, scatter, 60))))
    assert doubt.scatter**0.5 == pytest.approx(scatter, abs=0.06)


def test_the_doubt_grows_with_distance_and_shrinks_with_the_record():
    short, long = (network_doubt(history_of([30] * years)) for years in (2, 20))
    soon, far = np.diag(short.between(short.as_of + np.array([1.0, 10.0])))
    assert long.between(np.array([long.as_of + 1]))[0, 0] < soon < far


def test_renewal_counts_the_backlog_what_falls_due_and_second_lives():
    due, life = np.array([0, 3, 20, np.inf]), np.array([30, np.inf, 25, 10])
    renewal = coming_renewal(np.array([1, NONE, NONE, NONE]), 10, due, life, np.array([1.0, 2, 4, 8]))
    assert renewal.backlog == 2
    assert {year: amount for year, amount in enumerate(renewal.coming) if amount} == {20: 4, 31: 1, 45: 4}
