from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.history.bulk import add_records, change_records
from network.importing.fields import Field
from network.importing.kinds import ImportPlan
from network.importing.options import ReadOptions
from network.importing.placing.queue import queue_rows, store_reports
from network.importing.plans import Entry, Plan, batches
from network.importing.problems import Ambiguous, about_rows, by_means_of
from network.importing.record_kinds import vocabulary as known
from network.importing.record_kinds.events import (
    COST,
    DIAMETER,
    INSERT_LENGTH,
    NOTE,
    PIPE,
    POSITION,
    SECTION,
    Events,
    date_field,
)
from network.importing.references import unknown_codes
from network.importing.rows import Rows, find_columns
from network.importing.tables import Table
from network.importing.values.dates import DayInMonth, DayInYear
from network.importing.values.points import Coordinate, Point, Written
from network.importing.values.text import Choice, Code, Label, Text
from network.pipes.models import Damage, DamageKind, DatePrecision, InsertRepair, Network
from network.pipes.models.damage import bring_inserts_along

# Years at either end of the window that may pass without a damage before the log looks incomplete.
_QUIET_YEARS = 2
_POINT = ("x", "y", "geometry")
# These only help to find the section, and are not stored with the damage.
_HINTS = ("diameter", "material", "pipe", "address")
_PRECISIONS = {DayInYear: DatePrecision.YEAR.value, DayInMonth: DatePrecision.MONTH.value}


class Damages(Events):
    name = "damages"
    label = _("Damages")
    model = Damage
    details = ("kind", "position")
    related_fields = {"insert_length": "insert__length"}
    extras = ("placing",)
    ruling_out = known.CANCELLED
    ruled_out = _(
        "%(values)s may mean that there was no damage, or only that its repair was called off, so it "
        "counts as one; leave such rows out with %(means)s"
    )
    fields = (
        replace(SECTION, stand_ins=[("x", "y"), ("geometry",)]),
        date_field(known.DAMAGE_DATE),
        Field("code", _("act number"), Code(), known.DAMAGE_CODE),
        Field(
            "kind",
            _("kind of damage"),
            Choice(known.DAMAGE_KINDS, or_empty=True, labels=dict(DamageKind.choices)),
            known.DAMAGE_KIND,
        ),
        Field("cause", _("cause"), Label(), known.CAUSE),
        Field("insert_length", _("insert length"), INSERT_LENGTH, known.INSERT_LENGTH),
        POSITION,
        COST,
        NOTE,
        Field("x", _("longitude or x"), Coordinate(), known.X, tentative=True),
        Field("y", _("latitude or y"), Coordinate(), known.Y, tentative=True),
        Field("geometry", _("point"), Point(), known.POINT, tentative=True),
        Field(
            "diameter",
            _("diameter"),
            DIAMETER,
            known.DAMAGED_DIAMETER,
            tentative=True,
            fillers=known.OF_A_PIPE,
        ),
        Field("material", _("material"), Label(), known.MATERIAL, tentative=True, fillers=known.OF_A_PIPE),
        PIPE,
        Field("address", _("address or landmark"), Text(), known.ADDRESS, tentative=True, shares_column=True),
    )

    def fields_for(self, options: ReadOptions, found: Collection[str] = ()) -> Sequence[Field]:
        return [replace(self.fields[0], required=False), *self.fields[1:]] if options.queue else self.fields

    def refine(self, rows: Rows, table: Table, network: Network | None, options: ReadOptions) -> None:
        assert network is not None
        has_points = _read_points(rows, table, network, options)
        if not (has_points or options.queue or "section" in rows.values):
            find_columns(table, [SECTION, *self.fields[1:]], options)  # the places were none, so ask
        if not options.queue:
            rows.forget(*(["address"] if has_points and None in rows.column("section") else _HINTS))

    def fill_in(self, plan: ImportPlan, rows: Rows) -> None:
        assert plan.network is not None
        sections = rows.values["section"] = rows.column("section")
        days = rows.values["date"]
        exact = DatePrecision.DAY.value
        rows.values["date_precision"] = [_PRECISIONS.get(type(day), exact) for day in days]
        if "longitude" in rows.values:
            from network.importing.placing.locating import Locator  # it loads shapely and pyproj

            locator = Locator(plan, rows)
            locator.run()
            unplaced = locator.unplaced
        else:
            unplaced = {at: gettext("a value is required") for at, code in enumerate(sections) if not code}
        rows.fallbacks.pop("section", None)
        if plan.options.queue:
            unknown = unknown_codes(sections, plan.network.sections.order_by().values_list("code", flat=True))
            queue_rows(plan, rows, [at for at, code in enumerate(sections) if not code or code in unknown])
        elif unplaced:
            for at, cause in unplaced.items():
                plan.refuse(rows.numbers[at], "section", cause)
            message = gettext("Damages that find no section can wait in the planner's queue instead: use %s.")
            plan.warnings.append(message % by_means_of("--queue"))
        for name in _HINTS:
            rows.values.pop(name, None)

    def tallies(self, plan: ImportPlan) -> list[str]:
        lines = []
        if plan.placed:
            message = gettext("Placed by their points: %(placed)s, of which doubtful: %(doubtful)s.")
            lines.append(message % {"placed": plan.placed, "doubtful": plan.doubtful})
        if plan.queued or plan.queued_before:
            message = gettext("With no section, for the planner's queue: %(new)s; queued before: %(old)s.")
            lines.append(message % {"new": len(plan.queued), "old": plan.queued_before})
        return lines

    def store_related(self, plan: Plan) -> None:
        assert plan.network is not None
        for batch in batches(plan.changed):
            lengths = {entry.pk: entry.values.get("insert_length") for entry in batch}
            bring_inserts_along(list(lengths), lengths)
        written = (*plan.added, *plan.changed)
        for batch in batches(entry for entry in written if entry.values.get("insert_length")):
            _store_inserts(batch, plan.network)
        store_reports(plan)

    def remarks(self, plan: Plan) -> list[str]:
        assert plan.network is not None
        laid = {pk: section.commissioned for pk, section in plan.referenced["section"].items()}
        entries = plan.accepted
        years = [entry.values["date"].year for entry in entries]
        early = [x.row for x, year in zip(entries, years, strict=True) if year < laid[x.values["section"]]]
        remark = gettext("earlier than the section's commissioning year, so stored but not counted")
        remarks = [about_rows(sorted(early), plan.headings.get("date", ""), remark)] if early else []
        return remarks + _window_remarks(plan.network, Counter(years))


def _read_points(rows: Rows, table: Table, network: Network, options: ReadOptions) -> bool:
    """Put `longitude` and `latitude` in place of the columns that give points, if those can be used."""
    sources: dict[str, list[Any]] = {}
    if "geometry" in rows.values:
        sources["geometry"] = rows.values["geometry"]
    if "x" in rows.values and "y" in rows.values:
        pairs = zip(rows.values["x"], rows.values["y"], strict=True)
        sources["x"] = [None if x is None or y is None else Written(x, y) for x, y in pairs]
    headings = {name: rows.headings[name] for name in _POINT if name in rows.headings}
    rows.forget(*_POINT)
    if not any(map(any, sources.values())):
        return False
    from network.importing.placing.coordinates import any_near, in_degrees, network_centre  # it loads NumPy

    centre, is_needed = network_centre(network), "section" not in rows.values
    points: list[Any] = [None] * len(rows)
    for name in sorted(sources, key=lambda name: name not in options.mapping):
        heading = headings.get(name, "")
        # Small numbers under "x" may be a plan's own, and with no line nothing would show that.
        is_known = centre or is_needed or options.crs or name != "x" or known.IN_DEGREES.search(heading)
        if None not in points or not is_known:
            continue
        try:
            found = in_degrees(sources[name], options.crs, table.sheet.crs, centre, heading, rows.warnings)
        except Ambiguous:
            if options.crs or (is_needed and not any(points)):
                raise
            if centre and None in rows.column("section") and not any(points):
                message = gettext(
                    "To place the rows that name no section by “%(column)s”, "
                    "give its coordinate system with %(means)s."
                )
                rows.warnings.append(message % {"column": heading, "means": by_means_of("--crs")})
            continue
        if centre and not (is_needed or options.crs) and not any_near(found, centre):
            continue
        points = [point or other for point, other in zip(points, found, strict=True)]
        rows.headings.update(
            {one: headings[one] for one in (("x", "y") if name == "x" else (name,)) if one in headings}
        )
        rows.values["longitude"], rows.values["latitude"] = (
            [point and point[at] for point in points] for at in (0, 1)
        )
    return "longitude" in rows.values


def _store_inserts(entries: list[Entry], network: Network) -> None:
    """An insert that was entered on its own is linked to its damage, not stored twice."""
    inserts = InsertRepair.objects.order_by("pk")
    known = [entry.pk for entry in entries if entry.version]
    repaired = set(inserts.filter(damage__in=known).values_list("damage", flat=True))
    sections = {entry.values["section"] for entry in entries}
    any_loose = inserts.filter(damage=None).exists()
    loose = defaultdict(list)
    for insert in inserts.filter(damage=None, section__in=sections) if any_loose else ():
        loose[insert.section_id, insert.date, insert.length].append(
            {"id": insert.pk, "version": insert.version}
        )
    added, linked = [], []
    for entry in entries:
        if entry.pk in repaired:
            continue
        section, date, length = (entry.values[name] for name in ("section", "date", "insert_length"))
        if same := loose.get((section, date, length)):
            linked.append({**same.pop(0), "damage_id": entry.pk})
        else:
            own = {"date": date, "length": length, "position": entry.values.get("position")}
            added.append({**own, "damage_id": entry.pk, "section_id": section, "network_id": network.pk})
    change_records(InsertRepair, linked)
    add_records(InsertRepair, added)


def _window_remarks(network: Network, years: Counter[int]) -> list[str]:
    stored = Damage.objects.filter(network=network).aggregate(Min("date"), Max("date"))
    known_years = {*years, *(date.year for date in stored.values() if date)}
    if not known_years:
        return []
    first, last = min(known_years), max(known_years)
    start, end = network.observed_from or first, network.observed_to or timezone.localdate().year
    remarks = []
    if first - start > _QUIET_YEARS:
        message = gettext(
            "The observation window starts in %(start)s, well before the first damage in %(first)s. "
            "The years between count as free of damage; if the log does not cover them, "
            "start the window later."
        )
        remarks.append(message % {"start": start, "first": first})
    if end - last > _QUIET_YEARS:
        message = gettext(
            "The observation window runs on to %(end)s, well past the last damage in %(last)s. The years "
            "between count as free of damage; if the log does not cover them, end the window earlier."
        )
        remarks.append(message % {"end": end, "last": last})
    if outside := sum(count for year, count in years.items() if not start <= year <= end):
        message = gettext(
            "Damages outside the window of %(start)s–%(end)s are stored but not counted: %(count)s."
        )
        remarks.append(message % {"start": start, "end": end, "count": outside})
    return remarks
