"""One table of dated records, as arrays."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from django.db import connection

from reliability.arrays import Flags, Floats, Ints

_CHUNK = 50_000  # rows turned into an array at a time


@dataclass(frozen=True)
class Events:
    section: Ints  # position among the loaded sections
    day: Ints  # since 1 January 1970
    values: Floats  # one row an event; the columns depend on the kind of event
    details: dict[str, Floats] = field(default_factory=dict)  # more columns, by name; NaN where empty

    @cached_property
    def year(self) -> Ints:
        return self.day.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970

    @property
    def month(self) -> Ints:
        return self.day.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12 + 1

    @property
    def season_known(self) -> Flags:
        """False for a damage that is dated only to its year."""
        return self.details.get("year_only", np.zeros(len(self.day))) == 0

    @cached_property
    def earliest_day(self) -> Ints:
        new_year = (self.year - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)
        return np.where(self.season_known, self.day, new_year)

    def where(self, chosen: Flags) -> "Events":
        details = {name: column[chosen] for name, column in self.details.items()}
        return Events(self.section[chosen], self.day[chosen], self.values[chosen], details)


def moment(section: Ints, day: Ints) -> Ints:
    """One number that sorts by section and then by day."""
    return section * 1_000_000 + day


@dataclass(frozen=True)
class EventReader:
    """Reads the events of some sections. ``scope`` is an SQL condition and its one parameter."""

    scope: tuple[str, Any]
    ids: Ints

    def read(self, table: str, columns: list[str], **details: str) -> Events:
        """Plain SQL, because half a million rows through the ORM would take most of a run's time."""
        selected = ["section_id", "date - DATE '1970-01-01'", *columns, *details.values()]
        chunks = [np.empty((0, len(selected)))]
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT {', '.join(selected)} FROM {table} WHERE {self.scope[0]}", [self.scope[1]]
            )
            while rows := cursor.fetchmany(_CHUNK):
                chunks.append(np.array(rows, dtype=np.float64))
        found = np.concatenate(chunks)
        by_id = np.argsort(self.ids)
        section = by_id[np.searchsorted(self.ids, found[:, 0].astype(np.int64), sorter=by_id)]
        day, end = found[:, 1].astype(np.int64), 2 + len(columns)
        # In a fixed order, so that sums, and so results, do not depend on where PostgreSQL keeps the rows.
        order = np.lexsort((*found[:, :1:-1].T, moment(section, day)))
        named = dict(zip(details, found[order, end:].T, strict=True))
        return Events(section[order], day[order], found[order, 2:end], named)


def numbered(column: str, numbers: dict[str, int]) -> str:
    """SQL for the number of a column's word, and 0 for any other."""
    cases = " ".join(f"WHEN '{name}' THEN {number:d}" for name, number in numbers.items())
    return f"CASE {column} {cases} ELSE 0 END"
