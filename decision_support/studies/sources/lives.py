"""The pipes of a network as units under observation: one for each life of each selected section."""

import calendar
import datetime
import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet

from decision_support.assessment.window import window_end, window_start
from decision_support.studies.inputs import Inputs
from network.pipes.models import Damage, Network, Replacement, Section

_LOOKUPS = {
    "laying": "laying__in",
    "material": "material__in",
    "diameter_from": "diameter__gte",
    "diameter_to": "diameter__lte",
    "district": "district__in",
}
# These describe only the pipe that lies there now.
_OF_PRESENT_PIPE = ("laying", "material", "diameter_from", "diameter_to")


@dataclass(slots=True)
class Life:
    """Watched over the ages ``(start, end]``. Its damages are (age, kind, cause), in order of date."""

    start: float
    end: float
    kilometres: float
    damages: list[tuple[int, str, str]] = field(default_factory=list)


def _moment(day: datetime.date) -> float:
    """On the scale of the window's end: 2018.0 at the end of 2018, and 2018.25 a quarter later."""
    return day.year - 1 + day.timetuple().tm_yday / (365 + calendar.isleap(day.year))


def _by_section(events: QuerySet[Any], *columns: str) -> dict[int, list[Any]]:
    found = defaultdict(list)
    for section, *values in events.order_by("date", "pk").values_list("section_id", "date", *columns):
        found[section].append(values)
    return found


def observed_lives(network: Network, selection: dict[str, Any], inputs: Inputs) -> list[Life]:
    """Replaced and retired pipes count too: leaving them out would hide the worst wear."""
    first_year, as_of = window_start(network), window_end(network)
    filters = {lookup: selection[name] for name, lookup in _LOOKUPS.items() if selection.get(name)}
    sections = Section.objects.filter(network=network, **filters).order_by("pk")
    counted = Damage.objects.filter(network=network)
    if kinds := selection.get("damage_kind"):
        counted = counted.filter(kind__in=kinds)
    damages = _by_section(counted, "kind", "cause")
    replacements = _by_section(Replacement.objects.filter(network=network))
    present_only = any(selection.get(name) for name in _OF_PRESENT_PIPE)
    earliest, latest = selection.get("commissioned_from") or 0, selection.get("commissioned_to") or 9999

    lives, replaced = [], 0
    columns = ("pk", "commissioned", "length", "observed_from", "retired")
    for pk, commissioned, length, own_first_year, retired in sections.values_list(*columns):
        watched_from = max(first_year, own_first_year or 0)
        watched_to = min(as_of, retired or as_of)
        renewals = [day for (day,) in replacements.get(pk, ()) if day.year >= commissioned]
        for began, ended in zip([None, *renewals], [*renewals, None], strict=True):
            laid = began.year if began else commissioned
            until = min(_moment(ended), watched_to) if ended else watched_to
            own = [
                (max(day.year - laid, 1), kind, cause)
                for day, kind, cause in damages.get(pk, ())
                if max(laid, watched_from) <= day.year
                and _moment(day) <= until
                and (began is None or day > began)
            ]
            # A pipe damaged in the year that it was laid has served about half a year.
            end = max(until - laid, 0.5 if own else 0.0)
            life = Life(max(watched_from - 1 - laid, 0), end, length / 1000, own)
            if life.end > life.start and earliest <= laid <= latest:
                replaced += ended is not None
                if ended is None or not present_only:
                    lives.append(life)
    inputs.note("window", first=first_year, last=math.ceil(as_of), count=len(lives))
    inputs.note("past_lives_left_out" if present_only else "past_lives", count=replaced)
    return lives
