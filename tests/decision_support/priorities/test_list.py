import io
from datetime import date

import openpyxl
import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import Result
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import status_of
from decision_support.assessment.urgency import Advised, Due
from decision_support.priorities.table import SORT_FIELDS
from network.pipes.models import Damage, Section
from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def page(network, client_as):
    client = client_as("manager")
    return lambda query="", path="list/": client.get(f"/networks/{network.pk}/{path}?{query}")


def codes(response):
    return [row.record.section.code for row in response.context["table"].paginated_rows]


def test_the_list_comes_in_the_order_of_priority(page):
    Result.objects.update(rank=4 - F("priority"))
    assert [row.record.priority for row in page().context["table"].paginated_rows] == [1, 2, 3]
    assert [row.record.rank for row in page("sort=rank").context["table"].paginated_rows] == [1, 2, 3]


def test_the_csv_stays_in_the_order_of_rank_and_the_page_s_button_asks_for_priority(page):
    Result.objects.update(rank=4 - F("priority"))

    def ranks(query):
        return [line[0] for line in page(query, "list.csv").text.splitlines()[1:]]

    assert (ranks(""), ranks("sort=priority")) == (["1", "2", "3"], ["3", "2", "1"])
    assert "list.csv?sort=priority" in page().text


def test_every_order_has_its_column(page):
    for sort, expected in (
        {name: name for name in SORT_FIELDS} | {"-basis": "basis", "x": "priority"}
    ).items():
        table = page(f"sort={sort}").context["table"]
        assert [column.name for column in table.columns if column.is_ordered] == [expected]


def test_no_page_advises_a_year_that_has_passed_even_before_the_next_run(network, page, monkeypatch):
    run = page().context["run"]
    year = run.first_year
    assert year == timezone.localdate().year == run.results.get(priority=1).advised_year

    monkeypatch.setattr(timezone, "localdate", lambda *args: date(year + 1, 1, 1))
    assert status_of(network).stale
    for path in ("list/", "dashboard/"):
        text = page("", path).text
        assert f" in {year + 1}." in text
        assert f'label-red">{year + 1}<' in text
        assert f">{year}<" not in text
        assert f">{year}–" not in text
    assert page("", "list.geojson").json()["features"][0]["properties"]["advised_year"] == year + 1
    assert up_to_date_run(network).results.get(priority=1).advised_year == year + 1


def test_a_job_price_of_nothing_is_asked_for(network, page):
    assert "no fixed price of a job" not in page().text
    network.prices.update(job=0)
    assert "no fixed price of a job" in page().text


def test_attributes_filter_the_list_and_travel_with_it(network, page, api_as):
    Section.objects.filter(code="9").update(attributes={"Duct": "flooded", "rank": 2.5})
    up_to_date_run(network)
    assert codes(page("attribute=Duct&attribute_value=Flooded")) == ["9"]
    assert codes(page("attribute=rank&attribute_value=3..")) == []
    headings, row = page("attribute=rank&attribute_value=2..3", "list.csv").text.splitlines()
    assert headings.endswith(",Duct,rank")
    assert row.endswith(",flooded,2.5")
    [row] = api_as("manager").get("/api/v1/assessments/?attribute=Duct").json()["results"]
    assert row["attributes"]["Duct"] == "flooded"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("q=tk-5", ["0103"]),
        ("district=Север", ["0103"]),
        ("laying=non_walkable_duct&sort=length", ["9", "101"]),
        ("sort=-section", ["0103", "101", "9"]),
        ("commissioned_from=2000", ["0103"]),
        ("diameter_to=100", []),
        ("length_from=21&sort=section", ["101", "0103"]),
        ("sort=section&page=99", ["9", "101", "0103"]),
        ("sort=section&page=x&commissioned_to=1e99999", ["9", "101", "0103"]),
    ],
)
def test_filters_and_sorting_live_in_the_address(page, query, expected):
    assert codes(page(query)) == expected


@pytest.mark.parametrize(("name", "values"), [("due", Due.values), ("advised", Advised.values)])
def test_the_classes_of_urgency_split_the_list(page, name, values):
    classes = [codes(page(f"{name}={value}")) for value in values]
    assert sorted(code for members in classes for code in members) == ["0103", "101", "9"]


def test_users_text_stays_text(page):
    assert "&lt;b&gt;Lenina" in page().text
    sheet = openpyxl.load_workbook(io.BytesIO(page("q=0103", "list.xlsx").content)).worksheets[0]
    [row] = sheet.iter_rows(min_row=2)
    assert [(cell.value, cell.data_type) for cell in (row[1], row[-3])] == [("0103", "s"), ("=ТК-5", "s")]
    assert "'=ТК-5" in page("", "list.csv").text


def test_an_export_never_ignores_a_filter_that_it_cannot_read(page):
    assert page("diameter_to=wide", "list.csv").status_code == 302


def test_prices_are_marked_as_examples_until_confirmed(network, page):
    assert "Example prices" in page().text
    settings = settings_of(network)
    settings.prices_confirmed = True
    settings.save()
    assert "Example prices" not in page().text


def test_a_stale_list_is_marked_and_its_mark_announces_the_next_run(network, page):
    run = page().context["run"]
    make_damage(Section.objects.first())
    assert "Recomputing" in page().text
    assert "HX-Trigger" not in page(f"run={run.pk}", "freshness/")
    up_to_date_run(network)
    assert "results-changed" in page(f"run={run.pk}", "freshness/")["HX-Trigger"]


def test_a_deleted_section_leaves_the_list_at_once(page):
    Section.objects.get(code="9").delete()
    assert "9" not in codes(page())


def test_empty_networks_say_what_is_missing(network, page, client_as):
    Damage.objects.all().delete()
    up_to_date_run(network)
    assert "Not enough data" in page().text
    assert "no sections yet" in client_as("planner").get(f"/networks/{make_network('new').pk}/list/").text


@pytest.mark.parametrize("address", ["/networks/{}/list/", "/networks/{}/list.xlsx", "/api/v1/assessments/"])
def test_queries_do_not_grow_with_the_rows(network, client_as, address):
    client = client_as("manager")

    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get(address.format(network.pk)).status_code == 200
        return len(captured)

    queries()  # the first visit also stores the network in the session
    network.save()
    up_to_date_run(network)
    few = queries()
    for code in range(200, 230):
        make_section(network, str(code))
    up_to_date_run(network)
    assert queries() == few
