"""The survey of an OpenDocument workbook. Its reader loads every sheet on opening, so all are checked now."""

import re
from zipfile import ZipFile

from network.importing.files.sheets import MAX_COLUMNS, check_rows
from network.importing.files.survey.base import Errors, Survey, attributes_of, check_extent, chunks
from network.importing.spelling import UNCOMPUTED

_TAG = re.compile(
    rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^>]*)>(<text:p\b[^<]*)?"
)
_REPEAT = re.compile(rb'-repeated="(\d{1,12})"')
_FROM_1904 = re.compile(rb'<table:null-date [^>]*"1904-')


class OdsSurvey(Survey):
    def __init__(self, archive: ZipFile) -> None:
        self._errors: dict[str, Errors] = {}
        sheet: Errors = {}
        row: dict[int, str] = {}
        top = rows = columns = width = 0
        for chunk in chunks(archive, "content.xml", b"table-row>"):
            self._from_1904 |= bool(_FROM_1904.search(chunk))
            for tag, attributes, paragraph in _TAG.findall(chunk):
                repeat = _REPEAT.search(attributes)
                count = int(repeat[1]) if repeat else 1
                if tag == b"table":
                    name = attributes_of(attributes.decode(errors="replace")).get("name", "")
                    sheet, rows, width = self._errors.setdefault(name, {}), 0, 0
                elif tag == b"table-row":
                    top, rows, columns, row = rows, rows + count, 0, {}
                else:
                    columns += count
                    if b"value-type" in attributes:
                        width = max(width, columns)
                        check_extent(rows, width)
                    if (error := _error(attributes, paragraph)) is not None:
                        if not row:
                            check_rows(len(sheet) + rows - top)
                            sheet.update(dict.fromkeys(range(top, rows), row))
                        check_extent(rows, columns)
                        row.update(dict.fromkeys(range(columns - count, min(columns, MAX_COLUMNS)), error))

    def check_sheet(self, name: str) -> Errors:
        return self._errors.get(name, {})


def _error(attributes: bytes, paragraph: bytes) -> str | None:
    if b'value-type="error"' in attributes:
        return paragraph.partition(b">")[2].decode(errors="replace")
    # A formula whose result is empty text has no type either, but it has a paragraph.
    if not paragraph and b"table:formula=" in attributes and b"value-type" not in attributes:
        return UNCOMPUTED
    return None
