"""Years and lengths that a register lacks, or gives in its own way."""

import json

import pytest

from network.importing.like_sections import years_from_like
from network.pipes.models import Section
from tests.support.records import make_network, make_section

ASSUME = ("--assume", "commissioned=1980")


def years():
    return list(Section.objects.values_list("commissioned", "commissioned_assumed"))


@pytest.mark.parametrize("content", ["code,length\n1,50\n2,50\n", "code,length,year\n1,50,\n2,50,0\n"])
def test_an_assumed_year_replaces_an_assumed_one_and_never_a_known_one(run, network, content):
    make_section(network, "1", commissioned=1972)
    run("sections", content, "--assume", "commissioned=1960")
    run("sections", content, *ASSUME)
    assert years() == [(1972, False), (1980, True)]
    run("sections", "code,year\n2,1980\n")
    assert years() == [(1972, False), (1980, False)]


def test_a_placeholder_that_was_stored_can_be_replaced_afterwards(run):
    content = "code,length,year\n1,50,1/1/1900\n"
    run("sections", content)
    run("sections", content, "--value", "commissioned:1900=", *ASSUME)
    assert years() == [(1980, True)]


def test_any_field_can_be_assumed_and_a_senseless_assumption_is_refused(run):
    content = "code,length,year,diameter\n1,50,1990,\n2,50,1990,100\n"
    assert "cannot be assumed" in run("sections", content, "--assume", "laying=sideways").failure
    run("sections", content, "--assume", "laying=надземная", "--assume", "diameter=8 in")
    assert list(Section.objects.values_list("laying", "diameter")) == [
        ("above_ground", 203.2),
        ("above_ground", 100),
    ]


def test_a_year_is_taken_from_like_sections_in_the_file_and_in_the_network(run, network):
    make_section(network, "0", commissioned=1955, material="iron", street="Mill")
    content = "code,length,year,material,street\n1,5,,iron,Mill\n2,5,2005,PE,Mill\n3,5,,PE,High\n4,5,,,\n"
    result = run("sections", content, "--assume", "commissioned=nearby", "--skip-invalid")
    assert years() == [(1955, False), (1955, True), (2005, False), (2005, True)]
    assert "Row 5, column “year”: no like section" in result.err


def drawn(east, **facts):
    return {"geometry": {"type": "LineString", "coordinates": [[east, 55], [east, 55.001]]}, **facts}


def test_the_closest_like_sections_give_the_year():
    known = [
        drawn(39.001, commissioned=1970, material="steel", start_node="K"),
        drawn(39.0001, commissioned=2010, material="PE"),
        *[drawn(39.1, commissioned=1990, material="steel")] * 3,
    ]
    wanted = [
        drawn(39, material="steel"),
        {"end_node": "k"},
        drawn(40, material="Steel"),
        drawn(39.1, retired=1985),
    ]
    assert years_from_like(wanted, known) == [1970, 1970, 1990, 1985]


def layer(heading, factor):
    """Three lines of 111.3 m, at a latitude where Web Mercator is 1.74 times too long."""
    features = [
        drawn(39 + code / 100, properties={"code": code, "year": 1990, heading: 111.3 * factor})
        for code in range(3)
    ]
    return json.dumps({"features": features})


@pytest.mark.parametrize(
    ("heading", "factor", "medium", "metres"),
    [
        ("Shape__Length", 1, "heat", 111.3),
        ("LENGTH", 3.2808, "water", 111.3),
        ("MEASURED_L", 3.35, "water", 113.6),
        ("Length, m", 3.2808, "water", 365.2),
        ("Length, m", 2, "heat", 111.3),
        ("Length, m", 2, "water", 222.6),
        ("Длина в однотрубном исчислении", 1, "heat", 111.3),
        ("Длина в однотрубном исчислении", 2, "gas", 222.6),
        ("LENGTH", 1.3, "heat", 144.7),
    ],
)
def test_a_column_of_lengths_is_judged_by_its_lines(run, heading, factor, medium, metres):
    make_network("other", medium=medium)
    run("sections", layer(heading, factor), into="other")
    assert Section.objects.first().length == pytest.approx(metres, abs=0.1)
