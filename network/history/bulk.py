"""Writing many records at once, with their past versions.

``add_records``, ``add_columns`` and ``change_records`` take plain values: making instances is slow.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from django.db import models
from django.utils import timezone

from network.common.reach import check_within_reach
from network.history.changes import changed_in_bulk, current_change_set, one_change_set
from network.history.copying import as_json, copy_rows
from network.history.record import EditConflict, Record, content_fields, tracked_fields
from network.history.sql import ask, execute, quoted, where_sql

Attributes = dict[str, Any]


def remember(rows: models.QuerySet[Any], what: Literal["+", "~", "-"]) -> int:
    """Store the rows as they are now as past versions (added, changed or deleted), in one statement."""
    model, changes = rows.model, current_change_set()
    columns = ", ".join(quoted(str(field.column)) for field in tracked_fields(model))
    where, params = where_sql(rows)
    return execute(
        f"INSERT INTO {quoted(model.history.model._meta.db_table)}"
        f" ({columns}, history_date, history_type, history_user_id, change_set_id)"
        f" SELECT {columns}, %s, %s, %s, %s FROM {quoted(model._meta.db_table)} WHERE {where}",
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
def add_records(model: type[Record], rows: Sequence[Attributes]) -> Sequence[int]:
    """Insert rows given by attribute name, and return their ids in the same order."""
    given = set().union(*rows)
    defaults = {name: value for name, value in _defaults(model).items() if name in given} if rows else {}
    return add_columns(model, {name: [row.get(name, x) for row in rows] for name, x in defaults.items()})


@one_change_set()
def add_columns(model: type[Record], columns: Mapping[str, Sequence[Any]], **same: Any) -> Sequence[int]:
    """The same for rows given as a column of values by attribute name. ``same`` is for all of them."""
    if not (count := max(map(len, columns.values()), default=0)):
        return []
    [(first, scattered)] = ask(
        "SELECT min(id), CASE WHEN max(id) - min(id) >= count(*) THEN array_agg(id ORDER BY id) END FROM"
        " (SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass)) AS id"
        " FROM generate_series(1, %s)) taken",
        [quoted(model._meta.db_table), count],
    )
    ids = scattered or range(first, first + count)
    varying = {**columns, "id": ids}
    copy_rows(
        model, varying, {name: x for name, x in (_defaults(model) | same).items() if name not in varying}
    )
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
    if execute(write, [as_json(rows)]) != len(rows):
        raise EditConflict
    _written(model, ids, "~")


def _defaults(model: type[Record]) -> Attributes:
    values = {field.attname: _default(field) for field in model._meta.concrete_fields if not field.generated}
    return values | {"created_by_id": current_change_set().user_id}


def _default(field: "models.Field[Any, Any]") -> Any:
    if isinstance(field, models.FileField):
        return ""
    return timezone.now() if getattr(field, "auto_now_add", False) else field.get_default()


def _written(model: type[Record], ids: Sequence[int], what: Literal["+", "~"]) -> None:
    these = models.Q(pk__range=(ids[0], ids[-1])) if isinstance(ids, range) else models.Q(pk__in=ids)
    remember(model._base_manager.filter(these), what)
    changed_in_bulk.send(model)
