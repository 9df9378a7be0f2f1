"""Writing many records at once, with their past versions."""

from collections.abc import Sequence
from typing import Any, Literal

from django.db import connection, models, transaction
from django.utils import timezone

from network.history.changes import changed_in_bulk, current_change_set
from network.history.record import Record, content_fields, tracked_fields

quoted = connection.ops.quote_name


def keys_sql(rows: models.QuerySet[Any]) -> tuple[str, tuple[Any, ...]]:
    return rows.order_by().values("pk").query.sql_with_params()


def execute(sql: str, params: Sequence[Any] = ()) -> int:
    """Run a statement and return the number of rows that it touched."""
    with connection.cursor() as cursor:
        cursor.execute(sql, params)
        return cursor.rowcount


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


@transaction.atomic
def save_many(model: type[Record], added: Sequence[Record], changed: Sequence[Record]) -> None:
    """Store validated records. The caller has read ``changed`` with ``select_for_update``."""
    manager = model._base_manager
    if added:
        author = current_change_set().user_id
        for record in added:
            record.created_by_id = author
        manager.bulk_create(added)
        remember(manager.filter(pk__in=[record.pk for record in added]), "+")
    if changed:
        for record in changed:
            record.version += 1
        # An upsert on the key: Django's bulk_update builds a CASE for each cell, and is many times slower.
        names = ["version", *(field.name for field in content_fields(model))]
        manager.bulk_create(changed, update_conflicts=True, update_fields=names, unique_fields=["id"])
        remember(manager.filter(pk__in=[record.pk for record in changed]), "~")
    if added or changed:
        changed_in_bulk.send(sender=model)
