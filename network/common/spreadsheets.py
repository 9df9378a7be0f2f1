"""Writing tables as CSV and Excel. Users' text stays text: no cell becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from typing import IO, TYPE_CHECKING, Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.http import content_disposition_header

from network.common.generics import StrOrPromise

if TYPE_CHECKING:
    from xlsxwriter import Workbook

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ROWS_ON_A_SHEET = 2**20 - 1  # under the headings
CHARACTERS_IN_A_CELL = 32_767
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Column:
    heading: StrOrPromise
    number_format: str = "General"  # Excel's; the stored value keeps its full precision
    width: int = 14


@dataclass(frozen=True)
class Sheet:
    title: StrOrPromise
    columns: Sequence[Column]
    rows: Iterable[Sequence[Any]]


def write_csv(sheet: Sheet, out: IO[str], *, decimal_comma: bool = False) -> None:
    """With ``decimal_comma`` the separator is a semicolon, which is what a Russian Excel opens."""
    writer = csv.writer(out, delimiter=";" if decimal_comma else ",", lineterminator="\n")
    writer.writerow(_csv_cell(column.heading, decimal_comma) for column in sheet.columns)
    writer.writerows([_csv_cell(value, decimal_comma) for value in row] for row in sheet.rows)


def _csv_cell(value: Any, decimal_comma: bool) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float | Decimal):
        text = str(value) if math.isfinite(value) else ""
        return text.replace(".", ",") if decimal_comma else text
    text = str(value).replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def workbook(sheets: Iterable[Sheet]) -> bytes:
    out = io.BytesIO()
    from xlsxwriter import Workbook  # slow to load

    with Workbook(out, {"constant_memory": True, "use_zip64": True}) as book:
        for sheet in sheets:
            _add_sheet(book, sheet)
    return out.getvalue()


def _add_sheet(book: "Workbook", sheet: Sheet) -> None:
    """Rows past Excel's limit go on in "Title (2)", under the same headings."""
    rows, first = iter(sheet.rows), []  # type: ignore[var-annotated]
    while True:
        _add_page(book, replace(sheet, rows=islice(chain(first, rows), ROWS_ON_A_SHEET)))
        if not (first := list(islice(rows, 1))):
            return


def _free_title(book: "Workbook", wanted: str) -> str:
    wanted = re.sub(r"[\[\]:*?/\\']", " ", wanted)
    taken = {page.name.lower() for page in book.worksheets()}
    endings = chain([""], (f" ({number})" for number in count(2)))
    titles = (wanted[: 31 - len(ending)] + ending for ending in endings)
    return next(title for title in titles if title.lower() not in taken)


def _add_page(book: "Workbook", sheet: Sheet) -> None:
    page = book.add_worksheet(_free_title(book, str(sheet.title)))
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
    day, moment = (book.add_format({"num_format": builtin}) for builtin in (14, 22))
    formats = [book.add_format({"num_format": column.number_format}) for column in sheet.columns]
    for index, column in enumerate(sheet.columns):
        page.set_column(index, index, column.width, formats[index])
        page.write_string(0, index, str(column.heading), heading)
    last = 0
    for last, row in enumerate(sheet.rows, start=1):
        for index, value in enumerate(row):
            if isinstance(value, int | float | Decimal):
                if math.isfinite(value):
                    page.write_number(last, index, value, formats[index])
            elif isinstance(value, datetime):
                page.write_datetime(last, index, timezone.make_naive(value), moment)
            elif isinstance(value, date) and value.year >= 1900:
                page.write_datetime(last, index, value, day)
            elif value is not None and value != "":
                page.write_string(last, index, _fitted(str(value)))
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, last, len(sheet.columns) - 1)


def _fitted(text: str) -> str:
    """A text that Excel cannot hold shows that it was cut."""
    return text if len(text) <= CHARACTERS_IN_A_CELL else text[: CHARACTERS_IN_A_CELL - 1] + "…"


def download(content: bytes | str, content_type: str, filename: str) -> HttpResponse:
    safe_name = re.sub(r'[\x00-\x1f\x7f/\\:*?"<>|]', "_", filename)
    disposition = content_disposition_header(True, safe_name) or "attachment"
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def xlsx_response(sheets: Iterable[Sheet], name: str) -> HttpResponse:
    return download(workbook(sheets), XLSX_TYPE, f"{name}.xlsx")


def csv_response(sheet: Sheet, name: str) -> HttpResponse:
    """A CSV file that the reader's Excel opens with a double click."""
    out = io.StringIO()
    write_csv(sheet, out, decimal_comma=get_format("DECIMAL_SEPARATOR") == ",")
    return download(out.getvalue().encode("utf-8-sig"), "text/csv; charset=utf-8", f"{name}.csv")
