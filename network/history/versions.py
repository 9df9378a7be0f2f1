"""Past versions in words: which record, and what changed in it, field by field."""

import datetime
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.db import models
from django.utils import formats, timezone
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

from network.common import figures
from network.history.record import Record, content_fields, past_versions, tracked_fields, visible_versions

Linked = dict[str, dict[Any, models.Model]]  # for each foreign key's name, its targets by key


@dataclass(frozen=True)
class Difference:
    name: str
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Revision:
    """One stored version, against the one before it."""

    version: Any
    record: Record  # as it was then
    title: str
    differences: list[Difference]
    earlier_known: bool

    @property
    def action(self) -> str:
        return self.version.history_type


def revisions(model: type[Record], versions: models.QuerySet[Any], limit: slice) -> list[Revision]:
    """Describe a page of past versions, in a number of queries that does not depend on its length."""
    before = visible_versions(model).filter(id=models.OuterRef("id"), history_id__lt=models.OuterRef("pk"))
    # An aggregate, or the planner walks the whole primary key backwards in search of the record.
    newest = before.values("id").annotate(newest=models.Max("history_id")).values("newest")
    page = list(versions.annotate(before=models.Subquery(newest)).select_related("change_set__user")[limit])
    earlier = past_versions(model).in_bulk([row.before for row in page if row.history_type == "~"])
    linked = _linked(model, [*page, *earlier.values()])
    described = []
    for row in page:
        old = earlier.get(row.before) if row.history_type == "~" else None
        record = as_record(model, row, linked)
        changes = _differences(model, old, row, linked)
        described.append(Revision(row, record, title_of(record), changes, old is not None))
    return described


def differences(model: type[Record], old: Any, new: Any, without: Collection[str] = ()) -> list[Difference]:
    """With no ``old``, every field that has a value."""
    found = _differences(model, old, new, _linked(model, [old, new] if old else [new]))
    return [difference for difference in found if difference.name not in without]


def as_record(model: type[Record], version: Any, linked: Linked | None = None) -> Record:
    """An unsaved record with a past version's values."""
    record = model(**{field.attname: getattr(version, field.attname) for field in tracked_fields(model)})
    for name, targets in (linked or {}).items():
        if target := targets.get(getattr(version, f"{name}_id")):
            setattr(record, name, target)
    return record


def title_of(record: models.Model) -> str:
    """Such as "Section 101". A record's own name may need a parent that is gone."""
    kind = str(record._meta.verbose_name)
    try:
        name = str(getattr(record, "full_name", record))
    except ObjectDoesNotExist:
        name = f"#{record.pk}"
    return str(capfirst(name if name.lower().startswith(kind.lower()) else f"{kind} {name}"))


def _linked(model: type[Record], versions: Sequence[Any]) -> Linked:
    return {
        field.name: _targets(field.related_model, {getattr(row, field.attname) for row in versions} - {None})
        for field in content_fields(model)
        if field.is_relation
    }


def _targets(model: Any, keys: Collection[Any]) -> dict[Any, models.Model]:
    found = model._base_manager.in_bulk(keys)
    if issubclass(model, Record) and (gone := set(keys) - set(found)):
        last = past_versions(model).filter(id__in=gone).order_by("id", "-history_id").distinct("id")
        found |= {row.id: as_record(model, row) for row in last}
    return found


def _differences(model: type[Record], old: Any, new: Any, linked: Linked) -> list[Difference]:
    found = []
    for field in content_fields(model):
        before, after = getattr(old, field.attname, None), getattr(new, field.attname)
        if (before != after) if old else not (after is False or after in field.empty_values):
            shown = _shown(field, before, linked), _shown(field, after, linked)
            found.append(Difference(field.name, _label(field), *shown))
    return found


def _label(field: Any) -> str:
    """A link that no form shows has no translated name, and goes by that of its target."""
    unnamed = field.is_relation and isinstance(field.verbose_name, str)
    return str(capfirst(field.related_model._meta.verbose_name if unnamed else field.verbose_name))


def _shown(field: models.Field[Any, Any], value: Any, linked: Linked) -> str:
    if value in field.empty_values:
        return figures.MISSING
    if field.is_relation:
        try:
            return str(linked[field.name].get(value, f"#{value}"))
        except ObjectDoesNotExist:
            return f"#{value}"
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(field, models.FileField):
        return str(value).rpartition("/")[2]
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float | Decimal):
        return figures.trimmed(value, 6)
    if isinstance(value, datetime.datetime):
        return formats.date_format(timezone.localtime(value), "SHORT_DATETIME_FORMAT")
    if isinstance(value, datetime.date):
        return formats.date_format(value)
    if isinstance(value, list) and all(isinstance(item, int | float | Decimal) for item in value):
        return "; ".join(figures.trimmed(item, 6) for item in value)
    if isinstance(value, dict | list):
        return Truncator(json.dumps(value, ensure_ascii=False, default=str)).chars(120)
    return str(value)
