"""Nodes and valves as tables on a page, and as spreadsheets with headings that the import reads back."""

from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from network.common import figures
from network.common.spreadsheets import Column, Sheet
from network.pipes.tables import WIDE_ONLY, Figure
from network.topology.models import Node, Valve

_WIDE = {"th": {"class": WIDE_ONLY}, "td": {"class": WIDE_ONLY}}
EXPORTED: dict[Any, str] = {
    Node: "code kind name load category joined_to longitude latitude",
    Valve: "code section node end status from_model",
}


class _Load(Figure):
    def render(self, value: Any) -> str:
        return figures.trimmed(value, 4)


class _Editable(tables.Table):
    edit = tables.Column(_("Action"), accessor="pk", orderable=False)

    def render_edit(self, record: Node | Valve) -> str:
        route, back = f"topology:{record._meta.model_name}_edit", self.request.get_full_path()
        return format_html(
            '<a href="{}">{}</a>', reverse(route, args=[record.pk], query={"next": back}), _("Edit")
        )


class NodeTable(_Editable):
    code = tables.Column(_("Node"), order_by=("sort_key", "pk"))
    kind = tables.Column(order_by=("kind", "pk"))
    load = _Load(accessor="load")
    category = tables.Column(attrs=_WIDE, order_by=("category", "pk"))

    class Meta:
        sequence = ("...", "edit")

    def render_code(self, record: Node) -> str:
        return format_html('{}<div class="text-secondary small">{}</div>', record.code, record.name)


class ValveTable(_Editable):
    code = tables.Column(_("Valve"), order_by=("sort_key", "pk"))
    section = tables.Column(linkify=True, order_by=("section__sort_key", "pk"))
    node = tables.Column(empty_values=(), order_by=("node", "pk"))
    status = tables.Column(order_by=("status", "pk"))

    class Meta:
        sequence = ("...", "edit")

    def render_node(self, record: Valve) -> str:
        return record.node or record.get_end_display()


def with_unit(heading: Any, unit: str) -> str:
    return f"{heading}, {unit}" if unit else str(heading)


def sheet_of(rows: QuerySet[Any], unit: str) -> Sheet:
    fields = [rows.model._meta.get_field(name) for name in EXPORTED[rows.model].split()]
    words = [{} if x.name == "category" else {k: str(v) for k, v in x.choices or ()} for x in fields]
    if rows.model is Valve:
        words[-1] = {True: str(_("yes")), False: str(_("no"))}
    stored = rows.values_list(*("section__code" if x.is_relation else x.name for x in fields))
    return Sheet(
        str(capfirst(rows.model._meta.verbose_name_plural)),
        [
            Column(with_unit(capfirst(x.verbose_name), unit if x.name == "load" else ""), width=18)
            for x in fields
        ],
        ([said.get(x, x) for x, said in zip(row, words, strict=True)] for row in stored.iterator(10_000)),
    )
