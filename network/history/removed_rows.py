"""Bringing back the rows without versions that went with a deleted record."""

import json
from typing import Any

from django.apps import apps
from django.db import models

from network.history.bulk import execute, keys_sql, quoted
from network.history.models import ChangeSet, RemovedRow


def dangling(rows: models.QuerySet[Any], link: Any) -> models.QuerySet[Any]:
    """The rows whose foreign key points at nothing."""
    target = link.related_model._base_manager.filter(
        **{link.target_field.name: models.OuterRef(link.attname)}
    )
    return rows.filter(~models.Exists(target), **{f"{link.attname}__isnull": False})


def restore_removed_rows(changes: ChangeSet) -> None:
    """A row whose place is taken, or whose other parent has gone since, stays away."""
    labels = set(RemovedRow.objects.filter(change_set=changes).values_list("model", flat=True).distinct())
    restored = [
        model for model in apps.get_models(include_auto_created=True) if model._meta.label_lower in labels
    ]
    for model in restored:
        _insert(model, changes)
    while sum(_drop_orphans(model) for model in restored):
        pass


def _insert(model: type[models.Model], changes: ChangeSet) -> None:
    fields = [field for field in model._meta.fields if not field.generated]
    table, columns = quoted(model._meta.db_table), [quoted(str(field.column)) for field in fields]
    # For columns that the table has gained since the deletion.
    defaults = {
        field.column: field.get_default() for field in fields if not isinstance(field, models.BinaryField)
    }
    execute(
        f"INSERT INTO {table} ({', '.join(columns)}) SELECT {', '.join(f'kept.{x}' for x in columns)}"
        f" FROM history_removedrow gone, jsonb_populate_record(NULL::{table}, %s::jsonb || gone.columns) kept"
        " WHERE gone.change_set_id = %s AND gone.model = %s ON CONFLICT DO NOTHING",
        [json.dumps(defaults, default=str), changes.pk, model._meta.label_lower],
    )


def _drop_orphans(model: type[models.Model]) -> int:
    dropped = 0
    for link in model._meta.fields:
        if not (isinstance(link, models.ForeignKey) and link.db_constraint):  # type: ignore[attr-defined]
            continue
        orphans = dangling(model._base_manager.all(), link)
        if link.remote_field.on_delete is models.SET_NULL:
            orphans.update(**{link.name: None})
        else:
            keys, params = keys_sql(orphans)
            table, key = quoted(model._meta.db_table), quoted(str(model._meta.pk.column))
            dropped += execute(f"DELETE FROM {table} WHERE {key} IN ({keys})", params)
    return dropped
