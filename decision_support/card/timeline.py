"""All that is recorded of a section, newest first, with what the forecast leaves out marked."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from decision_support.assessment.models import Run
from network.pipes.models import Damage, Event, InsertRepair, Replacement, Section

MOST_EVENTS = 100


@dataclass(frozen=True)
class Entry:
    event: Event
    uncounted: str  # why the forecast leaves it out, if it does
    changeable: bool

    @property
    def kind(self) -> str:
        return str(self.event._meta.verbose_name)

    @property
    def edit_route(self) -> str:
        return f"pipes:{self.event.route}_edit"


@dataclass(frozen=True)
class Timeline:
    entries: list[Entry]
    complete: bool


def timeline(section: Section, run: Run | None, user: Any) -> Timeline:
    kinds = (
        section.replacements,
        section.diagnostics,
        section.damages,
        section.insertrepairs,
        section.treatments,
    )
    events: list[Event] = [event for kind in kinds for event in kind.all()[: MOST_EVENTS + 1]]
    events.sort(key=lambda event: event.date, reverse=True)
    renewed = next((event.date for event in events if isinstance(event, Replacement)), datetime.date.min)
    entries = [
        Entry(event, _uncounted(event, section, renewed, run), event.may_be_changed_by(user))
        for event in events[:MOST_EVENTS]
    ]
    return Timeline(entries, len(events) <= MOST_EVENTS)


def _uncounted(event: Event, section: Section, renewed: datetime.date, run: Run | None) -> str:
    if not isinstance(event, Damage | InsertRepair):
        return ""
    year = event.date.year
    if year < section.commissioned:
        return _("An earlier pipe at this place")
    # An insert renews its stretch whenever it was laid.
    if (
        run
        and isinstance(event, Damage)
        and not max(run.observed_from, section.observed_from or 0) <= year <= run.year
    ):
        return _("Not counted: outside the years of complete records")
    if section.retired and year > section.retired:
        return _("Not counted: after it left service")
    return (
        _("The replaced pipe: counts for the network, not for the new pipe") if event.date <= renewed else ""
    )
