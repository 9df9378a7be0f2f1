"""Which of a large run's results pass a query, and in what order.

The query's own conditions are applied to the arrays, so a filter is written once, for the database.
"""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import Lookup, QuerySet
from django.db.models.expressions import Col
from django.db.models.sql.where import AND, OR, WhereNode
from numpy.typing import NDArray

from decision_support.assessment.index.arrays import NotStored, stored_array, stored_texts
from decision_support.assessment.models import PendingChange, Result, Run, RunIndex
from network.pipes.models import Section
from reliability.arrays import Flags, Floats, Ints

_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "exact": operator.eq,
    "gt": operator.gt,
    "gte": operator.ge,
    "lt": operator.lt,
    "lte": operator.le,
}
_WORDS = {"basis", "section__district", "section__laying", "section__material"}


@dataclass(frozen=True)
class Index:
    """Its methods raise ``NotStored`` where only the database can answer."""

    run: Run
    stored: RunIndex

    @classmethod
    def of(cls, run: Run) -> "Index | None":
        stored = getattr(run, "index", None)
        return cls(run, stored) if stored else None

    @cached_property
    def ids(self) -> Ints:
        return self.array("section_id")

    def array(self, path: str) -> NDArray[Any]:
        """By its path from a result, such as ``length`` or ``section__diameter``."""
        if path == "section__sort_key":
            return np.arange(len(self.ids))
        name = path.removeprefix("section__")
        return stored_array(self.stored.results if name == path else self.stored.register, name)

    def words(self, path: str) -> list[str]:
        return self.array(f"{path} words").tolist()

    def passing(self, results: QuerySet[Result]) -> "Passing":
        """``results`` are this run's, filtered. The database is asked about the sections edited since."""
        chosen = self.meeting(results.query.where)
        pending = PendingChange.objects.filter(network_id=self.run.network_id, section_id__isnull=False)
        if not (edited := list(pending.values_list("section_id", flat=True).distinct())):
            return Passing(self, chosen, [])
        existing = list(Section.objects.filter(pk__in=edited).order_by().values_list("pk", flat=True))
        passed = list(results.filter(section_id__in=existing).values_list("section_id", flat=True))
        places = np.flatnonzero(np.isin(self.ids, np.array(edited)))
        chosen[places] = np.isin(self.ids[places], passed)
        return Passing(self, chosen, sorted(set(passed) - set(self.ids[places].tolist())))

    def passing_by_any_means(self, results: QuerySet[Result]) -> "Passing":
        """With the database's help, for a filter that the arrays cannot answer."""
        try:
            return self.passing(results)
        except NotStored:
            passed = np.array(results.order_by().values_list("section_id", flat=True), dtype=np.int64)
            return Passing(self, np.isin(self.ids, passed), np.setdiff1d(passed, self.ids).tolist())

    def meeting(self, node: Any, among: Flags | None = None) -> Flags:
        """Those that meet a condition of a query, or a group of them."""
        among = np.ones(len(self.ids), dtype=bool) if among is None else among
        if not isinstance(node, WhereNode):
            return among & self._meeting_one(node, among)
        if node.negated or node.connector not in (AND, OR):
            raise NotStored(str(node))
        if node.connector == OR:
            return np.any([self.meeting(child, among) for child in node.children], axis=0)
        # Searching is slowest, and is left with the fewest sections.
        for child in sorted(node.children, key=lambda child: getattr(child, "lookup_name", "") == "contains"):
            among = self.meeting(child, among)
        return among

    def _meeting_one(self, lookup: Any, among: Flags) -> Flags:
        if not (isinstance(lookup, Lookup) and isinstance(lookup.lhs, Col) and lookup.rhs_is_direct_value()):
            raise NotStored(str(lookup))
        field, test, wanted = lookup.lhs.target, lookup.lookup_name, lookup.rhs
        path = field.attname if field.model is Result else f"{field.model._meta.model_name}__{field.attname}"
        if (path, test, wanted) == ("run_id", "exact", self.run.pk):
            return among
        if (path, test) == ("section__search_text", "contains"):
            found, texts = among.copy(), stored_texts(self.stored.register, "search_text")
            found[among] = [wanted in text for text in texts[among].tolist()]
            return found
        values = self.array(path)
        if path in _WORDS and test == "exact":
            return (self.array(f"{path} words") == wanted)[values]
        if path in _WORDS or test not in (*_COMPARISONS, "isnull", "in"):
            raise NotStored(str(lookup))
        if test in _COMPARISONS:
            return _COMPARISONS[test](values, np.float64(wanted))
        return np.isin(values, list(wanted)) if test == "in" else np.isnan(values) == wanted


@dataclass(frozen=True)
class Passing:
    index: Index
    chosen: Flags
    added: list[int]  # the ids of sections that are newer than the index; they come last

    def __len__(self) -> int:
        return int(np.count_nonzero(self.chosen)) + len(self.added)

    def page(self, field: str, descending: bool, tie: str, rows: slice) -> Sequence[int]:
        """The ids at these places when sorted by one field, with empty values last, and then by ``tie``."""
        places = np.flatnonzero(self.chosen)
        first, after, _step = rows.indices(len(self))
        late = self.added[max(first - len(places), 0) : max(after - len(places), 0)]
        if first >= (after := min(after, len(places))):
            return late
        values = self._keys(field, places, -1.0 if descending else 1.0)
        # Only what lies between the page's first and last value need be sorted.
        low, high = np.partition(values, [first, after - 1])[[first, after - 1]]
        near, before = np.flatnonzero((values >= low) & (values <= high)), np.count_nonzero(values < low)
        order = near[np.lexsort((self._keys(tie, places[near], 1.0), values[near]))]
        return [*self.index.ids[places[order[first - before : after - before]]].tolist(), *late]

    def _keys(self, field: str, places: Ints, sign: float) -> Floats:
        keys = self.index.array(field)[places] * np.float64(sign)
        keys[np.isnan(keys)] = np.inf
        return keys
