from collections import defaultdict

from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.history.bulk import add_records, change_records
from network.importing.fields import Field
from network.importing.plans import Entry, Plan, batches
from network.importing.problems import about_rows
from network.importing.record_kinds import vocabulary as known
from network.importing.record_kinds.events import (
    COST,
    INSERT_LENGTH,
    NOTE,
    POSITION,
    SECTION,
    Events,
    date_field,
)
from network.importing.values.text import Choice, Code, Label
from network.pipes.models import Damage, DamageKind, InsertRepair, Network
from network.pipes.models.damage import bring_inserts_along

# Years at either end of the window that may pass without a damage before the log looks incomplete.
_QUIET_YEARS = 2


class Damages(Events):
    name = "damages"
    label = _("Damages")
    model = Damage
    details = ("kind", "position")
    related_fields = {"insert_length": "insert__length"}
    fields = (
        SECTION,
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
    )

    def store_related(self, plan: Plan) -> None:
        assert plan.network is not None
        for batch in batches(plan.changed):
            lengths = {entry.pk: entry.values.get("insert_length") for entry in batch}
            bring_inserts_along(list(lengths), lengths)
        written = (*plan.added, *plan.changed)
        for batch in batches(entry for entry in written if entry.values.get("insert_length")):
            _store_inserts(batch, plan.network)

    def remarks(self, plan: Plan) -> list[str]:
        assert plan.network is not None
        sections, entries = plan.referenced["section"], plan.accepted
        early = [
            entry.row
            for entry in entries
            if entry.values["date"].year < sections[entry.values["section"]].commissioned
        ]
        remark = gettext("earlier than the section's commissioning year, so stored but not counted")
        remarks = [about_rows(sorted(early), plan.headings["date"], remark)] if early else []
        return remarks + _window_remarks(plan.network, [entry.values["date"].year for entry in entries])


def _store_inserts(entries: list[Entry], network: Network) -> None:
    """An insert that was entered on its own is linked to its damage, not stored twice."""
    inserts = InsertRepair.objects.order_by("pk")
    repaired = set(
        inserts.filter(damage__in=[entry.pk for entry in entries]).values_list("damage", flat=True)
    )
    sections = {entry.values["section"] for entry in entries}
    loose = defaultdict(list)
    for insert in inserts.filter(damage=None, section__in=sections):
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


def _window_remarks(network: Network, years: list[int]) -> list[str]:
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
    if outside := sum(not start <= year <= end for year in years):
        message = gettext(
            "Damages outside the window of %(start)s–%(end)s are stored but not counted: %(count)s."
        )
        remarks.append(message % {"start": start, "end": end, "count": outside})
    return remarks
