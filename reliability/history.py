"""What is known of a network's pipes: the input of every method.

A section's age in a calendar year is that year minus its commissioning year, and a damage at
age ``a`` counts in ``(a - 1, a]``. Years outside a section's window are unknown, never zero.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any, TypeVar

import numpy as np

from reliability.arrays import Floats, Ints, Labels, Values, rows_of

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

    def take(self, positions: Ints) -> "Sections":
        return _rows(self, positions)


def _no_ints() -> Ints:
    return np.zeros(0, dtype=np.int64)


def _no_floats() -> Floats:
    return np.zeros(0)


def _no_labels() -> Labels:
    return np.zeros(0, dtype=np.str_)


@dataclass(frozen=True)
class Damages:
    """One entry for each damage of those lives. Those outside the window are not counted."""

    section: Ints = field(default_factory=_no_ints)  # position in Sections
    year: Ints = field(default_factory=_no_ints)
    kind: Ints = field(default_factory=_no_ints)  # DamageKind
    position: Floats | None = None  # metres from the section's start; NaN where unknown


@dataclass(frozen=True)
class Inserts:
    """One entry for each local insert repair of those lives."""

    section: Ints = field(default_factory=_no_ints)
    year: Ints = field(default_factory=_no_ints)
    length: Floats = field(default_factory=_no_floats)  # metres
    position: Floats | None = None  # of its near end; NaN where unknown


@dataclass(frozen=True)
class Surveys:
    """One entry for each survey of those lives. A figure that it did not give is NaN."""

    section: Ints = field(default_factory=_no_ints)
    year: Ints = field(default_factory=_no_ints)
    method: Labels = field(default_factory=_no_labels)
    found: Floats = field(default_factory=_no_floats)  # anomalies confirmed, less those among the damages
    wall_loss: Floats | None = None  # per cent
    reported: Floats | None = None  # anomalies; they count only where ``found`` is NaN
    key: Ints | None = None  # any number by which the caller knows it


@dataclass(frozen=True)
class Treatments:
    """One entry for each treatment of those lives, such as a lining."""

    section: Ints = field(default_factory=_no_ints)
    year: Ints = field(default_factory=_no_ints)
    kind: Labels = field(default_factory=_no_labels)


@dataclass(frozen=True)
class History:
    """The sections in service at the end of the window, and their records.

    ``as_of`` is the window's end: 2018.0 means "through 2018", and 2018.25 adds the first quarter
    of 2019. ``by_material`` is for water and gas networks, whose groups go by material, not laying.

    ``ended`` is a history of its own, of the pipes that were replaced or retired. The fits learn from
    it, and it gets no estimates. Its ``until`` is when each life ended, on the scale of ``as_of``.
    ``place`` is any number that the lives of one section share.

    The fields from ``surveys`` on are further evidence, which only the pooled method uses.
    """

    as_of: float
    sections: Sections
    damages: Damages = field(default_factory=Damages)
    inserts: Inserts = field(default_factory=Inserts)
    by_material: bool = False
    ended: "History | None" = None
    until: Floats | None = None
    place: Ints | None = None
    surveys: Surveys = field(default_factory=Surveys)
    treatments: Treatments = field(default_factory=Treatments)
    attributes: dict[str, Values] = field(default_factory=dict)  # the register's other columns, by heading
    earlier_damages: Ints | None = None  # of the pipes that lay there before each life
    location: Floats | None = None  # sections by metres east and north; NaN where unknown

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
        sizes = size, len(ended.sections)
        if self.place is not None and ended.place is not None:
            place = np.append(self.place, ended.place)
        tables = {name: _joined(getattr(self, name), getattr(ended, name), size) for name in _EVENTS}
        return History(
            self.as_of,
            _joined(self.sections, ended.sections, size),
            by_material=self.by_material,
            until=np.append(self.watched_to, ended.watched_to),
            place=place,
            attributes={
                heading: _both(self.attributes.get(heading), ended.attributes.get(heading), *sizes)
                for heading in self.attributes | ended.attributes
            },
            earlier_damages=_both(self.earlier_damages, ended.earlier_damages, *sizes, gap=0),
            location=_both(self.location, ended.location, *sizes),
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
            sections=self.sections.take(positions),
            ended=ended,
            until=_some(self.until, positions),
            place=place,
            attributes={heading: values[positions] for heading, values in self.attributes.items()},
            earlier_damages=_some(self.earlier_damages, positions),
            location=_some(self.location, positions),
            **tables,
        )

    def known_at(self, year: int) -> "History":
        """The same lives, with nothing that was recorded after the end of ``year``."""
        events = {name: getattr(self, name) for name in _EVENTS}
        tables = {name: _rows(table, table.year <= year) for name, table in events.items()}
        return replace(self, as_of=float(year), ended=self.ended and self.ended.known_at(year), **tables)


_EVENTS = ("damages", "inserts", "surveys", "treatments")


def in_parts(history: History, size: int) -> Iterator[tuple[slice, History]]:
    """What ``take`` gives for each run of so many sections, without searching the records each time."""
    events = {name: getattr(history, name) for name in _EVENTS}
    events = {name: _rows(table, np.argsort(table.section, kind="stable")) for name, table in events.items()}
    for first in range(0, len(history.sections), size):
        own = {
            name: _rows(table, slice(*np.searchsorted(table.section, [first, first + size])))
            for name, table in events.items()
        }
        positions = np.arange(first, min(first + size, len(history.sections)))
        yield slice(first, first + size), replace(history, **own).take(positions)


def _some(column: Any, rows: Any) -> Any:
    return None if column is None else column[rows]


def _rows(table: _Table, rows: Any) -> _Table:
    return type(table)(**{name: _some(column, rows) for name, column in vars(table).items()})


def _both(first: Any, second: Any, first_size: int, second_size: int, gap: float = np.nan) -> Any:
    """Two columns end to end. Either may be missing, and then has gaps."""
    given = second if first is None else first
    if given is None:
        return None
    columns = [
        np.full((size, *given.shape[1:]), gap) if column is None else column
        for column, size in ((first, first_size), (second, second_size))
        if size or column is given
    ]
    mixed = len({column.dtype.kind == "U" for column in columns}) > 1
    return np.concatenate(columns, dtype=object if mixed else None)


def _joined(first: _Table, second: _Table, sections_in_first: int) -> _Table:
    own, more = vars(first), dict(vars(second))
    if "section" in more:
        more["section"] = more["section"] + sections_in_first
    sizes = [len(next(iter(columns.values()))) for columns in (own, more)]
    return type(first)(**{name: _both(own[name], more[name], sizes[0], sizes[1]) for name in own})
