import pytest

from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import status_of
from tests.support.records import make_network

pytestmark = pytest.mark.django_db

NEW_ROW = {"network": "town", "diameter": 250} | dict.fromkeys(PRICE_FIELDS, 10)


@pytest.fixture
def network():
    make_network("other")
    return make_network()


@pytest.fixture
def api(api_as, network):
    return api_as("planner")


def first(api, collection):
    found = api.get(f"/api/v1/{collection}/?network=town").json()["results"][0]
    return f"/api/v1/{collection}/{found['id']}/", found


def test_a_new_network_lists_its_own_examples(api, network):
    listed = api.get("/api/v1/prices/?network=town").json()["results"]
    assert {row["id"] for row in listed} == set(network.prices.values_list("pk", flat=True)) != set()


@pytest.mark.parametrize("collection", ["prices", "diagnostic-options", "assessment-settings"])
def test_what_was_read_can_be_put_back_by_a_planner_only(api, api_as, collection):
    address, found = first(api, collection)
    assert api.put(address, found).json() == found
    assert api_as("crew").put(address, found).status_code == 403


def test_a_row_is_added_changed_and_deleted_with_its_version(api):
    address = f"/api/v1/prices/{api.post('/api/v1/prices/', NEW_ROW).json()['id']}/"
    assert api.patch(address, {"repair": 20, "version": 1}).json()["version"] == 2
    assert api.patch(address, {"repair": 30, "version": 1}).status_code == 409
    assert api.delete(address).status_code == 204


@pytest.mark.parametrize(
    ("collection", "change"),
    [
        ("prices", {"replacement": 0}),
        ("prices", {"repair": "NaN"}),
        ("prices", {"network": "other"}),
        ("diagnostic-options", {"period": 2}),
        ("diagnostic-options", {"miss_rupture": 10}),
        ("assessment-settings", {"similar_points": 9}),
    ],
)
def test_a_bad_value_is_refused_at_its_field(api, collection, change):
    response = api.patch(first(api, collection)[0], change)
    assert (response.status_code, response.json().keys()) == (400, change.keys())


def test_what_a_network_needs_cannot_be_deleted(api, network):
    address, found = first(api, "prices")
    network.prices.exclude(pk=found["id"]).delete()
    assert api.delete(address).status_code == 409
    assert api.delete(first(api, "assessment-settings")[0]).status_code == 405


def test_settings_confirm_the_prices_and_choose_the_method(api, network):
    api.patch(first(api, "assessment-settings")[0], {"prices_confirmed": True, "method": "published"})
    assert not status_of(network).example_prices
    assert up_to_date_run(network).method == "published"
