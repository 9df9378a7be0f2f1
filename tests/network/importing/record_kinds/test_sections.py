import json

import pyproj
import pytest
from django.utils import translation

from network.importing.kinds import record_kinds
from network.importing.options import ReadOptions
from network.importing.rows import guess_columns
from network.importing.tables import open_table
from network.importing.values.text import Choice
from network.pipes.models import Section
from tests.network.importing.samples import as_zip, shapefile_parts
from tests.support.records import make_section

LINE = {"type": "LineString", "coordinates": [[39.0, 55.0], [39.0, 55.009]]}


@pytest.mark.parametrize(
    ("written", "laying"),
    [
        ("Подземная канальная", "non_walkable_duct"),
        ("в непроходных каналах", "non_walkable_duct"),
        ("Non-walkable duct", "non_walkable_duct"),
        ("в полупроходном канале", "semi_walkable_duct"),
        ("semi_walkable_duct", "semi_walkable_duct"),
        ("в проходном канале", "walkable_duct"),
        ("Туннельная", "walkable_duct"),
        ("walkable duct", "walkable_duct"),
        ("надземная на низких опорах", "above_ground"),
        ("Above-ground", "above_ground"),
        ("бесканальная в ППУ", "ductless"),
        ("direct buried", "ductless"),
        ("по техподполью", "indoor"),
        ("канальная/надземная", None),
        ("2", None),
    ],
)
def test_layings_are_known_by_their_usual_names(written, laying):
    (field,) = (field for field in record_kinds()["sections"].fields if field.name == "laying")
    assert field.type.recognise(written) == laying


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (
            "№ п/п;Код;Участок;Протяжённость, п.м;Ду, мм;Год прокладки",
            {"code": 1, "name": 2, "length": 3, "diameter": 4, "commissioned": 5},
        ),
        (
            "OBJECTID;FACILITYID;INSTALLDATE;DIAMETER;Shape_Length;Material year",
            {"code": 1, "commissioned": 2, "diameter": 3, "length": 4},
        ),
        ("Asset ID;Year laid;Shape_Leng;Length (ft)", {"code": 0, "commissioned": 1, "length": 3}),
    ],
)
def test_the_headings_of_other_registers_are_recognised(headings, expected):
    fields = record_kinds()["sections"].fields
    found = guess_columns(open_table(headings.encode(), fields), fields, ReadOptions())
    assert found == {name: [index] for name, index in expected.items()}


@pytest.mark.parametrize("language", ["en", "ru"])
def test_every_choice_is_known_by_its_label_in_either_language(language):
    choices = [f.type for kind in record_kinds().values() for f in kind.fields if isinstance(f.type, Choice)]
    with translation.override(language):
        labelled = [
            (choice, value, str(label)) for choice in choices for value, label in choice.labels.items()
        ]
    assert [choice.recognise(label) for choice, _value, label in labelled] == [
        value for _, value, _ in labelled
    ]


def test_geometry_is_added_to_stored_sections_by_code(run, network):
    make_section(network, "1")
    features = [{"properties": {"Sys": code}, "geometry": LINE} for code in (1, 2)]
    result = run("sections", json.dumps({"features": features}), "--skip-invalid")
    assert Section.objects.values_list("geometry", "length").get() == (LINE, 1000)
    assert "a new one needs: year commissioned" in result.err
    assert "three times" not in result.err


def test_a_shapefile_without_lengths_is_measured_and_imports_twice_without_change(run):
    parts = shapefile_parts(
        ["code", "installed"], [(["7", "1990"], [[500_000, 6_094_000], [500_000, 6_094_200]])]
    )
    content = as_zip(parts | {"pipes.prj": pyproj.CRS(32637).to_wkt()})
    assert "measured on their geometry" in run("sections", content).err
    assert Section.objects.get().length == pytest.approx(200, rel=0.006)
    assert "1 unchanged" in run("sections", content).out


def test_plan_coordinates_that_pass_for_degrees_are_pointed_out(run):
    assert (
        "coordinate system"
        in run("sections", 'code,commissioned,length,wkt\n1,1990,50,"LINESTRING(0 0, 30 40)"').err
    )


def test_a_files_own_words_can_be_explained(run):
    run("sections", "code,commissioned,length,laying\n1,1990,50,2", "--value", "laying:2=ductless")
    assert Section.objects.get().laying == "ductless"
