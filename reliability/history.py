"""What is known of a network's pipes: the input of every method.

A section's age in a calendar year is that year minus its commissioning year, and a damage at
age ``a`` counts in ``(a - 1, a]``. Years outside a section's window are unknown, never zero.
"""

from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, TypeVar

import numpy as np

from reliability.arrays import Floats, Ints, Labels, rows_of

LAYING_YEARS = 3  # a damage up to this age is a fault of the laying, and says nothing of ageing

_Table = TypeVar("_Table")


class DamageKind(IntEnum):
    UNKNOWN = 0
    RUPTURE = 1
    PINHOLE = 2


@dataclass(frozen=True)
class Sections:
    """One entry for each life: the pipe that lies in a section now, or one that did."""

    commissioned: Ints  # the year in which the life began
    observed_from: Ints  # the first year whose records are complete
    length: Floats  # metres
    diameter: Floats  # millimetres; NaN where unknown
    laying: Labels  # "" where unknown
    material: Labels  # "" where unknown

    def __len__(self) -> int:
        return len(self.length)


def _no_ints() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Damages:
    """One entry for each damage of those lives. Those outside the window are not counted."""

    section: Ints = field(default_factory=_no_ints)  # position in Sections
    year: Ints = field(default_factory=_no_ints)
    kind: Ints = field(default_factory=_no_ints)  # DamageKind


@dataclass(frozen=True)
class Inserts:
    """One entry for each local insert repair of those lives."""

    section: Ints = field(default_factory=_no_ints)
    year: Ints = field(default_factory=_no_ints)
    length: Floats = field(default_factory=lambda: np.zeros(0))  # metres


@dataclass(frozen=True)
class History:
    """The sections in service at the end of the window, and their records.

    ``as_of`` is the window's end: 2018.0 means "through 2018", and 2018.25 adds the first quarter
    of 2019. ``by_material`` is for water and gas networks, whose groups go by material, not laying.

    ``ended`` is a history of its own, of the pipes that were replaced or retired. The fits learn from
    it, and it gets no estimates. Its ``until`` is when each life ended, on the scale of ``as_of``.
    ``place`` is any number that the lives of one section share.
    """

    as_of: float
    sections: Sections
    damages: Damages = field(default_factory=Damages)
    inserts: Inserts = field(default_factory=Inserts)
    by_material: bool = False
    ended: "History | None" = None
    until: Floats | None = None
    place: Ints | None = None

    @property
    def watched_to(self) -> Floats:
        """The end of each life's window."""
        end = np.full(len(self.sections), float(self.as_of))
        return end if self.until is None else np.minimum(end, self.until)

    @property
    def age(self) -> Floats:
        """Each section's age at the end of its window."""
        return np.maximum(self.watched_to - self.sections.commissioned, 0.0)

    @property
    def start_age(self) -> Floats:
        """The age at which each section's window opens."""
        return np.clip(self.sections.observed_from - 1.0 - self.sections.commissioned, 0.0, self.age)

    def all_lives(self) -> "History":
        """The present lives and then the ended ones, as one history."""
        ended = self.ended
        if ended is None or not len(ended.sections):
            return self if ended is None else replace(self, ended=None)
        size, place = len(self.sections), None
        if self.place is not None and ended.place is not None:
            place = np.append(self.place, ended.place)
        tables = {name: _joined(getattr(self, name), getattr(ended, name), size) for name in _EVENTS}
        return History(
            self.as_of,
            _joined(self.sections, ended.sections, size),
            by_material=self.by_material,
            until=np.append(self.watched_to, ended.watched_to),
            place=place,
            **tables,
        )

    def take(self, positions: Ints) -> "History":
        """These sections alone, with their records and the earlier lives at their places."""
        tables: dict[str, Any] = {}
        for name in _EVENTS:
            events = getattr(self, name)
            rows, section = rows_of(events.section, positions)
            tables[name] = replace(_rows(events, rows), section=section)
        place, ended = _some(self.place, positions), None
        if self.ended is not None and self.ended.place is not None and place is not None:
            ended = self.ended.take(np.flatnonzero(np.isin(self.ended.place, place)))
        return replace(
            self,
            sections=_rows(self.sections, positions),
            ended=ended,
            until=_some(self.until, positions),
            place=place,
            **tables,
        )

    def known_at(self, year: int) -> "History":
        """The same lives, with nothing that was recorded after the end of ``year``."""
        events = {name: getattr(self, name) for name in _EVENTS}
        tables = {name: _rows(table, table.year <= year) for name, table in events.items()}
        return replace(self, as_of=float(year), ended=self.ended and self.ended.known_at(year), **tables)


_EVENTS = ("damages", "inserts")


def _some(column: Any, rows: Any) -> Any:
    return None if column is None else column[rows]


def _rows(table: _Table, rows: Any) -> _Table:
    return type(table)(**{name: _some(column, rows) for name, column in vars(table).items()})


def _joined(first: _Table, second: _Table, sections_in_first: int) -> _Table:
    columns = {}
    for name, column in vars(first).items():
        more = getattr(second, name)
        columns[name] = np.concatenate([column, more + sections_in_first if name == "section" else more])
    return type(first)(**columns)
