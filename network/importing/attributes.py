"""Keeping a register's other columns with its sections."""

import re
from typing import Any

from django.utils.translation import gettext as _

from network.importing.fields import Column
from network.importing.headings import find_heading
from network.importing.options import ReadOptions
from network.importing.problems import BadValue, about_rows
from network.importing.rows import Rows, column_of
from network.importing.spelling import FORMULA_ERROR, Cell, as_text, plain
from network.importing.tables import Table
from network.importing.values.numbers import Number
from network.importing.values.text import Label, says_unknown
from network.pipes.attributes import LONGEST_HEADING

# What is known to drive damages, in a heat network and elsewhere.
_USUAL = re.compile(
    r"подтоп|затоп|затапл|грунт|почв|изоляц|блужда|глубин|заглубл|стенк|давлен|температур|дренаж|эхз|агрессив"
    r"|дорог|покрыти|flood|soil|groundwater|water table|insulat|stray|depth|\bcover|shallow|wall"
    r"|pressure(?!.?zone)|temperature|drain|cathodic|corrosiv|traffic|coating|joint|^lined$"
)


class Given(dict[str, Any]):
    """A row's attributes. `gaps` are the headings under which it has none."""

    gaps: tuple[str, ...] = ()

    def over(self, stored: dict[str, Any]) -> dict[str, Any]:
        return {heading: value for heading, value in stored.items() if heading not in self.gaps} | self


def is_usual_attribute(heading: str) -> bool:
    return bool(_USUAL.search(plain(heading)))


def read_attributes(rows: Rows, table: Table, options: ReadOptions) -> None:
    if not options.attributes:
        return
    given = [Given() for _number in rows.numbers]
    for wanted in options.attributes:
        heading = table.headings[find_heading(wanted, table.headings) or 0]
        cells, name = rows.extra[heading], heading[:LONGEST_HEADING]
        meant = _values(column_of(heading, heading, cells, rows, table, options))
        errors = {cell for cell in set(cells) if FORMULA_ERROR.fullmatch(as_text(cell))}
        for own, cell in zip(given, cells, strict=True):
            if meant.get(cell) is not None:
                own[name] = meant[cell]
            elif cell not in errors:
                own.gaps += (name,)
        if errors:
            broken = [number for number, cell in zip(rows.numbers, cells, strict=True) if cell in errors]
            rows.warnings.append(
                about_rows(broken, heading, _("a formula's error, so the cell was not used"))
            )
        rows.also_used.append(heading)
    rows.values["attributes"] = given
    rows.fallbacks["attributes"].update(rows.numbers)


def _values(column: Column) -> dict[Cell, Any]:
    """Numbers if nearly all are, and otherwise words. A code with a leading zero is a word."""
    label = Label().reader(column)
    worded = {cell: label(cell) for cell in column.cells}
    if any(re.fullmatch(r"0\d+", text) for text in worded.values()):
        return worded
    if not _mostly(column, [cell for cell, text in worded.items() if not re.search(r"[^\W\d]", text)]):
        return worded
    number = Number().reader(column)
    numbers = {}
    for cell in column.cells:
        try:
            value = number(cell)
        except BadValue:
            continue
        numbers[cell] = int(value) if value is not None and value.is_integer() else value
    return worded | numbers if _mostly(column, list(numbers)) else worded


def _mostly(column: Column, cells: list[Cell]) -> bool:
    known = sum(count for cell, count in column.cells.items() if not says_unknown(cell))
    return sum(column.cells[cell] for cell in cells if not says_unknown(cell)) >= 0.8 * known > 0
