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

_Pipe = tuple[float | None, str, str]  # diameter, laying, material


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


def _pipes(present: _Pipe, replaced: list[_Pipe]) -> list[_Pipe]:
    """Of each life, oldest first. What a replacement does not say of the old pipe is taken from the next."""
    pipes = [present]
    for diameter, laying, material in reversed(replaced):
        later = pipes[-1]
        pipes.append((diameter or later[0], laying or later[1], material or later[2]))
    return pipes[::-1]


def _is_selected(pipe: _Pipe, selection: dict[str, Any]) -> bool:
    diameter, laying, material = pipe
    least, most = selection.get("diameter_from"), selection.get("diameter_to")
    return (
        laying in (selection.get("laying") or [laying])
        and material in (selection.get("material") or [material])
        and (not (least or most) or (diameter is not None and (least or 0) <= diameter <= (most or math.inf)))
    )


def observed_lives(network: Network, selection: dict[str, Any], inputs: Inputs) -> list[Life]:
    """Replaced and retired pipes count too: leaving them out would hide the worst wear."""
    first_year, as_of = window_start(network), window_end(network)
    sections = Section.objects.filter(network=network).order_by("pk")
    if districts := selection.get("district"):
        sections = sections.filter(district__in=districts)
    counted = Damage.objects.filter(network=network)
    if kinds := selection.get("damage_kind"):
        counted = counted.filter(kind__in=kinds)
    damages = _by_section(counted, "kind", "cause")
    old_pipe = ("old_diameter", "old_laying", "old_material")
    replacements = _by_section(Replacement.objects.filter(network=network), *old_pipe)
    earliest, latest = selection.get("commissioned_from") or 0, selection.get("commissioned_to") or 9999

    lives, replaced = [], 0
    columns = ("pk", "commissioned", "length", "observed_from", "retired", "diameter", "laying", "material")
    for pk, commissioned, length, own_first_year, retired, diameter, laying, material in sections.values_list(
        *columns
    ):
        watched_from = max(first_year, own_first_year or 0)
        watched_to = min(as_of, retired or as_of)
        renewed = {day: old for day, *old in replacements.get(pk, ()) if day.year >= commissioned}
        pipes = _pipes((diameter, laying, material), [*map(tuple, renewed.values())])
        for began, ended, pipe in zip([None, *renewed], [*renewed, None], pipes, strict=True):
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
            if life.end > life.start and earliest <= laid <= latest and _is_selected(pipe, selection):
                replaced += ended is not None
                lives.append(life)
    inputs.note("window", first=first_year, last=math.ceil(as_of), count=len(lives))
    inputs.note("past_lives", count=replaced)
    return lives
