"""From a file to typed rows: the one way in for every kind of record and study."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as default
from itertools import compress, filterfalse, repeat
from typing import Any

from django.utils.translation import gettext as _

from network.importing.cells import ColumnRead, Unsuited, assumed_value, assumption_in_words, read_column
from network.importing.fields import Column, Field
from network.importing.files.opening import Source
from network.importing.headings import Likely, candidates, find_heading
from network.importing.meanings import with_meanings
from network.importing.options import ReadOptions
from network.importing.problems import Ambiguous, FileRefused, NoRowPasses, NoRows, Problem, Question
from network.importing.selection import select
from network.importing.spelling import Cell, holds_value
from network.importing.tables import Table, open_table
from network.importing.values.numbers import Number


@dataclass(frozen=True)
class Rows:
    """The rows that were read without fault. Iterating gives (row number, {field name: value})."""

    numbers: list[int]
    # Only the fields that the file has or the user assumes. An empty cell is None.
    values: dict[str, list[Any]]
    headings: dict[str, str]
    problems: list[Problem]
    warnings: list[str]
    filtered_out: int
    # For each field, the rows of which the file says nothing, so that a stored value outranks theirs.
    fallbacks: dict[str, set[int]] = default(default_factory=lambda: defaultdict(set))
    # Other columns that were asked for, by heading, as they are written.
    extra: dict[str, list[Cell]] = default(default_factory=dict)
    # The headings of the columns that served for something other than a field.
    also_used: list[str] = default(default_factory=list)
    # Why a column that seemed to hold a field was not read, by field.
    passed_over: dict[str, str] = default(default_factory=dict)

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any]]]:
        return zip(self.numbers, self.by_name(), strict=False)

    def by_name(self) -> Iterator[dict[str, Any]]:
        return map(dict, map(zip, repeat(list(self.values)), zip(*self.values.values(), strict=True)))

    def column(self, name: str) -> list[Any]:
        """The field's values, which are all None if the file lacks it."""
        return self.values.get(name) or [None] * len(self)

    def forget(self, *names: str) -> None:
        """Treat the fields as if the file lacked them."""
        for name in names:
            for held in (self.values, self.headings, self.passed_over):
                held.pop(name, None)

    def drop(self, numbers: set[int]) -> None:
        if numbers:
            kept = [number not in numbers for number in self.numbers]
            self.numbers[:] = compress(self.numbers, kept)
            for columns in (self.values, self.extra):
                columns.update({name: list(compress(column, kept)) for name, column in columns.items()})


def read_rows(source: Source | Table, fields: Sequence[Field], options: ReadOptions | None = None) -> Rows:
    """Read a path, a file's content or an opened table.

    Raises `FileRefused`, or its subclass `Ambiguous` with questions that `options` can answer.
    """
    options = options or ReadOptions()
    table = source if isinstance(source, Table) else open_table(source, fields, options)
    return read_sheets(table, options, lambda part, own: read_sheet(part, fields, own))


def read_sheets(table: Table, options: ReadOptions, read: Callable[[Table, ReadOptions], Rows]) -> Rows:
    """Each of the table's sheets by its own headings and units, and then all as one."""
    if not table.others:
        return read(table, options)
    parts, warnings, empty = [], [], []
    for part in table.parts:
        try:
            parts.append(read(part, options_for(part, table, options)))
        except Ambiguous as unclear:
            raise Ambiguous(*(replace(q, text=_on(part, q.text)) for q in unclear.questions)) from None
        except (NoRows, NoRowPasses) as refusal:
            empty.append(refusal)
            warnings.append(_on(part, str(refusal)))
        except FileRefused as refusal:
            raise FileRefused(_on(part, str(refusal))) from None
        else:
            warnings += [_on(part, warning) for warning in parts[-1].warnings]
    if not parts:
        raise empty[0]
    whole = Rows(
        numbers=[number for rows in parts for number in rows.numbers],
        values={},
        headings={name: heading for rows in reversed(parts) for name, heading in rows.headings.items()},
        problems=[problem for rows in parts for problem in rows.problems],
        warnings=warnings,
        filtered_out=sum(rows.filtered_out for rows in parts),
    )
    for name in dict.fromkeys(name for rows in parts for name in rows.values):
        whole.values[name] = [value for rows in parts for value in rows.column(name)]
        for rows in parts:
            whole.fallbacks[name].update(rows.fallbacks[name] if name in rows.values else rows.numbers)
    return whole


def _on(table: Table, text: str) -> str:
    if f"({table.sheet.name})" in text:  # its rows name the sheet
        return text
    return _("Sheet “%(sheet)s”: %(text)s") % {"sheet": table.sheet.name, "text": text}


def options_for(part: Table, table: Table, options: ReadOptions) -> ReadOptions:
    """A heading that the user gave concerns only the sheets that have it."""

    def concerns(heading: str) -> bool:
        having = [one for one in table.parts if find_heading(heading, one.headings) is not None]
        return not having or any(one is part for one in having)

    return replace(
        options,
        mapping={name: heading for name, heading in options.mapping.items() if concerns(heading)},
        attributes=tuple(filter(concerns, options.attributes)),
        where=tuple(one for one in options.where if not one.exclude or concerns(one.heading)),
    )


def read_sheet(
    table: Table,
    fields: Sequence[Field],
    options: ReadOptions,
    extra: Sequence[int] = (),
    watched: Sequence[int] = (),
) -> Rows:
    columns = find_columns(table, fields, options)
    likely = {
        name for name, found in guess_columns(table, fields, options).items() if isinstance(found, Likely)
    }
    fields = [replace(f, required=False) if f.is_made_up_for(columns, options) else f for f in fields]
    present = [field for field in fields if field.name in columns]
    # A row that lacks one of these may be a total.
    telling = [f.name for f in present if f.required or f.stand_ins or f.name in options.assume]
    selection = select(table, columns, telling, options.where, extra, watched)
    rows = Rows(
        numbers=selection.numbers,
        values={},
        headings={field.name: table.headings[columns[field.name]] for field in present},
        problems=selection.problems,
        warnings=[*table.sheet.notes, *selection.warnings],
        filtered_out=selection.filtered_out,
        extra=selection.extra,
        also_used=selection.filtered_by,
    )
    cells, counts = dict(selection.cells), selection.counts
    for field in present:
        if told := options.values.get(field.name):
            cells[field.name] = with_meanings(
                field, rows.headings[field.name], cells[field.name], told, rows.warnings
            )
            counts[field.name] = Counter(cells[field.name])
    guessed = {f.name for f in present if f.name in likely or (f.tentative and f.name not in options.mapping)}
    numeric = [
        cell for f in present if isinstance(f.type, Number) and not f.tentative for cell in counts[f.name]
    ]
    questions: dict[tuple[str, str], Question] = {}
    for field in present:
        name = field.name
        column = column_of(name, rows.headings[name], cells[name], rows, table, options, counts[name])
        read = ColumnRead(field, replace(column, numbers_nearby=numeric), cells[name], selection.cells[name])
        try:
            rows.values[name] = read_column(
                read,
                rows.numbers,
                rows.problems,
                rows.fallbacks[name],
                name in guessed and not field.required,
            )
        except Unsuited as unsuited:
            rows.forget(name)
            rows.passed_over[name] = str(unsuited)
        except Ambiguous as unclear:
            for question in unclear.questions:
                questions.setdefault((question.option, question.field), question)
    if questions:
        raise Ambiguous(*questions.values())
    for field in fields:
        if field.name in options.assume and field.name not in rows.values:
            rows.values[field.name] = [assumed_value(field, table.sheet, options)] * len(rows)
            rows.fallbacks[field.name].update(rows.numbers)
            message = _("The file has no column for “%(field)s”, so “%(value)s” is assumed. Rows: %(count)s.")
            value = assumption_in_words(options.assume[field.name])
            facts = {"field": field.label, "value": value, "count": len(rows)}
            rows.warnings.append(message % facts)
    rows.drop({problem.row for problem in rows.problems})
    rows.problems.sort(key=lambda problem: problem.row)
    return rows


def column_of(
    name: str,
    heading: str,
    cells: list[Cell],
    rows: Rows,
    table: Table,
    options: ReadOptions,
    counts: Counter[Cell] | None = None,
) -> Column:
    filled = dict(counts or Counter(cells))
    for cell in list(filterfalse(holds_value, filled)):
        del filled[cell]
    return Column(
        name=name,
        heading=heading,
        cells=filled,
        first_row=lambda cell: rows.numbers[cells.index(cell)],
        sheet=table.sheet,
        options=options,
        warnings=rows.warnings,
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
    for name in (*options.mapping, *options.units, *options.values, *options.assume):
        if name not in names:
            message = _("There is no field “%(name)s”. The fields are: %(fields)s.")
            raise FileRefused(message % {"name": name, "fields": ", ".join(names)})
    found = guess_columns(table, fields, options)
    questions = []
    for field in fields:
        columns, wanted = found.get(field.name, []), options.mapping.get(field.name)
        hint = ""
        if len(columns) > 1:
            text = _("Several columns could hold “%(field)s”. Which one does?")
        elif wanted and not columns:
            text = _("There is no column “%(wanted)s”. Which one holds “%(field)s”?")
        elif field.required and not columns and not field.is_made_up_for(found, options):
            text = _("No column was recognised as “%(field)s”, which is required. Which one holds it?")
            hint = f" {field.if_missing()}" if field.if_missing else ""
        else:
            continue
        choices = [(table.headings[index],) * 2 for index in columns or range(len(table.headings))]
        questions.append(
            Question("mapping", text % {"field": field.label, "wanted": wanted} + hint, choices, field.name)
        )
    if questions:
        raise Ambiguous(*questions)
    return {name: columns[0] for name, columns in found.items()}
