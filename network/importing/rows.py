"""From a file to typed rows: the one way in for every kind of record and study."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from django.utils.translation import gettext as _

from network.importing.fields import Column, Field, Reader, Remarked
from network.importing.files.opening import Source
from network.importing.headings import candidates, find_heading
from network.importing.meanings import with_meanings
from network.importing.options import ReadOptions
from network.importing.problems import Ambiguous, BadValue, FileRefused, Problem, Question, about_rows
from network.importing.selection import Selection, select
from network.importing.spelling import FORMULA_ERROR, UNCOMPUTED, Cell, as_text, holds_value, quoted
from network.importing.tables import Table, open_table
from network.importing.values.numbers import Number


@dataclass(frozen=True)
class Rows:
    """The rows that were read without fault. Iterating gives (row number, {field name: value})."""

    numbers: list[int]
    # Only the fields that the file has. An empty cell is None.
    values: dict[str, list[Any]]
    headings: dict[str, str]
    problems: list[Problem]
    warnings: list[str]
    filtered_out: int

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any]]]:
        for number, *values in zip(self.numbers, *self.values.values(), strict=True):
            yield number, dict(zip(self.values, values, strict=True))


def read_rows(source: Source | Table, fields: Sequence[Field], options: ReadOptions | None = None) -> Rows:
    """Read a path, a file's content or an opened table.

    Raises `FileRefused`, or its subclass `Ambiguous` with questions that `options` can answer.
    """
    options = options or ReadOptions()
    table = source if isinstance(source, Table) else open_table(source, fields, options)
    columns = find_columns(table, fields, options)
    present = [field for field in fields if field.name in columns]
    selection = select(table, columns, [field.name for field in fields if field.required], options.where)
    told: list[str] = []
    for field in present:
        if meanings := options.values.get(field.name):
            heading, cells = table.headings[columns[field.name]], selection.cells[field.name]
            selection.cells[field.name] = with_meanings(field, heading, cells, meanings, told)
    counts = {name: Counter(cells) for name, cells in selection.cells.items()}
    numeric = [cell for field in present if isinstance(field.type, Number) for cell in counts[field.name]]
    problems, warnings = list(selection.problems), [*table.sheet.notes, *selection.warnings, *told]
    questions: dict[tuple[str, str], Question] = {}
    values = {}
    for field in present:
        column = Column(
            name=field.name,
            heading=table.headings[columns[field.name]],
            cells={cell: count for cell, count in counts[field.name].items() if holds_value(cell)},
            first_row=_row_finder(selection, field.name),
            sheet=table.sheet,
            options=options,
            numbers_nearby=numeric,
            warnings=warnings,
        )
        try:
            values[field.name] = _read_column(field, column, selection, problems)
        except Ambiguous as unclear:
            for question in unclear.questions:
                questions.setdefault((question.option, question.field), question)
    if questions:
        raise Ambiguous(*questions.values())
    refused = {problem.row for problem in problems}
    kept = [number not in refused for number in selection.numbers]
    return Rows(
        numbers=list(compress(selection.numbers, kept)),
        values={name: list(compress(column, kept)) for name, column in values.items()},
        headings={field.name: table.headings[columns[field.name]] for field in present},
        problems=sorted(problems, key=lambda problem: problem.row),
        warnings=warnings,
        filtered_out=selection.filtered_out,
    )


def guess_columns(table: Table, fields: Sequence[Field], options: ReadOptions) -> dict[str, list[int]]:
    """The columns that may hold each field: those that the user named, then those known by their headings."""
    told = {name: find_heading(wanted, table.headings) for name, wanted in options.mapping.items() if wanted}
    taken = set(told.values())
    headings = ["" if index in taken else heading for index, heading in enumerate(table.written_headings)]
    guessed = candidates([field for field in fields if field.name not in options.mapping], headings, {})
    return guessed | {name: [index] for name, index in told.items() if index is not None}


def find_columns(table: Table, fields: Sequence[Field], options: ReadOptions) -> dict[str, int]:
    names = [field.name for field in fields]
    for name in (*options.mapping, *options.units, *options.values):
        if name not in names:
            message = _("There is no field “%(name)s”. The fields are: %(fields)s.")
            raise FileRefused(message % {"name": name, "fields": ", ".join(names)})
    found = guess_columns(table, fields, options)
    questions = []
    for field in fields:
        columns, wanted = found.get(field.name, []), options.mapping.get(field.name)
        if len(columns) > 1:
            text = _("Several columns could hold “%(field)s”. Which one does?")
        elif wanted and not columns:
            text = _("There is no column “%(wanted)s”. Which one holds “%(field)s”?")
        elif field.required and not columns:
            text = _("No column was recognised as “%(field)s”, which is required. Which one holds it?")
        else:
            continue
        choices = [(table.headings[index],) * 2 for index in columns or range(len(table.headings))]
        questions.append(
            Question("mapping", text % {"field": field.label, "wanted": wanted}, choices, field.name)
        )
    if questions:
        raise Ambiguous(*questions)
    return {name: columns[0] for name, columns in found.items()}


def _row_finder(selection: Selection, name: str) -> Callable[[Cell], int]:
    return lambda cell: selection.numbers[selection.cells[name].index(cell)]


def _read_cell(cell: Cell, field: Field, column: Column, reader: Reader) -> Any:
    """The value, which may be `Remarked`, or the `BadValue` that refuses it."""
    try:
        value = reader(cell) if cell in column.cells else None
    except BadValue as refusal:
        return refusal.with_traceback(None)
    if value is not None:
        return value
    text = as_text(cell)
    if text == UNCOMPUTED:
        return BadValue(_("the formula has no result: open the workbook in a spreadsheet and save it"))
    if FORMULA_ERROR.fullmatch(text):
        return BadValue(_("the cell holds the spreadsheet error %s") % text)
    if field.required and text:
        return BadValue(_("a value is required, and %s is not one") % quoted(cell))
    return BadValue(_("a value is required")) if field.required else None


def _read_column(field: Field, column: Column, selection: Selection, problems: list[Problem]) -> list[Any]:
    reader = field.type.reader(column)
    cells = selection.cells[field.name]
    read = {cell: _read_cell(cell, field, column, reader) for cell in dict.fromkeys(cells)}
    values = [read[cell] for cell in cells]
    remarks: dict[str, list[int]] = defaultdict(list)
    for index, value in enumerate(values):
        if isinstance(value, BadValue):
            problems.append(Problem(selection.numbers[index], column.heading, str(value)))
        elif isinstance(value, Remarked):
            remarks[value.remark].append(selection.numbers[index])
            values[index] = value.value
    column.warnings.extend(about_rows(rows, column.heading, remark) for remark, rows in remarks.items())
    return values
