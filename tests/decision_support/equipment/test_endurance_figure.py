import pytest
from django.urls import reverse

from tests.support.breakers import make_breaker, make_entry

pytestmark = pytest.mark.django_db


def drawn(response):
    traces = response.context["endurance_figure"]["data"]
    return {trace["name"]: dict(zip(trace["x"], trace["y"], strict=True)) for trace in traces}


def test_the_curve_runs_through_the_data_sheet_on_the_types_page(client_as):
    page = reverse("equipment:model", args=[make_breaker().type_id])
    traces = drawn(client_as("manager").get(page, follow=True))
    assert traces["Data sheet"] == {0.63: 75, 10: 17}
    assert [traces["Permitted"][current] for current in (0.63, 10)] == pytest.approx([75, 17])


def test_the_card_sets_the_log_on_the_curve_and_parts_it_at_an_overhaul(client_as):
    breaker = make_breaker()
    make_entry(breaker, date="2018-01-01", current=12, count=2)
    make_entry(breaker, "overhaul", date="2019-01-01")
    make_entry(breaker, "operation", count=40)
    for count in (1, 3):
        make_entry(breaker, current=5, count=count)
    traces = drawn(client_as("manager").get(breaker.get_absolute_url()))
    assert (traces["Made by this breaker"], traces["Before its last overhaul or estimate"]) == (
        {5: 4},
        {12: 2},
    )
    assert max(traces["Permitted"]) == 12
