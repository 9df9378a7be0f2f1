from dataclasses import replace

import numpy as np
import pytest

from reliability.fuzzy.clustering import TooFewValues, c_means, clustered_terms
from reliability.fuzzy.model import starting_model
from reliability.fuzzy.surface import find_faults

WEAR = np.random.default_rng(0).normal(np.repeat([0.1, 0.4, 0.8], [80, 40, 15]), 0.01)


def test_the_terms_sit_on_the_groups_of_the_fleet():
    assert clustered_terms(WEAR).parameters[:, 0] == pytest.approx([0.1, 0.4, 0.8], abs=0.01)


def test_each_centre_is_the_mean_weighted_by_squared_grades():
    values = np.random.default_rng(1).random(100)
    clusters = c_means(values, 3)
    assert clusters.grades.sum(axis=0) == pytest.approx(1)
    assert [np.average(values, weights=row**2) for row in clusters.grades] == pytest.approx(clusters.centres)


def test_the_order_of_the_breakers_does_not_matter():
    assert clustered_terms(WEAR[::-1]).parameters == pytest.approx(clustered_terms(WEAR).parameters)


@pytest.mark.parametrize("wear", [WEAR, WEAR / 10, WEAR * 2, np.concatenate([np.zeros(500), WEAR[::20]])])
def test_tight_young_spent_or_tied_fleets_leave_no_wear_without_a_rule(wear):
    terms = clustered_terms(wear)
    assert find_faults(replace(starting_model(), mechanical=terms, switching=terms)).gap is None


def test_a_fleet_with_few_different_wears_is_refused():
    with pytest.raises(TooFewValues) as refusal:
        clustered_terms(np.array([0, 0, 0, 0.5, 1, 1.2, 1.5]))
    assert refusal.value.found == 3
