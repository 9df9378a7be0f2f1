from collections.abc import Collection
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.template.loader import get_template
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import Result, Run
from decision_support.planning.progress import progress_of
from network.common import figures
from network.pipes.models import Medium

#: What each ``?sort=`` value orders by.
SORT_FIELDS = {
    "priority": "priority",
    "advised_year": "advised_year",
    "gain": "gain",
    "rank": "rank",
    "section": "section__sort_key",
    "age": "age",
    "length": "length",
    "damages": "damages",
    "omega": "omega",
    "replace_year": "replace_year",
    "saving": "saving",
    "cost": "cost",
    "expected_damages": "expected_damages",
    "basis": "basis",
    "diameter": "section__diameter",
    "chance_1_year": "chance_1_year",
    "optimal_age": "optimal_age",
    "load_cut": "load_cut",
}
_ADVICE = ("priority", "advised_year", "gain")
#: Columns that the page has only while it is sorted by them.
_ON_REQUEST = {"rank", "replace_year", "saving", "expected_damages", "basis", "load_cut"}


def order_of(sort: str) -> tuple[str, bool, str]:
    """The field, whether it descends, and the field that settles ties."""
    name = sort.removeprefix("-")
    return SORT_FIELDS.get(name, "rank"), sort.startswith("-"), "priority" if name in _ADVICE else "rank"


def in_order(results: QuerySet[Result], sort: str) -> QuerySet[Result]:
    """Empty values come last either way, and ties go by priority or rank, so that pages never overlap."""
    field, descending, tie = order_of(sort)
    ordering = F(field).desc(nulls_last=True) if descending else F(field).asc(nulls_last=True)
    return results.order_by(ordering, *dict.fromkeys([tie, "rank"]), "pk")


def _number(
    heading: Any, shown_from: str = "md", *, largest_first: bool = True, **more: Any
) -> tables.Column:
    classes = f"num d-none d-{shown_from}-table-cell" if shown_from else "num"
    return tables.Column(
        heading, attrs={"cell": {"class": classes}}, initial_sort_descending=largest_first, **more
    )


def _with_note(text: Any, note: Any) -> str:
    return format_html('{}<div class="text-secondary small text-wrap">{}</div>', text, note)


class ResultTable(tables.Table):
    priority = _number(_("Priority"), "", largest_first=False)
    section = tables.Column(_("Section"), attrs={"cell": {"class": "wide"}})
    advised_year = tables.Column(_("Advised year"), empty_values=())
    gain = _number(_("Saving a year"), "")
    cost = _number(_("Replacement cost"))
    chance_1_year = _number(_("Chance of a damage in a year"))
    damages = _number(_("Damages so far"))
    diameter = _number(_("Diameter, mm"), empty_values=())
    length = _number(_("Length, m"))
    age = _number(_("Age, years"), "xl")
    optimal_age = _number("T₀", "xl", largest_first=False)
    omega = _number("ω", "xl", largest_first=False)
    rank = _number(_("Rank"), "", largest_first=False)
    replace_year = _number(_("Year by T₀"), "", largest_first=False)
    saving = _number(_("Saving in the year after the records"), "")
    expected_damages = _number(_("Damages next year"), "")
    load_cut = _number(_("Load cut off"), "")
    basis = tables.Column(_("Basis"), attrs={"cell": {"class": "d-none d-md-table-cell small"}})

    def __init__(self, run: Run, sort: str, also: Collection[str] = ()) -> None:
        """``also`` names the columns to show of those that are usually left out."""
        sort = sort if sort.removeprefix("-") in SORT_FIELDS else "priority"
        hidden = _ON_REQUEST - {sort.removeprefix("-"), *also}
        super().__init__([], order_by=sort, exclude=tuple(hidden))
        self.run, self.progress = run, progress_of(run.network)
        self._year_template = get_template("priorities/year.html")
        for name in {"gain", "saving", "cost"} - hidden:
            column = self.columns[name].column
            column.verbose_name = f"{column.verbose_name}, {figures.currency_sign(run.network.currency)}"
        self.columns["priority"].column.verbose_name = format_html('<abbr title="{}">№</abbr>', _("Priority"))

    def render_priority(self, value: float) -> str:
        return figures.number(value)

    render_rank = render_age = render_optimal_age = render_priority

    def render_section(self, record: Result) -> str:
        section = record.section
        link = format_html(
            '<a class="fw-semibold" href="{}">{}</a>', section.get_absolute_url(), section.code
        )
        return _with_note(link, section.place)

    def render_advised_year(self, record: Result) -> str:
        first_year = self.run.advised_from
        work = self.progress.sections.get(record.section_id) if self.progress else None
        context = {"result": record.not_before(first_year), "first_year": first_year, "work": work}
        return self._year_template.render(context)

    def render_diameter(self, record: Result) -> str:
        section = record.section
        by_laying = self.run.network.medium == Medium.HEAT and section.laying
        kind = section.get_laying_display() if by_laying else section.material
        return _with_note(figures.trimmed(section.diameter), kind)

    def render_omega(self, value: float) -> str:
        return figures.condition(value)

    def render_gain(self, value: float) -> str:
        return figures.number(float(f"{value:.3g}"))

    render_saving = render_cost = render_gain

    def render_chance_1_year(self, value: float) -> str:
        if not 0.001 <= value <= 0.99:
            return f"< {figures.percent(0.001, 1)}" if value < 0.5 else f"> {figures.percent(0.99)}"
        return figures.percent(value, 0 if value >= 0.1 else 1)

    def render_expected_damages(self, value: float) -> str:
        return figures.expected(value)

    def render_load_cut(self, value: float) -> str:
        return figures.rounded(value)

    def render_length(self, value: float) -> str:
        return figures.number(value) if value >= 10 else figures.rounded(value, 2)
