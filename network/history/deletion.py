"""Deleting records with all that depends on them, table by table, so that it is quick and can be undone.

Django's own ``delete`` loads every dependent record and stores its past version by itself.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.db.models.deletion import get_candidate_relations_to_delete
from django.utils.translation import gettext as _

from network.common.access import Ability, can
from network.history.bulk import remember
from network.history.changes import change_set, changed_in_bulk, one_change_set
from network.history.links import links_checked_at_once
from network.history.models import ChangeSet, Source
from network.history.record import EditConflict, Record
from network.history.removed_rows import keep_links, keep_rows
from network.history.sql import erase, mend_statistics

Rows = models.QuerySet[Any]
_ENOUGH_TO_TELL = 500_000  # rows: counting further would not change how the keys are checked


class Refused(Exception):
    """A deletion or an undo cannot be done. The message says why, for the user."""


@dataclass(frozen=True)
class Step:
    rows: Rows
    link: Any = None  # the foreign key by which the rows point at what is deleted

    @property
    def rule(self) -> Any:
        return self.link.remote_field.on_delete if self.link else models.CASCADE


def steps_of(rows: Rows, path: tuple[Any, ...] = ()) -> Iterator[Step]:
    """What deleting the rows touches, dependents first. A row may turn up by more than one path."""
    for relation in get_candidate_relations_to_delete(rows.model._meta):
        link: Any = relation.field  # type: ignore[attr-defined]
        if link.remote_field.on_delete is models.DO_NOTHING or link in path:
            continue
        dependents = link.model._base_manager.filter(**{f"{link.name}__in": rows.order_by()})
        if link.remote_field.on_delete is not models.CASCADE:
            yield Step(dependents, link)
        elif dependents.exists():
            yield from steps_of(dependents, (*path, link))
    yield Step(rows, path[-1] if path else None)


def records_going_with(rows: Rows) -> dict[type[Record], int]:
    """How many other records of each kind deleting the rows deletes too."""
    mend_statistics()
    found: dict[type[Record], Rows] = {}
    for step in steps_of(rows):
        model = step.rows.model
        if step.link and step.rule is models.CASCADE and issubclass(model, Record):
            keys = step.rows.order_by().values("pk")
            found[model] = found[model].union(keys) if model in found else keys
    return {model: keys.count() for model, keys in found.items()}


def check_may_delete(user: Any, rows: Rows) -> None:
    """Who may not change a record may not take it along either."""
    if can(user, Ability.PLAN):
        return
    for step in steps_of(rows):
        model = step.rows.model
        if issubclass(model, Record):
            foreign = step.rows.exclude(created_by=user) if can(user, model.ability) else step.rows
            if foreign.exists():
                raise PermissionDenied


@transaction.atomic
def delete_record(record: Record, version: int | None = None) -> None:
    """Delete one record, unless it has changed since ``version``."""
    row = type(record)._base_manager.filter(pk=record.pk)
    present = row.select_for_update().values_list("version", flat=True).first()
    if present is None or version not in (None, present):
        raise EditConflict
    mend_statistics()
    delete_rows(row)


def delete_unversioned(row: models.Model, source: Source, user: Any) -> ChangeSet:
    """Delete what is not a record, such as a study, as an action that can be undone."""
    with change_set(source, user, str(row)) as changes:
        delete_rows(type(row)._base_manager.filter(pk=row.pk))
    return changes


@one_change_set()
def delete_rows(rows: Rows) -> None:
    touched: Counter[type[Record]] = Counter()
    steps = list(steps_of(rows))
    with links_checked_at_once(max(step.rows.order_by()[:_ENOUGH_TO_TELL].count() for step in steps)):
        for step in steps:
            model = step.rows.model
            if step.rule is models.CASCADE:
                count = _remove(step.rows)
            elif step.rule is models.SET_NULL:
                count = _unlink(step)
            else:
                _refuse_unless_gone_too(step, steps)
                continue
            if issubclass(model, Record):
                touched[model] += count
    for model in +touched:
        changed_in_bulk.send(sender=model)


def _remove(rows: Rows) -> int:
    if issubclass(rows.model, Record):
        if not remember(rows, "-"):
            return 0
    elif getattr(rows.model, "kept_for_undo", True):
        keep_rows(rows)
    return erase(rows)


def _unlink(step: Step) -> int:
    model = step.rows.model
    if not issubclass(model, Record):
        keep_links(step.rows, step.link)
        return step.rows.update(**{step.link.name: None})
    keys = list(step.rows.values_list("pk", flat=True))
    if keys:
        rows = model._base_manager.filter(pk__in=keys)
        rows.update(version=models.F("version") + 1, **{step.link.name: None})
        remember(rows, "~")
    return len(keys)


def _refuse_unless_gone_too(guard: Step, steps: list[Step]) -> None:
    staying = guard.rows
    for step in steps:
        if step.rule is models.CASCADE and step.rows.model is staying.model:
            staying = staying.exclude(pk__in=step.rows.values("pk"))
    if example := staying.first():
        message = _("It cannot be deleted while other records use it (%(kind)s: %(example)s).")
        raise Refused(message % {"kind": staying.model._meta.verbose_name_plural, "example": example})
