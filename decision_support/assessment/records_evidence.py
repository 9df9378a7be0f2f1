"""Surveys, attributes and locations as arrays."""

from collections.abc import Collection
from typing import Any

import numpy as np
from django.db.models import QuerySet

from decision_support.assessment.records_events import Events, moment
from network.pipes.models import DiagnosticMethod, Section
from reliability.arrays import Floats, Values
from reliability.history import Surveys

# A damage logged within so many days of a survey is taken to be one of its confirmed anomalies.
DAYS_BEFORE, DAYS_AFTER = 30, 90
METRES_A_DEGREE = 111_200.0

# Halfway between the ends, as longitude for 0 and latitude for 1.
_MIDDLE = """
CASE geometry->>'type' WHEN 'LineString'
    THEN (geometry#>'{{coordinates,0,{0}}}')::float + (geometry#>'{{coordinates,-1,{0}}}')::float
    ELSE (geometry#>'{{coordinates,0,0,{0}}}')::float + (geometry#>'{{coordinates,-1,-1,{0}}}')::float
END / 2"""


def surveys_of(surveys: Events, counted_damages: Events) -> Surveys:
    """An anomaly that is also in the damage log counts once, as the damage."""
    method, reported, confirmed = surveys.values.T
    found = np.where(np.isnan(confirmed) & (reported == 0), 0.0, confirmed)
    if len(fruitful := np.flatnonzero(found > 0)):
        damages, times = counted_damages, moment(surveys.section, surveys.day)[fruitful]
        first = np.where(damages.season_known, damages.day - DAYS_AFTER, damages.earliest_day)
        last = np.where(damages.season_known, damages.day + DAYS_BEFORE, first + 364)
        latest = np.searchsorted(times, moment(damages.section, last), side="right") - 1
        logged = (latest >= 0) & (times[latest] >= moment(damages.section, first))
        found = np.maximum(found - np.bincount(fruitful[latest[logged]], minlength=len(found)), 0.0)
    return Surveys(
        surveys.section,
        surveys.year,
        np.array(DiagnosticMethod.values)[method.astype(np.int64)],
        found,
        wall_loss=surveys.details["wall_loss"],
        reported=reported,
        key=surveys.details["id"].astype(np.int64),
    )


def read_attributes(sections: QuerySet[Section], ids: list[int], off: Collection[str]) -> dict[str, Values]:
    """By heading, in the order of ``ids``; None is a gap."""
    stored = dict(sections.exclude(attributes={}).order_by().values_list("pk", "attributes"))
    headings = sorted(set().union(*stored.values()).difference(off))
    none: dict[str, Any] = {}
    rows = [stored.get(pk, none) for pk in ids] if headings else []
    return {heading: np.array([row.get(heading) for row in rows], dtype=object) for heading in headings}


def middle(axis: int) -> str:
    return _MIDDLE.format(axis)


def in_metres(longitude: Floats, latitude: Floats) -> Floats | None:
    """It needs no origin, so a section alone lands where it does within its network."""
    if np.isnan(longitude).all():
        return None
    return METRES_A_DEGREE * np.column_stack([longitude * np.cos(np.radians(latitude.round())), latitude])
