import re
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from decision_support.card.panels import PANELS
from network.pipes.models import Diagnostic, InsertRepair, Replacement
from tests.support.cards import assess, charts, read, source, traces
from tests.support.records import make_damage, make_example_section, make_network, make_section

pytestmark = [pytest.mark.django_db, pytest.mark.filterwarnings("error::RuntimeWarning")]

HTMX = {"HX-Request": "true"}


@pytest.fixture
def example():
    return make_example_section(make_network())


@pytest.fixture
def planner(client_as):
    return client_as("planner")


def test_the_plots_show_the_dropped_points_the_band_and_the_optimum(example, planner):
    result = assess(example.network).results.get()
    figures = charts(planner, example)
    damages = traces(figures["All damages"])
    assert damages["Dropped"]["customdata"] == [1996, 2000]
    assert damages["Recorded"]["y"] == [1, 6, 8, 9, 12, 15, 17]
    line = damages["Published method"]
    assert line["y"][-1] == pytest.approx((line["x"][-1] / 11.82) ** 4.05, rel=0.01)
    assert damages["80% band"]["y"][39] < damages["Pooled method"]["y"][39] < damages["80% band"]["y"][40]
    cost = figures["Yearly cost by the age at replacement"]
    marks = [shape["x0"] for shape in cost["layout"]["shapes"] if shape["type"] == "line"]
    assert marks == pytest.approx([24, result.optimal_age])
    parts = sum(trace["y"][50] for trace in cost["data"] if "stackgroup" in trace)
    assert parts == pytest.approx(traces(cost)["Total, Sy"]["y"][50])
    assert {"Ruptures", "Pinholes"} < set(figures)


def test_the_estimators_stand_side_by_side(example, planner):
    assess(example.network)
    text = read(planner, example, "parameters")
    for row in ("censored likelihood 13.39 4.87", "regression 11.82 4.05", "Poisson likelihood 12.44 4.31"):
        assert row in text
    assert "19.85 11.30" in text
    assert "Its damages are coming faster." in text


def test_a_shortened_record_is_accepted_where_its_optimal_age_is_within_two_years(example, planner):
    assess(example.network)
    compared = planner.get(reverse("card:parameters", args=[example.pk])).context["compared"]
    full = compared.whole.cells[2]
    late, early = ([window.cells[2] for window in one.windows] for one in compared.sensitivities)
    assert late[-1].accepted is early[0].accepted is None
    for cell in late[:-1] + early[1:]:
        assert cell.accepted == (abs(cell.optimal_age - full.optimal_age) <= 2)
    assert late[-2].accepted
    assert not early[-1].accepted
    accepted = sum(cell.accepted for cell in late[:-1])
    assert f"regression accepted in {accepted} of 6" in read(planner, example, "parameters")


def test_late_starting_records_get_a_warning_and_curves_that_count_from_their_start(example, planner):
    assess(example.network)
    assert "The records begin at age" not in read(planner, example, "evidence")
    example.observed_from = 2000
    example.save()
    assert "The records begin at age 16" in read(planner, example, "evidence")
    assert "The records begin at age" not in read(planner, example)
    assess(example.network, method="published")
    assert "The records begin at age 16" in read(planner, example)
    damages = traces(charts(planner, example)["All damages"])
    assert damages["Pooled method"]["y"][0] < 1


def test_a_borrowed_curve_shows_its_donors(example, planner):
    short = make_section(example.network, "2", commissioned=1989)
    for year in (2002, 2003, 2004, 2006, 2007):
        make_damage(short, date(year, 6, 1))
    assess(example.network, method="published")
    assert "similar sections (1 found)" in read(planner, short)
    assert "Donors used: 101" in read(planner, short, "evidence").replace(" :", ":")
    plane = traces(charts(planner, short)["Donors of the published method"])
    assert plane["Donors used"]["y"] == pytest.approx([4.05], abs=0.005)
    assert "Counts as similar" in plane
    assert "Donors of the published method" not in charts(planner, example)


def test_example_prices_are_marked_until_they_are_confirmed(example, planner):
    assess(example.network)
    assert "Example prices" in read(planner, example)
    assess(example.network, prices_confirmed=True)
    assert "Example prices" not in read(planner, example)


def test_a_card_without_a_forecast_says_why(planner):
    network = make_network()
    section, late = make_section(network), make_section(network, "2", commissioned=2010)
    retired = make_section(network, "3", retired=2001)
    assert "has not been assessed yet" in read(planner, section)
    assess(network)
    assert "Not enough data." in read(planner, section)
    assert "laid after the records end, in 2007" in read(planner, late)
    assert "left service in 2001" in read(planner, retired)
    assert read(planner, section, "evidence") == read(planner, section, "parameters") == ""


@pytest.mark.parametrize("method", ["pooled", "published"])
def test_odd_sections_get_every_panel_without_a_broken_number(example, planner, method):
    network = example.network
    odd = [
        make_section(network, "new", commissioned=2007),
        make_section(network, "millimetre", length=0.001),
        make_section(network, "unknown", diameter=None, laying="", commissioned=1850),
        make_section(network, "unobserved", observed_from=2020),
        make_section(network, "relaid later"),
    ]
    Replacement.objects.create(section=odd[-1], date=date(2015, 7, 1))
    for section in odd[:3]:
        for year in (2005, 2006, 2007, 2007):
            make_damage(section, date(year, 6, 1))
    assess(network, method=method, discount_rate=0.05)
    for section in odd:
        for part in PANELS:
            assert not re.search(r"\b(nan|inf|None)\b(?! is)", read(planner, section, part)), (section, part)
        assert None not in traces(charts(planner, section)["All damages"])["Pooled method"]["y"]


def test_the_history_marks_what_is_not_counted_and_links_only_what_one_may_edit(example, client_as, person):
    Replacement.objects.create(section=example, date=date(1995, 7, 1))
    InsertRepair.objects.create(section=example, date=date(2001, 7, 1), length=2.5)
    Diagnostic.objects.create(section=example, date=date(2002, 7, 1), method="in_line", extension=5)
    own = make_damage(example, date(2012, 1, 1), cause="<b>frost</b>", created_by=person("crew"))
    assess(example.network)
    crew = client_as("crew")
    text, page = read(crew, example, "history"), source(crew, example, "history")
    assert "the old pipe: ⌀ 500 mm (non-walkable duct)" in text
    assert (
        text.count("counts for the network, not for the new pipe")
        == text.count("outside the years of complete records")
        == 1
    )
    assert all(words in text for words in ("2.5 m", "extended by 5 years", "<b>frost</b>"))
    assert re.findall(r"/\w+/\d+/edit/", page) == [reverse("pipes:damage_edit", args=[own.pk])]


def test_what_is_assumed_or_only_roughly_known_is_shown_so(example, planner):
    section = make_section(example.network, "2", commissioned_assumed=True)
    make_damage(section, date(2003, 7, 1), date_precision="year")
    make_damage(section, date(2004, 3, 15), date_precision="month")
    assess(example.network)
    text = read(planner, section)
    assert "Commissioned in 1983 assumed" in text
    assert "The year of laying is assumed" in text
    assert "March 2004 Damage only the month is known" in text
    assert re.search(r"(Edit damage March 2004) 2003 Damage only the year is known", text)
    assert "assumed" not in read(planner, example)


def test_a_saved_damage_changes_the_card_even_without_a_worker(example, client_as):
    assess(example.network)
    crew, url = client_as("crew"), reverse("card:add_damage", args=[example.pk])
    refused = crew.post(url, {"date": "2999-01-01", "cause": "frost"}, headers=HTMX)
    assert "HX-Trigger" not in refused
    assert b'value="frost"' in refused.content
    saved = crew.post(url, {"date": "2007-11-05", "kind": "rupture"}, headers=HTMX)
    assert "record-saved" in saved["HX-Trigger"]
    text = read(crew, example, "summary")
    assert "Damages on record: 18" in text
    assert "Recomputing" in text


def test_the_damage_form_works_without_scripts_and_not_for_a_manager(example, client_as):
    url = reverse("card:add_damage", args=[example.pk])
    assert client_as("manager").post(url, {"date": "2007-11-05"}).status_code == 403
    assert b"<html" in client_as("crew").get(url).content
    assert client_as("crew").post(url, {"date": "2007-11-05"}).url == example.get_absolute_url()
    assert example.damages.count() == 18


def test_the_queries_do_not_grow_with_the_records(example, planner):
    def queries():
        assess(example.network)
        source(planner, example)  # reads the new run's fits, once
        with CaptureQueriesContext(connection) as captured:
            for part in ("section", *PANELS):
                source(planner, example, part)
        return len(captured)

    few = queries()
    for index in range(10):
        make_section(example.network, f"more {index}")
        damage = make_damage(example, date(1990 + index, 5, 1))
        InsertRepair.objects.create(section=example, date=damage.date, length=2, damage=damage)
    assert queries() == few
