from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import Result
from network.common import figures

#: What each ``?sort=`` value orders by.
SORT_FIELDS = {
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
}


def in_order(results: QuerySet[Result], sort: str) -> QuerySet[Result]:
    """Empty values come last either way, and ties go by rank, so that pages never overlap."""
    field = F(SORT_FIELDS.get(sort.removeprefix("-"), "rank"))
    ordering = field.desc(nulls_last=True) if sort.startswith("-") else field.asc(nulls_last=True)
    return results.order_by(ordering, "rank", "pk")


class _OrderedData(tables.data.TableQuerysetData):
    data: QuerySet[Result]

    def order_by(self, aliases: Any) -> None:
        self.data = in_order(self.data, aliases[0] if aliases else "")


def _number(heading: Any, *, on_phone: bool = False, largest_first: bool = True) -> tables.Column:
    classes = "num" if on_phone else "num d-none d-md-table-cell"
    return tables.Column(heading, attrs={"cell": {"class": classes}}, initial_sort_descending=largest_first)


class ResultTable(tables.Table):
    rank = _number(_("Rank"), on_phone=True, largest_first=False)
    section = tables.Column(_("Section"), attrs={"cell": {"class": "wide"}})
    replace_year = tables.Column(_("Replace in"), empty_values=())
    omega = _number(_("Condition ω"), largest_first=False)
    saving = _number(_("Saving a year"), on_phone=True)
    cost = _number(_("Replacement cost"))
    expected_damages = _number(_("Damages next year"))
    damages = _number(_("Damages so far"))
    age = _number(_("Age, years"))
    length = _number(_("Length, m"))
    basis = tables.Column(_("Basis"), attrs={"cell": {"class": "d-none d-md-table-cell small"}})

    def __init__(self, results: QuerySet[Result], currency: str) -> None:
        super().__init__(_OrderedData(results), order_by="rank")
        for name in ("saving", "cost"):
            column = self.columns[name].column
            column.verbose_name = f"{column.verbose_name}, {figures.currency_sign(currency)}"

    def render_rank(self, value: int) -> str:
        return figures.number(value)

    def render_section(self, record: Result) -> str:
        section = record.section
        link = '<a class="fw-semibold" href="{}">{}</a><div class="text-secondary small">{}</div>'
        return format_html(link, section.get_absolute_url(), section.code, section.place)

    def render_replace_year(self, record: Result) -> str:
        return render_to_string("priorities/year.html", {"result": record})

    def render_omega(self, value: float) -> str:
        return figures.condition(value)

    def render_saving(self, value: float) -> str:
        return figures.number(float(f"{value:.3g}"))

    render_cost = render_saving

    def render_expected_damages(self, value: float) -> str:
        return figures.expected(value)

    def render_age(self, value: float) -> str:
        return figures.number(value)

    def render_length(self, value: float) -> str:
        return figures.number(value) if value >= 10 else figures.rounded(value, 2)
