"""The list's filters. The page, its exports and the API take the same ones."""

from typing import Any

import django_filters as filters
from django.db.models import Exists, F, IntegerField, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Ceil, Greatest
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import Basis, Result, Run
from decision_support.assessment.urgency import Advised, Due, advised_conditions, due_conditions
from decision_support.planning.progress import State, progress_of
from network.common.filters import WholeFilter
from network.common.folding import matching
from network.pipes.attributes import LONGEST_HEADING, LONGEST_WORD, with_attribute
from network.pipes.filters import AttributeForm
from network.pipes.models import Laying, Network, Section

FIRM = "firm"


def of_existing_sections(results: QuerySet[Result]) -> QuerySet[Result]:
    """A deleted section's result stays until the next run."""
    return results.filter(Exists(Section.objects.filter(pk=OuterRef("section_id"))))


class ResultFilter(filters.FilterSet):
    q = filters.CharFilter(method="search", label=_("Search"), max_length=200)
    advised = filters.ChoiceFilter(
        method="by_advice",
        choices=[Advised.choices[0], (FIRM, _("Due now in every case")), *Advised.choices[1:]],
        label=_("Replacement"),
    )
    advised_by = WholeFilter("advised_year", "lte", label=_("Advised by the year"))
    due = filters.ChoiceFilter(method="by_urgency", choices=Due.choices, label=_("By the optimal age T₀"))
    work = filters.ChoiceFilter(method="by_work", choices=State.choices, label=_("In the approved plan"))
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
    attribute = filters.CharFilter(label=_("Attribute"), method="by_attribute", max_length=LONGEST_HEADING)
    attribute_value = filters.CharFilter(
        label=_("Its value, or a range such as 1..3"), method=lambda rows, *_: rows, max_length=LONGEST_WORD
    )
    chance_from = filters.NumberFilter("chance_5_years", "gte", label=_("Chance in 5 years from, 0 to 1"))
    chance_below = filters.NumberFilter("chance_5_years", "lt", label=_("Chance in 5 years below, 0 to 1"))
    load_cut_from = filters.NumberFilter("load_cut", "gte", label=_("Load cut off from"))
    load_cut_below = filters.NumberFilter("load_cut", "lt", label=_("Load cut off below"))
    lost_supply_from = filters.NumberFilter("lost_supply", "gte", label=_("Cost of an outage from"))
    lost_supply_below = filters.NumberFilter("lost_supply", "lt", label=_("Cost of an outage below"))
    outage = filters.ChoiceFilter(
        method="by_outage",
        choices=[("known", _("Known")), ("unknown", _("Unknown"))],
        label=_("Who is cut off"),
    )

    class Meta:
        form = AttributeForm

    def __init__(self, *args: Any, run: Run | None = None, **kwargs: Any) -> None:
        """With the ``run`` that all the results are of, the filters are such as its index can answer."""
        super().__init__(*args, **kwargs)
        self.run = run

    def by_attribute(self, results: QuerySet[Result], name: str, heading: str) -> QuerySet[Result]:
        wanted = self.form.cleaned_data.get("attribute_value", "")
        return with_attribute(results, heading, wanted, path="section__attributes")

    def search(self, results: QuerySet[Result], name: str, query: str) -> QuerySet[Result]:
        return results.filter(matching(query, "section__search_text"))

    def by_urgency(self, results: QuerySet[Result], name: str, due: Any) -> QuerySet[Result]:
        return results.filter(due_conditions(self.run.year if self.run else Ceil(F("run__as_of")))[due])

    def by_advice(self, results: QuerySet[Result], name: str, advised: str) -> QuerySet[Result]:
        this_year = Value(timezone.localdate().year)
        of_any_run = Greatest(F("run__first_year"), this_year, output_field=IntegerField())
        first_year = self.run.advised_from if self.run else of_any_run
        return results.filter(
            (advised_conditions(first_year) | {FIRM: Q(firm_year__lte=first_year)})[advised]
        )

    def by_outage(self, results: QuerySet[Result], name: str, outage: str) -> QuerySet[Result]:
        return results.filter(load_cut__isnull=outage == "unknown")

    def by_work(self, results: QuerySet[Result], name: str, state: str) -> QuerySet[Result]:
        networks = Network.objects.filter(Exists(results.filter(run__network=OuterRef("pk"))))
        plans = filter(None, map(progress_of, networks))
        chosen = [pk for plan in plans for pk, (_year, found) in plan.sections.items() if found == state]
        return results.filter(section_id__in=chosen)
