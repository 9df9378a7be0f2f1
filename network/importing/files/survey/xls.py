"""The survey of an xls workbook, by a second reader that is slower but tells errors from empty cells.

A file that only the main reader opens is read with no survey. The format itself keeps a sheet within
the limit of cells.
"""

import io
from functools import cached_property

import xlrd

from network.importing.files.survey.base import Errors, Survey


class XlsSurvey(Survey):
    def __init__(self, content: bytes) -> None:
        self._content = content

    @cached_property
    def _book(self) -> xlrd.Book | None:
        """Opened late, once the main reader has accepted the file: xlrd can loop on a damaged one."""
        try:
            return xlrd.open_workbook(
                file_contents=self._content,
                logfile=io.StringIO(),
                on_demand=True,
                ragged_rows=True,
                ignore_workbook_corruption=True,
            )
        except Exception:  # xlrd has no one error for a file that it cannot parse
            return None

    def dates_from_1904(self) -> bool:
        return bool(self._book and self._book.datemode)

    def check_sheet(self, name: str) -> Errors:
        if self._book is None:
            return {}
        try:
            sheet = self._book.sheet_by_name(name)
        except Exception:
            return {}
        self._book.unload_sheet(name)
        return {
            row: {
                column: xlrd.error_text_from_code.get(sheet.cell_value(row, column), "")
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            }
            for row in range(sheet.nrows)
            if xlrd.XL_CELL_ERROR in sheet.row_types(row)
        }
