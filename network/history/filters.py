from typing import Any

import django_filters as filters
from django.contrib.auth import get_user_model
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from network.history.models import ChangeSet, Source
from network.history.record import record_models, visible_versions


def _kinds() -> list[tuple[str, str]]:
    return [(x._meta.label_lower, str(capfirst(x._meta.verbose_name_plural))) for x in record_models()]


class ChangeFilter(filters.FilterSet):
    user = filters.ModelChoiceFilter(label=_("Who"), queryset=get_user_model().objects.all())
    kind = filters.ChoiceFilter(label=_("Kind of record"), choices=_kinds, method="later")
    action = filters.ChoiceFilter(
        label=_("Action"),
        choices=[("+", _("Added")), ("~", _("Changed")), ("-", _("Deleted"))],
        method="later",
    )
    source = filters.ChoiceFilter(label=_("Through"), choices=Source.choices)
    date_from = filters.DateFilter("at", "date__gte", label=_("From"))
    date_to = filters.DateFilter("at", "date__lte", label=_("To"))

    def later(self, rows: QuerySet[ChangeSet], name: str, value: Any) -> QuerySet[ChangeSet]:
        return rows  # the kind and the action must hold for one and the same record

    def filter_queryset(self, queryset: QuerySet[ChangeSet]) -> QuerySet[ChangeSet]:
        rows = super().filter_queryset(queryset)
        kind, action = (self.form.cleaned_data.get(name) for name in ("kind", "action"))
        if not kind and not action:
            return rows
        touches = Q()
        for model in record_models():
            if not kind or kind == model._meta.label_lower:
                versions = visible_versions(model).filter(change_set=OuterRef("pk"))
                touches |= Q(Exists(versions.filter(history_type=action) if action else versions))
        return rows.filter(touches)
