"""The columns of the lists of sections and events."""

from typing import Any

import django_tables2 as tables
from django.db.models import F
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from network.common import figures
from network.pipes.models import Damage, Diagnostic, InsertRepair, Replacement, Section, Treatment

WIDE_ONLY = "d-none d-md-table-cell"
MOST_ATTRIBUTES = 3


def _classes(names: str) -> dict[str, Any]:
    return {"th": {"class": names}, "td": {"class": names}}


class Figure(tables.Column):
    def __init__(self, verbose_name: Any = None, classes: str = "", **options: Any) -> None:
        super().__init__(verbose_name, attrs=_classes(f"num {classes}"), **options)

    def render(self, value: Any) -> str:
        return figures.trimmed(value)

    def order(self, queryset: Any, is_descending: bool) -> tuple[Any, bool]:
        column = F(str(self.order_by[0] if self.order_by else self.accessor))
        return queryset.order_by(column.desc(nulls_last=True) if is_descending else column.asc(), "pk"), True


def _placed(section: Section) -> str:
    return format_html(
        '<a href="{}">{}</a><div class="text-secondary small">{}</div>',
        section.get_absolute_url(),
        section.code,
        section.place,
    )


def _marked(text: str, mark: Any) -> str:
    return format_html('{} <span class="label label-amber">{}</span>', text, mark)


class SectionTable(tables.Table):
    code = tables.Column(_("Section"), order_by=("sort_key", "pk"))
    commissioned = tables.Column(_("Commissioned"), attrs=_classes("num"), order_by=("commissioned", "pk"))
    length = Figure(accessor="length")
    diameter = Figure(accessor="diameter", classes=WIDE_ONLY)
    laying = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("laying", "pk"))
    material = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("material", "pk"))
    district = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("district", "pk"))
    attributes = tables.Column(attrs=_classes(f"small {WIDE_ONLY}"), orderable=False)
    edit = tables.Column(_("Action"), accessor="pk", orderable=False)

    def render_code(self, record: Section) -> str:
        return _placed(record)

    def render_commissioned(self, record: Section) -> str:
        year = f"{'≈ ' if record.commissioned_approximate else ''}{record.commissioned}"
        years = f"{year}–{record.retired}" if record.retired else year
        return _marked(years, _("assumed")) if record.commissioned_assumed else years

    def render_attributes(self, value: dict[str, Any]) -> str:
        """The first few, starting with the one that the list is filtered by."""
        headings = sorted(value, key=lambda x: (x != self.request.GET.get("attribute"), x.casefold()))
        shown = [
            f"{x}: {value[x] if isinstance(value[x], str) else figures.trimmed(value[x], 6)}"
            for x in headings[:MOST_ATTRIBUTES]
        ]
        return "; ".join([*shown, "…"] if len(headings) > MOST_ATTRIBUTES else shown) or figures.MISSING

    def render_edit(self, value: int) -> str:
        url = reverse("pipes:section_edit", args=[value], query={"next": self.request.get_full_path()})
        return format_html('<a href="{}">{}</a>', url, _("Edit"))


class EventTable(tables.Table):
    date = tables.Column(linkify=True, order_by=("date", "pk"), attrs=_classes("text-nowrap"))
    section = tables.Column(order_by=("section__sort_key", "date", "pk"))
    code = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("code", "pk"))
    cost = Figure(accessor="cost", classes=WIDE_ONLY)

    class Meta:
        sequence = ("date", "section", "...", "code", "cost")

    def render_date(self, record: Any) -> str:
        return record.date_shown

    def render_section(self, value: Section, record: Any) -> str:
        doubtful = getattr(record, "doubtful", False)
        return _marked(_placed(value), _("the section is in doubt")) if doubtful else _placed(value)


class DamageTable(EventTable):
    kind = tables.Column(order_by=("kind", "pk"))
    cause = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("cause", "pk"))
    insert = Figure(_("Insert, m"), accessor="insert__length", classes=WIDE_ONLY)

    class Meta(EventTable.Meta):
        pass


class InsertTable(EventTable):
    length = Figure(accessor="length")
    position = Figure(accessor="position", classes=WIDE_ONLY)

    class Meta(EventTable.Meta):
        pass


class DiagnosticTable(EventTable):
    method = tables.Column(order_by=("method", "pk"))
    anomalies_reported = Figure(accessor="anomalies_reported", classes=WIDE_ONLY)
    anomalies_confirmed = Figure(accessor="anomalies_confirmed", classes=WIDE_ONLY)
    wall_loss = Figure(accessor="wall_loss", classes=WIDE_ONLY)
    extension = Figure(accessor="extension", classes=WIDE_ONLY)

    class Meta(EventTable.Meta):
        pass


class TreatmentTable(EventTable):
    kind = tables.Column(order_by=("kind", "pk"))

    class Meta(EventTable.Meta):
        pass


class ReplacementTable(EventTable):
    old_diameter = Figure(accessor="old_diameter", classes=WIDE_ONLY)
    old_laying = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("old_laying", "pk"))
    old_material = tables.Column(attrs=_classes(WIDE_ONLY), order_by=("old_material", "pk"))

    class Meta(EventTable.Meta):
        pass


TABLES: dict[Any, type[tables.Table]] = {
    Section: SectionTable,
    Damage: DamageTable,
    InsertRepair: InsertTable,
    Diagnostic: DiagnosticTable,
    Treatment: TreatmentTable,
    Replacement: ReplacementTable,
}
