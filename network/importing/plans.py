"""What an import would do: every row read, checked and set against the stored records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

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
