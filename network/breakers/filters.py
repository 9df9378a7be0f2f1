"""Filters of the register and the log, the same for pages and the API."""

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from network.breakers.models import Breaker, BreakerType, EntryKind
from network.common.folding import matching


def type_filter(path: str) -> django_filters.Filter:
    return django_filters.ModelChoiceFilter(
        path,
        label=pgettext_lazy("of a breaker", "Type"),
        queryset=BreakerType.objects.all(),
        to_field_name="name",
        empty_label=_("All types"),
    )


class BreakerFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Code, substation or feeder"), method="search")
    type = type_filter("type")

    def search(self, breakers: QuerySet[Breaker], name: str, words: str) -> QuerySet[Breaker]:
        return breakers.filter(matching(words))


class LogFilter(django_filters.FilterSet):
    breaker = django_filters.CharFilter("breaker__code", label=_("Breaker's code"))
    kind = django_filters.ChoiceFilter(
        label=pgettext_lazy("of a log entry", "Event"), choices=EntryKind.choices, empty_label=_("All events")
    )
    date_from = django_filters.DateFilter("date", "gte", label=_("From the date"))
    date_to = django_filters.DateFilter("date", "lte", label=_("To the date"))
