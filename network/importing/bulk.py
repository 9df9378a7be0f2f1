"""Writing many records with their past versions, without the model instances that would slow it."""

import json
from collections.abc import Sequence
from typing import Any, Literal

from django.db import connection, models
from django.utils import timezone

from network.history.bulk import execute, quoted, remember
from network.history.changes import changed_in_bulk, current_change_set
from network.history.record import EditConflict, Record

Attributes = dict[str, Any]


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
    _remember(model, ids, "+")
    return ids


def change_records(model: type[Record], rows: Sequence[Attributes]) -> None:
    """Update rows that all give `id`, the `version` that was read, and the same other attributes."""
    if not rows:
        return
    table = quoted(model._meta.db_table)
    changes = [f"{quoted(name)} = given.{quoted(name)}" for name in rows[0] if name not in ("id", "version")]
    write = (
        f"UPDATE {table} AS stored SET {', '.join([*changes, 'version = stored.version + 1'])} "
        f"FROM json_populate_recordset(NULL::{table}, %s) AS given "
        "WHERE stored.id = given.id AND stored.version = given.version"
    )
    if execute(write, [_json(rows)]) != len(rows):
        raise EditConflict
    _remember(model, [row["id"] for row in rows], "~")


def _default(field: "models.Field[Any, Any]") -> Any:
    if isinstance(field, models.FileField):
        return ""
    return timezone.now() if getattr(field, "auto_now_add", False) else field.get_default()


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)


def _remember(model: type[Record], ids: list[int], what: Literal["+", "~"]) -> None:
    remember(model._base_manager.filter(pk__in=ids), what)
    changed_in_bulk.send(model)
