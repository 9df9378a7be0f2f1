"""Which of a table's rows are records that the user wants."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from network.importing.headings import find_heading
from network.importing.options import RowFilter
from network.importing.problems import FileRefused, NoRowPasses, Problem, about_rows, listed
from network.importing.spelling import Cell, as_text, folded, quoted
from network.importing.tables import Table

_TOTAL = re.compile(r"\s*(?:ит[оo]г[оo]?|вс[еe]г[оo]|сумма|(?:grand |sub-?)?totals?|sum)\b(.*)", re.I | re.S)
_ONLY_A_TOTAL = re.compile(r"[\s:.]*|\s+(?:по|за|for)\s.*", re.I | re.S)
_COMMENT = re.compile(r"\s*(?:#\s|```)")


@dataclass
class Selection:
    numbers: list[int] = field(default_factory=list)
    cells: dict[str, list[Cell]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    filtered_out: int = 0


class _Filter:
    """All the conditions on one column."""

    def __init__(self, index: int, conditions: list[RowFilter]) -> None:
        self.index = index
        self.conditions = conditions
        self.verdicts: dict[Cell, bool] = {}
        self._wanted = {_filter_key(one.value) for one in conditions if not one.exclude}
        self._unwanted = {_filter_key(one.value) for one in conditions if one.exclude}

    def passes(self, cell: Cell) -> bool:
        if cell not in self.verdicts:
            key = _filter_key(cell)
            self.verdicts[cell] = key not in self._unwanted and (not self._wanted or key in self._wanted)
        return self.verdicts[cell]

    def unmatched(self) -> list[str]:
        seen = {_filter_key(cell) for cell in self.verdicts}
        message = _("No row has %(value)s in the column “%(column)s”, which holds: %(values)s.")
        values = listed([quoted(cell) for cell in self.verdicts], 12)
        return [
            message % {"value": quoted(one.value), "column": one.heading, "values": values}
            for one in self.conditions
            if not one.exclude and _filter_key(one.value) not in seen
        ]


def _filter_key(cell: Cell) -> str:
    return re.sub(r"(?<=\d)[.,]0+$|\.$", "", folded(cell))


def _filters(table: Table, where: Sequence[RowFilter]) -> list[_Filter]:
    by_column = defaultdict(list)
    for condition in where:
        index = find_heading(condition.heading, table.headings)
        if index is None:
            message = _("There is no column “%(column)s” to filter by. The columns are: %(columns)s.")
            raise FileRefused(message % {"column": condition.heading, "columns": listed(table.headings, 30)})
        by_column[index].append(condition)
    return [_Filter(index, conditions) for index, conditions in by_column.items()]


def select(
    table: Table, columns: dict[str, int], required: list[str], where: Sequence[RowFilter]
) -> Selection:
    """The cells of the wanted columns, without totals, repeated headings and rows that fail a filter."""
    filters = _filters(table, where)
    selection = Selection(cells={name: [] for name in columns})
    targets = [(selection.cells[name], index) for name, index in columns.items()]
    needed = [columns[name] for name in required]
    width = len(table.headings)
    skipped: dict[str, list[int]] = defaultdict(list)
    widths: Counter[int] = Counter()
    odd: list[tuple[int, int]] = []
    # Most cells repeat, and one copy of each is enough.
    shared: dict[Cell, Cell] = {}
    for number, cells in table.rows():
        written = len(cells)
        cells = cells + [""] * (width - written)
        if reason := _not_a_record(cells, table, needed, columns):
            skipped[reason].append(number)
            continue
        widths[written] += 1
        if written > width and any(map(as_text, cells[width:])):
            selection.problems.append(_too_wide(number, written, width))
        elif not all([one.passes(cells[one.index]) for one in filters]):  # noqa: C419 - each filter sees every row
            selection.filtered_out += 1
        else:
            if written != width:
                odd.append((number, written))
            selection.numbers.append(number)
            for target, index in targets:
                target.append(shared.setdefault(cells[index], cells[index]))
    selection.warnings += [about_rows(rows, "", reason) for reason, rows in skipped.items()]
    if 2 * widths[width] > widths.total():
        _report_odd_widths(selection, odd, table)
    unmatched = [message for one in filters for message in one.unmatched()]
    if not widths:
        raise FileRefused(_("The table has headings but no rows."))
    if not selection.numbers and not selection.problems:
        raise NoRowPasses(" ".join([_("No row passes the filters."), *unmatched]))
    selection.warnings += unmatched
    return selection


def _too_wide(number: int, written: int, width: int) -> Problem:
    cause = _("the row has %(cells)s cells under %(headings)s headings; a value may contain the separator")
    return Problem(number, "", cause % {"cells": written, "headings": width})


def _report_odd_widths(selection: Selection, odd: list[tuple[int, int]], table: Table) -> None:
    """Among rows of one width, another width means that the values may have slid out of their columns."""
    width = len(table.headings)
    if table.sheet.separator == ",":
        selection.problems += [
            _too_wide(number, written, width) for number, written in odd if written > width
        ]
    if short := [number for number, written in odd if written < width]:
        selection.warnings.append(
            about_rows(short, "", _("fewer cells than headings; the last are taken as empty"))
        )


def _not_a_record(cells: list[Cell], table: Table, needed: list[int], columns: dict[str, int]) -> str:
    if table.sheet.of_features:
        return ""
    first = next((cell for cell in cells if cell != ""), "")
    incomplete = any(cells[index] == "" for index in needed)
    # "Total" may also begin a name, a cause or a note, so it takes more than the word.
    for cell in cells if incomplete else (first, *(cells[index] for index in needed)):
        if isinstance(cell, str) and (total := _TOTAL.match(cell)):
            alone = _ONLY_A_TOTAL.fullmatch(total[1])
            if alone or (incomplete and cell is first):
                return _("skipped as a total")
    if isinstance(first, str) and cells.count("") == len(cells) - 1:
        # With few columns read, a row that has none of them is more likely a record that lacks its values.
        aside = len(columns) > 2 and cells.index(first) not in columns.values()
        if aside or _COMMENT.match(first):
            return _("skipped as a comment")
    if cells[0] == table.written_headings[0] and [*map(as_text, cells)] == table.written_headings:
        return _("skipped as a repeat of the headings")
    return ""
