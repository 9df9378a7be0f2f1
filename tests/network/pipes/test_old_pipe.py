"""A replacement keeps the pipe that it took out."""

import datetime
from datetime import date

import pytest

from network.history.bulk import add_records, create_with_history
from network.history.record import past_versions
from network.pipes.models import Replacement, Section
from tests.support.records import make_network, make_section

STEEL = (500, "non_walkable_duct", "steel")


def old_pipes(rows):
    return list(rows.values_list("old_diameter", "old_laying", "old_material"))


@pytest.fixture
def section(db):
    return make_section(make_network(), material="steel")


ROUTES = {
    "save": lambda values: Replacement(**values).save(),
    "instances": lambda values: create_with_history([Replacement(**values)]),
    "values": lambda values: add_records(Replacement, [values]),
}


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_keeps_the_old_pipe_in_the_first_version(section, route):
    ROUTES[route]({"section_id": section.pk, "network_id": section.network_id, "date": date(2005, 6, 1)})
    assert old_pipes(Replacement.objects) == old_pipes(past_versions(Replacement)) == [STEEL]


def test_what_is_given_stays_and_an_earlier_replacement_takes_the_next_old_pipe(section):
    later = Replacement.objects.create(section=section, date=date(2005, 6, 1), old_material="iron")
    assert (later.old_diameter, later.old_material) == (500, "iron")
    assert Replacement.objects.create(section=section, date=date(1995, 6, 1)).old_material == "iron"


def test_a_register_corrected_before_the_replacement_is_entered_still_gives_the_old_pipe(section):
    past_versions(Section).update(history_date=datetime.datetime(2004, 1, 1, tzinfo=datetime.UTC))
    section.material, section.diameter = "PE", 400
    section.save()
    Replacement.objects.create(section=section, date=date(2005, 6, 1))
    assert old_pipes(Replacement.objects) == [STEEL]
