"""CSV and its relatives, with any separator and line end."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import cast

from django.utils.translation import gettext as _

from network.importing.files.sheets import MAX_ROWS, MEGABYTE, NumberedRow, Sheet, check_rows
from network.importing.problems import FileRefused

# In order of preference: commas also turn up inside numbers and headings.
_SEPARATORS = "\t;|,"
_RARE_SEPARATORS = ":~^ "
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_MOST_LINES_A_ROW = 5
_LINES_AROUND_A_TABLE = 100
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?:\r\n|\r|\n)', re.IGNORECASE)

csv.field_size_limit(10 * MEGABYTE)  # a section's WKT outgrows the default


def delimited_sheet(text: str, notes: tuple[str, ...]) -> Sheet:
    _check_length(text)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text[:200_000])
    return Sheet("", lambda: _rows(text, separator), separator=separator, notes=notes)


def _check_length(text: str) -> None:
    """Refuse far too long a file by its lines, which are much quicker to count than its rows."""
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS:
        check_rows(lines // _MOST_LINES_A_ROW)
        filled = sum(1 for _line in islice(_FILLED_LINE.finditer(text), 2 * MAX_ROWS))
        check_rows(filled - _LINES_AROUND_A_TABLE)


def _separator(start: str) -> str:
    """The separator that splits the most lines into the same number of cells."""
    lines = [match[0] for match in islice(_LINE.finditer(start), 200)]

    def agreement(separator: str) -> int:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(widths.values(), default=0)

    def splits_every_line(separator: str) -> bool:
        return agreement(separator) == sum(bool(line.strip()) for line in lines) > 1

    best = max(_SEPARATORS, key=agreement)
    if not agreement(best):
        return next(filter(splits_every_line, _RARE_SEPARATORS), ",")
    return next(separator for separator in _SEPARATORS if 2 * agreement(separator) > agreement(best))


def _rows(text: str, separator: str) -> Iterator[NumberedRow]:
    record: list[str] = []

    def lines() -> Iterator[str]:
        for match in _LINE.finditer(text):
            record.append(match[0])
            yield match[0]

    # Strict, because a lenient reader lets one stray quote swallow the rest of the file.
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    while True:
        number += 1
        record.clear()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            if len(record) > 1 or record[0].count('"') % 2 or len(record[0]) > csv.field_size_limit():
                raise FileRefused(_("Row %s opens a quotation mark that is never closed.") % number) from None
            cells = next(csv.reader(record, delimiter=separator, skipinitialspace=True))
        if "".join(cells).strip(" \t\xa0\x00\x1a"):
            yield cast(NumberedRow, (number, cells))
