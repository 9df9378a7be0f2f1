from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from decision_support.assessment.defaults import settings_of
from decision_support.guide.log_years import log_years
from decision_support.guide.steps import next_step, steps_of
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_network, make_section

pytestmark = pytest.mark.django_db


@pytest.fixture
def network():
    return make_network(observed_from=None, observed_to=None)


def log(section, counts):
    for year, count in counts.items():
        for _ in range(count):
            make_damage(section, date(year, 1, 1))


def test_each_step_is_asked_for_until_the_records_show_it_done(network, client_as):
    planner, page = client_as("planner"), reverse("guide:start", args=[network.pk])
    asked = [next_step(steps_of(network)).name]
    section = make_section(network, commissioned=1980)
    asked.append(next_step(steps_of(network)).name)
    log(section, {1991: 1} | dict.fromkeys(range(2005, 2016), 6))
    asked.append(next_step(steps_of(network)).name)
    planner.post(page, shown_values(planner.get(page)))
    network.refresh_from_db()
    assert (network.observed_from, network.observed_to) == (2005, 2015)
    asked.append(next_step(steps_of(network)).name)
    settings = settings_of(network)
    settings.prices_confirmed = True
    settings.save()
    asked.append(next_step(steps_of(network)).name)
    settings.discount_rate = 0.03
    settings.save()
    asked.append(next_step(steps_of(network)).name)
    assert asked == ["sections", "damages", "window", "prices", "discounting", "backtest"]
    assert "kept, but not counted" in planner.get(page).text
    network.prices.update(job=0)
    assert "no fixed price" in next_step(steps_of(network)).text


def test_a_log_too_short_for_a_backtest_does_not_block_the_plan(network):
    log(make_section(network), {2015: 2})
    network.observed_from = network.observed_to = 2015
    steps = {step.name: step for step in steps_of(network)}
    assert (steps["backtest"].possible, steps["plan"].possible, steps["report"].possible) == (
        False,
        True,
        False,
    )


def test_a_log_that_is_still_kept_gets_no_last_year(network):
    now = timezone.localdate().year
    log(make_section(network), {now - 2: 9, now - 1: 9, now: 1})
    assert (log_years(network).first, log_years(network).last) == (now - 2, None)


def test_years_in_the_wrong_order_are_refused_on_the_page(network, client_as):
    log(make_section(network), {2015: 2})
    planner, page = client_as("planner"), reverse("guide:start", args=[network.pk])
    assert (
        "cannot end before"
        in planner.post(page, shown_values(planner.get(page)) | {"observed_to": 2001}).text
    )


def test_records_are_counted_for_the_guides_page_and_not_for_the_reminder(network, client_as):
    log(make_section(network), {2015: 2})
    with CaptureQueriesContext(connection) as queries:
        assert next_step(steps_of(network)).name == "window"
    assert ["COUNT" in query["sql"] for query in queries] == [False, False]
    page = client_as("planner").get(reverse("guide:start", args=[network.pk])).text
    assert "Sections on record: 1." in page
    assert "Damages on record: 2." in page
