"""Plain statements, for work that the ORM would do row by row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.db import connection, models

quoted = connection.ops.quote_name

MANY = 1000  # records of one kind


def keys_sql(rows: models.QuerySet[Any]) -> tuple[str, tuple[Any, ...]]:
    return rows.order_by().values("pk").query.sql_with_params()


def execute(sql: str, params: Sequence[Any] = ()) -> int:
    """Run a statement and return the number of rows that it touched."""
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.rowcount


def expect_many_rows() -> None:
    """Keep PostgreSQL to joins that take linear time, until the transaction ends.

    Just after an import its statistics say that the new rows are few, and it would pair each with each.
    """
    execute("SET LOCAL enable_nestloop = off; SET LOCAL jit = off")


def mend_statistics() -> None:
    """Analyse the tables of records that PostgreSQL believes to be far emptier than they are.

    If it samples a table while an import is open, it finds many pages and no rows, and believes that until it
    next looks. Any index then seems as good as the right one, so joins and the checks of foreign keys read a
    whole index for every row.
    """
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT oid::regclass::text FROM pg_class WHERE relkind = 'r' AND relpages > 8"
            " AND reltuples BETWEEN 0 AND relpages AND relname = ANY(%s) ORDER BY relname",
            [[model._meta.db_table for model in apps.get_models() if hasattr(model, "version")]],
        )
        if tables := [name for (name,) in cursor.fetchall()]:
            cursor.execute(f"ANALYZE {', '.join(tables)}")


@contextmanager
def links_unchecked() -> Iterator[None]:
    """For rows whose foreign keys are known to hold, in a table with no triggers of its own.

    The checks, made row by row, take longer than the writing. Only a superuser may skip them, as on the
    embedded server; for anyone else this does nothing.
    """
    switch = (
        "SELECT set_config('session_replication_role', %s, true) WHERE current_setting('is_superuser')::bool"
    )
    execute(switch, ["replica"])
    yield
    execute(switch, ["origin"])  # after an error the rollback does this


def erase(rows: models.QuerySet[Any]) -> int:
    """Delete just these rows, in one statement, with no signals and no history."""
    meta, (keys, params) = rows.model._meta, keys_sql(rows)
    return execute(f"DELETE FROM {quoted(meta.db_table)} WHERE {quoted(meta.pk.column)} IN ({keys})", params)
