"""A corrected damage takes its insert repair along in the same way by every route."""

import io
from datetime import date

import pytest
from django.core.management import call_command
from django.urls import reverse

from network.pipes.models import InsertRepair
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_network, make_section

FOUND, CORRECTED, LATER = date(2005, 3, 1), date(2004, 3, 1), date(2005, 3, 9)


@pytest.fixture
def damage(db):
    network = make_network()
    make_section(network, "short", length=50)
    return make_damage(make_section(network), FOUND, code="A", position=400)


@pytest.fixture(params=["form", "api", "upsert", "import"])
def correct(request, damage, client_as, api_as, tmp_path):
    def by_route(**values):
        row = {"code": "A", "section": "1", "date": FOUND.isoformat()} | values
        if request.param == "form":
            planner, page = client_as("planner"), reverse("pipes:damage_edit", args=[damage.pk])
            planner.post(page, shown_values(planner.get(page)) | row)
        elif request.param == "api":
            api_as("planner").patch(f"/api/v1/damages/{damage.pk}/", row)
        elif request.param == "upsert":
            api_as("planner").post("/api/v1/damages/bulk/", [row | {"network": "town"}])
        else:
            (path := tmp_path / "log.csv").write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}")
            call_command("import_damages", path, network="town", stdout=io.StringIO(), stderr=io.StringIO())
        return InsertRepair.objects.values_list("section__code", "date", "position").get()

    return by_route


def repair(damage, on, position):
    InsertRepair.objects.create(section=damage.section, damage=damage, date=on, position=position, length=2)


def test_what_the_insert_shares_with_its_damage_is_corrected_too(damage, correct):
    repair(damage, FOUND, 400)
    assert correct(date=CORRECTED.isoformat(), position=40) == ("1", CORRECTED, 40)


def test_the_insert_keeps_its_own_date_and_position_but_not_beyond_another_section(damage, correct):
    repair(damage, LATER, 398)
    assert correct(date=CORRECTED.isoformat(), position=401) == ("1", LATER, 398)
    assert correct(date=CORRECTED.isoformat(), section="short", position=40) == ("short", LATER, 40)
