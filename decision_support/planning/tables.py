"""The lists of a plan's projects, replacements and inspections, and their filters."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from decision_support.planning.models import Line, Project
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
    code = _cell(_("Section"), "planned_section")
    year = tables.Column(verbose_name=_("Year"), order_by=("year", "priority", "rank"), localize=False)
    priority = _number(_("Priority"))
    cost = _number(_("Cost"), on_phone=True)
    saving = _number(_("Saving over the plan"))
    state = _cell(_("Status"), "state", orderable=False)

    render_cost = render_saving = LinesTable.amount

    class Meta:
        sequence = ("year", "...")


class ProjectsTable(tables.Table):
    number = tables.Column(verbose_name=_("No."), attrs={"cell": {"class": "num d-none d-md-table-cell"}})
    year = tables.Column(verbose_name=_("Year"), order_by="number", localize=False)
    name = _cell(_("Project"), "project")
    sections = _number(_("Sections"))
    length = _number(_("Length, m"))
    cost = _number(_("Cost"), on_phone=True)
    damages_avoided = _number(_("Damages avoided"))
    state = _cell(_("Status"), "project_state", orderable=False)

    def __init__(self, projects: QuerySet[Project], currency: str) -> None:
        super().__init__(projects, empty_text=_("No projects."))
        self.currency = currency

    def render_length(self, value: float) -> str:
        return trimmed(value, 0 if value >= 10 else 1)

    def render_cost(self, value: float) -> str:
        return money(value, self.currency)

    def render_damages_avoided(self, value: float) -> str:
        return expected(value)


class InspectionsTable(LinesTable):
    method = _cell(_("Diagnostics"), "method")
    survey_cost = _number(_("Cost of the survey"))
    survey_saving = _number(_("Net saving"))
    decision = _cell(_("Decision"), "decision", orderable=False)

    render_survey_cost = render_survey_saving = LinesTable.amount


class ProjectFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Street, place or code"), method="search")
    year = django_filters.NumberFilter(label=_("Year"), min_value=0, max_value=9999, decimal_places=0)

    def search(self, projects: QuerySet[Project], name: str, text: str) -> QuerySet[Project]:
        lines = Line.objects.filter(project__in=projects.values("pk"))
        return projects.filter(pk__in=_matching(lines, text).values("project"))


def _matching(lines: QuerySet[Line], text: str) -> QuerySet[Line]:
    found = folding.search_text("code", "place", "street", "district")
    return lines.alias(text=found).filter(folding.matching(text, "text"))


class LineFilter(django_filters.FilterSet):
    q = django_filters.CharFilter(label=_("Code or place"), method="search")
    year = django_filters.NumberFilter(label=_("Year"), min_value=0, max_value=9999, decimal_places=0)
    method = django_filters.ChoiceFilter(
        label=_("Diagnostics"), choices=DiagnosticMethod.choices, empty_label=_("All")
    )

    def search(self, lines: QuerySet[Line], name: str, text: str) -> QuerySet[Line]:
        return _matching(lines, text)
