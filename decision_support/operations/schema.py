"""What the database holds, asked of PostgreSQL and not of the models, which may be of a later release."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from django.apps import apps
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection

if TYPE_CHECKING:
    from django.db.migrations.executor import MigrationExecutor

MigrationKey = tuple[str, str]  # the app and the name

LOCK = 0x5349_5050_52  # "SIPPR"


@contextmanager
def held(*, shared: bool = False) -> Iterator[None]:
    """Keep other processes, on any machine, from migrating or restoring. Backups share the lock."""
    suffix = "_shared" if shared else ""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_advisory_lock{suffix}(%s)", [LOCK])
    try:
        yield
    finally:
        if connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT pg_advisory_unlock{suffix}(%s)", [LOCK])


def migrate(targets: Sequence[tuple[str, str | None]] | None = None) -> None:
    """Migrate inside the caller's transaction: to this release, or else to `targets`."""
    from django.db.migrations.executor import MigrationExecutor

    def settle(action: str, *details: object) -> None:
        # A table cannot be altered while checks on rows that an earlier migration wrote are pending.
        if action.endswith("apply_success"):
            connection.check_constraints()

    executor = MigrationExecutor(connection, settle)
    if targets is not None:
        executor.migrate(targets)
        return
    state = executor.migrate(executor.loader.graph.leaf_nodes())
    state.clear_delayed_apps_cache()
    emit_post_migrate_signal(0, False, connection.alias, apps=state.apps, plan=[])


def applied_migrations() -> set[MigrationKey]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT to_regclass('django_migrations')")
        if cursor.fetchone()[0] is None:
            return set()
        cursor.execute("SELECT app, name FROM django_migrations")
        return set(cursor.fetchall())


def migration_files() -> set[MigrationKey]:
    """By their names alone, since loading them is slow."""
    return {
        (app.label, file.stem)
        for app in apps.get_app_configs()
        for file in Path(app.path, "migrations").glob("[!_~]*.py")
    }


def unknown_migrations(executor: "MigrationExecutor", keys: set[MigrationKey]) -> list[str]:
    """Those that only a later release has."""
    on_disk = executor.loader.disk_migrations
    known = {*on_disk, *(key for migration in on_disk.values() for key in migration.replaces)}
    return sorted(".".join(key) for key in keys - known)


def tables() -> dict[str, list[str]]:
    """Each table of data with its stored columns. Generated columns follow from the others."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT relname, array_agg(attname::text ORDER BY attnum)
            FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
            WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r'
              AND relname <> 'django_migrations' AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
              AND NOT EXISTS (SELECT FROM pg_depend WHERE objid = pg_class.oid AND deptype = 'e')
            GROUP BY relname ORDER BY relname
            """
        )
        return dict(cursor.fetchall())


def sequences() -> dict[str, int]:
    """The next number of each sequence."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT sequencename FROM pg_sequences WHERE schemaname = current_schema()")
        following = {}
        for (name,) in cursor.fetchall():
            cursor.execute(f"SELECT last_value + is_called::int FROM {quoted(name)}")
            following[name] = cursor.fetchone()[0]
        return following


def sequences_outside(tables: set[str]) -> set[str]:
    """The sequences that belong to none of these tables."""
    with connection.cursor() as cursor:
        owned = {
            each["name"] for name in tables for each in connection.introspection.get_sequences(cursor, name)
        }
    return set(sequences()) - owned


def quoted(*names: str) -> str:
    return ", ".join('"{}"'.format(name.replace('"', '""')) for name in names)
