import json
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Event

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor

from decision_support.operations import schema, upgrading
from decision_support.operations.backups.restoring import holds_data
from network.pipes.models import Damage, Section
from tests.support.records import make_network, make_section
from tests.support.worker import wait_for


@pytest.fixture
def backup(town, tmp_path):
    call_command("backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def rewrite(path, change):
    """Change a backup's members and keep its checksums right."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(manifest, members)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in {"manifest.json": json.dumps(manifest), **members}.items():
            archive.writestr(name, content)


def test_an_empty_installation_gets_equal_data_and_can_add_to_it(backup, town, everything, media):
    before = everything()
    call_command("flush", interactive=False)
    shutil.rmtree(media)
    assert not holds_data()
    call_command("restore", backup)
    assert everything() == before
    assert make_section(town, "new").pk > Section.objects.get(code="\\N").pk


def test_data_is_replaced_only_when_asked_and_even_then_is_kept(backup, everything, media):
    original = everything()
    make_network("later")
    (media / "later.jpg").write_bytes(b"later")
    later = everything()

    with pytest.raises(CommandError, match="already holds data"):
        call_command("restore", backup)
    assert everything() == later

    call_command("restore", backup, "--overwrite")
    assert everything() == original

    (kept,) = media.with_name("backups").iterdir()
    call_command("restore", kept, "--overwrite")
    assert everything() == later


def test_a_damaged_or_foreign_file_is_refused_with_nothing_lost(backup, everything, tmp_path):
    def flip_a_bit(path):
        with zipfile.ZipFile(path) as archive:
            member = archive.getinfo("tables/pipes_damage")
        content = bytearray(path.read_bytes())
        content[member.header_offset + 100] ^= 1
        path.write_bytes(content)

    def rewritten(change):
        return lambda path: rewrite(path, change)

    def lead_outside(manifest, members):
        manifest["media"].append("../outside")
        members["media/../outside"] = b""

    def orphan_the_damages(manifest, members):
        manifest["tables"]["pipes_section"]["rows"], members["tables/pipes_section"] = 0, b""

    harms = [
        (lambda path: path.unlink(), "cannot be read: No such file"),
        (lambda path: path.write_text("code,length\n"), "is not a SIPPR backup"),
        (lambda path: path.write_bytes(path.read_bytes()[:-500]), "is damaged"),
        (flip_a_bit, "is damaged"),
        (rewritten(lambda manifest, members: members.pop("media/photos/свищ 1.jpg")), "is damaged"),
        (rewritten(lead_outside), "leads outside"),
        (rewritten(lambda manifest, members: manifest.update(version=2)), "later release"),
        (
            rewritten(lambda manifest, members: manifest["migrations"].append(["pipes", "9999"])),
            "later release",
        ),
        (
            rewritten(lambda manifest, members: members.update({"tables/pipes_damage": b""})),
            "0 rows in place of 17",
        ),
        (rewritten(orphan_the_damages), "database is unchanged.*foreign key"),
    ]
    make_network("later")
    before = everything()
    for harm, message in harms:
        harm(shutil.copy(backup, tmp_path / "harmed.zip"))
        with pytest.raises(CommandError, match=message):
            call_command("restore", tmp_path / "harmed.zip", "--overwrite")
        assert everything() == before
    make_network("after")  # its number is not one in use, so the sequences were left alone too


def test_a_backup_of_an_earlier_release_is_migrated_to_this_one(town, tmp_path):
    with transaction.atomic():
        schema.migrate([("studies", None), ("sessions", None)])
    try:
        call_command("backup", tmp_path / "earlier.zip")
    finally:
        call_command("migrate", verbosity=0)
    call_command("flush", interactive=False)

    call_command("restore", tmp_path / "earlier.zip", "--overwrite")
    assert not upgrading.is_due()
    assert {"studies_study", "django_session"} <= set(schema.tables())
    assert Damage.objects.filter(section__code="101").count() == 17


def test_a_writer_that_is_under_way_finishes_and_neither_side_deadlocks(backup, everything):
    before, begun = everything(), Event()

    def write_in_the_opposite_order():
        with closing(connections["default"]), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("LOCK pipes_section IN ROW EXCLUSIVE MODE")
            begun.set()
            waiting = (
                "SELECT count(*) FROM pg_locks WHERE relation = 'pipes_section'::regclass AND NOT granted"
            )
            wait_for(lambda: cursor.execute(waiting) or cursor.fetchone()[0], "the restore to want the table")
            cursor.execute("UPDATE accounts_user SET first_name = 'Late'")

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write_in_the_opposite_order)
        begun.wait(60)
        call_command("restore", backup, "--overwrite")
        writer.result()
    assert everything() == before


def test_another_programs_table_is_left_alone(backup):
    with connection.cursor() as cursor:
        cursor.execute("CREATE TABLE meters AS SELECT 7 AS reading")
        try:
            call_command("restore", backup, "--overwrite")
            cursor.execute("SELECT reading FROM meters")
            assert cursor.fetchall() == [(7,)]
        finally:
            cursor.execute("DROP TABLE meters")


def test_every_migration_can_be_undone_and_runs_in_a_transaction(db):
    for key, migration in MigrationExecutor(connection).loader.disk_migrations.items():
        assert migration.atomic, key
        assert all(operation.reversible for operation in migration.operations), key
