"""The records along a section, and the stretch that could be replaced in place of all of it."""

import datetime
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.card.verdict import year_of
from network.common.figures import rounded, trimmed
from network.pipes.models import Damage, InsertRepair, Section
from reliability.arrays import Floats
from reliability.costs import advise
from reliability.stretches.bunching import Stretch, find_stretch, renewed_since, testable
from reliability.stretches.costs import part_of

MOST_MARKS = 100  # of each kind, the latest
_COLUMNS, _TALLEST = 30, 5  # marks that would overlap are stacked, up to so many
_PIPE_Y, _STEP = 62, 11  # pixels


@dataclass(frozen=True)
class Mark:
    x: str  # per cent of the drawing's width
    y: int
    title: str
    renewed: bool = False


@dataclass(frozen=True)
class Span:
    x: str
    width: str
    title: str = ""


@dataclass(frozen=True)
class Along:
    damages: list[Mark]
    findings: list[Mark]
    inserts: list[Span]
    ticks: list[Mark]
    counted: int  # damages with a position, in pipe that still lies there
    unplaced: int
    tested: bool
    one_spot: bool  # they all have one position, which may be a default and not a measurement
    stretch: Stretch | None
    stretch_span: Span | None


def along(section: Section) -> Along | None:
    """Of the present pipe. None where nothing on it has a position."""
    renewal = section.replacements.values_list("date", flat=True).first()
    since = max(renewal or datetime.date.min, datetime.date(section.commissioned - 1, 12, 31))
    present = section.damages.filter(date__gt=since)
    damages = list(present.exclude(position=None)[:MOST_MARKS])
    inserts = list(section.insertrepairs.filter(date__gt=since).exclude(position=None)[:MOST_MARKS])
    surveys = section.diagnostics.filter(date__gt=since).exclude(findings=[])[:MOST_MARKS]
    found = [(place, survey) for survey in surveys for place in survey.findings or ()][:MOST_MARKS]
    if not (damages or inserts or found):
        return None
    length = section.length
    places, days = _places(damages)
    insert_places, insert_days = _places(inserts)
    metres = np.array([insert.length for insert in inserts])
    renewed = renewed_since(places, days, insert_places, metres, insert_days)
    stretch = find_stretch(places[~renewed], length)
    stacked: Counter[int] = Counter()
    marks = []
    for damage, place, gone in zip(damages, places.tolist(), renewed.tolist(), strict=True):
        column = round(_COLUMNS * place / length)
        stacked[column] += 1
        y = _PIPE_Y - _STEP * min(stacked[column], _TALLEST)
        marks.append(Mark(_share(place, length), y, _title(damage.date_shown, place), gone))
    counted = int((~renewed).sum())
    return Along(
        damages=marks,
        findings=[Mark(_share(at, length), _PIPE_Y + 8, _title(one.date_shown, at)) for at, one in found],
        inserts=[_insert_span(insert, length) for insert in inserts],
        ticks=[Mark(_share(tick, length), _PIPE_Y + 36, rounded(tick, 4)) for tick in _ticks(length)],
        counted=counted,
        unplaced=present.filter(position=None).count(),
        tested=testable(counted, length),
        one_spot=len(set(places[~renewed].tolist())) == 1,
        stretch=stretch,
        stretch_span=_span(stretch.start, stretch.end, length) if stretch else None,
    )


@dataclass(frozen=True)
class Offer:
    """Replacing the stretch alone, by the same rule as the whole section."""

    stretch: Stretch
    price: float
    year: int | None
    gain: float  # in the first year
    best: bool  # it pays now, and more than replacing the whole section
    thrifty: bool  # it pays now, and saves more for its price
    cuts: list[str]  # where to split the section, for an address


def offer(appraisal: Appraisal, stretch: Stretch) -> Offer:
    whole, sections = appraisal.advice, appraisal.history.sections
    share = stretch.length / sections.length.item()
    advice = advise(
        part_of(appraisal.life_costs, whole.job, share, stretch.share),
        part_of(appraisal.successor_costs, whole.job, share, share),
        whole.age,
        appraisal.first_year,
        job=whole.job,
        discount_rate=appraisal.assumptions.discount_rate,
    )
    gain = advice.gain.item()
    cuts = [f"{at:.0f}" for at in (stretch.start, stretch.end) if 0 < at < sections.length.item()]
    best = gain > max(whole.gain.item(), 0.0)
    price = advice.price.item()
    thrifty = gain > 0 and gain * whole.price.item() > whole.gain.item() * price
    return Offer(stretch, price, year_of(advice.year), gain, best, thrifty, cuts)


def _places(events: list[Damage] | list[InsertRepair]) -> Floats:
    rows = [(event.position, event.date.toordinal()) for event in events]
    return np.array(rows, dtype=np.float64).reshape(-1, 2).T


def _ticks(length: float) -> list[float]:
    """Round distances, and the far end."""
    unit = 10.0 ** math.floor(math.log10(length / 5))
    step = next(unit * size for size in (1, 2, 5, 10) if unit * size * 6 >= length)
    return [*np.arange(0.0, 0.85 * length, step).tolist(), length]


def _insert_span(insert: InsertRepair, length: float) -> Span:
    """One that mended a damage lies around it; another starts at its position."""
    at = insert.position or 0.0
    start = at - insert.length / 2 if insert.damage_id else at
    return _span(start, start + max(insert.length, length / 300), length, _title(insert.date_shown, at))


def _span(start: float, end: float, length: float, title: str = "") -> Span:
    return Span(_share(start, length), _share(min(end, length) - max(start, 0.0), length), title)


def _share(metres: float, length: float) -> str:
    return f"{100 * min(max(metres / length, 0.0), 1.0):.2f}%"


def _title(date: str, place: float) -> str:
    return _("%(date)s, at %(place)s m") % {"date": date, "place": trimmed(place)}
