from datetime import date

import pytest
from django.urls import reverse

from network.pipes.models import Damage, InsertRepair
from network.pipes.placing import sections_near
from tests.support.forms import shown_values
from tests.support.records import at_metres, make_damage, make_network, make_section, street


@pytest.fixture
def network(db):
    network = make_network()
    make_section(network, "south", length=100, geometry=street((0, 0), (100, 0)))
    make_section(network, "north", length=100, geometry=street((100, 20), (0, 20)), commissioned=2006)
    make_section(network, "undrawn")
    return network


def point(east, north):
    return dict(zip(("longitude", "latitude"), at_metres(east, north), strict=True))


def test_a_long_line_that_starts_far_away_is_found_too(network):
    lines = [street((-9000, 5), (-10, 5))["coordinates"], street((0, 5), (50, 5))["coordinates"]]
    make_section(network, "trunk", length=9040, geometry={"type": "MultiLineString", "coordinates": lines})
    make_section(network, "far", length=100, geometry=street((0, 5000), (100, 5000)))
    found = sections_near(network.sections.all(), *at_metres(30, 8), within=200, most=10)
    assert [(x.section.code, round(x.distance)) for x in found] == [("trunk", 3), ("south", 8), ("north", 12)]


def test_a_point_gives_a_position_when_close_and_a_doubt_when_far(network, api_as):
    def entered(**values):
        row = {"network": "town", "section": "south", "date": "2005-01-01", **values}
        answer = api_as("crew").post("/api/v1/damages/", row).json()
        return [answer.get(name) for name in ("position", "distance", "doubtful")]

    assert entered(**point(30, 8)) == [30, 8, False]
    assert entered(**point(30, 8), position=35) == [35, 8, False]
    assert entered(**point(30, 60)) == [None, 60, False]
    assert entered(**point(30, 500)) == [None, 500, True]
    assert entered(**point(30, 8), section="undrawn") == [None, None, False]
    assert entered(longitude=37.6) == [None, None, None]


def test_the_review_moves_one_damage_keeps_the_next_and_ends(network, client_as):
    south, planner = network.sections.get(code="south"), client_as("planner")
    first, second = (make_damage(south, doubtful=True, position=30, **point(30, 9)) for _ in "12")
    InsertRepair.objects.create(section=south, damage=first, date=date(2005, 3, 1), length=2)
    url = reverse("pipes:doubtful", args=[network.pk])
    page = planner.get(url)
    assert [(x["section"].code, x["current"], x["absent"]) for x in page.context["choices"]] == [
        ("south", True, False),
        ("north", False, True),
    ]
    assert "no section with that code" in planner.post(url, shown_values(page) | {"section": "?"}).text
    after = planner.post(url, shown_values(page) | {"section": "north"}, follow=True)
    assert (
        "Someone else changed"
        in planner.post(url, shown_values(page) | {"section": "south"}, follow=True).text
    )
    assert after.context["damage"] == second
    assert "is in doubt." in planner.post(url, shown_values(after) | {"section": "south"}, follow=True).text
    stored = Damage.objects.order_by("pk").values_list(
        "section__code", "position", "doubtful", "insert__section__code"
    )
    assert list(stored) == [("north", 70, False, "north"), ("south", 30, False, None)]


def test_moving_a_damage_in_its_form_settles_the_doubt_and_its_position(network, client_as):
    damage = make_damage(network.sections.get(code="south"), doubtful=True, position=30, **point(30, 9))
    planner, url = client_as("planner"), reverse("pipes:damage_edit", args=[damage.pk])
    planner.post(url, shown_values(planner.get(url)) | {"section": "north"})
    assert Damage.objects.values_list("position", "distance", "doubtful").get() == (70, 11, False)
