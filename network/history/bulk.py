"""Writing many records at once, with their past versions."""

from collections.abc import Sequence
from typing import Any, Literal

from django.db import connection, models
from django.utils import timezone

from network.history.changes import changed_in_bulk, current_change_set, one_change_set
from network.history.record import Record, content_fields, tracked_fields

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


def remember(rows: models.QuerySet[Any], what: Literal["+", "~", "-"]) -> int:
    """Store the rows as they are now as past versions (added, changed or deleted), in one statement."""
    model, changes = rows.model, current_change_set()
    columns = ", ".join(quoted(str(field.column)) for field in tracked_fields(model))
    keys, params = keys_sql(rows)
    return execute(
        f"INSERT INTO {quoted(model.history.model._meta.db_table)}"
        f" ({columns}, history_date, history_type, history_user_id, change_set_id)"
        f" SELECT {columns}, %s, %s, %s, %s FROM {quoted(model._meta.db_table)} WHERE id IN ({keys})",
        [timezone.now(), what, changes.user_id, changes.pk, *params],
    )


@one_change_set()
def create_with_history(records: Sequence[Record]) -> None:
    """Insert unsaved, validated records of one model."""
    if not records:
        return
    manager, author = type(records[0])._base_manager, current_change_set().user_id
    for record in records:
        record.created_by_id = record.created_by_id or author
    manager.bulk_create(records, batch_size=2000)
    remember(manager.filter(pk__in=[record.pk for record in records]), "+")
    changed_in_bulk.send(manager.model)


@one_change_set()
def update_with_history(records: Sequence[Record]) -> None:
    """Store changed, validated records of one model, which the caller read with ``select_for_update``."""
    if not records:
        return
    manager = type(records[0])._base_manager
    for record in records:
        record.version += 1
    # An upsert on the key: Django's bulk_update builds a CASE for each cell, and is many times slower.
    names = ["version", *(field.name for field in content_fields(manager.model))]
    manager.bulk_create(records, update_conflicts=True, update_fields=names, unique_fields=["id"])
    remember(manager.filter(pk__in=[record.pk for record in records]), "~")
    changed_in_bulk.send(manager.model)
