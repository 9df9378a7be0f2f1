"""The filters of sections and events. Pages and the API take the same parameters."""

from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Exists, F, FloatField, Func, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Greatest
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from network.common.bounds import YEAR
from network.common.filters import WholeFilter
from network.common.folding import matching
from network.pipes.attributes import LONGEST_HEADING, LONGEST_WORD, with_attribute
from network.pipes.models import (
    SEASON_KNOWN,
    Damage,
    DamageKind,
    Diagnostic,
    DiagnosticMethod,
    InsertRepair,
    Laying,
    Network,
    Pipe,
    Replacement,
    Section,
    Treatment,
    TreatmentKind,
)

Rows = QuerySet[Any]


def year_filter(field: str, lookup: str, label: Any) -> WholeFilter:
    return WholeFilter(field, lookup, label=label, min_value=YEAR.low, max_value=YEAR.high)


def missing_filter(choices: list[tuple[str, Any]]) -> filters.ChoiceFilter:
    def without(rows: Rows, name: str, field: str) -> Rows:
        if field == "district" and rows.model is not Section:
            return rows.filter(section__district="")
        if rows.model._meta.get_field(field).null:
            return rows.filter(**{f"{field}__isnull": True})
        return rows.filter(**{field: ""})

    return filters.ChoiceFilter(label=_("Without"), choices=choices, method=without)


class OfNetwork(filters.FilterSet):
    """For a collection of the API that has no other filter."""

    network = filters.CharFilter("network__name", help_text="The network's name.")


class AttributeForm(forms.Form):
    def clean(self) -> None:
        if self.cleaned_data.get("attribute_value") and not self.cleaned_data.get("attribute"):
            self.add_error("attribute_value", _("Say which attribute has this value."))


class SectionFilter(filters.FilterSet):
    q = filters.CharFilter(label=_("Code, name or node"), method="search", max_length=200)
    district = filters.CharFilter(label=_("District"))
    material = filters.CharFilter(label=_("Material"))
    street = filters.CharFilter(label=_("Street"))
    pipe = filters.ChoiceFilter(label=_("Supply or return"), choices=Pipe.choices)
    laying = filters.ChoiceFilter(label=_("Laying"), choices=Laying.choices)
    diameter = filters.NumberFilter(label=_("Diameter, mm"))
    commissioned_from = year_filter("commissioned", "gte", _("Commissioned from"))
    commissioned_to = year_filter("commissioned", "lte", _("Commissioned to"))
    status = filters.ChoiceFilter(
        label=_("In service or not"),
        choices=[("in_service", _("In service")), ("retired", _("Out of service"))],
        method="with_status",
    )
    missing = missing_filter(
        [
            ("diameter", _("diameter")),
            ("laying", _("laying")),
            ("material", _("material")),
            ("district", _("district")),
            ("street", _("street")),
            ("geometry", _("geometry")),
        ]
    )
    flaw = filters.ChoiceFilter(
        label=_("Doubtful"),
        choices=[
            ("approximate_year", _("The year is approximate")),
            ("assumed_year", _("The year is assumed")),
            ("short", _("Shorter than 1 m")),
            ("damaged_before_laid", _("Damaged before it was commissioned")),
        ],
        method="with_flaw",
    )
    code = filters.CharFilter(label=_("Exact code"))
    attribute = filters.CharFilter(label=_("Attribute"), method="by_attribute", max_length=LONGEST_HEADING)
    attribute_value = filters.CharFilter(
        label=_("Its value, or a range such as 1..3"), method=lambda rows, *_: rows, max_length=LONGEST_WORD
    )

    class Meta:
        form = AttributeForm

    def by_attribute(self, rows: Rows, name: str, heading: str) -> Rows:
        return with_attribute(rows, heading, self.form.cleaned_data.get("attribute_value", ""))

    def search(self, rows: Rows, name: str, query: str) -> Rows:
        return rows.filter(matching(query))

    def with_status(self, rows: Rows, name: str, status: str) -> Rows:
        return rows.filter(retired__isnull=status == "in_service")

    def with_flaw(self, rows: Rows, name: str, flaw: str) -> Rows:
        early = Damage.objects.filter(section=OuterRef("pk"), date__year__lt=OuterRef("commissioned"))
        conditions = {
            "approximate_year": Q(commissioned_approximate=True, commissioned_assumed=False),
            "assumed_year": Q(commissioned_assumed=True),
            "short": Q(length__lt=1),
            "damaged_before_laid": Exists(early),
        }
        return rows.filter(conditions[flaw])


class EventFilter(filters.FilterSet):
    q = filters.CharFilter(label=_("Section: code, name or node"), method="search", max_length=200)
    year = year_filter("date", "year", _("Year"))
    district = filters.CharFilter("section__district", label=_("District"))
    season = filters.ChoiceFilter(
        label=_("Season"),
        choices=[("heating", _("Heating or cold season")), ("off", _("Rest of the year"))],
        method="in_season",
    )
    month = filters.MultipleChoiceFilter(
        "date",
        "month",
        label=_("Months"),
        choices=list(MONTHS.items()),
        distinct=False,
        widget=forms.CheckboxSelectMultiple,
    )
    date_from = filters.DateFilter("date", "gte", label=_("From"))
    date_to = filters.DateFilter("date", "lte", label=_("To"))
    section = filters.CharFilter("section__code", label=_("Section code"))
    code = filters.CharFilter(label=_("Act number"))

    def search(self, rows: Rows, name: str, query: str) -> Rows:
        return rows.filter(matching(query, "section__search_text"))

    def in_season(self, rows: Rows, name: str, season: str) -> Rows:
        # PostgreSQL's date_part is several times quicker than the EXTRACT behind Django's month lookup.
        month = Func(Value("month"), "date", function="date_part", output_field=FloatField())
        chosen = Q(pk__in=[])
        for network in Network.objects.all():
            months = [x for x in MONTHS if (x in network.season_months) == (season == "heating")]
            chosen |= Q(network=network, month__in=months)
        return rows.alias(month=month).filter(chosen)


class DamageFilter(EventFilter):
    kind = filters.ChoiceFilter(label=_("Kind"), choices=DamageKind.choices)
    cause = filters.CharFilter(label=_("Cause"))
    missing = missing_filter(
        [("kind", _("kind")), ("cause", _("cause")), ("cost", _("cost")), ("district", _("district"))]
    )
    flaw = filters.ChoiceFilter(
        label=_("Doubtful"),
        choices=[
            ("before_commissioning", _("Before the section was commissioned")),
            ("after_retirement", _("After the section left service")),
            ("outside_window", _("Outside the years of complete records")),
            ("doubtful_place", _("The section is in doubt")),
            ("year_only", _("Only the year is known")),
            ("same_day", _("Several on one section and day")),
        ],
        method="with_flaw",
    )

    def filter_queryset(self, queryset: Rows) -> Rows:
        if self.form.cleaned_data.get("season") or self.form.cleaned_data.get("month"):
            queryset = queryset.filter(SEASON_KNOWN)
        return super().filter_queryset(queryset)

    def with_flaw(self, rows: Rows, name: str, flaw: str) -> Rows:
        # PostgreSQL's GREATEST passes over NULL, and a comparison with NULL selects nothing.
        start = Greatest("network__observed_from", "section__observed_from")
        twins = Damage.objects.filter(section=OuterRef("section"), date=OuterRef("date"))
        conditions = {
            "before_commissioning": Q(date__year__lt=F("section__commissioned")),
            "after_retirement": Q(date__year__gt=F("section__retired")),
            "outside_window": Q(date__year__lt=start) | Q(date__year__gt=F("network__observed_to")),
            "doubtful_place": Q(doubtful=True),
            "year_only": ~SEASON_KNOWN,
            "same_day": Exists(twins.exclude(pk=OuterRef("pk"))),
        }
        return rows.filter(conditions[flaw])


class DiagnosticFilter(EventFilter):
    method = filters.ChoiceFilter(label=_("Method"), choices=DiagnosticMethod.choices)


class TreatmentFilter(EventFilter):
    kind = filters.ChoiceFilter(label=_("Kind"), choices=TreatmentKind.choices)


FILTERS: dict[Any, type[filters.FilterSet]] = {
    Section: SectionFilter,
    Damage: DamageFilter,
    InsertRepair: EventFilter,
    Diagnostic: DiagnosticFilter,
    Treatment: TreatmentFilter,
    Replacement: EventFilter,
}
