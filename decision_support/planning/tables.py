"""The lists of a plan's replacements and inspections, and their filters."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from decision_support.planning.models import Line
from network.common import folding
from network.common.figures import expected, money, number, trimmed
from network.pipes.models import DiagnosticMethod


def _number(heading: Any, *, on_phone: bool = False) -> tables.Column:
    classes = "num" if on_phone else "num d-none d-md-table-cell"
    return tables.Column(verbose_name=heading, attrs={"cell": {"class": classes}})


def _cell(heading: Any, template: str, **options: Any) -> tables.TemplateColumn:
    return tables.TemplateColumn(
        verbose_name=heading, template_name=f"planning/cells/{template}.html", **options
    )


class LinesTable(tables.Table):
    code = _cell(_("Section"), "section")
    length = _number(_("Length, m"))
    diameter = _number(_("Diameter, mm"))
    age = _number(_("Age, years"))
    expected_damages = _number(_("Damages a year"))

    def __init__(self, lines: QuerySet[Line], currency: str) -> None:
        super().__init__(lines, empty_text=_("No sections."))
        self.currency = currency

    def render_length(self, value: float) -> str:
        return trimmed(value, 1)

    def render_diameter(self, value: float) -> str:
        return number(value)

    render_age = render_diameter

    def render_expected_damages(self, value: float) -> str:
        return expected(value)

    def amount(self, value: float) -> str:
        return money(value, self.currency) if value else money(None)


class ReplacementsTable(LinesTable):
    year = tables.Column(verbose_name=_("Year"), order_by=("year", "rank"), localize=False)
    rank = _number(_("Rank in the list"))
    cost = _number(_("Cost"), on_phone=True)
    saving = _number(_("Saving over the plan"))
    state = _cell(_("State"), "state", orderable=False)

    render_cost = render_saving = LinesTable.amount

    class Meta:
        sequence = ("year", "...")


class InspectionsTable(LinesTable):
    method = _cell(_("Diagnostics"), "method")
    survey_cost = _number(_("Cost of the survey"))
    survey_saving = _number(_("Net saving"))
    decision = _cell(_("Decision"), "decision", orderable=False)

    render_survey_cost = render_survey_saving = LinesTable.amount


class LineFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Code or place"), method="search")
    year = django_filters.NumberFilter(label=_("Year"), min_value=0, max_value=9999, decimal_places=0)
    method = django_filters.ChoiceFilter(
        label=_("Diagnostics"), choices=DiagnosticMethod.choices, empty_label=_("All")
    )

    def search(self, lines: QuerySet[Line], name: str, text: str) -> QuerySet[Line]:
        return lines.alias(text=folding.search_text("code", "place")).filter(folding.matching(text, "text"))
