"""Tying a damage that has a point to its section: the sections around it, and how well one fits."""

import datetime
import math
from dataclasses import dataclass

from django.db.models import F, FloatField, Func, QuerySet, Value
from django.db.models.functions import Abs

from network.pipes.models import Damage, Section
from network.pipes.models.damage import DISTANCE

CLOSE = 30  # metres: a point this near gives a position along the section
FAR = 100  # metres: a point beyond this puts the section in doubt
SAME_LEAK = datetime.timedelta(days=3)  # a leak is often logged once when found and again when mended
_DEGREE = 110_000  # metres, at least
_SLACK = 1000  # metres by which a line may outrun twice its registered length


@dataclass(frozen=True)
class Nearby:
    section: Section
    distance: float
    position: float


def sections_near(
    sections: QuerySet[Section], longitude: float, latitude: float, within: float, most: int
) -> list[Nearby]:
    """Nearest first. The database passes over the lines that start too far away to come within reach."""
    from network.pipes.nearest import SectionIndex

    reach = (F("length") * 2 + within + _SLACK) / _DEGREE
    east = Abs(_start(0) - longitude)
    around = sections.alias(
        north=Abs(_start(1) - latitude), east=(180.0 - Abs(east - 180.0)) * math.cos(math.radians(latitude))
    ).filter(north__lt=reach, east__lt=reach)
    found = SectionIndex.of(around).near(longitude, latitude, within)
    rows = list(zip(found.section.tolist(), found.distance.tolist(), found.position.tolist(), strict=True))[
        :most
    ]
    stored = sections.in_bulk([row[0] for row in rows])
    return [Nearby(stored[key], distance, position) for key, distance, position in rows if key in stored]


def _start(axis: int) -> Func:
    """A coordinate of a section's first point, whether its geometry is one line or several."""
    paths = [("coordinates", "0", "0", str(axis)), ("coordinates", "0", str(axis))]
    texts = [Func("geometry", *map(Value, path), function="jsonb_extract_path_text") for path in paths]
    return Func(*texts, template="COALESCE(%(expressions)s)::float", output_field=FloatField())


def measure(section: Section, longitude: float | None, latitude: float | None) -> Nearby | None:
    """How a point lies to a section, if there is a point and the section has a line."""
    if longitude is None or latitude is None or not section.geometry:
        return None
    from network.pipes.nearest import SectionIndex

    index = SectionIndex([section.pk], [section.geometry], [section.length])
    if found := index.near(longitude, latitude, DISTANCE.high):
        return Nearby(section, round(float(found.distance[0]), 1), float(found.position[0]))
    return Nearby(section, DISTANCE.high, 0)


def settle_place(damage: Damage, before: Damage | None) -> None:
    """Work out what follows from a damage's point, when the damage is new or it or its point has moved.

    A position that a person gave is kept. One that came from the point is taken from it again.
    """
    place = (damage.section_id, damage.longitude, damage.latitude)
    if before and place == (before.section_id, before.longitude, before.latitude):
        return
    fit = measure(damage.section, damage.longitude, damage.latitude)
    was = measure(before.section, before.longitude, before.latitude) if before else None
    if damage.position is None or (was and before and was.position == before.position == damage.position):
        damage.position = fit.position if fit and fit.distance <= CLOSE else None
    damage.distance = fit.distance if fit else None
    if before and before.section_id != damage.section_id:
        damage.doubtful = False  # a person has chosen
    elif fit and fit.distance > FAR:
        damage.doubtful = True


def move(damage: Damage, section: Section) -> None:
    """A planner's word on a doubtful damage: it is on this section, which may be the one that it has."""
    if section.pk != damage.section_id:
        fit = measure(section, damage.longitude, damage.latitude)
        damage.section, damage.distance = section, fit.distance if fit else None
        damage.position = fit.position if fit and fit.distance <= FAR else None
    damage.doubtful = False
    damage.save()


def twins_of(section: Section, date: datetime.date) -> list[Damage]:
    """The section's damages that may be the same as one on this date."""
    if not datetime.date.min + SAME_LEAK < date < datetime.date.max - SAME_LEAK:
        return []
    near = section.damages.filter(date__range=(date - SAME_LEAK, date + SAME_LEAK))
    return list(near.select_related("created_by")[:5])
