"""Dates and years."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from network.importing.fields import Column, Reader, Remarked
from network.importing.problems import Ambiguous, BadValue, Question
from network.importing.spelling import Cell, plain, quoted
from network.importing.values.text import says_unknown

DATE_ORDERS = {
    "dmy": gettext_lazy("day first, as in 31/12/2020"),
    "mdy": gettext_lazy("month first, as in 12/31/2020"),
}

_TIME = re.compile(
    r"(?:,? |t)(?:в )?\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?"
    r" ?(?:z|utc|gmt)?(?:[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_WORD = re.compile(r"(?<=\d) ?(?:гг?|года?)\.?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-./ ](\d\d?)[-./ ](\d\d?)z?")
_COMPACT = re.compile(r"(1[89]\d\d|20\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-./ ,]) ?(\d\d?)[-./ ,] ?(\d{4}|\d\d)\.?")
_DAY_THEN_NAME = re.compile(
    r"(?P<day>\d\d?)(?:st|nd|rd|th)?[-./ ]*(?P<month>[^\W\d]{3,})[-./ ,]*(?P<year>\d{4}|\d\d)"
)
_NAME_THEN_DAY = re.compile(
    r"(?P<month>[^\W\d]{3,})[-./ ]*(?P<day>\d\d?)(?:st|nd|rd|th)?[-./ ,]+(?P<year>\d{4}|\d\d)"
)
_SERIAL = re.compile(r"-?\d+(?:[.,]\d+)?")
_MONTH_NAMES = (
    "jan янв", "feb фев", "mar мар", "apr апр", "may май мая", "jun июн",
    "jul июл", "aug авг", "sep сен", "oct окт", "nov ноя", "dec дек",
)  # fmt: skip
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_YEAR = r"(1[6-9]\d\d|2[01]\d\d)"
_BARE_YEAR = re.compile(rf"{_YEAR}(?:[.,]0+)?|([12])[ ,.](\d{{3}})(?:[.,]0+)?")
_MONTH_AND_YEAR = re.compile(
    rf"(?:(?:0?[1-9]|1[0-2])[-./]|([^\W\d]{{3,}})[-. ]+){_YEAR}|{_YEAR}[-./](?:0[1-9]|1[0-2])"
)
_ROUGHLY = r"до|ранее|после|около|ок|примерно|прибл|before|pre|after|post|about|approx|circa|ca|c|[~≈<>]"
_ROUGH_YEAR = re.compile(
    rf"(?:{_ROUGHLY})[-. ]*{_YEAR}|{_YEAR} ?(?:\?|\(\?\)|\*|'?s|-?[ех]|[-–—/] ?(?:{_YEAR}|\d\d))"
)
# Smaller numbers are years or slips, and larger ones lie beyond 2100.
_SERIALS = (3000, 73_415)
_DAY_ZERO = date(1899, 12, 30)
_PLACEHOLDERS = (_DAY_ZERO, date(1899, 12, 31), date(1900, 1, 1))
# With this many on each side, a clean split at the 12th happens by chance once in 300 columns.
_ENOUGH_TO_SUSPECT = 4


class ApproximateYear(int):
    """A year that the file gives as "before 1989", "1960s" or the like."""


@dataclass(frozen=True)
class Date:
    """A calendar day. Any time of day is dropped."""

    def reader(self, column: Column) -> Reader:
        orders = _orders(column)
        if _looks_half_converted(column):
            message = _(
                "In the column “%s”, the spreadsheet took only the days up to the 12th for dates and left "
                "the rest as text. It has probably swapped their day and month: check the source."
            )
            column.warnings.append(message % column.heading)

        def read(cell: Cell) -> date | None:
            if says_unknown(cell):
                return None
            if _BARE_YEAR.fullmatch(_bare(cell)):
                raise BadValue(_("%s is only a year, and a full date is needed") % quoted(cell))
            return _date(cell, orders, column)

        return read


@dataclass(frozen=True)
class Year:
    """A year, also taken from a date. 0 and 9999 stand for "not known"."""

    def reader(self, column: Column) -> Reader:
        bare = sum(count for cell, count in column.cells.items() if _BARE_YEAR.fullmatch(_bare(cell)))
        mostly_years = 2 * bare > sum(column.cells.values())

        def read(cell: Cell) -> int | Remarked | None:
            text = _bare(cell)
            if says_unknown(cell) or re.fullmatch(r"(0+|9999)([.,]0+)?", text):
                return None
            if match := _BARE_YEAR.fullmatch(text):
                return int(match[1] or match[2] + match[3])
            if (match := _MONTH_AND_YEAR.fullmatch(text)) and (not match[1] or match[1][:3] in _MONTHS):
                return int(match[2] or match[3])
            if match := _ROUGH_YEAR.fullmatch(text):
                year = ApproximateYear(match[1] or match[2])
                remark = _("%(value)s is taken as %(year)s, an approximate year")
                return Remarked(year, remark % {"value": quoted(cell), "year": year})
            return _year_of_date(cell, column, mostly_years)

        return read


def _year_of_date(cell: Cell, column: Column, mostly_years: bool) -> int | Remarked:
    text = _bare(cell)
    # The year is the same in either order, so there is nothing to ask.
    match = _YEAR_LAST.fullmatch(text)
    orders = {match[2]: "mdy" if int(match[3]) > 12 else "dmy"} if match else {}
    try:
        day = _date(cell, orders, column)
    except BadValue:
        raise BadValue(_("%s is not a year or a date") % quoted(cell)) from None
    if day in _PLACEHOLDERS:
        return Remarked(day.year, _("%s is stored, though programs often write it for an unknown date") % day)
    serial = (day - _DAY_ZERO).days
    if isinstance(cell, date) and day.day != 1 and 1900 <= serial <= date.today().year:
        message = _(
            "%(value)s is how the year %(year)s looks in a cell formatted for dates; write it as text"
        )
        raise BadValue(message % {"value": quoted(cell), "year": serial})
    if _SERIAL.fullmatch(text) and not _COMPACT.fullmatch(text):
        # Among years, 19833 is a slip of the finger, not a day in 1954.
        if mostly_years and text[:2] in ("19", "20"):
            raise BadValue(_("%s is not a year or a date") % quoted(cell))
        return Remarked(day.year, _("a number is read as a spreadsheet's count of days"))
    return day.year


def _bare(cell: Cell) -> str:
    return _YEAR_WORD.sub("", _TIME.sub("", plain(cell)))


def _orders(column: Column) -> dict[str, str]:
    """Day first or month first, for each separator that the column's dates are written with."""
    proofs: dict[str, dict[str, Cell]] = defaultdict(dict)
    unclear: dict[str, Cell] = {}
    for cell in column.cells:
        if isinstance(cell, str) and (match := _YEAR_LAST.fullmatch(_bare(cell))):
            first, second, shown = int(match[1]), int(match[3]), proofs[match[2]]
            if second <= 12 < first <= 31:
                shown.setdefault("dmy", cell)
            elif first <= 12 < second <= 31:
                shown.setdefault("mdy", cell)
            elif first != second and max(first, second) <= 12:
                unclear.setdefault(match[2], cell)
    if column.options.date_order:
        return dict.fromkeys(proofs, column.options.date_order)
    proven = {order for shown in proofs.values() for order in shown}
    orders = {}
    for separator, shown in proofs.items():
        if len(shown) == 2:
            text = _(
                "The column “%(column)s” has the day first in row %(row)s (%(value)s) and the month first "
                "in row %(other_row)s (%(other)s). Which is right?"
            )
            other = {"other_row": column.first_row(shown["mdy"]), "other": quoted(shown["mdy"])}
            raise _ask_order(text, column, shown["dmy"], other)
        if shown:
            orders[separator] = next(iter(shown))
        elif separator == "." or separator not in unclear:
            orders[separator] = "dmy"  # no country writes the month first with dots
        elif len(proven) == 1 and not proofs.get("."):
            orders[separator] = next(iter(proven))
        else:
            text = _("Row %(row)s, column “%(column)s”: does %(value)s have the day or the month first?")
            raise _ask_order(text, column, unclear[separator], {})
    return orders


def _looks_half_converted(column: Column) -> bool:
    """The trace of opening day-first text in a month-first spreadsheet, or the reverse."""
    converted = [cell.day for cell in column.cells if isinstance(cell, date)]
    if len(converted) < _ENOUGH_TO_SUSPECT or max(converted) > 12:
        return False
    texts = (_YEAR_LAST.fullmatch(_bare(cell)) for cell in column.cells if isinstance(cell, str))
    left = [max(int(match[1]), int(match[3])) for match in texts if match]
    return len(left) >= _ENOUGH_TO_SUSPECT and min(left) > 12


def _ask_order(text: str, column: Column, cell: Cell, more: dict[str, object]) -> Ambiguous:
    facts = {"column": column.heading, "row": column.first_row(cell), "value": quoted(cell), **more}
    choices = [(order, str(label)) for order, label in DATE_ORDERS.items()]
    return Ambiguous(Question("date_order", text % facts, choices))


def _date(cell: Cell, orders: dict[str, str], column: Column) -> date:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = _bare(cell)
    try:
        if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
            return date(int(match[1]), int(match[2]), int(match[3]))
        if match := _YEAR_LAST.fullmatch(text):
            day, month = (match[1], match[3]) if orders[match[2]] == "dmy" else (match[3], match[1])
            return date(_full_year(match[4]), int(month), int(day))
        match = _DAY_THEN_NAME.fullmatch(text) or _NAME_THEN_DAY.fullmatch(text)
        if match and match["month"][:3] in _MONTHS:
            return date(_full_year(match["year"]), _MONTHS[match["month"][:3]], int(match["day"]))
    except ValueError:
        raise BadValue(_("there is no such date as %s") % quoted(cell)) from None
    if _SERIAL.fullmatch(text):
        number = float(text.replace(",", "."))
        if _SERIALS[0] <= number <= _SERIALS[1]:
            usual = _DAY_ZERO + timedelta(days=int(number))
            if column.sheet.dates_from_1904:  # but the number may have been pasted from any other workbook
                message = _(
                    "%(value)s is %(usual)s or, as this workbook counts days, %(own)s; write it as a date"
                )
                raise BadValue(
                    message % {"value": quoted(cell), "usual": usual, "own": usual + timedelta(days=1462)}
                )
            return usual
        if column.sheet.of_features and 1e10 < abs(number) < 5e12:  # ArcGIS: milliseconds since 1970
            return date(1970, 1, 1) + timedelta(milliseconds=number)
    raise BadValue(_("%s is not a date") % quoted(cell))


def _full_year(digits: str) -> int:
    """Two digits mean the latest such year that is not in the future."""
    if len(digits) == 4:
        return int(digits)
    now = date.today().year
    return now - (now - int(digits)) % 100
