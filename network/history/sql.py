"""Plain statements, for work that the ORM would do row by row."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from django.apps import apps
from django.core.exceptions import EmptyResultSet, FullResultSet
from django.db import connection, models

quoted = connection.ops.quote_name

MANY = 1000  # records of one kind


def execute(sql: str, params: Sequence[Any] = ()) -> int:
    """Run a statement and return the number of rows that it touched."""
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.rowcount


def ask(sql: str, params: Sequence[Any] = ()) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.fetchall()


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
    misjudged = ask(
        "SELECT oid::regclass::text FROM pg_class WHERE relkind = 'r' AND relpages > 8"
        " AND reltuples BETWEEN 0 AND relpages AND relname = ANY(%s) ORDER BY relname",
        [[model._meta.db_table for model in apps.get_models() if hasattr(model, "version")]],
    )
    if misjudged:
        execute(f"ANALYZE {', '.join(name for (name,) in misjudged)}")


def where_sql(rows: models.QuerySet[Any]) -> tuple[str, Sequence[Any]]:
    """A condition that picks the rows from their table, without reading it twice where that can be helped."""
    query = rows.order_by().query
    if query.count_active_tables() == 1 and query.where and not (query.is_sliced or query.annotations):
        with suppress(EmptyResultSet, FullResultSet):
            return query.get_compiler(connection=connection).compile(query.where)
    keys, params = rows.order_by().values("pk").query.sql_with_params()
    return f"{quoted(rows.model._meta.pk.column)} IN ({keys})", params


def erase(rows: models.QuerySet[Any]) -> int:
    """Delete just these rows, in one statement, with no signals and no history."""
    where, params = where_sql(rows)
    return execute(f"DELETE FROM {quoted(rows.model._meta.db_table)} WHERE {where}", params)
