from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import current_run
from decision_support.assessment.summary import summarise
from decision_support.overview.dashboard import Dashboard
from network.pipes.models import Damage, Replacement, Section
from tests.support.records import make_damage, make_section


@pytest.fixture
def board(network):
    return Dashboard(current_run(network))


def test_a_year_s_rate_is_over_the_length_then_in_service(board):
    rates = {row["year"]: row["rate"] for row in board.years}
    assert (rates[1995], rates[2005], rates[2003]) == pytest.approx((1 / 0.1, 4 / 3, 0))
    assert max(rates) == 2007


def test_the_forecast_starts_with_the_list_s_expected_damages(board):
    expected = sum(board.run.results.values_list("expected_damages", flat=True))
    assert (board.forecast[0]["year"], board.forecast[0]["damages"]) == (2008, pytest.approx(expected))


def test_seasons_districts_and_decades_add_up(board):
    assert board.season["share"] == 17 / 18
    assert [(row["name"], row["rate"]) for row in board.districts] == [
        ("<i>Old</i>", pytest.approx(17 / (0.1 * 25))),
        ("New", pytest.approx(1 / (2.9 * 8))),
    ]
    assert sum(row["due_km"] for row in board.districts) == pytest.approx(summarise(board.run).now.kilometres)
    assert [(row["decade"], row["all"]) for row in board.run.digest.decades] == [(1980, 0.1), (2000, 2.9)]


def test_each_count_equals_the_list_that_it_links_to(board, client_as):
    client = client_as("manager")
    for row in [*board.causes, *board.districts, board.years[-1]]:
        assert client.get(row["url"]).context["table"].paginator.count == row["damages"]


def test_the_page_takes_as_many_queries_for_more_rows(network, client_as):
    client, counts = client_as("manager"), []
    for code in ("a", "b", "c"):
        make_damage(make_section(network, code, district=code), cause=code)
        up_to_date_run(network)
        with CaptureQueriesContext(connection) as captured:
            assert "&lt;i&gt;Old" in client.get(f"/networks/{network.pk}/dashboard/").text
        counts.append(len(captured))
    assert counts[1] == counts[2]


@pytest.mark.parametrize("page", ["dashboard", "map", "quality"])
def test_pages_cope_with_no_damages_and_no_sections(network, client_as, page):
    for model in (Damage, Section):
        model.objects.all().delete()
        up_to_date_run(network)
        assert client_as("planner").get(f"/networks/{network.pk}/{page}/").status_code == 200


def test_the_dashboard_s_damages_are_reconciled_with_the_list_s(network, client_as):
    assert Dashboard(current_run(network)).reconciliation == []
    Replacement.objects.create(section=Section.objects.get(code="101"), date=date(2006, 12, 1))
    make_damage(Section.objects.get(code="102"), date(1999, 5, 1))
    make_damage(make_section(network, "late", observed_from=2005), date(2001, 5, 1))
    board = Dashboard(up_to_date_run(network))
    assert (board.total, [part["damages"] for part in board.reconciliation]) == (20, [3, 15, 1, 1])
    assert sum(board.run.results.values_list("damages", flat=True)) == 3
    assert "as the list counts them" in client_as("manager").get(f"/networks/{network.pk}/dashboard/").text


def test_a_damage_dated_only_to_its_year_is_in_no_season(network):
    make_damage(Section.objects.get(code="102"), date(2004, 7, 1), date_precision="year")
    board = Dashboard(up_to_date_run(network))
    assert (board.total, board.season["share"]) == (19, 17 / 18)
