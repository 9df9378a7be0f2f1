"""The survey of an OpenDocument workbook. Its reader loads every sheet on opening, so all are checked now."""

from zipfile import ZipFile

from network.importing.files.markup import Attributes, local, walk
from network.importing.files.sheets import MAX_COLUMNS, check_rows
from network.importing.files.survey.base import Errors, Survey, check_extent
from network.importing.spelling import UNCOMPUTED

_CELLS = ("table-cell", "covered-table-cell")


class OdsSurvey(Survey):
    def __init__(self, archive: ZipFile) -> None:
        self._errors: dict[str, Errors] = {}
        self._sheet: Errors = {}
        self._row: dict[int, str] = {}
        self._top = self._rows = self._left = self._columns = self._width = 0
        self._is_error = self._lacks_result = False
        self._shown = ""
        with archive.open("content.xml") as stream:
            walk(stream, self._start, self._text, self._end)

    def check_sheet(self, name: str) -> Errors:
        return self._errors.get(name, {})

    def _start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            own = local(attributes)
            self._left = self._columns
            self._columns += int(own.get("number-columns-repeated", 1))
            if "value-type" in own:
                self._width = max(self._width, self._columns)
                check_extent(self._rows, self._width)
            # LibreOffice gives two types, under two prefixes.
            types = [value for name, value in attributes.items() if name.endswith("value-type")]
            self._is_error, self._shown = "error" in types, ""
            self._lacks_result = "formula" in own and not types
        elif tag == "p":  # a formula whose result is empty text has no type either, but it has a paragraph
            self._lacks_result = False
        elif tag == "table-row":
            self._top, self._columns, self._row = self._rows, 0, {}
            self._rows += int(local(attributes).get("number-rows-repeated", 1))
        elif tag == "table":
            self._sheet = self._errors.setdefault(local(attributes).get("name", ""), {})
            self._rows = self._width = 0
        elif tag == "null-date":
            self._from_1904 = local(attributes).get("date-value", "").startswith("1904-")

    def _text(self, text: str) -> None:
        if self._is_error:
            self._shown = text.strip() or self._shown

    def _end(self, tag: str) -> None:
        if tag in _CELLS and (self._is_error or self._lacks_result):
            if not self._row:
                check_rows(len(self._sheet) + self._rows - self._top)
                self._sheet.update(dict.fromkeys(range(self._top, self._rows), self._row))
            check_extent(self._rows, self._columns)
            columns = range(self._left, min(self._columns, MAX_COLUMNS))
            self._row.update(dict.fromkeys(columns, self._shown if self._is_error else UNCOMPUTED))
            self._is_error = self._lacks_result = False
