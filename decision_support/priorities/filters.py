"""The list's filters. The page, its exports and the API take the same ones."""

from typing import Any

import django_filters as filters
from django.db.models import Exists, F, OuterRef, QuerySet
from django.db.models.functions import Ceil
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import Basis, Result
from decision_support.assessment.urgency import Due, due_conditions
from network.common.filters import WholeFilter
from network.common.folding import matching
from network.pipes.models import Laying, Section


def of_existing_sections(results: QuerySet[Result]) -> QuerySet[Result]:
    """A deleted section's result stays until the next run."""
    return results.filter(Exists(Section.objects.filter(pk=OuterRef("section_id"))))


class ResultFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label=_("Search"), max_length=200)
    due = filters.ChoiceFilter(method="by_urgency", choices=Due.choices, label=_("Replacement"))
    district = filters.CharFilter("section__district", label=_("District"))
    laying = filters.ChoiceFilter("section__laying", choices=Laying.choices, label=_("Laying"))
    material = filters.CharFilter("section__material", label=_("Material"))
    basis = filters.ChoiceFilter(choices=Basis.choices, label=_("Basis"))
    diameter_from = filters.NumberFilter("section__diameter", "gte", label=_("Diameter from, mm"))
    diameter_to = filters.NumberFilter("section__diameter", "lte", label=_("Diameter to, mm"))
    commissioned_from = WholeFilter("commissioned", "gte", label=_("Laid from"))
    commissioned_to = WholeFilter("commissioned", "lte", label=_("Laid up to"))
    length_from = filters.NumberFilter("length", "gte", label=_("Length from, m"))
    saving_from = filters.NumberFilter("saving", "gte", label=_("Least saving a year"))

    def search(self, results: QuerySet[Result], name: str, query: str) -> QuerySet[Result]:
        return results.filter(matching(query, "section__search_text"))

    def by_urgency(self, results: QuerySet[Result], name: str, due: Any) -> QuerySet[Result]:
        return results.filter(due_conditions(Ceil(F("run__as_of")))[due])
