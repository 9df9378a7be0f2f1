"""A replacement keeps the pipe that it took out."""

import datetime
from datetime import date
from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from network.history.bulk import add_records, create_with_history
from network.history.record import past_versions
from network.history.undo import undo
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


def test_a_replacement_moved_to_another_section_takes_that_section_s_pipe(section):
    replacement = Replacement.objects.create(section=section, date=date(2005, 6, 1))
    replacement.section = make_section(section.network, "2", diameter=80, laying="")
    replacement.save()
    assert old_pipes(past_versions(Replacement).order_by("history_id")) == [STEEL, (80, "", "")]


def replace(client, section, day, **new_pipe):
    client.post(reverse("pipes:replacement_add", args=[section.pk]), {"date": day, **new_pipe})


def test_the_migration_recovers_from_the_history_what_the_form_now_keeps(section, client_as, person):
    planner, unknown = client_as("planner"), make_section(section.network, "2")
    replace(planner, section, "1995-06-01", diameter=400, material="iron")
    replace(planner, section, "2005-06-01", laying="ductless", material="PE")
    replace(planner, section, "1990-06-01")
    replace(planner, unknown, "2000-06-01")
    rows = Replacement.objects.order_by("pk")
    kept = [STEEL, (400, "non_walkable_duct", "iron"), STEEL]
    assert old_pipes(rows)[:3] == kept

    for released in (Replacement.objects, past_versions(Replacement)):
        released.update(old_diameter=None, old_laying="", old_material="")
    past_versions(Section).filter(id=unknown.pk).delete()
    name = "0004_recover_old_pipes"
    apps = MigrationLoader(connection).project_state(("pipes", name)).apps
    import_module(f"network.pipes.migrations.{name}").recover(apps, None)
    assert old_pipes(rows) == [*kept, (None, "", "")]

    undo(past_versions(Replacement).get(date=date(2005, 6, 1)).change_set, person("planner"))
    assert Section.objects.get(pk=section.pk).material == "iron"
