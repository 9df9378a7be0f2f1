import re

import pytest
from django.urls import reverse

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from tests.support.browser import assert_accessible
from tests.support.forms import shown_values
from tests.support.records import make_example_section, make_network

pytestmark = pytest.mark.django_db


@pytest.fixture
def network():
    network = make_network()
    settings_of(network)
    return network


@pytest.fixture
def planner(client_as):
    return client_as("planner")


def url(name, record):
    return reverse(f"pricing:{name}", args=[record.pk])


def entries(response):
    """What a browser would send back from the page as it stands."""
    return shown_values(response) | {"row": re.findall(r'name="row" value="(\d+)"', response.text)}


def row(network, diameter, laying=""):
    return network.prices.get(diameter=diameter, laying=laying)


def test_a_changed_price_reaches_the_results_and_leaves_other_rows_alone(network, planner):
    make_example_section(network)
    page = url("edit_prices", network)
    planner.post(page, entries(planner.get(page)) | {f"{row(network, 500).pk}-replacement": "1234.5"})
    assert up_to_date_run(network).results.get().cost == 1_234_500 + row(network, 500).job
    assert (row(network, 500).version, row(network, 300).version) == (2, 1)


@pytest.mark.parametrize(("field", "typed"), [("repair", "-1"), ("repair", "nan"), ("diameter", "100")])
def test_one_bad_cell_saves_nothing_and_keeps_what_was_typed(network, planner, field, typed):
    page, good, bad = url("edit_prices", network), row(network, 100), row(network, 500)
    changes = {f"{good.pk}-repair": "777", f"{bad.pk}-{field}": typed}
    response = planner.post(page, entries(planner.get(page)) | changes)
    assert [list(form.errors) for form in response.context["table"].forms if form.errors] == [[field]]
    assert row(network, 100).repair == good.repair
    planner.post(page, entries(response) | {f"{bad.pk}-{field}": "501"})
    assert row(network, 100).repair == 777


def test_two_planners_never_overwrite_each_other_silently(network, planner):
    page, price = url("edit_prices", network), row(network, 500)
    opened = entries(planner.get(page))
    price.test_pit = 111
    price.save()
    response = planner.post(page, opened | {f"{price.pk}-repair": "222"})
    assert b"someone else changed this record" in response.content
    assert row(network, 500).repair != 222
    planner.post(page, entries(response))
    assert (row(network, 500).test_pit, row(network, 500).repair) == (111, 222)


def test_an_edit_of_a_row_that_was_deleted_meanwhile_is_reported(network, planner):
    page = url("edit_prices", network)
    opened = entries(planner.get(page))
    planner.post(url("delete_price", row(network, 500)))
    assert b"someone deleted a row" in planner.post(page, opened).content


def test_a_row_is_added_once_for_a_diameter_and_laying(network, planner):
    page = url("add_price", network)
    values = dict.fromkeys(planner.get(page).context["form"].fields, "250") | {"submission": ""}
    assert planner.post(page, values | {"laying": "indoor"}).status_code == 302
    assert b"has a row for that diameter" in planner.post(page, values | {"laying": "indoor"}).content
    assert row(network, 250, "indoor").repair == 250


def test_the_last_row_stays(network, planner):
    last = row(network, 500)
    network.prices.exclude(pk=last.pk).delete()
    assert b"needs at least one row" in planner.post(url("delete_price", last), follow=True).content
    assert network.prices.get() == last


def test_only_the_prices_that_the_planner_saw_are_confirmed(network, planner):
    def seen():
        return {"fingerprint": planner.get(url("prices", network)).context["fingerprint"]}

    earlier = seen()
    row(network, 500).save()
    assert b"Not confirmed" in planner.post(url("confirm", network), earlier, follow=True).content
    assert not settings_of(network).prices_confirmed
    planner.post(url("confirm", network), seen())
    assert settings_of(network).prices_confirmed


def test_rates_are_typed_in_per_cent_and_stored_as_shares(network, planner):
    page = url("edit_settings", network)
    opened = entries(planner.get(page))
    assert b"from 0 to 50" in planner.post(page, opened | {"discount_rate": "80"}).content
    planner.post(page, opened | {"discount_rate": "7", "method": "published"})
    assert (settings_of(network).discount_rate, settings_of(network).method) == (0.07, "published")
    assert entries(planner.get(page))["discount_rate"] == "7"


@pytest.mark.parametrize("method", ["pressure_test", "in_line"])
def test_a_diagnostic_option_is_edited(network, planner, method):
    page = url("edit_option", network.inspection_options.get(method=method))
    planner.post(page, entries(planner.get(page)) | {"miss_rupture": "2.5"})
    option = network.inspection_options.get(method=method)
    assert (option.miss_rupture, option.available) == (0.025, True)


def test_a_manager_sees_the_prices_and_cannot_change_them(network, client_as):
    manager = client_as("manager")
    page = manager.get(url("prices", network)).content.decode()
    assert "60,000" in page
    assert "Confirm the prices" not in page
    assert manager.post(url("confirm", network)).status_code == 403


def test_a_planner_enters_and_confirms_prices_on_a_phone(browse_as):
    network = make_network()
    page = browse_as("planner", phone=True)
    page.goto(url("prices", network))
    assert_accessible(page)
    page.get_by_role("link", name="Any laying").click()
    page.get_by_label("Replacement, per metre: 500 mm").fill("71500")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Confirm the prices").click()
    page.get_by_text("The prices are confirmed as your own.").wait_for()
    assert row(network, 500).replacement == 71_500
