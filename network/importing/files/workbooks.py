"""Excel and OpenDocument workbooks."""

import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from typing import TypeVar
from zipfile import ZipFile

from django.utils.translation import gettext as _
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from network.importing.files.sheets import NumberedRow, Sheet
from network.importing.files.survey import survey_of
from network.importing.files.survey.base import Errors
from network.importing.problems import FileRefused
from network.importing.spelling import FORMULA_ERROR, Cell

_MOST_MERGED_ROWS = 1000
T = TypeVar("T")


def workbook_sheets(content: bytes, archive: ZipFile | None) -> list[Sheet]:
    survey = survey_of(content, archive)
    book = _guarded(lambda: CalamineWorkbook.from_filelike(io.BytesIO(content)))

    notes: tuple[str, ...] = ()
    if archive and "xl/workbook.bin" in archive.namelist():
        notes = (_("In an xlsb workbook a formula's error is read as an empty cell. Save it as xlsx."),)

    @cache
    def load(name: str) -> tuple[CalamineSheet, Errors]:
        errors = survey.check_sheet(name)
        return _guarded(lambda: book.get_sheet_by_name(name)), errors

    def rows_of(name: str) -> Callable[[], Iterator[NumberedRow]]:
        return lambda: _rows(*load(name))

    return [
        Sheet(
            about.name,
            rows_of(about.name),
            hidden=about.visible != SheetVisibleEnum.Visible,
            dates_from_1904=survey.dates_from_1904(),
            notes=notes,
        )
        for about in book.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]


def _guarded(read: Callable[[], T]) -> T:
    try:
        return read()
    except PasswordError:
        raise FileRefused(_("The workbook has a password. Save a copy without one.")) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the reader's Rust code is not an Exception
        raise FileRefused(_("The workbook is damaged and cannot be read (%s).") % error) from None


def _rows(sheet: CalamineSheet, errors: Errors) -> Iterator[NumberedRow]:
    if sheet.start is None:
        return
    left = sheet.start[1]
    # A cell merged downwards speaks for each of its rows, but is stored only in the first.
    merged: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (top, column), (bottom, _right) in sheet.merged_cell_ranges or ():
        if top < bottom <= top + _MOST_MERGED_ROWS and 0 <= column - left < sheet.width:
            merged[top].append((column - left, bottom))
    inherited: dict[int, dict[int, Cell]] = defaultdict(dict)
    for index, values in enumerate(sheet.iter_rows()):
        if values.count("") == len(values) and index not in errors:
            continue
        cells = [value if isinstance(value, (str, float)) else _cell(value) for value in values]
        for column, bottom in merged.get(index, ()):
            for below in range(index + 1, bottom + 1):
                inherited[below][column] = cells[column]
        for column, cell in inherited.pop(index, {}).items():
            cells[column] = cell
        for column, error in errors.get(index, {}).items():
            if 0 <= column - left < len(cells):
                cells[column - left] = error if FORMULA_ERROR.fullmatch(error) else "#ERROR!"
        if any(not isinstance(cell, str) or cell.strip() for cell in cells):
            yield index + 1, cells


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int):
        return float(value) if abs(value) < 2**53 else str(value)
    return value if isinstance(value, date) else str(value)
