"""The ways in which a day is written."""

import re
from collections import defaultdict
from datetime import date, datetime, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from network.importing.fields import Column
from network.importing.problems import Ambiguous, BadValue, Question
from network.importing.spelling import Cell, plain, quoted

DATE_ORDERS = {
    "dmy": gettext_lazy("day first, as in 31/12/2020"),
    "mdy": gettext_lazy("month first, as in 12/31/2020"),
}

_ZONE = r"(?: ?(?:z|utc|gmt|msk|мск|[a-z]{1,3}[sd]?t))?(?: ?[-+]\d\d(?::?\d\d)?)?(?: \([^()]*\))?"
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?"
_TIME = re.compile(rf"(?:,? |t)(?:в |at )?{_CLOCK}{_ZONE}$|^{_CLOCK},? | {_CLOCK}{_ZONE}(?= \d{{4}}$)")
# "14.30", "14-30" and "14 ч. 30 мин." could be parts of a date, so they count only after a whole one.
_LOOSE_TIME = re.compile(
    r"(.*\d[-./]\d\d?[-./]\d{2,4}|\d\d? [^\W\d]+\.? \d{4})(?: ?г\.?| года)?,? (?:в )?"
    r"(?:[01]?\d|2[0-4])(?:[-.][0-5]\d(?:[-.][0-5]\d)?(?: ?ч\.?)?| ?[ap]m"
    r"| ?(?:ч|час\w*|h)\.? ?(?:\d\d? ?(?:м\w*\.?)?)?)"
)
_WEEKDAY = (
    r"(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|пн|вт|ср|чт|пт|сб|вс|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье"
)
_WITH_WEEKDAY = re.compile(rf"^(?:{_WEEKDAY})\b[.,]* ?|,? \(?(?:{_WEEKDAY})\b\.?\)?")
_JSON_DATE = re.compile(r"\\?/date\((-?\d+)(?:[-+]\d{4})?\)\\?/")
_YEAR_WORD = re.compile(r"(?<=\d) ?(?:гг?|г\.г|год[ауы]?)\.?$")
_ONLY_DIGITS = re.compile(r"[-./\d]*")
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
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
# Smaller numbers are years or slips, and larger ones lie beyond 2100.
_SERIALS = (3000, 73_415)
DAY_ZERO = date(1899, 12, 30)
_EPOCH, _HOUR = datetime(1970, 1, 1), 3_600_000
# With this many on each side, a clean split at the 12th happens by chance once in 300 columns.
_ENOUGH_TO_SUSPECT = 4


def bare(cell: Cell) -> str:
    """The cell's text without any time of day, weekday or word for "year"."""
    text = plain(cell)
    if _ONLY_DIGITS.fullmatch(text):
        return text
    text = _TIME.sub("", _WITH_WEEKDAY.sub("", text))
    if match := _LOOSE_TIME.fullmatch(text) or _JSON_DATE.fullmatch(text):
        text = match[1]
    return _YEAR_WORD.sub("", text)


def _milliseconds(text: str) -> float | None:
    """Since 1970, as ArcGIS and JavaScript count time. Whole hours are so even within weeks of its start."""
    number = float(text.replace(",", ".")) if _SERIAL.fullmatch(text) else 0
    is_early = number and abs(number) < 1e10 and number % _HOUR == 0 and not _COMPACT.fullmatch(text)
    return number if 1e10 < abs(number) < 5e12 or is_early else None


def midnight_shift(column: Column) -> timedelta:
    """Days that all begin late in a UTC evening are the next day's midnight, somewhere to the east."""
    hours = set()
    for cell in column.cells:
        if (count := _milliseconds(plain(cell))) is None or count % (_HOUR / 2) or count / _HOUR % 24 < 14:
            return timedelta()
        hours.add(count / _HOUR % 24)
    if len(column.cells) < 3 or max(hours) - min(hours) > 2:
        return timedelta()
    message = _("In the column “%s”, every time is a midnight east of Greenwich, so the local day was taken.")
    column.warnings.append(message % column.heading)
    return timedelta(hours=12)


def day_orders(column: Column) -> dict[str, str]:
    """Day first or month first, for each separator that the column's dates are written with."""
    proofs: dict[str, dict[str, Cell]] = defaultdict(dict)
    unclear: dict[str, Cell] = {}
    for cell in column.cells:
        if isinstance(cell, str) and (match := _YEAR_LAST.fullmatch(bare(cell))):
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


def looks_half_converted(column: Column) -> bool:
    """The trace of opening day-first text in a month-first spreadsheet, or the reverse."""
    converted = [cell.day for cell in column.cells if isinstance(cell, date)]
    if len(converted) < _ENOUGH_TO_SUSPECT or max(converted) > 12:
        return False
    texts = (_YEAR_LAST.fullmatch(bare(cell)) for cell in column.cells if isinstance(cell, str))
    left = [max(int(match[1]), int(match[3])) for match in texts if match]
    return len(left) >= _ENOUGH_TO_SUSPECT and min(left) > 12


def _ask_order(text: str, column: Column, cell: Cell, more: dict[str, object]) -> Ambiguous:
    facts = {"column": column.heading, "row": column.first_row(cell), "value": quoted(cell), **more}
    choices = [(order, str(label)) for order, label in DATE_ORDERS.items()]
    return Ambiguous(Question("date_order", text % facts, choices))


def read_day(cell: Cell, orders: dict[str, str], column: Column | None, shift: timedelta) -> date:
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    text = bare(cell)
    try:
        if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
            return date(int(match[1]), int(match[2]), int(match[3]))
        if match := _YEAR_LAST.fullmatch(text):
            day, month = (match[1], match[3]) if orders[match[2]] == "dmy" else (match[3], match[1])
            return date(full_year(match[4]), int(month), int(day))
        match = _DAY_THEN_NAME.fullmatch(text) or _NAME_THEN_DAY.fullmatch(text)
        if match and match["month"][:3] in MONTHS:
            return date(full_year(match["year"]), MONTHS[match["month"][:3]], int(match["day"]))
    except ValueError:
        raise BadValue(_("there is no such date as %s") % quoted(cell)) from None
    if _SERIAL.fullmatch(text):
        number = float(text.replace(",", "."))
        if _SERIALS[0] <= number <= _SERIALS[1]:
            usual = DAY_ZERO + timedelta(days=int(number))
            if column and column.sheet.dates_from_1904:  # but the number may come from any other workbook
                message = _(
                    "%(value)s is %(usual)s or, as this workbook counts days, %(own)s; write it as a date"
                )
                raise BadValue(
                    message % {"value": quoted(cell), "usual": usual, "own": usual + timedelta(days=1462)}
                )
            return usual
        if (count := _milliseconds(text)) is not None:
            return (_EPOCH + timedelta(milliseconds=count) + shift).date()
        if 6e8 < number < 2.2e9:  # seconds since 1970, from 1989 on
            return (_EPOCH + timedelta(seconds=number)).date()
    raise BadValue(_("%s is not a date") % quoted(cell))


def order_for_year(text: str) -> dict[str, str]:
    """An order in which the date can be read. Its year is the same in either, so there is nothing to ask."""
    match = _YEAR_LAST.fullmatch(text)
    return {match[2]: "mdy" if int(match[3]) > 12 else "dmy"} if match else {}


def any_day(cell: Cell, shift: timedelta = timedelta()) -> date | None:
    """The day that the cell holds, if it does, where the order of day and month matters little."""
    try:
        return read_day(cell, order_for_year(bare(cell)), None, shift)
    except BadValue:
        return None


def is_count_of_days(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text)) and abs(float(text.replace(",", "."))) <= _SERIALS[1]


def lacks_century(text: str) -> bool:
    if match := _YEAR_LAST.fullmatch(text):
        return len(match[4]) == 2
    match = _DAY_THEN_NAME.fullmatch(text) or _NAME_THEN_DAY.fullmatch(text)
    return bool(match and len(match["year"]) == 2)


def full_year(digits: str) -> int:
    """Two digits mean the latest such year that is not in the future."""
    if len(digits) == 4:
        return int(digits)
    now = date.today().year
    return now - (now - int(digits)) % 100
