"""Nodes and valves from files."""

import re
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.importing.fields import Column, Field, Reader
from network.importing.kinds import RecordKind, register
from network.importing.plans import Plan, Values
from network.importing.problems import FileRefused, about_rows
from network.importing.record_kinds.events import SECTION
from network.importing.values.numbers import Number
from network.importing.values.text import Choice, Code, Flag, Text
from network.topology import vocabulary as known
from network.topology.models import (
    Category,
    End,
    LoadUnit,
    Node,
    NodeKind,
    TopologySettings,
    Valve,
    ValveStatus,
)
from network.topology.models.valve import misses_section


@dataclass(frozen=True)
class _Category:
    def reader(self, column: Column) -> Reader:
        read = Choice(known.CATEGORIES, labels={str(x.value): x.label for x in Category}).reader(column)
        return lambda cell: int(value) if (value := read(cell)) else None


def unit_in(heading: str) -> LoadUnit | None:
    text = re.sub(r"\s+", "", heading.lower())
    return next((unit for unit, names in known.LOAD_UNITS.items() if any(x in text for x in names)), None)


@register
class Nodes(RecordKind):
    """Names of nodes are read as the sections read theirs, so that the same spelling always matches."""

    name = "nodes"
    label = _("Nodes")
    model = Node
    fields = (
        Field("code", _("node code"), Text(), known.NODE_CODE, required=True),
        Field(
            "kind",
            _("kind of node"),
            Choice(known.NODE_KINDS, labels=dict(NodeKind.choices)),
            known.NODE_KIND,
            required=True,
        ),
        Field("name", _("name"), Text(), known.NAME),
        Field("load", _("load"), Number(), known.LOAD),
        Field("category", _("category"), _Category(), known.CATEGORY),
        Field("joined_to", _("joined to node"), Text(), known.JOINED_TO),
        Field("longitude", _("longitude"), Number(), known.LONGITUDE),
        Field("latitude", _("latitude"), Number(), known.LATITUDE),
    )

    def complete(self, values: Values) -> None:
        if "kind" not in values and values.get("load") is not None:
            values["kind"] = NodeKind.CONSUMER.value

    def remarks(self, plan: Plan) -> list[str]:
        remarks = []
        if settings := self._with_new_unit(plan):
            remarks.append(gettext("The network's unit of load becomes %s.") % settings.unit)
        entries = plan.accepted
        if rows := [x.row for x in entries if x.values.get("load") and x.values.get("kind") == "junction"]:
            remark = gettext("only a consumer's load counts, and this node is a junction")
            remarks.append(about_rows(sorted(rows), plan.headings["load"], remark))
        return remarks

    def before_storing(self, plan: Plan) -> None:
        if settings := self._with_new_unit(plan):
            settings.save()

    def _with_new_unit(self, plan: Plan) -> TopologySettings | None:
        """The settings, if the heading names another unit. Loads in two units are never stored together."""
        unit = unit_in(plan.headings.get("load", ""))
        if not (unit and plan.network):
            return None
        settings = TopologySettings.of(plan.network)
        if settings.load_unit == unit:
            return None
        loaded = set(plan.network.nodes.filter(load__gt=0).values_list("pk", flat=True))
        if settings.load_unit and loaded - {entry.pk for entry in plan.accepted}:
            message = gettext(
                "The file's loads are in %(given)s, and the network's other loads are in %(stored)s. "
                "Convert the column, or import all the consumers in one file."
            )
            raise FileRefused(message % {"given": unit.label, "stored": settings.unit})
        settings.load_unit = unit
        return settings


@register
class Valves(RecordKind):
    name = "valves"
    label = _("Valves")
    model = Valve
    references = {"section": "code"}
    fields = (
        Field("code", _("valve code"), Code(), known.VALVE_CODE, required=True),
        SECTION,
        Field("node", _("node"), Text(), known.NODE),
        Field("end", _("side of the section"), Choice(known.ENDS, labels=dict(End.choices))),
        Field(
            "status",
            _("normal position"),
            Choice(known.STATUSES, labels=dict(ValveStatus.choices)),
            known.STATUS,
        ),
        Field("from_model", _("from a hydraulic model"), Flag()),
    )

    def remarks(self, plan: Plan) -> list[str]:
        sections: dict[Any, Any] = plan.referenced.get("section", {})
        rows = [
            entry.row
            for entry in plan.accepted
            if sections and misses_section(entry.values.get("node", ""), sections[entry.values["section"]])
        ]
        remark = gettext("the section has no such node, so the valve shuts nothing")
        return [about_rows(sorted(rows), plan.headings["node"], remark)] if rows else []
