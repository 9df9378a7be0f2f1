"""A plan in the reader's words and number forms."""

import hashlib
from datetime import date
from decimal import Decimal
from typing import Any

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from network.common import figures
from network.importing.headings import heading_of
from network.importing.kinds import ImportPlan
from network.importing.plans import Entry
from network.importing.problems import SheetRow
from network.pipes.models.sighting import DatePrecision, date_in_words

_ROWS_SHOWN = 8
_CHANGES_SHOWN = 30
_PROBLEMS_SHOWN = 50


def describe_plan(plan: ImportPlan) -> dict[str, Any]:
    shown = (plan.added or plan.changed or plan.unchanged)[:_ROWS_SHOWN]
    fields = [field for field in plan.kind.fields if shown and _is_shown(plan, field.name, shown[0])]
    return {
        "counts": plan.counts,
        "fingerprint": _fingerprint(plan),
        "warnings": plan.warnings,
        "problems": [[_row(one.row), one.column, one.cause] for one in plan.problems[:_PROBLEMS_SHOWN]],
        "problem_count": len(plan.problems),
        "labels": [[heading_of(field), plan.headings.get(field.name, "")] for field in fields],
        "writes": plan.writes,
        "tallies": plan.kind.tallies(plan),
        "doubtful": plan.doubtful,
        "queued": len(plan.queued),
        "unused_columns": list(dict.fromkeys(heading for sheet in plan.sheets for heading in sheet.unused)),
        "unread_sheets": plan.unread_sheets,
        "rows": [[_row(entry.row), [_cell(plan, field.name, entry) for field in fields]] for entry in shown],
        "changes": [_change(plan, entry) for entry in plan.changed[:_CHANGES_SHOWN]],
    }


def _row(number: int) -> int | str:
    return str(number) if isinstance(number, SheetRow) else number


def _is_shown(plan: ImportPlan, name: str, entry: Entry) -> bool:
    """What the file gives, what is assumed, and what the import found by itself."""
    is_needed = name in (plan.kind.key, *plan.kind.identity, "length") and entry.values.get(name)
    return name in entry.values and bool(name in plan.headings or name in plan.options.assume or is_needed)


def _cell(plan: ImportPlan, name: str, entry: Entry) -> str:
    values = entry.values
    if name == "date" and values.get("date_precision", DatePrecision.DAY) != DatePrecision.DAY:
        return date_in_words(values["date"], values["date_precision"])
    text = _shown(plan, name, values[name])
    if name == "section" and values.get("distance") is not None:
        message = (
            _("%(section)s, %(distance)s m away, doubtful")
            if values["doubtful"]
            else _("%(section)s, %(distance)s m away")
        )
        return message % {"section": text, "distance": figures.trimmed(values["distance"])}
    return f"~{text}" if values.get(f"{name}_approximate") else text


def _fingerprint(plan: ImportPlan) -> str:
    """Differs when storing would do anything other than what was shown."""
    digest = hashlib.sha256()
    for entry in (*plan.added, *plan.changed):
        digest.update(repr((entry.pk, entry.version, entry.values)).encode())
    digest.update(repr((plan.queued, [one[1] for one in plan.companions])).encode())
    return digest.hexdigest()


def _change(plan: ImportPlan, entry: Entry) -> dict[str, Any]:
    naming = plan.kind.identity or [plan.kind.key]
    return {
        "row": _row(entry.row),
        "record": ", ".join(_shown(plan, name, entry.values[name]) for name in naming),
        "fields": [
            [plan.kind.label_of(name), _shown(plan, name, old), _shown(plan, name, entry.values[name])]
            for name, old in (entry.before or {}).items()
        ],
    }


def _shown(plan: ImportPlan, name: str, value: Any) -> str:
    field: Any = plan.kind.model_field(name)
    if value is None or value == "":
        return "—"
    if name in plan.referenced:
        return str(plan.referenced[name].get(value) or field.related_model._base_manager.get(pk=value))
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float | Decimal):
        return figures.trimmed(float(value))
    if isinstance(value, date):
        return date_format(value, "j E Y")  # the month in words shows a wrong day-month order at a glance
    if isinstance(value, list):
        return "; ".join(map(figures.trimmed, value))[:100] or "—"
    if name == "attributes":
        return "; ".join(f"{heading}: {content}" for heading, content in value.items())[:200] or "—"
    if isinstance(value, dict):
        start = value["coordinates"][0] if value["type"] == "LineString" else value["coordinates"][0][0]
        return _("line from latitude %(y).4f, longitude %(x).4f") % {"x": start[0], "y": start[1]}
    return str(value)[:100]
