"""What a survey measures: a percentage, and a list of distances."""

import re
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from network.importing.fields import Column, Reader
from network.importing.problems import Ambiguous, BadValue, Question
from network.importing.spelling import Cell, quoted
from network.importing.units import split_unit
from network.importing.values.numbers import Number

_BETWEEN = re.compile(r"\s*[;|\n]\s*|,\s+")


def _unsigned(cell: Cell) -> Cell:
    return cell.strip().removesuffix("%").strip() if isinstance(cell, str) else cell


@dataclass(frozen=True)
class Percentage:
    """From 0 to 100. A spreadsheet holds 35% as 0.35, so a column with nothing above 1 is asked about."""

    def reader(self, column: Column) -> Reader:
        bare = {_unsigned(cell): cell for cell in column.cells}
        own = replace(
            column, cells=dict.fromkeys(bare, 1), first_row=lambda cell: column.first_row(bare[cell])
        )
        number = Number(minimum=0, maximum=100).reader(own)
        told = column.options.units.get(column.name)

        def read(cell: Cell) -> float | None:
            if split_unit(column.heading)[1]:
                raise BadValue(_("%s is not a percentage, by the column's heading") % quoted(cell))
            value = number(_unsigned(cell))
            return value and round(value * 100, 6) if told == "share" and "%" not in str(cell) else value

        if told not in ("share", "percent") and 0 < self._largest(column, read) <= 1:
            text = _("Are the values in the column “%s” shares of 1 or percentages?") % column.heading
            choices = [("share", _("shares, as in 0.35")), ("percent", _("percentages, as in 35"))]
            raise Ambiguous(Question("units", text, choices, column.name))
        return read

    def _largest(self, column: Column, read: Reader) -> float:
        largest = 0.0
        for cell in column.cells:
            try:
                largest = max(largest, 100 if "%" in str(cell) else read(cell) or 0)
            except BadValue:
                continue
        return largest


@dataclass(frozen=True)
class Distances:
    """Metres from a section's start, such as "12; 40.5"."""

    def reader(self, column: Column) -> Reader:
        whole = {part: cell for cell in column.cells for part in _parts(cell)}
        own = replace(
            column, cells=dict.fromkeys(whole, 1), first_row=lambda part: column.first_row(whole[part])
        )
        number = Number("m", minimum=0).reader(own)
        return lambda cell: [value for value in map(number, _parts(cell)) if value is not None] or None


def _parts(cell: Cell) -> list[Cell]:
    return [part for part in _BETWEEN.split(cell.strip()) if part] if isinstance(cell, str) else [cell]
