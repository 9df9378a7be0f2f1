import io
from datetime import date

import openpyxl
import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from network.pipes.exports import COLUMNS
from network.pipes.models import Diagnostic, InsertRepair, Replacement, Section, Treatment
from network.pipes.tables import TABLES
from tests.support.records import make_damage, make_network, make_section

ROUTES = {Section: "sections", **{model: f"{model.route}s" for model in TABLES if model is not Section}}


@pytest.fixture
def network(db):
    make_damage(make_section(make_network("other")))
    network = make_network()
    line = {"type": "LineString", "coordinates": [[1, 2], [3, 4]]}
    north = make_section(network, "ТК-10", name="ул. Лесная", district="North", geometry=line, retired=2005)
    south = make_section(network, "ТК-9", start_node="Узел 7", commissioned=1995, diameter=None, length=0.5)
    make_damage(north, date(2001, 1, 5), code="a", kind="rupture", cause="corrosion", cost=5)
    make_damage(north, date(2006, 7, 5), code="b", kind="pinhole", cause="=1+1")
    make_damage(south, date(1990, 10, 5), code="c")
    make_damage(south, date(2009, 5, 5), code="d")
    make_damage(south, date(2009, 5, 5), code="e")
    return network


@pytest.fixture
def listed(client_as, network):
    manager = client_as("manager")

    def codes(route, query):
        page = manager.get(f"{reverse(f'pipes:{route}', args=[network.pk])}?{query}")
        return " ".join(row.record.code for row in page.context["table"].paginated_rows)

    return codes


def add_events(section, day):
    damage = make_damage(section, day, cause="frost", position=0.25, note="a; b")
    InsertRepair.objects.create(section=section, date=day, damage=damage, length=1.5)
    found = {"anomalies_reported": 2, "extension": 3, "wall_loss": 12.5, "findings": [0.25, 4]}
    Diagnostic.objects.create(section=section, date=day, method="in_line", **found)
    Treatment.objects.create(section=section, date=day, kind="lining")
    Replacement.objects.create(
        section=section, date=day, cost="1200.50", old_diameter=80, old_material="iron"
    )


def test_damages_are_filtered_and_sorted_by_the_address(listed):
    expected = {
        "": "e d b a c",
        "year=2001": "a",
        "month=1&month=7": "b a",
        "season=heating": "a c",
        "season=off": "e d b",
        "cause=corrosion": "a",
        "district=North&kind=pinhole": "b",
        "section=ТК-9&date_to=2000-01-01": "c",
        "q=ЛЕСНАЯ": "b a",
        "missing=cause": "e d c",
        "missing=district": "e d c",
        "missing=cost&date_from=2002-01-01": "e d b",
        "flaw=before_commissioning": "c",
        "flaw=after_retirement": "b",
        "flaw=outside_window": "e d",
        "flaw=same_day": "e d",
        "sort=section": "c d e a b",
        "sort=-cost": "a b c d e",
        "sort=nonsense&page=99": "e d b a c",
        "year=last": "",
    }
    assert {query: listed("damages", query) for query in expected} == expected


def test_a_heating_season_within_one_year_is_filtered_too(listed, network):
    network.season_from, network.season_to = 5, 7
    network.save()
    assert (listed("damages", "season=heating"), listed("damages", "season=off")) == ("e d b", "a c")


def test_sections_are_found_on_either_keyboard_and_filtered(listed):
    expected = {
        "": "ТК-9 ТК-10",
        "q=tk-1": "ТК-10",
        "q=узел 7": "ТК-9",
        "q=%25": "",
        "commissioned_from=1990": "ТК-9",
        "status=retired": "ТК-10",
        "missing=geometry": "ТК-9",
        "missing=diameter": "ТК-9",
        "flaw=short": "ТК-9",
        "flaw=damaged_before_laid": "ТК-9",
        "sort=-diameter": "ТК-10 ТК-9",
    }
    assert {query: listed("sections", query) for query in expected} == expected


def test_an_export_has_the_filtered_rows_and_no_formula(client_as, network):
    url = reverse("pipes:damages", args=[network.pk])
    book = client_as("manager").get(url, {"district": "North", "export": "xlsx"}).content
    rows = list(openpyxl.load_workbook(io.BytesIO(book)).active)
    assert [[cell.value for cell in row[2:5]] for row in rows] == [
        ["Act number", "Kind", "Cause"],
        ["b", "Pinhole", "=1+1"],
        ["a", "Rupture", "corrosion"],
    ]
    assert rows[1][4].data_type == "s"


@pytest.mark.parametrize(("language", "form"), [("en", "xlsx"), ("ru", "csv")])
def test_the_exports_import_into_another_network_as_the_same_records(client_as, tmp_path, language, form):
    source, copy, manager = make_network(), make_network("copy"), client_as("manager")
    fields = {
        "name": "=A1",
        "commissioned_approximate": True,
        "retired": 2006,
        "length": 9.5,
        "load_cut": 1.5,
    }
    fields |= {"street": "Лесная", "pipe": "return", "attributes": {"soil": "clay", "depth": 1.25}}
    section = make_section(source, "007", **fields)
    assumed = make_section(source, "008", commissioned_assumed=True)
    make_damage(assumed, date(1999, 7, 1), date_precision="year", longitude=37.612345, latitude=55.754321)
    add_events(section, date(2001, 2, 3))
    manager.cookies["django_language"] = language
    kept = ["--attribute", "soil", "--attribute", "depth"]
    for model, route in ROUTES.items():
        path = tmp_path / f"{route}.{form}"
        path.write_bytes(manager.get(reverse(f"pipes:{route}", args=[source.pk]), {"export": form}).content)
        call_command(f"import_{route}", str(path), "--network", "copy", *(kept if model is Section else ()))
        rows = model.objects.values_list(*COLUMNS[model])
        assert list(rows.filter(network=copy)) == list(rows.filter(network=source))
    copied = copy.sections.get(code="007")
    assert (copied.commissioned_approximate, copied.attributes) == (True, section.attributes)
    assert copy.damages.get(section__code="008").date_precision == "year"


def test_every_column_sorts_and_queries_do_not_grow_with_the_rows(client_as, network):
    planner = client_as("planner")
    urls = {model: reverse(f"pipes:{route}", args=[network.pk]) for model, route in ROUTES.items()}

    def queries_after(codes):
        for code in codes:
            add_events(make_section(network, str(code)), date(2002, 1, 1))
        with CaptureQueriesContext(connection) as made:
            for url in urls.values():
                assert planner.get(url).status_code == planner.get(url, {"export": "csv"}).status_code == 200
        return len(made)

    queries_after([0])  # the first visit also remembers the network
    for model, url in urls.items():
        for column in TABLES[model].base_columns:
            assert planner.get(url, {"sort": f"-{column}"}).status_code == 200
    assert queries_after([1]) == queries_after(range(2, 8))
