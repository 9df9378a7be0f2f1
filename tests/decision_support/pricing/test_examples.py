import pytest
from django.urls import reverse

from decision_support.assessment.defaults import settings_of
from network.history.models import ChangeSet, Source
from tests.support.forms import shown_values
from tests.support.records import make_network

pytestmark = pytest.mark.django_db


@pytest.fixture
def network():
    network = make_network(medium="water")
    settings_of(network)
    return network


@pytest.fixture
def scale(network, client_as):
    planner, page = client_as("planner"), reverse("pricing:scale", args=[network.pk])
    shown = shown_values(planner.get(page)) | {"price": "replacement"}
    return lambda amount: planner.post(page, shown | {"amount": amount}, follow=True).text


def amounts(network):
    surveys = network.inspection_options.values_list("survey", flat=True)
    return [*(amount for row in network.prices.values_list("job", "repair") for amount in row), *surveys]


@pytest.mark.parametrize("medium", ["heat", "water", "gas"])
def test_the_examples_have_a_job_price_and_are_sipprs_own_doing(medium):
    network = make_network(medium=medium)
    settings_of(network)
    assert all(5 < row.job / row.replacement < 40 for row in network.prices.all())
    assert network.inspection_options.get(method="in_line").min_diameter >= 200
    assert (network.inspection_options.get(method="pressure_test").miss_rupture > 0.5) == (medium != "heat")
    assert ChangeSet.objects.get(summary="Example prices").source == Source.SYSTEM


def test_one_known_price_scales_them_all_and_they_stay_examples(network, scale):
    before, factor = amounts(network), 912.5 / network.prices.get(diameter=200).replacement
    scale("912.5")
    assert network.prices.get(diameter=200).replacement == 912.5
    assert amounts(network) == pytest.approx([amount * factor for amount in before], rel=0.005)
    assert not settings_of(network).prices_confirmed


def test_a_form_sent_twice_scales_once(network, scale):
    scale("900")
    once = amounts(network)
    assert "changed meanwhile" in scale("5")
    assert amounts(network) == once


def test_an_amount_that_breaks_other_prices_changes_none(network, scale):
    before = amounts(network)
    assert "out of range" in scale("0.01")
    assert amounts(network) == before


def test_rows_with_no_job_price_are_asked_for_one(network, client_as):
    manager, page = client_as("manager"), reverse("pricing:prices", args=[network.pk])
    assert "no fixed price" not in manager.get(page).text
    network.prices.filter(diameter__lte=100).update(job=0)
    assert "no fixed price of a job: 2." in manager.get(page).text


def test_a_treatment_gets_one_price(network, client_as):
    planner, page = client_as("planner"), reverse("pricing:add_treatment", args=[network.pk])
    entered = {"kind": "lining", "per_metre": "4,500"}
    assert "4,500" in planner.post(page, shown_values(planner.get(page)) | entered, follow=True).text
    assert "has a price already" in planner.post(page, shown_values(planner.get(page)) | entered).text
    assert list(network.treatment_prices.values_list("per_metre", "fixed")) == [(4500, 0)]
