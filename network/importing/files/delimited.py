"""CSV and its relatives, with any separator and line end."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from django.utils.translation import gettext as _

from network.importing.files.sheets import MAX_ROWS, MEGABYTE, NumberedRow, Sheet, check_rows
from network.importing.problems import FileRefused

# In order of preference: commas also turn up inside numbers and headings.
_SEPARATORS = "\t;|,"
_RARE_SEPARATORS = ":~^ "
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")
_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_MOST_LINES_A_ROW = 5
_MOST_LINES_A_TEXT = 200
_LINES_AROUND_A_TABLE = 100
_BLOCK = 20_000  # characters
_BLANK = " \t\xa0\x00\x1a"
_DITTO = "〃"
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?:\r\n|\r|\n)', re.IGNORECASE)

csv.field_size_limit(10 * MEGABYTE)  # a section's WKT outgrows the default


def delimited_sheet(text: str, notes: tuple[str, ...], told: str = "") -> Sheet:
    _check_length(text)
    if declared := _DECLARED.match(text):
        told, text = told or declared[1], text[declared.end() :]

    def split_at(separator: str) -> Sheet:
        return Sheet("", lambda: _rows(text, separator), separator=separator, notes=notes)

    if told:
        return split_at(told)
    start = text[:200_000]
    best = _separator(_lone_quotes(_SEPARATORS).sub(_DITTO, start))
    others = tuple(split_at(other) for other in _SEPARATORS if other != best and other in start)
    return replace(split_at(best), alternatives=others)


def _check_length(text: str) -> None:
    """Refuse far too long a file by its lines, which are much quicker to count than its rows."""
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS:
        check_rows(lines // (_MOST_LINES_A_ROW if '"' in text else 2))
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


def _lone_quotes(separators: str) -> re.Pattern[str]:
    """A cell that is one quotation mark, as people type it for "the same as above"."""
    return re.compile(rf'(?<![^{re.escape(separators)}\r\n]) *" *(?![^{re.escape(separators)}\r\n])')


class _Lines:
    """The text's lines for the CSV reader, which keeps those of the record being read."""

    def __init__(self, text: str, separator: str) -> None:
        self.text, self.separator = text, separator
        self.record: list[str] = []
        self.lone = _lone_quotes(separator)

    def __iter__(self) -> Iterator[str]:
        return self._quoted() if '"' in self.text else chain.from_iterable(self._blocks())

    def _blocks(self) -> Iterator[Iterable[str]]:
        """With no quotation marks, a line is a record, and needs no watching."""
        start = 0
        while start < len(self.text):
            end = self.text.find("\n", start + _BLOCK) + 1 or len(self.text)
            yield io.StringIO(self.text[start:end], newline="")
            start = end

    def _quoted(self) -> Iterator[str]:
        width = self._usual_width() if self.lone.search(self.text) else 0
        for match in _LINE.finditer(self.text):
            line = match[0]
            if width and not self.record and '"' in line and self._has_dittos(line, match.start(), width):
                line = self.lone.sub(_DITTO, line)
            self.record.append(line)
            yield line

    def _usual_width(self) -> int:
        lines = (self.lone.sub(_DITTO, match[0]) for match in islice(_LINE.finditer(self.text), 200))
        widths = Counter(len(self._first_record([line])[0]) for line in lines if line.strip())
        return max(widths, key=lambda width: (width > 1, widths[width]), default=0)

    def _first_record(self, lines: Iterable[str]) -> tuple[list[str], int]:
        """Its cells, none if its quotation marks do not pair off, and the number of its lines."""
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=True)
        try:
            return next(reader, []), reader.line_num
        except csv.Error:
            return [], 0

    def _has_dittos(self, line: str, at: int, width: int) -> bool:
        """Whether its lone marks are cells. One may also open a text that starts on the next line."""
        if not self.lone.search(line):
            return False
        as_marks = self._first_record([self.lone.sub(_DITTO, line)])[0]
        if not 1 < len(as_marks) <= width:
            return False
        ahead = (match[0] for match in islice(_LINE.finditer(self.text, at), _MOST_LINES_A_TEXT))
        as_quotes, count = self._first_record(ahead)
        if count <= 1:
            return len(as_quotes) != width
        last = next(islice(_LINE.finditer(self.text, at), count - 1, None))[0]
        return len(self._first_record([self.lone.sub(_DITTO, last)])[0]) >= len(as_marks)


def _rows(text: str, separator: str) -> Iterator[NumberedRow]:
    lines = _Lines(text, separator)
    record = lines.record
    # Strict, because a lenient reader lets one stray quote swallow the rest of the file.
    reader: Iterator[list[Any]] = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    while True:
        try:
            for cells in reader:
                number += 1
                record.clear()
                if (cells and cells[0].strip(_BLANK)) or "".join(cells).strip(_BLANK):
                    yield number, cells
            return
        except csv.Error:
            number += 1
            if len(record) != 1 or record[0].count('"') % 2 or len(record[0]) > csv.field_size_limit():
                raise FileRefused(_("Row %s opens a quotation mark that is never closed.") % number) from None
            cells = next(csv.reader([record.pop()], delimiter=separator, skipinitialspace=True))
            if "".join(cells).strip(_BLANK):
                yield number, cells
