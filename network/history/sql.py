"""Plain statements, for work that the ORM would do row by row."""

from collections.abc import Sequence
from typing import Any

from django.db import connection, models

quoted = connection.ops.quote_name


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


def erase(rows: models.QuerySet[Any]) -> int:
    """Delete just these rows, in one statement, with no signals and no history."""
    meta, (keys, params) = rows.model._meta, keys_sql(rows)
    return execute(f"DELETE FROM {quoted(meta.db_table)} WHERE {quoted(meta.pk.column)} IN ({keys})", params)
