import csv
import io

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from decision_support.equipment.models import Condition
from decision_support.equipment.recomputing import recompute_fleet
from network.history.models import ChangeSet
from tests.support.breakers import VMPE, make_breaker, make_entry, published_type

pytestmark = pytest.mark.django_db


@pytest.fixture
def fleet():
    breakers = [
        make_breaker("new", 0, 0),
        make_breaker("=worn", 0.9, 0.3),
        make_breaker("spent", 1, 1.2, type=published_type(VMPE)),
        make_breaker("unknown", None, None),
    ]
    recompute_fleet()
    return {breaker.code: breaker for breaker in breakers}


@pytest.mark.parametrize(
    ("query", "codes"),
    [
        ({}, ["spent", "=worn", "new", "unknown"]),
        ({"sort": "-rank"}, ["new", "=worn", "spent", "unknown"]),
        ({"sort": "-interruptions_left"}, ["new", "=worn", "spent", "unknown"]),
        ({"only": "spent"}, ["spent"]),
        ({"only": "unranked"}, ["unknown"]),
        ({"type": VMPE}, ["spent"]),
        ({"q": "WOR"}, ["=worn"]),
    ],
)
def test_the_list_and_its_export_follow_the_filters_and_the_order(client_as, fleet, query, codes):
    manager = client_as("manager")
    table = manager.get(reverse("equipment:fleet"), query).context["table"]
    assert [row.record.breaker.code for row in table.paginated_rows] == codes
    exported = csv.DictReader(
        io.StringIO(manager.get(reverse("equipment:csv"), query).content.decode("utf-8-sig"))
    )
    assert [row["Breaker"].lstrip("'") for row in exported] == codes


def test_an_export_with_a_filter_that_cannot_be_read_goes_back_to_the_list(client_as, fleet):
    response = client_as("manager").get(reverse("equipment:csv"), {"type": "renamed"})
    assert response.url == reverse("equipment:fleet", query={"type": "renamed"})


def test_the_workbook_keeps_text_as_text_and_says_what_the_figure_is(client_as, fleet):
    content = client_as("manager").get(reverse("equipment:xlsx")).content
    row = openpyxl.load_workbook(io.BytesIO(content)).active[3]
    assert (row[1].value, row[1].data_type, row[6].value) == ("=worn", "s", "Expert score")
    assert row[5].value == pytest.approx(0.6229, abs=5e-5)


def test_the_card_gives_the_decision_and_the_rules_that_fired(client_as, fleet):
    response = client_as("manager").get(fleet["=worn"].get_absolute_url())
    assert "It can take 11 more interruptions at its full 10 kA." in response.text
    assert "expert score is 0.62 out of 1; that is not a measured probability" in response.text
    fired = {(str(rule.conclusion), round(rule.strength, 6)) for rule in response.context["rules"]}
    assert fired == {("D3, medium", 0.5), ("D4, high", 0.5)}


def test_the_card_says_when_wear_is_spent_or_unknown(client_as, fleet):
    manager = client_as("manager")
    assert "overhaul or replace it" in manager.get(fleet["spent"].get_absolute_url()).text
    assert "The wear is not known" in manager.get(fleet["unknown"].get_absolute_url()).text


def test_the_card_shows_a_new_entry_at_once_and_marks_the_rank_as_pending(client_as, fleet):
    make_entry(fleet["new"], current=10)
    page = client_as("manager").get(fleet["new"].get_absolute_url()).text
    assert "16 more interruptions" in page
    assert "Recomputing" in page


def test_a_deleted_breaker_leaves_the_ranking_and_returns_with_an_undo(client_as, fleet):
    planner, breaker = client_as("planner"), fleet["spent"]
    make_entry(breaker, "operation", count=150)
    planner.post(reverse("breakers:delete_breaker", args=[breaker.pk]))
    recompute_fleet()
    assert Condition.objects.get(rank=1).breaker.code == "=worn"
    planner.post(reverse("history:undo", args=[ChangeSet.objects.first().pk]))
    recompute_fleet()
    assert Condition.objects.get(rank=1).mechanical_wear == pytest.approx(1.1)


def test_queries_do_not_grow_with_the_fleet(client_as, fleet):
    manager = client_as("manager")
    names = [
        "equipment:fleet",
        "equipment:csv",
        "breakers:log",
        "breakers:register",
        "api:breaker-condition-list",
    ]
    pages = [*map(reverse, names), fleet["new"].get_absolute_url()]

    def queries(more):
        for number in more:
            make_entry(make_breaker(f"Q{number}"), current=1)
            make_entry(fleet["new"], current=1)
        with CaptureQueriesContext(connection) as captured:
            recompute_fleet()
            assert {manager.get(page).status_code for page in pages} == {200}
        return len(captured)

    queries([0])
    assert queries([1]) == queries(range(2, 8))
