from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.importing import like_sections
from network.importing.attributes import read_attributes
from network.importing.fields import Field
from network.importing.kinds import ImportPlan, RecordKind
from network.importing.lengths import LENGTH, settle_lengths
from network.importing.options import ReadOptions
from network.importing.plans import Entry, Plan, Values
from network.importing.problems import about_rows, by_means_of
from network.importing.record_kinds import vocabulary as known
from network.importing.record_kinds.events import DIAMETER, LAYING, PIPE
from network.importing.rows import Rows
from network.importing.tables import Table
from network.importing.values.dates import NEARBY, ApproximateYear, AssumedYear, Year
from network.importing.values.geometry import Geometry, length_on_ground
from network.importing.values.numbers import Number
from network.importing.values.text import Code, Flag, Label, Text
from network.pipes.models import Network, Section

_YEAR_MARKS = ("commissioned_approximate", "commissioned_assumed")


def _if_no_year() -> str:
    message = gettext(
        "Where the year is not known, assume one, or take it from like sections nearby, with %s."
    )
    return message % by_means_of(f"--assume commissioned=1980, --assume commissioned={NEARBY}")


def _of_pipe(name: str, label: Any, type: Any, aliases: Sequence[str], **more: Any) -> Field:
    return Field(name, label, type, aliases, fillers=known.OF_A_PIPE, **more)


class Sections(RecordKind):
    name = "sections"
    label = _("Sections")
    model = Section
    extras = ("attributes",)
    brings = ("nodes", "valves")
    ruling_out = known.OUT_OF_SERVICE
    ruled_out = _(
        "%(values)s may mean that the pipe is not in service, but no year of retirement is given, so it "
        "counts as in service; give that year, so that the forecast still learns from its damages, or leave "
        "such rows out with %(means)s"
    )
    fields = (
        _of_pipe(
            "code",
            _("section code"),
            Code(),
            known.SECTION_CODE,
            required=True,
            stand_ins=[("start_node", "end_node")],
        ),
        _of_pipe(
            "commissioned",
            _("year commissioned"),
            Year(of_laying=True),
            known.COMMISSIONED,
            required=True,
            if_missing=_if_no_year,
        ),
        _of_pipe("length", _("length"), LENGTH, known.LENGTH, required=True, stand_ins=[("geometry",)]),
        Field("name", _("name"), Text(), known.NAME),
        _of_pipe("diameter", _("diameter"), DIAMETER, known.DIAMETER),
        _of_pipe("laying", _("laying"), LAYING, known.LAYING),
        _of_pipe("material", _("material"), Label(), known.MATERIAL),
        Field("district", _("district"), Label(), known.DISTRICT),
        Field("start_node", _("start node"), Text(), known.START_NODE),
        Field("end_node", _("end node"), Text(), known.END_NODE),
        Field("geometry", _("geometry"), Geometry(), known.GEOMETRY),
        Field("observed_from", _("records complete from"), Year(), known.OBSERVED_FROM),
        _of_pipe("retired", _("year taken out of service"), Year(), known.RETIRED),
        Field("street", _("street"), Label(), known.STREET, tentative=True, shares_column=True),
        PIPE,
        Field("load_cut", _("load cut off by a failure"), Number(minimum=0), known.LOAD_CUT, tentative=True),
        Field("commissioned_assumed", _("the year is assumed"), Flag(), tentative=True),
    )

    def fields_for(self, options: ReadOptions, found: Collection[str] = ()) -> Sequence[Field]:
        """Beside lines, a length is judged by them, and a missing one is measured."""
        if "geometry" not in found:
            return self.fields
        beside_lines = Number("m", minimum=0)
        return [
            replace(field, type=beside_lines) if field.name == "length" else field for field in self.fields
        ]

    def refine(self, rows: Rows, table: Table, network: Network | None, options: ReadOptions) -> None:
        settle_lengths(
            rows, options.crs or table.sheet.crs, bool(network and network.medium == "heat"), options
        )
        read_attributes(rows, table, options)

    def known_to_be_out(self, rows: Rows) -> set[int]:
        return {number for number, year in zip(rows.numbers, rows.column("retired"), strict=True) if year}

    def fill_in(self, plan: ImportPlan, rows: Rows) -> None:
        _name_by_nodes(plan, rows)
        if 0 in rows.column("commissioned"):
            _take_years_from_like(plan, rows)

    def derive(self, columns: dict[str, list[Any]]) -> None:
        if years := columns.get("commissioned"):
            marked = zip(years, columns.get("commissioned_assumed") or [False] * len(years), strict=True)
            assumed = [bool(mark) or isinstance(year, AssumedYear) for year, mark in marked]
            columns["commissioned_assumed"] = assumed
            columns["commissioned_approximate"] = [
                mark or isinstance(year, ApproximateYear) for year, mark in zip(years, assumed, strict=True)
            ]

    def reconcile(self, entry: Entry, stored: Values) -> None:
        own = dict(entry.values)
        super().reconcile(entry, stored)
        if "attributes" in own:
            given = own["attributes"]
            entry.values["attributes"] = (
                given.over(stored["attributes"]) if hasattr(given, "over") else stored["attributes"]
            )
        if "commissioned" in entry.fallbacks:
            # A new assumption replaces an earlier one, but never a year that is known.
            source = own if own["commissioned"] and stored["commissioned_assumed"] else stored
            entry.values |= {name: source[name] for name in ("commissioned", *_YEAR_MARKS)}

    def complete(self, values: Values) -> None:
        if values.get("length") is None and values.get("geometry"):
            values["length"] = round(length_on_ground(values["geometry"]), 2) or None

    def remarks(self, plan: Plan) -> list[str]:
        remarks = []
        entries = plan.accepted
        this_year = timezone.localdate().year
        if rows := [entry.row for entry in entries if (entry.values.get("commissioned") or 0) > this_year]:
            remarks.append(
                about_rows(
                    sorted(rows), plan.headings.get("commissioned", ""), gettext("the year is in the future")
                )
            )
        if (
            plan.added
            and "length" not in plan.options.assume
            and any("length" not in one.columns for one in plan.sheets)
        ):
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


def _name_by_nodes(plan: ImportPlan, rows: Rows) -> None:
    """A second section between the same nodes is numbered, in the order of the rows."""
    codes = rows.values["code"] = rows.column("code")
    # Among rows that have codes, one without is a fault of the file.
    may_name = rows.fallbacks["code"] if "code" in rows.headings else set(rows.numbers)
    seen: Counter[str] = Counter()
    for at, ends in enumerate(zip(rows.column("start_node"), rows.column("end_node"), strict=True)):
        if not codes[at] and all(ends) and rows.numbers[at] in may_name:
            seen[code := " - ".join(ends)] += 1
            codes[at] = code if seen[code] == 1 else f"{code} ({seen[code]})"
        elif not codes[at] and "code" in rows.headings:
            plan.refuse(rows.numbers[at], "code", gettext("a value is required"))
        elif not codes[at]:
            plan.refuse(rows.numbers[at], "", gettext("a section with no code needs both of its nodes"))
    rows.fallbacks.pop("code", None)
    if seen:
        message = gettext(
            "The file has no codes, so they were made from the nodes in “%(start)s” and “%(end)s”, "
            "such as “%(code)s”."
        )
        nodes = {"start": rows.headings.get("start_node"), "end": rows.headings.get("end_node")}
        plan.warnings.append(message % {**nodes, "code": next(iter(seen))})


def _take_years_from_like(plan: ImportPlan, rows: Rows) -> None:
    stored = {
        section["code"]: section
        for section in Section.objects.filter(network=plan.network)
        .order_by("pk")
        .values("code", "commissioned_assumed", *like_sections.FIELDS)
    }
    sections = [stored.get(values["code"], {}) | values for _number, values in rows]
    for section, own in zip(sections, rows.column("commissioned_assumed"), strict=True):
        section["commissioned_assumed"] = own
    in_file = set(rows.values["code"])
    others = (section for code, section in stored.items() if code not in in_file)
    dated = [one for one in (*sections, *others) if one["commissioned"] and not one["commissioned_assumed"]]
    years = rows.values["commissioned"]
    wanted = [at for at, year in enumerate(years) if year == 0]
    for at, year in zip(
        wanted, like_sections.years_from_like([sections[at] for at in wanted], dated), strict=True
    ):
        year = year or stored.get(sections[at]["code"], {}).get("commissioned")
        years[at] = year and AssumedYear(year)
        if not year:
            plan.refuse(rows.numbers[at], "commissioned", gettext("no like section has a year to take"))
