from typing import Any

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.importing.fields import Field
from network.importing.kinds import RecordKind
from network.importing.plans import Plan, Values
from network.importing.problems import about_rows
from network.importing.record_kinds import vocabulary as known
from network.importing.values.dates import ApproximateYear, Year
from network.importing.values.geometry import Geometry, length_on_ground
from network.importing.values.numbers import Number
from network.importing.values.text import Choice, Code, Label, Text
from network.pipes.models import Laying, Section

_DIAMETER = Number("mm", typical=(25, 1440), zero_is_empty=True, pipe_size=True)


class Sections(RecordKind):
    name = "sections"
    label = _("Sections")
    model = Section
    fields = (
        Field("code", _("section code"), Code(), known.SECTION_CODE, required=True),
        Field("commissioned", _("year commissioned"), Year(), known.COMMISSIONED, required=True),
        Field(
            "length",
            _("length"),
            Number("m", typical=(1, 20_000), positive=True),
            known.LENGTH,
            required=True,
        ),
        Field("name", _("name"), Text(), known.NAME),
        Field("diameter", _("diameter"), _DIAMETER, known.DIAMETER),
        Field("laying", _("laying"), Choice(known.LAYINGS, labels=dict(Laying.choices)), known.LAYING),
        Field("material", _("material"), Label(), known.MATERIAL),
        Field("district", _("district"), Label(), known.DISTRICT),
        Field("start_node", _("start node"), Text(), known.START_NODE),
        Field("end_node", _("end node"), Text(), known.END_NODE),
        Field("geometry", _("geometry"), Geometry(), known.GEOMETRY),
        Field("observed_from", _("records complete from"), Year(), known.OBSERVED_FROM),
        Field("retired", _("year taken out of service"), Year(), known.RETIRED),
    )

    def derive(self, columns: dict[str, list[Any]]) -> None:
        if years := columns.get("commissioned"):
            columns["commissioned_approximate"] = [isinstance(year, ApproximateYear) for year in years]

    def complete(self, values: Values) -> None:
        if "length" not in values and values.get("geometry"):
            values["length"] = round(length_on_ground(values["geometry"]), 2) or None

    def remarks(self, plan: Plan) -> list[str]:
        remarks = []
        entries = plan.accepted
        this_year = timezone.localdate().year
        if rows := [entry.row for entry in entries if entry.values.get("commissioned", 0) > this_year]:
            remarks.append(
                about_rows(sorted(rows), plan.headings["commissioned"], gettext("the year is in the future"))
            )
        if plan.added and "length" not in plan.headings:
            remarks.append(
                gettext("The file has no lengths, so those of new sections are measured on their geometry.")
            )
        if "geometry" in plan.headings and (rows := self._misdrawn(plan)):
            remark = gettext(
                "the line is over three times longer or shorter than the section; "
                "check the coordinate system and the unit of length"
            )
            remarks.append(about_rows(rows, plan.headings["geometry"], remark))
        return remarks

    def _misdrawn(self, plan: Plan) -> list[int]:
        """Local plan coordinates can pass for degrees, and only the line's size gives them away."""
        stored = dict(Section.objects.filter(network=plan.network).order_by().values_list("pk", "length"))
        rows = []
        for entry in plan.accepted:
            if geometry := entry.values["geometry"]:
                short, long = sorted(
                    [length_on_ground(geometry), entry.values.get("length") or stored.get(entry.pk, 0)]
                )
                if long > 3 * short + 10:
                    rows.append(entry.row)
        return sorted(rows)
