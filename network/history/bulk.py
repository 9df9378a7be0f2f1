"""Writing many records at once, with their past versions.

``add_records`` and ``change_records`` take plain values, because making instances would slow a large import.
"""

import json
from collections.abc import Sequence
from contextlib import nullcontext
from typing import Any, Literal

from django.db import connection, models
from django.utils import timezone

from network.common.reach import check_within_reach
from network.history.changes import changed_in_bulk, current_change_set, one_change_set
from network.history.record import EditConflict, Record, content_fields, tracked_fields
from network.history.sql import MANY, execute, keys_sql, links_unchecked, quoted

Attributes = dict[str, Any]


def remember(rows: models.QuerySet[Any], what: Literal["+", "~", "-"], *, many: bool = False) -> int:
    """Store the rows as they are now as past versions (added, changed or deleted), in one statement."""
    model, changes = rows.model, current_change_set()
    columns = ", ".join(quoted(str(field.column)) for field in tracked_fields(model))
    keys, params = keys_sql(rows)
    # A version's only checked links are to the change set, which this transaction holds, and to its user.
    with links_unchecked() if many else nullcontext():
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
        check_within_reach(record)
        record.created_by_id = record.created_by_id or author
    manager.bulk_create(records, batch_size=2000)
    _written(manager.model, [record.pk for record in records], "+")


def update_with_history(records: Sequence[Record]) -> None:
    """Store changed, validated records of one model. Raises ``EditConflict`` as ``save`` does."""
    if not records:
        return
    model = type(records[0])
    names = ["id", "version", *(field.attname for field in content_fields(model))]
    change_records(model, [{name: getattr(record, name) for name in names} for record in records])
    for record in records:
        record.version += 1


@one_change_set()
def add_records(model: type[Record], rows: Sequence[Attributes]) -> list[int]:
    """Insert rows given by attribute name, and return their ids in the same order."""
    if not rows:
        return []
    table = quoted(model._meta.db_table)
    fields = [field for field in model._meta.concrete_fields if not field.generated]
    defaults = {field.attname: _default(field) for field in fields}
    defaults["created_by_id"] = current_change_set().user_id
    columns = ", ".join(quoted(field.attname) for field in fields)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
        cursor.execute("SELECT nextval(%s) FROM generate_series(1, %s)", [cursor.fetchone()[0], len(rows)])
        ids = [pk for (pk,) in cursor.fetchall()]
    write = (
        f"INSERT INTO {table} ({columns}) SELECT {columns} "
        f"FROM json_populate_recordset(json_populate_record(NULL::{table}, %s), %s)"
    )
    numbered = [{**row, "id": pk} for row, pk in zip(rows, ids, strict=True)]
    execute(write, [_json(defaults), _json(numbered)])
    _written(model, ids, "+")
    return ids


@one_change_set()
def change_records(model: type[Record], rows: Sequence[Attributes]) -> None:
    """Update rows that all give `id`, the `version` that was read, and the same other attributes."""
    if not rows:
        return
    ids, table = [row["id"] for row in rows], quoted(model._meta.db_table)
    model.before_change(ids)
    changes = [f"{quoted(name)} = given.{quoted(name)}" for name in rows[0] if name not in ("id", "version")]
    write = (
        f"UPDATE {table} AS stored SET {', '.join([*changes, 'version = stored.version + 1'])} "
        f"FROM json_populate_recordset(NULL::{table}, %s) AS given "
        "WHERE stored.id = given.id AND stored.version = given.version"
    )
    if execute(write, [_json(rows)]) != len(rows):
        raise EditConflict
    _written(model, ids, "~")


def _default(field: "models.Field[Any, Any]") -> Any:
    if isinstance(field, models.FileField):
        return ""
    return timezone.now() if getattr(field, "auto_now_add", False) else field.get_default()


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)


def _written(model: type[Record], ids: list[int], what: Literal["+", "~"]) -> None:
    remember(model._base_manager.filter(pk__in=ids), what, many=len(ids) > MANY)
    changed_in_bulk.send(model)
