"""Reading several files as one table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from decision_support.studies.inputs import Inputs, StudyRefused
from network.importing.fields import Field
from network.importing.files.opening import Source
from network.importing.leftovers import unread_sheets
from network.importing.options import ALL_SHEETS, ReadOptions
from network.importing.problems import Ambiguous, FileRefused, NoRowPasses, Problem
from network.importing.rows import Rows, read_rows
from network.importing.tables import Table

_PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class DataFile:
    name: str
    content: Source
    is_mileage: bool = False


@dataclass(frozen=True)
class FileSelection:
    reading: ReadOptions = field(default_factory=ReadOptions)
    from_year: int | None = None
    to_year: int | None = None
    all_incidents: bool = False
    skip_invalid: bool = False

    def has_year(self, year: int) -> bool:
        return (self.from_year or year) <= year <= (self.to_year or year)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"reading": self.reading.to_json()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "FileSelection":
        return cls(**stored | {"reading": ReadOptions.from_json(stored["reading"])})


@contextmanager
def naming(file: DataFile) -> Iterator[None]:
    """Put the file's name before whatever the reader says against it."""
    try:
        yield
    except Ambiguous as unclear:
        raise Ambiguous(*(replace(q, text=f"{file.name}: {q.text}") for q in unclear.questions)) from None
    except FileRefused as refusal:
        raise FileRefused(f"{file.name}: {refusal}") from None


@dataclass
class Reading:
    """Gathers what the reader has to say about each file."""

    selection: FileSelection
    inputs: Inputs = field(default_factory=Inputs)
    problems: list[str] = field(default_factory=list)
    unmatched: list[str] = field(default_factory=list)

    def rows(self, file: DataFile, table: Table, fields: Sequence[Field], options: ReadOptions) -> Rows:
        """One file of several may well have no row that passes the filters."""
        try:
            rows = read_rows(table, fields, options)
        except NoRowPasses as refusal:
            self.unmatched.append(f"{file.name}: {refusal}")
            return Rows([], {}, {}, [], [], 0)
        for warning in [*rows.warnings, *unread_sheets(table, ALL_SHEETS in options.sheets)[0]]:
            self.inputs.note("reader", text=f"{file.name}: {warning}")
        for problem in rows.problems:
            self.refuse(file, problem)
        return rows

    def refuse(self, file: DataFile, problem: Problem) -> None:
        self.problems.append(f"{file.name}: {problem}")

    def finished(self, columns: dict[str, list[Any]]) -> Inputs:
        shown = self.problems[:_PROBLEMS_SHOWN]
        if self.problems and not self.selection.skip_invalid:
            advice = _("Invalid rows: %s. Correct them, or skip invalid rows (--skip-invalid).")
            raise StudyRefused("\n".join([advice % len(self.problems), *shown]))
        self.inputs.columns = columns
        if not len(self.inputs):
            raise StudyRefused("\n".join([_("No row is left to study."), *self.unmatched, *shown]))
        self.inputs.note("skipped", count=len(self.problems))
        for text in (*self.unmatched, *shown):
            self.inputs.note("reader", text=text)
        return self.inputs
