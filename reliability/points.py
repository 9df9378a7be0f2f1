"""Records gathered into points: the ages at which a section had at least one event in its window."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.history import DamageKind, History


@dataclass(frozen=True)
class Points:
    """Sorted by section, then age."""

    section: Ints
    age: Ints
    amount: Floats  # events, or metres of insert; always positive

    def number(self, sections: int) -> Ints:
        """How many points each section has."""
        return np.bincount(self.section, minlength=sections)

    def total(self, sections: int) -> Floats:
        return np.bincount(self.section, self.amount, minlength=sections).astype(np.float64)

    def cumulative(self) -> Floats:
        """Each section's running total, from the start of its window."""
        running = np.cumsum(self.amount)
        first = np.diff(self.section, prepend=-1) != 0
        before = (running - self.amount)[first]
        return np.maximum(running - before[np.cumsum(first) - 1], self.amount)

    def reached(self, end: Floats) -> Floats:
        """The points' ages, with a running year cut short at each section's ``end``."""
        return np.maximum(np.minimum(self.age, end[self.section]), 1.0)

    def of(self, chosen: Flags) -> "Points":
        """The points of the chosen sections, which are numbered from 0 again."""
        kept = chosen[self.section]
        return Points((np.cumsum(chosen) - 1)[self.section[kept]], self.age[kept], self.amount[kept])


@dataclass(frozen=True)
class SeriesPoints:
    """The five series, under the names of their curves. Ruptures and pinholes are those recorded as such."""

    damages: Points
    ruptures: Points
    pinholes: Points
    inserts: Points
    insert_length: Points


def series_points(history: History) -> SeriesPoints:
    damages, inserts = history.damages, history.inserts
    amounts = [np.ones(len(damages.year)), *(damages.kind == k for k in _KINDS)]
    return SeriesPoints(
        *_gather(history, damages.section, damages.year, amounts),
        *_gather(history, inserts.section, inserts.year, [np.ones(len(inserts.year)), inserts.length]),
    )


def damage_points(history: History) -> Points:
    """The first of those series alone."""
    damages = history.damages
    return _gather(history, damages.section, damages.year, [np.ones(len(damages.year))])[0]


_KINDS = (DamageKind.RUPTURE, DamageKind.PINHOLE)
_AGES = 1 << 16  # more than any age, so that a section and an age make one sortable number


def _gather(history: History, section: Ints, year: Ints, amounts: list[Floats]) -> list[Points]:
    laid = history.sections.commissioned[section]
    opens = np.maximum(history.sections.observed_from[section], laid)
    counted = (year >= opens) & (year <= np.ceil(history.watched_to)[section])
    age = np.maximum(year - laid, 1)
    keys = (section.astype(np.int64) * _AGES + age)[counted]
    if (np.diff(keys) >= 0).all():  # as the database's records come, and sorting is most of the work
        opens_a_point = np.diff(keys, prepend=-1) > 0
        keys, position = keys[opens_a_point], np.cumsum(opens_a_point) - 1
    else:
        keys, position = np.unique(keys, return_inverse=True)
    gathered = []
    for amount in amounts:
        total = np.bincount(position, np.nan_to_num(amount[counted]), minlength=len(keys)).astype(np.float64)
        some = total > 0
        gathered.append(Points(keys[some] // _AGES, keys[some] % _AGES, total[some]))
    return gathered
