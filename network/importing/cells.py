"""From a column's cells to its field's values: each distinct cell is read once."""

from collections import defaultdict
from dataclasses import dataclass, replace
from operator import eq
from typing import Any

from django.utils.translation import gettext as _

from network.importing.fields import Column, Field, Remarked
from network.importing.files.sheets import Sheet
from network.importing.options import ReadOptions
from network.importing.problems import (
    Ambiguous,
    BadValue,
    FileRefused,
    Problem,
    about_rows,
    by_means_of,
    listed,
)
from network.importing.spelling import FORMULA_ERROR, UNCOMPUTED, Cell, as_text, holds_value, quoted
from network.importing.values.dates import NEARBY, Year
from network.importing.values.numbers import Number
from network.importing.values.text import says_unknown

_MOST_REMARKS = 30


class Unsuited(Exception):
    """A column that was only guessed at does not read as its field. The message may be empty."""


class _Missing(BadValue):
    pass


@dataclass(frozen=True)
class ColumnRead:
    field: Field
    column: Column
    cells: list[Cell]
    # The cells before the user's meanings were put in.
    written: list[Cell]


def read_column(
    read: ColumnRead, numbers: list[int], problems: list[Problem], fallbacks: set[int], is_guess: bool
) -> list[Any]:
    """A value for each row. Adds to `problems`, `fallbacks` and the column's warnings."""
    field, column = read.field, read.column
    meant = _read_guess(read) if is_guess else _read_distinct(read)
    values, kinds = _by_row(read, meant)
    remarks: dict[str, list[int]] = defaultdict(list)
    if any(issubclass(kind, BadValue | Remarked) for kind in kinds):
        for index, value in enumerate(values):
            if isinstance(value, Remarked):
                remarks[value.remark].append(numbers[index])
                values[index] = value.value
            elif isinstance(value, BadValue) and is_guess:
                remarks[_("%s, so the cell was not used") % value].append(numbers[index])
                fallbacks.add(numbers[index])
                values[index] = None
            elif isinstance(value, BadValue):
                problems.append(Problem(numbers[index], column.heading, str(value)))
    said = list(remarks.items())
    column.warnings.extend(about_rows(rows, column.heading, remark) for remark, rows in said[:_MOST_REMARKS])
    if rest := sorted(row for _remark, rows in said[_MOST_REMARKS:] for row in rows):
        column.warnings.append(about_rows(rest, column.heading, _("more values like those above")))
    if field.if_missing and _Missing in kinds:
        column.warnings.append(field.if_missing())
    if field.name in column.options.assume:
        _assume(read, values, numbers, fallbacks)
    return values


def _read_distinct(read: ColumnRead) -> list[Any]:
    """For each of the column's filled cells: its value, which may be `Remarked`, None, or its refusal."""
    reader, meant = read.field.type.reader(read.column), []
    for cell in read.column.cells:
        try:
            meant.append(reader(cell))
        except BadValue as refusal:
            meant.append(refusal.with_traceback(None))
    return meant


def _by_row(read: ColumnRead, meant: list[Any]) -> tuple[list[Any], set[type]]:
    """The rows' values, and the types among them."""
    filled = read.column.cells
    all_filled = sum(filled.values()) == len(read.cells)
    if all_filled and set(map(type, meant)) == {str} and all(map(eq, meant, filled)):
        return list(read.cells), {str}
    by_cell = {} if all_filled else dict.fromkeys(read.cells)
    by_cell.update(zip(filled, meant, strict=True))
    by_cell.update([(x, _for_no_value(x, read.field)) for x, value in by_cell.items() if value is None])
    return list(map(by_cell.__getitem__, read.cells)), set(map(type, by_cell.values()))


def _read_guess(read: ColumnRead) -> list[Any]:
    column = read.column
    try:
        meant = _read_distinct(read)
    except Ambiguous as unclear:
        message = _("The column “%(column)s” was not used. %(question)s To use it, name it with %(means)s.")
        means = by_means_of(f'--map "{read.field.name}={column.heading}"')
        raise Unsuited(message % {"column": column.heading, "question": unclear, "means": means}) from None
    bad = sum(count for x, count in zip(meant, column.cells.values(), strict=True) if isinstance(x, BadValue))
    if 2 * bad > sum(column.cells.values()):
        raise Unsuited
    return meant


def _for_no_value(cell: Cell, field: Field) -> BadValue | None:
    text = as_text(cell)
    if text == UNCOMPUTED:
        return BadValue(_("the formula has no result: open the workbook in a spreadsheet and save it"))
    if FORMULA_ERROR.fullmatch(text):
        return BadValue(_("the cell holds the spreadsheet error %s") % text)
    if field.required and text:
        return _Missing(_("a value is required, and %s is not one") % quoted(cell))
    return _Missing(_("a value is required")) if field.required else None


def _assume(read: ColumnRead, values: list[Any], numbers: list[int], fallbacks: set[int]) -> None:
    column = read.column
    value = assumed_value(read.field, column.sheet, column.options)
    gaps = [index for index, own in enumerate(values) if own is None]
    for index in gaps:
        values[index] = value
        # A placeholder may have been stored as real, and then the assumption is there to replace it.
        if not holds_value(cell := read.written[index]) or says_unknown(cell) or cell in ("0", 0):
            fallbacks.add(numbers[index])
    if gaps:
        written = dict.fromkeys(read.written[index] for index in gaps)
        remark = _("no usable value (%(written)s), so “%(value)s” is assumed; rows in all: %(count)s") % {
            "written": listed([quoted(cell) if as_text(cell) else _("empty") for cell in written]),
            "value": assumption_in_words(column.options.assume[column.name]),
            "count": len(gaps),
        }
        column.warnings.append(about_rows([numbers[index] for index in gaps], column.heading, remark))


def assumption_in_words(text: str) -> str:
    return _("the year of like sections nearby") if text == NEARBY else text


def assumed_value(field: Field, sheet: Sheet, options: ReadOptions) -> Any:
    """What the user assumes, read like a cell, in the field's own unit unless it names another."""
    text, kind = options.assume[field.name], field.type
    if isinstance(kind, Number):
        kind = replace(kind, typical=None)
    own = ReadOptions(date_order=options.date_order, decimal=options.decimal, values={field.name: {"": text}})
    column = Column(field.name, field.name, {text: 1}, lambda _cell: 0, sheet, own)
    try:
        value = kind.assumed(text, column) if isinstance(kind, Year) else kind.reader(column)(text)
        if value is None or not holds_value(text):
            raise BadValue(_("a value is required"))
    except (BadValue, Ambiguous) as refusal:
        message = _("“%(value)s” cannot be assumed for “%(field)s”: %(cause)s")
        raise FileRefused(message % {"value": text, "field": field.label, "cause": refusal}) from None
    return value.value if isinstance(value, Remarked) else value
