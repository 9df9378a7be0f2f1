"""Rows that keep no versions, and that a deletion removes or unlinks: kept as JSON, for the undo."""

import json
from collections import defaultdict
from typing import Any

from django.apps import apps
from django.db import models

from network.history.changes import current_change_set
from network.history.models import ChangeSet, RemovedRow
from network.history.sql import erase, execute, quoted, where_sql


def dangling(rows: models.QuerySet[Any], link: Any) -> models.QuerySet[Any]:
    """The rows whose foreign key points at nothing."""
    target = link.related_model._base_manager.filter(
        **{link.target_field.name: models.OuterRef(link.attname)}
    )
    return rows.filter(~models.Exists(target), **{f"{link.attname}__isnull": False})


def keep_rows(rows: models.QuerySet[Any]) -> None:
    _keep(rows, rows.model._meta.label_lower, f"to_jsonb({quoted(rows.model._meta.db_table)})")


def keep_links(rows: models.QuerySet[Any], link: Any) -> None:
    """Note what the rows' foreign key points at, before it is emptied."""
    key, column = quoted(rows.model._meta.pk.column), quoted(link.column)
    _keep(rows, f"{rows.model._meta.label_lower}.{link.name}", f"jsonb_build_array({key}, {column})")


def _keep(rows: models.QuerySet[Any], label: str, columns: str) -> None:
    where, params = where_sql(rows)
    execute(
        "INSERT INTO history_removedrow (change_set_id, model, columns)"
        f" SELECT %s, %s, {columns} FROM {quoted(rows.model._meta.db_table)} WHERE {where}",
        [current_change_set().pk, label, *params],
    )


def restore_removed_rows(changes: ChangeSet) -> int:
    """Returns how many were put back. One whose place is taken, or whose other parent is gone, stays away."""
    labels = set(RemovedRow.objects.filter(change_set=changes).values_list("model", flat=True).distinct())
    restored = [
        model for model in apps.get_models(include_auto_created=True) if model._meta.label_lower in labels
    ]
    count = sum(_insert(model, changes) for model in restored)
    while sum(_drop_orphans(model) for model in restored):
        pass
    for model in apps.get_models():
        for link in model._meta.fields:
            if (label := f"{model._meta.label_lower}.{link.name}") in labels:
                _relink(model, link, RemovedRow.objects.filter(change_set=changes, model=label))
    return count


def _relink(model: type[models.Model], link: Any, kept: models.QuerySet[RemovedRow]) -> None:
    keys_by_target = defaultdict(list)
    for key, target in kept.values_list("columns", flat=True):
        keys_by_target[target].append(key)
    for target in link.related_model._base_manager.filter(pk__in=keys_by_target).values_list("pk", flat=True):
        unlinked = model._base_manager.filter(pk__in=keys_by_target[target], **{link.name: None})
        unlinked.update(**{link.attname: target})


def _insert(model: type[models.Model], changes: ChangeSet) -> int:
    fields = [field for field in model._meta.fields if not field.generated]
    table, columns = quoted(model._meta.db_table), [quoted(str(field.column)) for field in fields]
    # For columns that the table has gained since the deletion.
    defaults = {
        field.column: field.get_default() for field in fields if not isinstance(field, models.BinaryField)
    }
    return execute(
        f"INSERT INTO {table} ({', '.join(columns)}) SELECT {', '.join(f'kept.{x}' for x in columns)}"
        f" FROM history_removedrow gone, jsonb_populate_record(NULL::{table}, %s::jsonb || gone.columns) kept"
        " WHERE gone.change_set_id = %s AND gone.model = %s ON CONFLICT DO NOTHING",
        [json.dumps(defaults, default=str), changes.pk, model._meta.label_lower],
    )


def _drop_orphans(model: type[models.Model]) -> int:
    dropped = 0
    for link in model._meta.fields:
        if not isinstance(link, models.ForeignKey) or link.remote_field.on_delete is models.DO_NOTHING:
            continue
        orphans = dangling(model._base_manager.all(), link)
        if link.remote_field.on_delete is models.SET_NULL:
            orphans.update(**{link.name: None})
        else:
            dropped += erase(orphans)
    return dropped
