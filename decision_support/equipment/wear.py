"""From a breaker's records to its wear."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from django.db.models import QuerySet

from network.breakers.models import Breaker, BreakerType, EntryKind, LogEntry
from reliability.wear import Duty, Endurance, WearHistory, current_scale, wear_history

_COLUMNS = ("breaker_id", "date", "kind", "count", "current", "mechanical_wear", "switching_wear")


@dataclass(frozen=True)
class BreakerWear:
    """``history`` has the starting wear and then one point for each of ``dates``.

    ``assumed`` says that a wear is counted from a start which nobody stated, and so may be too low.
    """

    breaker: Breaker
    dates: list[date]
    history: WearHistory
    known: bool
    assumed: bool

    @property
    def mechanical(self) -> float:
        return float(self.history.mechanical[-1])

    @property
    def switching(self) -> float:
        return float(self.history.switching[-1])


def endurance_of(kind: BreakerType) -> Endurance:
    scale = kind.current_scale
    if kind.rated_interruptions is not None:
        scale = current_scale(
            kind.rated_current, kind.breaking_current, kind.rated_interruptions, kind.breaking_interruptions
        )
    assert scale is not None  # a database constraint
    return Endurance(kind.operations, kind.breaking_current, kind.breaking_interruptions, scale)


def wear_of(breakers: QuerySet[Breaker]) -> list[BreakerWear]:
    """In two queries, however many breakers there are."""
    logs = defaultdict(list)
    entries = LogEntry.objects.filter(breaker__in=breakers).order_by("date", "pk")
    for entry in entries.values_list(*_COLUMNS, named=True).iterator(10_000):
        logs[entry.breaker_id].append(entry)
    return [_wear(breaker, logs[breaker.pk]) for breaker in breakers.select_related("type")]


def _wear(breaker: Breaker, log: Sequence[Any]) -> BreakerWear:
    duty = _duty(log)
    starts = (breaker.mechanical_wear, breaker.switching_wear)
    unstated = [
        start is None and bool(np.isnan(stated).all())
        for start, stated in zip(starts, (duty.stated_mechanical, duty.stated_switching), strict=True)
    ]
    # A log of duty is taken to be complete. Without one, a wear that nobody stated is a missing input.
    logged = bool(duty.operations.any() or duty.interruptions.any())
    return BreakerWear(
        breaker=breaker,
        dates=[entry.date for entry in log],
        history=wear_history(endurance_of(breaker.type), duty, *(start or 0.0 for start in starts)),
        known=logged or not any(unstated),
        assumed=logged and any(unstated),
    )


def _duty(log: Iterable[Any]) -> Duty:
    rows = []
    for entry in log:
        unless_stated = 0.0 if entry.kind == EntryKind.OVERHAUL else np.nan
        rows.append(
            (
                entry.count if entry.kind == EntryKind.OPERATION else 0,
                entry.count if entry.kind == EntryKind.INTERRUPTION else 0,
                entry.current or 0.0,
                unless_stated if entry.mechanical_wear is None else entry.mechanical_wear,
                unless_stated if entry.switching_wear is None else entry.switching_wear,
            )
        )
    return Duty(*np.array(rows, dtype=float).reshape(-1, 5).T)
