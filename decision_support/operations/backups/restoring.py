"""Restoring a backup. The database changes in one transaction, so a failure leaves it as it was."""

import shutil
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import psycopg2
from django.apps import apps
from django.conf import settings
from django.db import DatabaseError, OperationalError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _
from psycopg2.errors import DeadlockDetected, LockNotAvailable

from decision_support.operations import schema
from decision_support.operations.backups.archive import (
    BLOCK_BYTES,
    LEFT_EMPTY,
    BackupError,
    Manifest,
    later_release,
    opened,
)
from decision_support.operations.backups.saving import media_files, save_before
from decision_support.operations.schema import quoted

# Migrations put rows in these, so a row there does not show that anyone has used the installation.
SEEDED_TABLES = {"auth_permission", "breakers_breakertype", "django_content_type"}
PATIENCE_SECONDS = 120


def restore(path: Path, *, overwrite: bool, report: Callable[[str], None]) -> Manifest:
    with opened(path) as (archive, manifest), schema.held():
        if schema.unknown_migrations(MigrationExecutor(connection), set(manifest.migrations)):
            raise later_release(path)
        if holds_data():
            if not overwrite:
                raise BackupError(
                    _(
                        "This installation already holds data; restore into a new SIPPR_DATA_DIR or an empty "
                        "database, or add --overwrite to replace it."
                    )
                )
            report(_("The data being replaced is kept in %(file)s.") % {"file": save_before("restore")})
        replaced = media_files()
        media = Path(settings.MEDIA_ROOT)
        try:
            media.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=media.parent, prefix=".restoring-") as staging:
                # Unpacked first, so that a full disk shows before anything has changed.
                archive.extractall(staging, [f"media/{name}" for name in manifest.media])
                with transaction.atomic():
                    _replace_database(archive, manifest, report)
                    for name in manifest.media:
                        (media / name).parent.mkdir(parents=True, exist_ok=True)
                        shutil.move(Path(staging, "media", name), media / name)
        except (DatabaseError, psycopg2.Error, OSError) as error:
            cause = str(error).strip().partition("\n")[0]
            raise BackupError(
                _("%(file)s could not be restored, and the database is unchanged: %(cause)s.")
                % {"file": path, "cause": cause}
            ) from None
        for stray in set(replaced) - {media / name for name in manifest.media}:
            stray.unlink(missing_ok=True)
    with connection.cursor() as cursor:
        # Without statistics the first pages and the first recompute would be planned blind.
        cursor.execute(f"ANALYZE {quoted(*_our_tables())}")
    return manifest


def holds_data() -> bool:
    with connection.cursor() as cursor:
        for name in set(_our_tables()) - SEEDED_TABLES - LEFT_EMPTY:
            cursor.execute(f"SELECT EXISTS (SELECT FROM {quoted(name)})")
            if cursor.fetchone()[0]:
                return True
    return bool(media_files())


def _our_tables() -> list[str]:
    """Not those of any other program that shares the database."""
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    return [name for name in schema.tables() if name in ours]


def _replace_database(archive: zipfile.ZipFile, manifest: Manifest, report: Callable[[str], None]) -> None:
    foreign = set(schema.tables()) - set(_our_tables())
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL statement_timeout = 0")
        if ours := _our_tables():
            _empty(ours)
        _migrate_to(set(manifest.migrations))
        tables = sorted(set(schema.tables()) - foreign)
        if missing := set(tables) - set(manifest.tables):
            raise DatabaseError(f"it lacks the table {min(missing)}")
        if skipped := set(manifest.tables) - set(tables):
            report(f"Left out, since they are not SIPPR's tables: {', '.join(sorted(skipped))}.")
        cursor.execute(f"TRUNCATE {quoted(*tables)}")  # migrations that step back can write rows
        # The rows already show whatever our triggers did when they were first written. Foreign keys
        # are not among these triggers, and stay checked.
        for name in tables:
            cursor.execute(f"ALTER TABLE {quoted(name)} DISABLE TRIGGER USER")
        for name in sorted(set(tables) - LEFT_EMPTY):
            table = manifest.tables[name]
            with archive.open(f"tables/{name}") as rows:
                cursor.copy_expert(
                    f"COPY {quoted(name)} ({quoted(*table.columns)}) FROM STDIN", rows, BLOCK_BYTES
                )
            if cursor.rowcount != table.rows:
                raise DatabaseError(f"{name} has {cursor.rowcount} rows in place of {table.rows}")
        connection.check_constraints()
        for name in tables:
            cursor.execute(f"ALTER TABLE {quoted(name)} ENABLE TRIGGER USER")
        # Unlike setval(), RESTART is undone with the transaction.
        # The record of migrations is this database's own, and so is its sequence.
        for name in schema.sequences_outside(foreign | {"django_migrations"}) & manifest.sequences.keys():
            cursor.execute(f"ALTER SEQUENCE {quoted(name)} RESTART WITH {manifest.sequences[name]:d}")
    apps.get_model("contenttypes", "ContentType").objects.clear_cache()
    schema.migrate()


def _empty(tables: list[str]) -> None:
    """Wait for a moment when every table is free. Holding some while waiting for others could deadlock."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            with transaction.atomic(), connection.cursor() as cursor:
                cursor.execute("SET LOCAL lock_timeout = '300ms'")
                cursor.execute(f"TRUNCATE {quoted(*tables)}")
                cursor.execute("SET LOCAL lock_timeout = 0")
            return
        except OperationalError as error:
            if not isinstance(error.__cause__, LockNotAvailable | DeadlockDetected):
                raise
            if time.monotonic() > deadline:
                raise DatabaseError("other work keeps its tables busy; stop SIPPR and try again") from None
            time.sleep(0.2)


def _migrate_to(migrations: set[schema.MigrationKey]) -> None:
    """Give the empty database the schema that it had when the backup was taken, forward or back."""
    graph, applied = MigrationExecutor(connection).loader.graph, schema.applied_migrations()
    targets: list[tuple[str, str | None]] = []
    for leaf in graph.leaf_nodes():
        kept = [key for key in graph.forwards_plan(leaf) if key[0] == leaf[0] and key in migrations]
        if (leaf not in migrations) if applied else kept:
            targets.append(kept[-1] if kept else (leaf[0], None))
    if targets:
        schema.migrate(targets)
