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

_ROWS_SHOWN = 8
_CHANGES_SHOWN = 30
_PROBLEMS_SHOWN = 50


def describe_plan(plan: ImportPlan) -> dict[str, Any]:
    fields = [field for field in plan.kind.fields if field.name in plan.headings]
    shown = (plan.added or plan.changed or plan.unchanged)[:_ROWS_SHOWN]
    return {
        "counts": plan.counts,
        "fingerprint": _fingerprint(plan),
        "warnings": plan.warnings,
        "problems": [[one.row, one.column, one.cause] for one in plan.problems[:_PROBLEMS_SHOWN]],
        "problem_count": len(plan.problems),
        "labels": [[heading_of(field), plan.headings[field.name]] for field in fields],
        "rows": [
            [entry.row, [_shown(plan, field.name, entry.values[field.name]) for field in fields]]
            for entry in shown
        ],
        "changes": [_change(plan, entry) for entry in plan.changed[:_CHANGES_SHOWN]],
    }


def _fingerprint(plan: ImportPlan) -> str:
    """Differs when storing would do anything other than what was shown."""
    digest = hashlib.sha256()
    for entry in (*plan.added, *plan.changed):
        digest.update(repr((entry.pk, entry.version, entry.values)).encode())
    return digest.hexdigest()


def _change(plan: ImportPlan, entry: Entry) -> dict[str, Any]:
    naming = plan.kind.identity or [plan.kind.key]
    return {
        "row": entry.row,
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
    if isinstance(value, dict):
        start = value["coordinates"][0] if value["type"] == "LineString" else value["coordinates"][0][0]
        return _("line from latitude %(y).4f, longitude %(x).4f") % {"x": start[0], "y": start[1]}
    return str(value)[:100]
