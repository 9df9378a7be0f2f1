"""One table of dated records, as arrays."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from decision_support.assessment.binary_copy import read_numbers
from reliability.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class Events:
    section: Ints  # position among the loaded sections
    day: Ints  # since 1 January 1970
    values: Floats  # one row an event; the columns depend on the kind of event
    details: dict[str, Floats] = field(default_factory=dict)  # more columns, by name; NaN where empty

    @cached_property
    def year(self) -> Ints:
        return self._in_units("Y") + 1970

    @property
    def month(self) -> Ints:
        return self._in_units("M") % 12 + 1

    def _in_units(self, unit: str) -> Ints:
        """Since 1970. The calendar is slow, so it is asked once for each day."""
        first, last = (self.day.min(), self.day.max()) if len(self.day) else (0, 0)
        many = last - first < len(self.day)
        days = np.arange(first, last + 1) if many else self.day
        counted = days.astype("datetime64[D]").astype(f"datetime64[{unit}]").astype(np.int64)
        return counted[self.day - first] if many else counted

    @property
    def season_known(self) -> Flags:
        """False for a damage that is dated only to its year."""
        return self.details.get("year_only", np.zeros(len(self.day))) == 0

    @cached_property
    def earliest_day(self) -> Ints:
        if self.season_known.all():
            return self.day
        new_year = (self.year - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)
        return np.where(self.season_known, self.day, new_year)

    def where(self, chosen: Flags) -> "Events":
        if chosen.all():
            return self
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
        selected = ["section_id", "date - DATE '1970-01-01'", *columns, *details.values()]
        found = read_numbers(selected, f"FROM {table} WHERE {self.scope[0]}", [self.scope[1]])
        section, day = self._positions(found[0].astype(np.int64)), found[1].astype(np.int64)
        # In a fixed order, so that sums, and so results, do not depend on where PostgreSQL keeps the rows.
        order = np.argsort(moments := moment(section, day))
        same = np.diff(moments[order]) == 0
        tied = np.flatnonzero(np.append(same, False) | np.append(False, same)) if same.any() else order[:0]
        order[tied] = order[tied][np.lexsort((*found[:1:-1, order[tied]], moments[order[tied]]))]
        values = found[2:].take(order, axis=1)
        named = dict(zip(details, values[len(columns) :], strict=True))
        return Events(section[order], day[order], values[: len(columns)].T, named)

    def _positions(self, wanted: Ints) -> Ints:
        ids = self.ids
        if len(wanted) and np.ptp(ids) < 10 * len(ids):  # a table is several times quicker than a search
            table = np.zeros(np.ptp(ids) + 1, dtype=np.int64)
            table[ids - ids.min()] = np.arange(len(ids))
            return table[wanted - ids.min()]
        by_id = np.argsort(ids)
        return by_id[np.searchsorted(ids, wanted, sorter=by_id)]


def numbered(column: str, numbers: dict[str, int]) -> str:
    """SQL for the number of a column's word, and 0 for any other."""
    cases = " ".join(f"WHEN '{name}' THEN {number:d}" for name, number in numbers.items())
    return f"CASE {column} {cases} ELSE 0 END"
