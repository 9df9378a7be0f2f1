"""Writing many records with their past versions, in a few statements and without model instances."""

import json
from collections.abc import Sequence
from typing import Any

from django.db import connection, models
from django.utils import timezone

from network.history.changes import changed_in_bulk, current_change_set
from network.history.record import EditConflict, Record

Attributes = dict[str, Any]
_quote = connection.ops.quote_name


def add_records(model: type[Record], rows: Sequence[Attributes]) -> list[int]:
    """Insert rows given by attribute name, and return their ids in the same order."""
    if not rows:
        return []
    table = _quote(model._meta.db_table)
    fields = [field for field in model._meta.concrete_fields if not field.generated]
    defaults = {field.attname: _default(field) for field in fields}
    defaults["created_by_id"] = current_change_set().user_id
    columns = ", ".join(_quote(field.attname) for field in fields)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
        cursor.execute("SELECT nextval(%s) FROM generate_series(1, %s)", [cursor.fetchone()[0], len(rows)])
        ids = [pk for (pk,) in cursor.fetchall()]
    write = (
        f"INSERT INTO {table} ({columns}) SELECT {columns} "
        f"FROM json_populate_recordset(json_populate_record(NULL::{table}, %s), %s) RETURNING *"
    )
    numbered = [{**row, "id": pk} for row, pk in zip(rows, ids, strict=True)]
    _with_history(model, "+", write, [_json(defaults), _json(numbered)])
    return ids


def change_records(model: type[Record], rows: Sequence[Attributes]) -> None:
    """Update rows that all give `id`, the `version` that was read, and the same other attributes."""
    if not rows:
        return
    table = _quote(model._meta.db_table)
    changes = [f"{_quote(name)} = given.{_quote(name)}" for name in rows[0] if name not in ("id", "version")]
    write = (
        f"UPDATE {table} AS stored SET {', '.join([*changes, 'version = stored.version + 1'])} "
        f"FROM json_populate_recordset(NULL::{table}, %s) AS given "
        "WHERE stored.id = given.id AND stored.version = given.version RETURNING stored.*"
    )
    if _with_history(model, "~", write, [_json(rows)]) != len(rows):
        raise EditConflict


def _default(field: "models.Field[Any, Any]") -> Any:
    if isinstance(field, models.FileField):
        return ""
    return timezone.now() if getattr(field, "auto_now_add", False) else field.get_default()


def _json(value: object) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)


def _with_history(model: Any, mark: str, write: str, parameters: list[str]) -> int:
    past = model.history.model
    columns = ", ".join(_quote(field.attname) for field in past.tracked_fields)
    changes = current_change_set()
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH written AS ({write}) INSERT INTO {_quote(past._meta.db_table)} "
            f"({columns}, history_date, history_type, history_user_id, change_set_id) "
            f"SELECT {columns}, %s, %s, %s, %s FROM written",
            [*parameters, timezone.now(), mark, changes.user_id, changes.pk],
        )
        count: int = cursor.rowcount
    changed_in_bulk.send(model)
    return count
