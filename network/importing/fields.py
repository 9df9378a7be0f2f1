"""Stating what a file should hold."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from django.utils.functional import Promise

from network.importing.files.sheets import Sheet
from network.importing.options import ReadOptions
from network.importing.spelling import Cell, in_every_language


@dataclass(frozen=True)
class Column:
    """All that a type may weigh before it reads the first cell."""

    name: str
    heading: str
    # Each distinct cell that holds something, and the number of rows that have it.
    cells: Mapping[Cell, int]
    first_row: Callable[[Cell], int]
    sheet: Sheet
    options: ReadOptions
    # The distinct cells of every column of numbers, which share their decimal mark.
    numbers_nearby: Sequence[Cell] = ()
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Remarked:
    """A value that is accepted with a warning."""

    value: Any
    remark: str


Reader = Callable[[Cell], Any]


class ValueType(Protocol):
    def reader(self, column: Column) -> Reader:
        """Settle how the column is written, or raise `Ambiguous`. The reader raises `BadValue`."""


@dataclass(frozen=True)
class Field:
    """`aliases` are the headings that mean this field, the surest first, written without their units.

    A `tentative` field has headings that may well mean something else. Unless the user names its column,
    a column that does not read as the field is passed over, and never stops the file.
    """

    name: str
    label: str | Promise
    type: ValueType
    aliases: Sequence[str] = ()
    required: bool = False
    tentative: bool = False
    # Groups of other fields, any of which makes up for this one.
    stand_ins: Sequence[Sequence[str]] = ()
    # Words that may be added to an alias without changing what it means.
    fillers: Sequence[str] = ()
    # Whether its column may hold another field as well.
    shares_column: bool = False
    # What to do about a file that lacks it.
    if_missing: Callable[[], str] | None = None

    def is_made_up_for(self, found: Collection[str], options: ReadOptions) -> bool:
        return self.name in options.assume or any(
            all(name in found for name in group) for group in self.stand_ins
        )

    @cached_property
    def known_headings(self) -> list[str]:
        return [self.name, *self.aliases, *in_every_language(self.label)]
