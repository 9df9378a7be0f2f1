"""Which of a table's rows are records that the user wants."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice
from operator import itemgetter

from django.utils.translation import gettext as _

from network.importing.dittos import fill_dittos
from network.importing.files.sheets import NumberedRow
from network.importing.headings import find_heading
from network.importing.meanings import value_key
from network.importing.options import RowFilter
from network.importing.problems import FileRefused, NoRowPasses, NoRows, Problem, about_rows, listed
from network.importing.spelling import Cell, as_text, quoted
from network.importing.tables import Table

_TOTAL = re.compile(r"\s*(?:ит[оo]г[оo]?|вс[еe]г[оo]|сумма|(?:grand |sub-?)?totals?|sum)\b(.*)", re.I | re.S)
_ONLY_A_TOTAL = re.compile(r"[\s:.]*|\s+(?:по|за|for)\s.*", re.I | re.S)
_COMMENT = re.compile(r"\s*(?:#\s|```)")
_MAY_BE_NO_RECORD = re.compile(f"{_TOTAL.pattern}|{_COMMENT.pattern}", _TOTAL.flags)
# Whatever that matches has one of these in it.
_SIGNS_OF_NO_RECORD = ("итог", "итoг", "всег", "всeг", "сумма", "total", "sum", "#", "```")
_BLOCK = 500  # rows
_MOST_SHARED = 20_000  # distinct cells; a column with more holds codes, and looking each up is slow


@dataclass
class Selection:
    numbers: list[int] = field(default_factory=list)
    cells: dict[str, list[Cell]] = field(default_factory=dict)
    counts: dict[str, Counter[Cell]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    filtered_out: int = 0
    filtered_by: list[str] = field(default_factory=list)
    # Columns that hold no field, by heading.
    extra: dict[str, list[Cell]] = field(default_factory=dict)


class _Filter:
    """All the conditions on one column."""

    def __init__(self, index: int, conditions: list[RowFilter]) -> None:
        self.index = index
        self.conditions = conditions
        self.verdicts: dict[Cell, bool] = {}
        self._wanted = {value_key(one.value) for one in conditions if not one.exclude}
        self._unwanted = {value_key(one.value) for one in conditions if one.exclude}

    def passes(self, cell: Cell) -> bool:
        if cell not in self.verdicts:
            key = value_key(cell)
            self.verdicts[cell] = key not in self._unwanted and (not self._wanted or key in self._wanted)
        return self.verdicts[cell]

    def unmatched(self) -> list[str]:
        seen = {value_key(cell) for cell in self.verdicts}
        message = _("No row has %(value)s in the column “%(column)s”, which holds: %(values)s.")
        values = listed([quoted(cell) for cell in self.verdicts], 12)
        return [
            message % {"value": quoted(one.value), "column": one.heading, "values": values}
            for one in self.conditions
            if not one.exclude and value_key(one.value) not in seen
        ]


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
    table: Table,
    columns: dict[str, int],
    required: list[str],
    where: Sequence[RowFilter],
    extra: Sequence[int] = (),
    watched: Sequence[int] = (),
) -> Selection:
    """The cells of the wanted columns, without totals, repeated headings and rows that fail a filter.

    `extra` columns are kept though they hold no field. `watched` ones are only looked at.
    """
    filters = _filters(table, where)
    selection = Selection()
    used = dict.fromkeys([*columns.values(), *extra, *(one.index for one in filters)])
    wanted = list(dict.fromkeys([*used, *watched]))
    numbers, cells, widths = _records(table, wanted, [columns[name] for name in required], columns, selection)
    if not numbers and not selection.problems:
        raise NoRows(_("The table has headings but no rows."))
    counts = {index: Counter(column) for index, column in cells.items()}
    dittos = {index: fill_dittos(column, counts[index]) for index, column in cells.items()}
    kept = [True] * len(numbers)
    for one in filters:
        kept = [one.passes(cell) and passed for cell, passed in zip(cells[one.index], kept, strict=True)]
    selection.filtered_out = kept.count(False)
    for index in used:
        filled = dittos[index]
        _report_dittos(
            selection, table.headings[index], [(numbers[at], at, mark) for at, mark in filled if kept[at]]
        )
    if selection.filtered_out:
        cells = {index: list(compress(column, kept)) for index, column in cells.items()}
    selection.numbers = list(compress(numbers, kept))
    selection.cells = {name: cells[index] for name, index in columns.items()}
    selection.counts = {
        name: Counter(cells[index]) if selection.filtered_out or dittos[index] else counts[index]
        for name, index in columns.items()
    }
    selection.extra = {table.headings[index]: cells[index] for index in (*extra, *watched)}
    selection.filtered_by = [table.headings[one.index] for one in filters]
    width = len(table.headings)
    if len(widths) / 2 < widths.count(width) < len(widths):
        odd = [pair for pair in compress(zip(numbers, widths, strict=True), kept) if pair[1] != width]
        _report_odd_widths(selection, odd, table)
    unmatched = [message for one in filters for message in one.unmatched()]
    if not selection.numbers and not selection.problems:
        raise NoRowPasses(" ".join([_("No row passes the filters."), *unmatched]))
    selection.warnings += unmatched
    return selection


def _records(
    table: Table, wanted: list[int], needed: list[int], columns: dict[str, int], selection: Selection
) -> tuple[list[int], dict[int, list[Cell]], list[int]]:
    """The rows that are records: their numbers, their cells by column, and how many cells each has."""
    numbers: list[int] = []
    widths: list[int] = []
    found: dict[int, list[Cell]] = {index: [] for index in wanted}
    # Most cells repeat, and one copy of each is enough.
    shared: dict[int, dict[Cell, Cell]] = {index: {} for index in wanted}
    width = len(table.headings)
    skipped: dict[str, list[int]] = defaultdict(list)
    is_of_features, opens_a_record = table.sheet.of_features, _plain_record_test(table, needed)

    def sifted(block: list[NumberedRow]) -> Iterator[list[Cell]]:
        for number, cells in block:
            written = len(cells)
            if written < width:
                cells = cells + [""] * (width - written)
            if not (is_of_features or opens_a_record(cells)) and (
                reason := _not_a_record(cells, table, needed, columns)
            ):
                skipped[reason].append(number)
            elif written > width and any(map(as_text, cells[width:])):
                selection.problems.append(_too_wide(number, written, width))
            else:
                numbers.append(number)
                widths.append(written)
                yield cells

    rows = table.rows()
    while block := list(islice(rows, _BLOCK)):
        own_numbers, records = zip(*block, strict=True)
        if set(map(len, records)) == {width} and _are_plain_records(records, table, needed):
            numbers += own_numbers
            widths += [width] * len(block)
        else:
            records = tuple(sifted(block))
        for index, column in found.items():
            cells = list(map(itemgetter(index), records))
            seen = shared[index]
            column += map(seen.setdefault, cells, cells) if len(seen) < _MOST_SHARED else cells
    selection.warnings += [about_rows(rows, "", reason) for reason, rows in skipped.items()]
    return numbers, found, widths


def _are_plain_records(rows: Sequence[list[Cell]], table: Table, needed: list[int]) -> bool:
    """A quicker test still, of many rows at once. It passes none that the test of a single row fails."""
    telling = {index: list(map(itemgetter(index), rows)) for index in (0, *needed)}
    if len(telling) == 1 or table.written_headings[0] in telling[0]:
        return False
    for cells in telling.values():
        text = "\n".join([cell for cell in cells if isinstance(cell, str)]).casefold()
        if "" in cells or any(sign in text for sign in _SIGNS_OF_NO_RECORD):
            return False
    return True


def _plain_record_test(table: Table, needed: list[int]) -> Callable[[list[Cell]], bool]:
    """A quick test that most rows pass, and that no total, comment or repeated heading does."""
    telling, heading = list(dict.fromkeys([0, *needed])), table.written_headings[0]

    def test(cells: list[Cell]) -> bool:
        for index in telling:
            cell = cells[index]
            if isinstance(cell, str) and (not cell or _MAY_BE_NO_RECORD.match(cell)):
                return False
        return cells[0] != heading and (len(telling) > 1 or cells.count("") < len(cells) - 1)

    return test


def _report_dittos(selection: Selection, heading: str, filled: list[tuple[int, int, Cell]]) -> None:
    if filled and filled[0][1] == 0:
        number, _at, mark = filled.pop(0)
        cause = _("%s means “as above”, but there is no row above") % quoted(mark)
        selection.problems.append(Problem(number, heading, cause))
    if filled:
        marks = listed(list(dict.fromkeys(quoted(mark) for _number, _at, mark in filled)))
        remark = _("ditto marks (%s) were filled from the row above") % marks
        selection.warnings.append(about_rows([one[0] for one in filled], heading, remark))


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
