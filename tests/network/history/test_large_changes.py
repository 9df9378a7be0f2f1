"""What keeps a large deletion or undo linear, whatever PostgreSQL's statistics say. Counted, not timed."""

from datetime import date

import pytest
from django.db import IntegrityError, connection, transaction

from network.history.bulk import add_records
from network.history.changes import change_set
from network.history.deletion import delete_record
from network.history.sql import MANY, execute
from network.history.undo import undo
from network.pipes.models import Damage, Section
from tests.support.records import make_network


def ask(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchall()


def rows_read():
    connection.check_constraints()
    return ask("SELECT sum(pg_stat_get_xact_tuples_returned(oid)) FROM pg_class WHERE relname ~ '^pipes_'")[
        0
    ][0]


@pytest.fixture
def imported(db):
    """With the statistics that PostgreSQL takes while the import is still open: many pages, and no rows."""
    network, models = make_network(), (Section, Damage, Section.history.model, Damage.history.model)
    row = {"network_id": network.pk, "commissioned": 1980, "length": 5}
    with change_set("import") as changes:
        ids = add_records(Section, [row | {"code": str(number)} for number in range(MANY + 1)])
        add_records(
            Damage, [{"network_id": network.pk, "section_id": pk, "date": date(2005, 1, 1)} for pk in ids]
        )
    connection.check_constraints()
    with transaction.atomic():
        for table in (model._meta.db_table for model in models):
            execute(f"DELETE FROM {table}; ANALYZE {table}")
        transaction.set_rollback(True)
    assert ask("SELECT reltuples FROM pg_class WHERE relname = 'pipes_damage'") == [(0,)]
    return network, changes


@pytest.mark.parametrize("way", ["undo", "deletion"])
def test_no_table_is_read_whole_once_for_each_record(imported, way):
    network, changes = imported
    before = rows_read()
    undo(changes, None) if way == "undo" else delete_record(network)
    assert rows_read() - before < 200 * MANY
    assert Section.history.filter(history_type="-").count() == MANY + 1


def test_foreign_keys_are_checked_again_after_many_versions_are_stored(imported):
    execute("SET CONSTRAINTS ALL IMMEDIATE")
    with pytest.raises(IntegrityError, match="foreign key"):
        Damage.objects.update(section_id=0)


def test_every_checked_link_to_a_table_that_can_be_large_has_an_index(db):
    lacking = ask(
        """
        SELECT conname FROM pg_constraint
        WHERE contype = 'f' AND confrelid::regclass::text ~ '^(pipes|topology)_'
        AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = conrelid AND indkey[0] = conkey[1])
        """
    )
    assert lacking == []
