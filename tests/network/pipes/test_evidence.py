"""Attributes, surveys' findings, treatments and vague dates, by every route."""

from datetime import date

import pytest
from django.urls import reverse

from network.pipes.api.serializers import SectionSerializer
from network.pipes.exports import COLUMNS
from network.pipes.forms.assets import SectionForm
from network.pipes.models import Damage, Diagnostic, Section, Treatment
from tests.support.forms import shown_values
from tests.support.records import make_damage, make_network, make_section


@pytest.fixture
def section(db):
    network = make_network()
    make_section(network, "2", attributes={"soil": "Sand", "2019": 3, "depth": "unknown"})
    make_section(network, "3")
    return make_section(network, attributes={"soil": "clay", "depth": 1.5, "=zone": "12"})


def test_every_field_of_a_section_is_in_its_form_the_api_and_the_export():
    names = {field.name for field in Section._meta.fields if field.editable} - {"id", "network"}
    assert names - set(SectionSerializer().fields) == set()
    assert names - set(SectionForm.base_fields) == {"attributes"}
    assert names - set(COLUMNS[Section]) == {"attributes", "geometry", "commissioned_approximate"}


def test_the_form_changes_removes_and_adds_attributes_and_leaves_the_others_as_they_are(client_as, section):
    planner, url = client_as("planner"), reverse("pipes:section_edit", args=[section.pk])
    page = planner.get(url)
    field = {heading: name for name, heading in page.context["form"].headings.items()}
    typed = {field["soil"]: "", field["2019"]: "2,5", "new_heading": "flooded", "new_value": "yes"}
    planner.post(url, shown_values(page) | typed)
    section.refresh_from_db()
    assert section.attributes == {"depth": 1.5, "=zone": "12", "2019": 2.5, "flooded": "yes"}
    half = planner.post(url, shown_values(planner.get(url)) | {"new_value": "wet"})
    assert list(half.context["form"].errors) == ["new_heading"]


def test_the_list_and_the_api_filter_by_an_attribute(api_as, client_as, section):
    expected = {
        "attribute=soil": ["1", "2"],
        "attribute=soil&attribute_value=sand": ["2"],
        "attribute=2019&attribute_value=3": ["2"],
        "attribute=depth&attribute_value=1,5": ["1"],
        "attribute=depth&attribute_value=1..2": ["1"],
        "attribute=depth&attribute_value=..1": [],
        "attribute=depth&attribute_value=0..": ["1"],
        "attribute=%25'": [],
    }
    api = api_as("manager")
    found = {
        x: sorted(row["code"] for row in api.get(f"/api/v1/sections/?{x}").json()["results"])
        for x in expected
    }
    assert found == expected
    assert api.get("/api/v1/sections/?attribute_value=clay").status_code == 400
    page = client_as("manager").get(
        reverse("pipes:sections", args=[section.network_id]), {"attribute": "2019"}
    )
    assert "2019: 3; depth: unknown; soil: Sand" in page.text


def test_an_export_has_a_column_for_each_attribute(client_as, section):
    url = reverse("pipes:sections", args=[section.network_id])
    lines = client_as("manager").get(url, {"export": "csv"}).text.splitlines()
    assert [line.split(",")[-4:] for line in lines[:3]] == [
        ["2019", "'=zone", "depth", "soil"],
        ["", "12", "1.5", "clay"],
        ["3", "", "unknown", "Sand"],
    ]


@pytest.mark.parametrize(
    "wrong", [[], {"a": None}, {"a": True}, {"": 1}, {"a": {"b": 1}}, {"a": "\0"}, {"a": 10**400}]
)
def test_the_api_refuses_what_is_not_a_word_or_a_number(api_as, section, wrong):
    answer = api_as("planner").patch(f"/api/v1/sections/{section.pk}/", {"attributes": wrong})
    assert (answer.status_code, list(answer.json())) == (400, ["attributes"])


def test_a_geometry_s_bounding_box_is_dropped(api_as, section):
    line = {"type": "LineString", "coordinates": [[1, 2], [3, 4]]}
    row = {"network": "town", "code": "1", "geometry": line | {"bbox": [1, 2, 3, 4]}}
    assert api_as("planner").post("/api/v1/sections/bulk/", [row]).status_code == 200
    assert Section.objects.get(code="1").geometry == line


def test_a_survey_takes_wall_loss_and_the_positions_of_its_findings(client_as, section):
    crew, url = client_as("crew"), reverse("pipes:diagnostic_add", args=[section.pk])
    survey = {"date": "2005-03-01", "method": "in_line", "wall_loss": 35}
    for wrong in ("12; 1001", "12; far", "-1", "1,2,3"):
        assert list(crew.post(url, survey | {"findings": wrong}).context["form"].errors) == ["findings"]
    crew.post(url, survey | {"findings": "118; 40,5, 12"})
    stored = Diagnostic.objects.get()
    assert (stored.wall_loss, stored.findings) == (35, [12, 40.5, 118])
    edit = reverse("pipes:diagnostic_edit", args=[stored.pk])
    crew.post(edit, shown_values(crew.get(edit)))
    assert Diagnostic.objects.get().version == 1


def test_a_treatment_comes_by_form_and_by_api(client_as, api_as, section):
    planner, api = client_as("planner"), api_as("planner")
    planner.post(reverse("pipes:treatment_add", args=[section.pk]), {"date": "2001-05-01", "kind": "lining"})
    row = {
        "network": "town",
        "section": "2",
        "date": "2002-05-01",
        "kind": "cathodic",
        "cost": 900,
        "code": "T",
    }
    api.post("/api/v1/treatments/bulk/", [row])
    assert [x["section"] for x in api.get("/api/v1/treatments/?kind=lining").json()["results"]] == ["1"]
    assert "Cathodic protection" in planner.get(Treatment.objects.get(code="T").get_absolute_url()).text


def test_a_year_alone_is_in_no_season_and_is_shown_and_exported_as_a_year(api_as, client_as, section):
    damage, api = make_damage(section, date(2001, 7, 1), date_precision="year"), api_as("planner")
    counts = [
        api.get(f"/api/v1/damages/?{x}").json()["count"] for x in ("season=off", "month=7", "year=2001")
    ]
    assert counts == [0, 0, 1]
    assert str(damage) == "damage 2001"
    export = client_as("manager").get(reverse("pipes:damages", args=[section.network_id]), {"export": "csv"})
    assert export.text.splitlines()[1].startswith("1,2001,")
    api.patch(f"/api/v1/damages/{damage.pk}/", {"date": "2001-02-03"})
    assert Damage.objects.get().date_precision == "day"


@pytest.mark.parametrize("depth", [800, 5000])
def test_a_geometry_nested_very_deep_is_refused_in_the_form(client_as, section, depth):
    planner, url = client_as("planner"), reverse("pipes:section_edit", args=[section.pk])
    page = planner.post(url, shown_values(planner.get(url)) | {"geometry": "[" * depth + "]" * depth})
    assert list(page.context["form"].errors) == ["geometry"]
