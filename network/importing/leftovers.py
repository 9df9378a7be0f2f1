"""Naming what an import did not use: columns, sheets and layers, and statuses that may rule a row out."""

import re
from collections import defaultdict
from itertools import islice

from django.utils.translation import gettext as _

from network.importing.problems import FileRefused, about_rows, by_means_of, listed
from network.importing.rows import Rows
from network.importing.spelling import Cell, as_text, plain, quoted
from network.importing.tables import Table

_ROWS_SAMPLED = 200
_MOST_STATUSES = 12
_STATUS_HEADING = re.compile(r"stat(?:us|e)|life ?_?cycle|condition|disposition|статус|состоян|отметк")
_YES = ("1", "y", "yes", "true", "да", "x", "+")
_NEGATED = re.compile(r"\b(?:not?|never|не)\b")


def _sample(table: Table) -> list[set[Cell]]:
    columns: list[set[Cell]] = [set() for _heading in table.headings]
    for _number, cells in islice(table.rows(), _ROWS_SAMPLED):
        for seen, cell in zip(columns, cells, strict=False):
            seen.add(cell)
    return columns


def possible_statuses(table: Table, taken: set[int]) -> list[int]:
    """The spare columns that are headed like a status, or that hold a few words."""
    return [
        index
        for index, seen in enumerate(_sample(table))
        if index not in taken
        and (
            _STATUS_HEADING.search(plain(table.headings[index]))
            or (len(seen) <= _MOST_STATUSES and any(isinstance(cell, str) and cell for cell in seen))
        )
    ]


def status_warnings(rows: Rows, ruling_out: re.Pattern[str], remark: str, spared: set[int]) -> list[str]:
    """`remark` has the places `values` and `means`. The rows in `spared` are known to be such already."""
    warnings = []
    for heading, cells in rows.extra.items():
        is_a_mark = bool(ruling_out.match(plain(heading))) and len(heading.split()) <= 2
        telling = {
            cell
            for cell in set(cells)
            if len((text := plain(cell)).split()) <= 4
            and (
                (ruling_out.search(text) and not _NEGATED.search(ruling_out.sub("", text)))
                or (is_a_mark and text in _YES)
            )
        }
        found = defaultdict(list)
        for number, cell in zip(rows.numbers, cells, strict=True) if telling else ():
            if cell in telling and number not in spared:
                found[as_text(cell)].append(number)
        if found:
            filters = " ".join(f'--where "{heading}!={value}"' for value in list(found)[:_MOST_STATUSES])
            facts = {"values": listed([*map(quoted, found)], _MOST_STATUSES), "means": by_means_of(filters)}
            warnings.append(
                about_rows(sorted(n for some in found.values() for n in some), heading, remark % facts)
            )
    return warnings


def unused_columns(table: Table, rows: Rows) -> list[str]:
    used = {*rows.headings.values(), *rows.also_used}
    return [
        heading
        for heading, written, seen in zip(table.headings, table.written_headings, _sample(table), strict=True)
        if heading not in used and (written or any(map(as_text, seen)))
    ]


def unread_sheets(table: Table, all_sheets: bool) -> tuple[list[str], list[str]]:
    """Warnings about the sheets that may hold records, and the names of the rest."""
    warnings, names = [], []
    for sheet, found in table.passed_over:
        facts: dict[str, object] = {"name": sheet.name, "means": by_means_of(f'--sheet "{sheet.name}"')}
        try:
            if isinstance(found, FileRefused):
                raise found
            facts["count"] = sum(1 for _row in found.rows()) if found else 0
        except FileRefused as refusal:
            warnings.append(_("“%(name)s” was not read: %(cause)s") % {**facts, "cause": refusal})
            continue
        if found and all_sheets and not found.recognised[1]:
            warnings.append(_("“%(name)s” holds no such records, and was not read. Rows: %(count)s.") % facts)
        elif facts["count"] and sheet.of_features:
            warnings.append(
                _("The layer “%(name)s” was not read (rows: %(count)s). Choose it with %(means)s.") % facts
            )
        elif facts["count"]:
            warnings.append(
                _("The sheet “%(name)s” was not read (rows: %(count)s). Choose it with %(means)s.") % facts
            )
        else:
            names.append(sheet.name)
    return warnings, names
