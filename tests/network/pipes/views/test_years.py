from datetime import date

import pytest
from django.urls import reverse

from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def network(db):
    network = make_network()
    for code, district in {"1": "North", "2": "North", "3": "South"}.items():
        make_section(network, code, district=district, commissioned=1970, commissioned_assumed=True)
    make_section(network, "known", district="North", commissioned=1960)
    make_damage(network.sections.get(code="2"), date(1985, 1, 1))
    return network


def years(network):
    return list(network.sections.values_list("commissioned", "commissioned_assumed"))


def test_a_year_is_assumed_for_those_found_but_never_after_a_section_s_first_damage(network, client_as):
    client_as("planner").post(f"{reverse('pipes:years', args=[network.pk])}?district=North", {"year": 1990})
    assert years(network) == [(1990, True), (1985, True), (1970, True), (1960, False)]


def test_a_true_year_ends_the_assumption(network, client_as):
    planner, url = client_as("planner"), reverse("pipes:years", args=[network.pk])
    first, second, _ = planner.get(url).context["entering"].fields
    assert list(planner.post(url, {first: 1975, second: 2190}).context["entering"].errors) == [second]
    planner.post(url, {first: 1975, second: ""})
    assert years(network)[:2] == [(1975, False), (1970, True)]
