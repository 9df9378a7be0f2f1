"""The ranked fleet: its filters, its table and its export."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, Q, QuerySet
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from decision_support.equipment.models import SPENT, Basis, Condition
from network.breakers.filters import type_filter
from network.breakers.models import BreakerType
from network.breakers.tables import NUMBER, ONE_LINE, BreakerColumn
from network.common.figures import number
from network.common.folding import matching
from network.common.spreadsheets import Column, Sheet

IS_SPENT = Q(mechanical_wear__gte=SPENT) | Q(switching_wear__gte=SPENT)
BASIS_COLOURS: dict[str, str] = {
    Basis.PROBABILITY: "green",
    Basis.SIMULATED: "amber",
    Basis.EXPERT_SCORE: "blue",
    Basis.NO_RULE: "red",
    Basis.NO_WEAR: "red",
}


def ranked_fleet() -> QuerySet[Condition]:
    return Condition.objects.select_related("breaker__type").order_by("rank", "breaker__sort_key", "pk")


def wears_in_fleet(kind: BreakerType, most: int = 1000) -> list[tuple[float, float]]:
    """Enough of the type's stored wears to show on a plot."""
    known = Condition.objects.filter(breaker__type=kind).exclude(basis=Basis.NO_WEAR).order_by("pk")
    wears: list[Any] = list(known.values_list("mechanical_wear", "switching_wear"))
    return wears[:: 1 + len(wears) // most]


class FleetFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Code, substation or feeder"), method="search")
    type = type_filter("breaker__type")
    only = django_filters.ChoiceFilter(
        label=_("Show"),
        empty_label=_("All breakers"),
        choices=[("spent", _("With a wear of 1 or more")), ("unranked", _("Without an answer"))],
        method="narrow",
    )

    def search(self, conditions: QuerySet[Condition], name: str, words: str) -> QuerySet[Condition]:
        return conditions.filter(matching(words, "breaker__search_text"))

    def narrow(self, conditions: QuerySet[Condition], name: str, choice: str) -> QuerySet[Condition]:
        return conditions.filter(IS_SPENT if choice == "spent" else Q(rank=None))


class FigureColumn(tables.Column):
    """Right-aligned, with unknown values last whichever way it is sorted."""

    def __init__(self, field: str, title: Any, decimals: int) -> None:
        super().__init__(title, accessor=field, attrs=NUMBER)
        self.decimals = decimals

    def render(self, value: float) -> str:
        return number(value, self.decimals)

    def order(self, queryset: QuerySet[Condition], is_descending: bool) -> tuple[QuerySet[Condition], bool]:
        field = F(str(self.accessor))
        first = field.desc(nulls_last=True) if is_descending else field.asc(nulls_last=True)
        return queryset.order_by(first, "rank", "pk"), True


class WearColumn(FigureColumn):
    def render(self, value: float) -> str:
        if value < SPENT:
            return super().render(value)
        return format_html('<span class="label label-red">{}</span> {}', _("spent"), super().render(value))


class FleetTable(tables.Table):
    rank = FigureColumn("rank", pgettext_lazy("of a breaker", "Rank"), 0)
    breaker = BreakerColumn(_("Breaker"), order_by="breaker__sort_key")
    probability = FigureColumn("probability", _("Failure probability or score"), 3)
    basis = tables.Column(_("Basis"), order_by=("basis", "rank", "pk"))
    mechanical_wear = WearColumn("mechanical_wear", _("Mechanical wear"), 2)
    switching_wear = WearColumn("switching_wear", _("Switching wear"), 2)
    interruptions_left = FigureColumn("interruptions_left", _("Interruptions left at full current"), 0)
    type = tables.Column(
        pgettext_lazy("of a breaker", "Type"),
        accessor="breaker__type__name",
        order_by=("breaker__type__name", "rank", "pk"),
        attrs=ONE_LINE,
    )

    def render_basis(self, record: Condition) -> str:
        label = '<span class="label label-{}">{}</span>'
        return format_html(label, BASIS_COLOURS[record.basis], record.get_basis_display())


def fleet_sheet(conditions: QuerySet[Condition]) -> Sheet:
    columns = [
        Column(pgettext_lazy("of a breaker", "Rank"), "0", 8),
        Column(_("Breaker"), width=16),
        Column(pgettext_lazy("of a breaker", "Type"), width=18),
        Column(gettext("substation").capitalize(), width=24),
        Column(gettext("bay or feeder").capitalize(), width=20),
        Column(_("Failure probability or score"), "0.000"),
        Column(_("Basis"), width=26),
        Column(_("Model version"), "0", 9),
        Column(_("Mechanical wear"), "0.000"),
        Column(_("Switching wear"), "0.000", 17),
        Column(_("Interruptions left at full current"), "0"),
        Column(_("Note"), width=20),
    ]
    rows = (
        [
            row.rank,
            row.breaker.code,
            row.breaker.type.name,
            row.breaker.substation,
            row.breaker.name,
            row.probability,
            row.get_basis_display(),
            row.model_number,
            row.mechanical_wear,
            row.switching_wear,
            row.interruptions_left,
            gettext("Simulated data") if row.breaker.simulated else "",
        ]
        for row in conditions
    )
    return Sheet(_("Circuit breakers"), columns, rows)
