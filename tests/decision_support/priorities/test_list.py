import io

import openpyxl
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.recomputing import up_to_date_run
from network.pipes.models import Damage, Section
from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def page(network, client_as):
    client = client_as("manager")
    return lambda query="", path="list/": client.get(f"/networks/{network.pk}/{path}?{query}")


def codes(response):
    return [row.record.section.code for row in response.context["table"].paginated_rows]


def test_the_list_comes_in_the_order_of_priority(page):
    ranks = [row.record.rank for row in page().context["table"].paginated_rows]
    assert ranks == [1, 2, 3]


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


def test_the_classes_of_urgency_split_the_list(page):
    classes = [codes(page(f"due={due}")) for due in ("overdue", "soon", "costly", "later", "never")]
    assert sorted(code for members in classes for code in members) == ["0103", "101", "9"]


def test_users_text_stays_text(page):
    assert "&lt;b&gt;Lenina" in page().text
    sheet = openpyxl.load_workbook(io.BytesIO(page("q=0103", "list.xlsx").content)).worksheets[0]
    [row] = sheet.iter_rows(min_row=2)
    assert [(cell.value, cell.data_type) for cell in (row[1], row[-1])] == [("0103", "s"), ("=ТК-5", "s")]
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
