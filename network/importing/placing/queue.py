"""Damages that found no section, as reports that wait for a planner."""

from collections import Counter
from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from network.crews.models import WAITING, DamageReport
from network.history.bulk import add_records, change_records
from network.importing.plans import Plan, Values, batches
from network.importing.rows import Rows
from network.importing.validation import cleaned
from network.pipes.models import Damage

_KEPT = ("code", "date", "date_precision", "longitude", "latitude", "kind", "cause", "insert_length", "cost")
_SIGHTING = ("date", "longitude", "latitude")


def queue_rows(plan: Plan, rows: Rows, unplaced: Sequence[int]) -> None:
    """Move the rows, given by their indexes, into `plan.queued`. One that was queued before is left out."""
    reports = DamageReport.objects.filter(network=plan.network).order_by()
    damages = Damage.objects.filter(network=plan.network).exclude(code="").order_by()
    codes = {*reports.values_list("code", flat=True), *damages.values_list("code", flat=True)} - {""}
    seen = Counter(reports.values_list(*_SIGHTING, "place"))
    for at in unplaced:
        try:
            report = _report({name: column[at] for name, column in rows.values.items()})
        except ValidationError as error:
            plan.refuse(rows.numbers[at], "", " ".join(error.messages))
            continue
        sighting = (*(report[name] for name in _SIGHTING), report["place"])
        if report["code"] in codes or (not report["code"] and seen[sighting] > 0):
            seen[sighting] -= 1
            plan.queued_before += 1
        else:
            codes.update(filter(None, [report["code"]]))
            plan.queued.append(report)
    rows.drop({rows.numbers[at] for at in unplaced})


def _report(row: Values) -> Values:
    section = _("Section “%s” in the log") % row["section"] if row.get("section") else ""
    diameter = _("%g mm") % row["diameter"] if row.get("diameter") else ""
    report = {name: row.get(name) for name in _KEPT}
    report["place"] = "; ".join(filter(None, [row.get("address"), section]))[:300]
    report["note"] = "; ".join(filter(None, [row.get("note"), diameter, row.get("material")]))
    for name, value in report.items():
        report[name] = stored = cleaned(DamageReport._meta.get_field(name), value)  # type: ignore[arg-type]
        if isinstance(stored, ValidationError):
            raise stored
    DamageReport(**report).clean()
    return report


def store_reports(plan: Plan) -> None:
    """Add the queued reports, and close those that the import has now found a section for."""
    assert plan.network
    waiting = DamageReport.objects.filter(WAITING, network=plan.network).order_by()
    reports = {
        code or tuple(sighting): {"id": pk, "version": version}
        for pk, version, code, *sighting in waiting.values_list("pk", "version", "code", *_SIGHTING)
        if code or None not in sighting
    }
    closed = [
        {**report, "damage_id": entry.pk}
        for entry in (plan.added if reports else ())
        if (report := reports.pop(entry.values.get("code") or tuple(map(entry.values.get, _SIGHTING)), None))
    ]
    change_records(DamageReport, closed)
    for batch in batches(plan.queued):
        add_records(DamageReport, [{**report, "network_id": plan.network.pk} for report in batch])
