"""The filters of nodes and valves. Pages and the API take the same parameters."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from network.common.folding import matching
from network.topology.models import Category, NodeKind, ValveStatus


class _Searching(filters.FilterSet):
    q = filters.CharFilter(label=_("Code, name or node"), method="search", max_length=200)
    code = filters.CharFilter(label=_("Exact code"))

    def search(self, rows: QuerySet[Any], name: str, query: str) -> QuerySet[Any]:
        return rows.filter(matching(query))


class NodeFilter(_Searching):
    kind = filters.ChoiceFilter(label=_("Kind of node"), choices=NodeKind.choices)
    category = filters.ChoiceFilter(label=_("Category"), choices=Category.choices)


class ValveFilter(_Searching):
    status = filters.ChoiceFilter(label=_("Normal position"), choices=ValveStatus.choices)
    section = filters.CharFilter("section__code", label=_("Section"))
