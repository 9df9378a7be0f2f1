"""A large write has its foreign keys checked at its end, and must let no fault through."""

import threading
from contextlib import closing
from datetime import date

import pytest
from django.db import IntegrityError, OperationalError, connection, transaction

from decision_support.assessment.models import PendingChange
from network.history.bulk import add_records
from network.history.links import links_checked_at_once
from network.history.models import ChangeSet
from network.history.sql import ask, execute
from network.pipes.models import Damage, Section
from tests.support.records import make_damage, make_network, make_section

LARGE = 10**6


def damage_on(section, **more):
    return [{"network_id": section.network_id, "section_id": section.pk, "date": date(2005, 1, 1), **more}]


def role():
    return ask("SHOW session_replication_role")[0][0]


@pytest.fixture
def section(db):
    return make_section(make_network())


@pytest.mark.parametrize("fault", ["section", "network", "author", "parent deleted", "parent moved"])
def test_a_row_that_points_at_nothing_is_refused(section, fault):
    other, damage = make_network("other"), make_damage(section)
    connection.check_constraints()
    write = {
        "section": lambda: add_records(Damage, damage_on(section, section_id=0)),
        "network": lambda: add_records(Damage, damage_on(section, network_id=other.pk)),
        "author": lambda: Damage.objects.update(created_by=0),
        "parent deleted": lambda: execute("DELETE FROM pipes_section"),
        "parent moved": lambda: Section.objects.update(network=other),
    }[fault]
    with pytest.raises(IntegrityError, match='a row of "pipes_damage"'), links_checked_at_once(LARGE):
        write()
    assert (role(), Damage.objects.get(), Section.objects.get().network) == (
        "origin",
        damage,
        section.network,
    )


def test_the_network_still_goes_stale(section):
    PendingChange.objects.all().delete()
    with links_checked_at_once(LARGE):
        assert role() == "replica"
        add_records(Damage, damage_on(section))
    assert (role(), PendingChange.objects.get().section_id) == ("origin", section.pk)


def test_somebody_elses_trigger_is_never_silenced(section):
    connection.check_constraints()
    execute(
        "CREATE TRIGGER audit BEFORE UPDATE ON pipes_damage FOR EACH ROW"
        " EXECUTE FUNCTION suppress_redundant_updates_trigger()"
    )
    with links_checked_at_once(LARGE):
        assert role() == "origin"


def test_a_parent_cannot_be_deleted_between_the_check_and_the_commit(transactional_db):
    section, refusals = make_section(make_network()), []

    def delete():
        with closing(connection), pytest.raises(OperationalError, match="lock") as refusal:
            execute("SET lock_timeout = 100; DELETE FROM pipes_section")
        refusals.append(refusal)

    with transaction.atomic():
        with links_checked_at_once(LARGE):
            add_records(Damage, damage_on(section))
        other = threading.Thread(target=delete)
        other.start()
        other.join()
    assert refusals


def test_copied_text_stays_as_it_is(section):
    notes = ["a\tb", "line\nbreak\r\n", "\\N", "\\.", "back\\slash", "", "None", "Ёж 🦔"]
    ids = add_records(
        Damage, [row for note in notes for row in damage_on(section, note=note, more_photos=[note])]
    )
    stored = Damage.objects.in_bulk(ids)
    assert [(stored[pk].note, stored[pk].more_photos) for pk in ids] == [(note, [note]) for note in notes]


def test_plain_rows_make_one_change_set(section):
    before = ChangeSet.objects.count()
    add_records(Damage, damage_on(section))
    assert ChangeSet.objects.count() == before + 1
