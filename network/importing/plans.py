"""What an import would do: every row read, checked and set against the stored records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from network.importing.options import ReadOptions
from network.importing.problems import Problem
from network.pipes.models import Network

T = TypeVar("T")
Values = dict[str, Any]


def batches(items: Iterable[T], size: int = 5000) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


@dataclass(slots=True)
class Entry:
    """One row. A reference is held as the id of the record that it names."""

    row: int
    values: Values
    pk: int = 0
    version: int = 0
    # Of a stored record: the values that the row replaces.
    before: Values | None = None
    # The fields of which the file says nothing, so that a stored value outranks the row's.
    fallbacks: tuple[str, ...] = ()


@dataclass(frozen=True)
class SheetRead:
    name: str
    # Each field's heading.
    columns: dict[str, str]
    unused: list[str]


@dataclass
class Plan:
    network: Network | None
    headings: dict[str, str]
    problems: list[Problem]
    warnings: list[str]
    filtered_out: int = 0
    added: list[Entry] = field(default_factory=list)
    changed: list[Entry] = field(default_factory=list)
    unchanged: list[Entry] = field(default_factory=list)
    # For each reference, the records that the file names, by id.
    referenced: dict[str, dict[int, Any]] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=ReadOptions)
    sheets: list[SheetRead] = field(default_factory=list)
    # Those that the user chose against, or that hold no rows. Any other has a warning.
    unread_sheets: list[str] = field(default_factory=list)
    # Of damages: how many were placed by their points, and how many of those are in doubt.
    placed: int = 0
    doubtful: int = 0
    # Rows that found no section and will wait for a planner, and the number that were queued before.
    queued: list[Values] = field(default_factory=list)
    queued_before: int = 0

    @property
    def counts(self) -> dict[str, int]:
        return {
            "added": len(self.added),
            "changed": len(self.changed),
            "unchanged": len(self.unchanged),
            "refused": len({problem.row for problem in self.problems}),
            "filtered_out": self.filtered_out,
        }

    @property
    def accepted(self) -> list[Entry]:
        return [*self.added, *self.changed, *self.unchanged]

    def refuse(self, row: int, name: str, cause: str) -> None:
        self.problems.append(Problem(row, self.headings.get(name, ""), cause))
