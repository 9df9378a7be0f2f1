"""Dates and years."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from network.importing.fields import Column, Reader, Remarked
from network.importing.problems import BadValue, by_means_of
from network.importing.spelling import Cell, as_text, plain, quoted
from network.importing.values import calendar
from network.importing.values.calendar import DAY_ZERO, MONTHS, bare
from network.importing.values.text import says_unknown

NEARBY = "nearby"

_YEAR = r"(1[6-9]\d\d|2[01]\d\d)"
_BARE_YEAR = re.compile(rf"{_YEAR}(?:[.,]0+)?|([12])[ ,.](\d{{3}})(?:[.,]0+)?")
_MONTH_THEN_YEAR = re.compile(
    r"(?:(?P<month>0?[1-9]|1[0-2])[-./]|(?P<name>[^\W\d]{3,})[-./, ]+)(?P<year>\d{4})"
)
_YEAR_THEN_MONTH = re.compile(
    r"(?P<year>\d{4})(?:[-./](?P<month>0[1-9]|1[0-2])|[-./, ]+(?P<name>[^\W\d]{3,}))"
)
_ROUGHLY = (
    r"до|ранее|после|позже|с|от|по|около|ок|примерно|прибл|не позднее|не ранее|before|prior to|pre|after|post"
    r"|since|from|until|about|approx|circa|ca|c|[~≈<>≤≥]=?"
)
_ROUGH_YEAR = re.compile(
    rf"(?:{_ROUGHLY})[-. ]*{_YEAR}|{_YEAR} ?(?:\?|\(\?\)|\*|\+|'?s|-?[ех](?: годы| гг\.?)?"
    r"|(?:г\.? )?(?:и|or|and) (?:ранее|позже|позднее|earlier|later|before|after))"
)
_PERIOD = re.compile(
    rf"(?:(?:с|c|от|from|between) )?{_YEAR}(?: ?г\.?)? ?(?:[-–—/]|\.\.\.?|по|до|to|and) ?(?:{_YEAR}|(\d\d))"
)
_SHORT_YEAR = re.compile(r"['’]?(\d\d?)(?:[.,]0+)?")
_NO_YEAR = re.compile(r"(0+|9999|-1|-9{3,4})([.,]0+)?|0000-00-00|00[./]00[./]0+")
_PLACEHOLDER_DAYS = (DAY_ZERO, date(1899, 12, 31), date(1900, 1, 1))
_PLACEHOLDER_YEARS = (1800, 1888, 1899, 1900, 1901)
_LONG_PERIOD = 10


class ApproximateYear(int):
    """A year that the file gives as "before 1989", "1960s" or the like."""


class AssumedYear(ApproximateYear):
    """A year that the user assumes. 0 is one that is yet to be taken from like sections nearby."""


class DayInMonth(date):
    """The middle of a month, for a date that gives no more."""


class DayInYear(date):
    """The middle of a year, for a date that gives no more."""


@dataclass(frozen=True)
class Date:
    """A calendar day. Any time of day is dropped. With `rough`, a year or a month alone is its middle."""

    rough: bool = False

    def reader(self, column: Column) -> Reader:
        orders, shift = calendar.day_orders(column), calendar.midnight_shift(column)
        if calendar.looks_half_converted(column):
            message = _(
                "In the column “%s”, the spreadsheet took only the days up to the 12th for dates and left "
                "the rest as text. It has probably swapped their day and month: check the source."
            )
            column.warnings.append(message % column.heading)
        if self.rough:
            _report_rough_days(column)

        def read(cell: Cell) -> date | Remarked | None:
            if says_unknown(cell):
                return None
            if self.rough and (middle := _middle(bare(cell))):
                return middle
            if _BARE_YEAR.fullmatch(bare(cell)):
                raise BadValue(_("%s is only a year, and a full date is needed") % quoted(cell))
            day = calendar.read_day(cell, orders, column, shift)
            if self.rough and (day in _PLACEHOLDER_DAYS or day == date(1970, 1, 1)):
                return Remarked(
                    day, _("%s is stored, though programs often write it for an unknown date") % day
                )
            return day

        return read


def _month_of(text: str) -> tuple[int, int] | None:
    if match := _MONTH_THEN_YEAR.fullmatch(text) or _YEAR_THEN_MONTH.fullmatch(text):
        month = int(match["month"]) if match["month"] else MONTHS.get(match["name"][:3])
        if month and re.fullmatch(_YEAR, match["year"]):
            return int(match["year"]), month
    return None


def _middle(text: str) -> date | None:
    """The middle of a year or a month. Of the present one it is the start, until the middle has come."""
    today = date.today()
    if match := _BARE_YEAR.fullmatch(text):
        year = int(match[1] or match[2] + match[3])
        return DayInYear(year, 1 if year == today.year and today.month < 7 else 7, 1)
    if month := _month_of(text):
        return DayInMonth(*month, 1 if month == (today.year, today.month) and today.day < 15 else 15)
    return None


def _report_rough_days(column: Column) -> None:
    if rough := [cell for cell in column.cells if _middle(bare(cell))]:
        message = _(
            "The column “%(column)s” has dates with no day, such as %(value)s in row %(row)s. A year is "
            "taken as 1 July, and a month as its 15th. Days assumed: %(count)s."
        )
        facts = {"column": column.heading, "value": quoted(rough[0]), "row": column.first_row(rough[0])}
        column.warnings.append(message % {**facts, "count": sum(column.cells[cell] for cell in rough)})


@dataclass(frozen=True)
class Year:
    """A year, also taken from a date. 0 and 9999 stand for "not known".

    `of_laying` is for the year in which a pipe was laid, the one that registers so often make up.
    """

    of_laying: bool = False

    def reader(self, column: Column) -> Reader:
        years = _Years(column)
        if self.of_laying:
            years.look_for_placeholders()
        return years.read

    def spellings_of(self, cell: Cell) -> list[str]:
        """A date also goes by its ISO form, and by its year."""
        day = calendar.any_day(cell)
        return [day.isoformat(), str(day.year)] if day else [bare(cell)]

    def assumed(self, text: str, column: Column) -> AssumedYear | None:
        if self.of_laying and plain(text) in (NEARBY, "рядом"):
            return AssumedYear(0)
        year = self.reader(column)(text)
        return year and AssumedYear(year.value if isinstance(year, Remarked) else year)


class _Years:
    """One column of years. What a cell means can depend on the others."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.texts = {cell: bare(cell) for cell in column.cells}
        self.shift = calendar.midnight_shift(column)
        self.mostly_years = self._mostly(_BARE_YEAR)
        self.mostly_short = self._mostly(re.compile(r"['’]?(?!00)\d\d(?:[.,]0+)?"))
        self.earliest = 9999

    def _mostly(self, form: re.Pattern[str]) -> bool:
        counts = [(self.texts[cell], count) for cell, count in self.column.cells.items()]
        counts = [(text, count) for text, count in counts if not _NO_YEAR.fullmatch(text)]
        return 2 * sum(count for text, count in counts if form.fullmatch(text)) > sum(
            n for _text, n in counts
        )

    def read(self, cell: Cell) -> int | Remarked | None:
        text = self.texts.get(cell) or bare(cell)
        if says_unknown(cell) or (_NO_YEAR.fullmatch(text) and not (text == "00" and self.mostly_short)):
            return None
        if match := _BARE_YEAR.fullmatch(text):
            return int(match[1] or match[2] + match[3])
        if month := _month_of(text):
            return month[0]
        if (match := _SHORT_YEAR.fullmatch(text)) and (len(match[1]) == 2 or self.mostly_short):
            remark = _("years have only two digits, so their century was guessed: %(old)s or %(new)s")
            this = date.today().year
            return Remarked(
                calendar.full_year(match[1]), remark % {"old": f"{this - 99}–1999", "new": f"2000–{this}"}
            )
        if match := _PERIOD.fullmatch(text):
            return self._period(cell, int(match[1]), match[2] or match[3])
        if match := _ROUGH_YEAR.fullmatch(text):
            return _approximate(cell, int(match[1] or match[2]))
        return self._of_date(cell, text)

    def _period(self, cell: Cell, first: int, end: str) -> Remarked:
        last = int(end) if len(end) == 4 else first + (int(end) - first) % 100
        if last - first <= _LONG_PERIOD:
            return _approximate(cell, first)
        middle = (first + last) // 2
        means = by_means_of(f'--value "{self.column.name}:{as_text(cell)}=~{middle}"')
        advice = _("; for the middle of so long a period, %(middle)s, use %(means)s")
        return _approximate(cell, first, advice % {"middle": middle, "means": means})

    def _of_date(self, cell: Cell, text: str) -> int | Remarked | None:
        try:
            day = calendar.read_day(cell, calendar.order_for_year(text), self.column, self.shift)
        except BadValue:
            raise BadValue(_("%s is not a year or a date") % quoted(cell)) from None
        is_assumed = self.column.name in self.column.options.assume
        if day.year in (1, 1753, 9999) or (is_assumed and day in _PLACEHOLDER_DAYS[:2]):
            return None  # the first or last day that some database can hold, or a spreadsheet's zero
        if day in _PLACEHOLDER_DAYS:
            return Remarked(
                day.year, _("%s is stored, though programs often write it for an unknown date") % day
            )
        serial = (day - DAY_ZERO).days
        if isinstance(cell, date) and day.day != 1 and 1900 <= serial <= date.today().year:
            message = _(
                "%(value)s is how the year %(year)s looks in a cell formatted for dates; write it as text"
            )
            raise BadValue(message % {"value": quoted(cell), "year": serial})
        if calendar.is_count_of_days(text):
            # Among years, 19833 is a slip of the finger, not a day in 1954.
            if self.mostly_years and text[:2] in ("19", "20"):
                raise BadValue(_("%s is not a year or a date") % quoted(cell))
            return Remarked(day.year, _("a number is read as a spreadsheet's count of days"))
        # Where other pipes are nearly as old, a year of two digits may lie a century earlier.
        if day.year >= max(2000, self.earliest + 70) and calendar.lacks_century(text):
            remark = _("%(value)s is taken as %(year)s, but with no century it may be %(earlier)s")
            return Remarked(
                day.year, remark % {"value": quoted(cell), "year": day.year, "earlier": day.year - 100}
            )
        return day.year

    def look_for_placeholders(self) -> None:
        """A year or a day that is far commoner than its like was put in where nobody knew."""
        years: Counter[int] = Counter()
        new_years_days: Counter[int] = Counter()
        for cell, count in self.column.cells.items():
            try:
                year = self.read(cell)
            except BadValue:
                continue
            if year := year.value if isinstance(year, Remarked) else year:
                years[year] += count
                if (day := calendar.any_day(cell, self.shift)) and (day.month, day.day) == (1, 1):
                    new_years_days[year] += count
        self.earliest = min((year for year in years if year not in _PLACEHOLDER_YEARS), default=9999)
        usual = max(years[year] for year in (*range(1889, 1899), *range(1902, 1912)))
        suspects = {str(year): years[year] for year in _PLACEHOLDER_YEARS if years[year] > max(1, 3 * usual)}
        for year, count in new_years_days.most_common(1):
            rival = max((other for one, other in new_years_days.items() if one != year), default=0)
            is_common = count >= 3 and 10 * count >= years.total() > count and count > 5 * max(rival, 1)
            if str(year) not in suspects and (is_common or (year == 1970 and count > max(1, 3 * rival))):
                suspects[f"{year}-01-01"] = count
        message = _(
            "In the column “%(column)s”, %(value)s looks like a placeholder for an unknown year (rows: "
            "%(count)s). It is stored as written. To assume a year instead, use %(means)s."
        )
        name = self.column.name
        for value, count in suspects.items():
            means = by_means_of(f"--value {name}:{value}= --assume {name}=…")
            facts = {"column": self.column.heading, "value": value, "count": count, "means": means}
            self.column.warnings.append(message % facts)


def _approximate(cell: Cell, year: int, advice: str = "") -> Remarked:
    remark = _("%(value)s is taken as %(year)s, an approximate year") % {"value": quoted(cell), "year": year}
    return Remarked(ApproximateYear(year), remark + advice)
