"""Numbers, with either decimal mark, grouped digits and units."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from network.importing.fields import Column, Reader, Remarked
from network.importing.problems import Ambiguous, BadValue, Question
from network.importing.spelling import Cell, as_text, plain, quoted
from network.importing.units import UNITS, Unit, cut_units, heading_unit, unit_named, units_like
from network.importing.values.text import says_unknown

DECIMAL_MARKS = {"comma": gettext_lazy("comma, as in 1,5"), "point": gettext_lazy("point, as in 1.5")}

_NUMBER = re.compile(r"([-+]?)[$€£]? ?([.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*)(e[-+]?[0-9]{1,3})? ?(.*)")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_WITH_DECIMAL = {
    ".": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[ ,'’][0-9]{3})+)(?:\.([0-9]*))?"),
    ",": re.compile(r"([0-9]*|[1-9][0-9]{0,2}(?:[ .'’][0-9]{3})+)(?:,([0-9]*))?"),
}
_OTHER_MARK = {".": ",", ",": "."}
_PIPE = r"(?:подач[аеи]|подающ\w*|под|обрат\w*|обр|т[1-4]|supply|return|flow)\b\.?"
_PIPE_NOTE = re.compile(rf"\(\s*{_PIPE}\s*\)|(?<![^\W\d]){_PIPE}:?")
_SIZE_PREFIX = re.compile(r"^(?:2 ?(?=[дd]))?(?:ду|дн|dn|dу|dy|d|д|ø|⌀|ф)[ =.]*(?=[0-9])")
# "2х200" is two pipes of 200 mm, while "219х6" is one with a wall of 6.
_PIPE_COUNT = re.compile(r"^(?:[12] ?[xх×*] ?|[34] ?[xх×*] ?(?=[^0-9]|[0-9]{2}))")
_INCH_FRACTION = re.compile(r"(?:([0-9]+)[ -])?([1357])[/⁄]([248])(?![0-9])")
_SECOND_SIZE = re.compile(r"(?<=[0-9м\"m]) ?[/\\;+] ?(?=[^\W_]{0,3} ?[0-9]|[ø⌀])")
_WALL = re.compile(r"(?<=[0-9]{2}) ?[xх×*] ?[0-9]{1,2}(?:[.,][0-9]+)?$")


@dataclass(frozen=True)
class Number:
    """A finite number, converted to `unit` (a key of `UNITS`) if it has one.

    `typical` is the range in which the column's median is believable; outside it the unit is asked for.
    `summed` adds up the parts of "4(подача); 4(обратка)". `pipe_size` reads "Ду 200", "219х6" and "2х200".
    """

    unit: str = ""
    typical: tuple[float, float] | None = None
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False
    whole: bool = False
    zero_is_empty: bool = False
    summed: bool = False
    pipe_size: bool = False

    def reader(self, column: Column) -> Reader:
        marks = self._decimal_marks(column)
        unit = self._unit(column, marks) if self.unit else None

        def read(cell: Cell) -> float | Remarked | None:
            if says_unknown(cell):
                return None
            value = sum(self._converted(n, own or unit) for n, own in self._amounts(cell, marks))
            if value == 0 and self.zero_is_empty:
                return None
            self._check(value, cell)
            if self.pipe_size and isinstance(cell, str) and len(_sizes(plain(cell))) > 1:
                return Remarked(value, _("%s gives several sizes, and the first was taken") % quoted(cell))
            return int(value) if self.whole else value

        return read

    def _check(self, value: float, cell: Cell) -> None:
        facts = {"value": quoted(cell), "least": self.minimum, "most": self.maximum}
        if not math.isfinite(value):
            raise BadValue(_("%s is not a number") % quoted(cell))
        if self.whole and not value.is_integer():
            raise BadValue(_("%(value)s is not a whole number") % facts)
        if self.positive and value <= 0:
            raise BadValue(_("%(value)s must be above zero") % facts)
        if self.minimum is not None and value < self.minimum:
            raise BadValue(_("%(value)s is below %(least)s, the least allowed") % facts)
        if self.maximum is not None and value > self.maximum:
            raise BadValue(_("%(value)s is above %(most)s, the most allowed") % facts)

    def _converted(self, number: float, unit: Unit | None) -> float:
        if unit is None or unit.name == self.unit:
            return number
        # Rounded so that 0.207 m is 207 mm, not 206.99999999999997.
        return float(f"{number * unit.size / UNITS[self.unit].size:.13g}")

    def _parts(self, cell: str) -> list[str]:
        text = plain(cell)
        if self.pipe_size:
            text = _WALL.sub("", _SIZE_PREFIX.sub("", _PIPE_COUNT.sub("", _sizes(text)[0])))
        if not self.summed:
            return [text]
        parts = (part.strip(" ,") for part in re.split(r";|(?<!e)\+|, ", _PIPE_NOTE.sub(";", text)))
        return [part for part in parts if part] or [text]

    def _amounts(self, cell: Cell, marks: dict[str, str]) -> Iterator[tuple[float, Unit | None]]:
        if isinstance(cell, date):
            raise BadValue(_("the spreadsheet has turned this number into the date %s") % as_text(cell))
        if not isinstance(cell, str):
            yield float(cell), None
            return
        for part in self._parts(cell):
            match = _NUMBER.fullmatch(part)
            number = _digits(match[2], marks) if match else None
            if match is None or number is None:
                raise BadValue(_("%s is not a number") % quoted(cell))
            own = unit_named(match[4]) if match[4] else None
            if match[4] and not (own and self.unit and own in units_like(self.unit)):
                raise BadValue(_("%s is not a number") % quoted(cell))
            yield float(match[1] + number + (match[3] or "")), own

    def _written(self, cells: Iterable[Cell]) -> Iterator[tuple[Cell, str]]:
        for cell in cells:
            if isinstance(cell, str) and ("." in cell or "," in cell):
                for part in self._parts(cell):
                    if match := _NUMBER.fullmatch(part):
                        yield cell, match[2]

    def _decimal_marks(self, column: Column) -> dict[str, str]:
        """For "1.234" and for "1,234", the decimal mark to read it with."""
        if told := {"point": ".", "comma": ","}.get(column.options.decimal):
            return {".": told, ",": told}
        unclear: dict[str, Cell] = {}
        for cell, digits in self._written(column.cells):
            if match := _EITHER_WAY.fullmatch(digits):
                unclear.setdefault(match[1], cell)
        marks = {}
        for mark, cell in unclear.items():
            decimal = (
                _shown_decimal(mark, self._written(column.cells), column)
                or _shown_decimal(mark, self._written(column.numbers_nearby), column)
                or (_OTHER_MARK[mark] if self.whole else "")
                or ("." if mark == "." and column.sheet.separator == "," and len(unclear) == 1 else "")
            )
            if not decimal:
                text = _("Row %(row)s, column “%(column)s”: which is the decimal mark, given %(value)s?")
                facts = {"row": column.first_row(cell), "column": column.heading, "value": quoted(cell)}
                choices = [(name, str(label)) for name, label in DECIMAL_MARKS.items()]
                raise Ambiguous(Question("decimal", text % facts, choices))
            marks[mark] = decimal
        return marks

    def _unit(self, column: Column, marks: dict[str, str]) -> Unit:
        alike = units_like(self.unit)
        if told := column.options.units.get(column.name):
            if (unit := unit_named(told)) and unit in alike:
                return unit
            text = _("“%(unit)s” is not a unit for the column “%(column)s”. Which is it in?")
            raise _ask_unit(column.name, text % {"unit": told, "column": column.heading}, alike)
        unit = heading_unit(column.heading, self.unit)
        begun = [other for other in cut_units(column.heading) if other in alike]
        if self.typical is None or (median := self._median(column, marks)) is None:
            return begun[0] if begun else unit
        fitting = self._fitting(median)
        if likely := [other for other in begun if other in fitting]:
            return likely[0]
        self.check_unit(column.name, column.heading, median, unit)
        return unit

    def _fitting(self, median: float) -> list[Unit]:
        low, high = self.typical or (0, math.inf)
        return [unit for unit in units_like(self.unit) if low <= self._converted(median, unit) <= high]

    def check_unit(self, name: str, heading: str, median: float, unit: Unit) -> None:
        """Ask if a column's median is unlikely in its unit, and likely in another."""
        if (fitting := self._fitting(median)) and unit not in fitting:
            text = _(
                "The values in the column “%(column)s” are around %(value)s, unlikely for %(unit)s. "
                "Which unit are they in?"
            )
            facts = {"column": heading, "value": f"{median:g}", "unit": unit.label}
            raise _ask_unit(name, text % facts, [*fitting, unit])

    def _median(self, column: Column, marks: dict[str, str]) -> float | None:
        """Of the positive values that carry no unit of their own."""
        counted = []
        for cell, count in column.cells.items():
            try:
                counted += [(n, count) for n, own in self._amounts(cell, marks) if own is None and n > 0]
            except BadValue:
                continue
        remaining = sum(count for _number, count in counted) / 2
        for number, count in sorted(counted):
            remaining -= count
            if remaining < 0:
                return number
        return None


def _sizes(text: str) -> list[str]:
    """The sizes in "200/150". A fraction of an inch is one size."""
    if match := _INCH_FRACTION.match(text):
        return [f"{int(match[1] or 0) + int(match[2]) / int(match[3]):.4f}{text[match.end() :]}"]
    return _SECOND_SIZE.split(text)


def _ask_unit(name: str, text: str, units: list[Unit]) -> Ambiguous:
    return Ambiguous(Question("units", text, [(unit.name, str(unit.label)) for unit in units], name))


def _digits(written: str, marks: dict[str, str]) -> str | None:
    """The digits as Python writes them."""
    either_way = _EITHER_WAY.fullmatch(written)
    for mark in marks.get(either_way[1], ".") if either_way else ".,":
        if match := _WITH_DECIMAL[mark].fullmatch(written):
            return f"{re.sub('[^0-9]', '', match[1])}.{match[2] or ''}"
    return None


def _shown_decimal(mark: str, written: Iterable[tuple[Cell, str]], column: Column) -> str:
    """The decimal mark that the other numbers prove for those with `mark` before three digits."""
    other = _OTHER_MARK[mark]
    is_decimal = groups = other_is_decimal = False
    for _cell, digits in written:
        fits = [candidate for candidate in ".," if _WITH_DECIMAL[candidate].fullmatch(digits)]
        is_decimal |= fits == [mark]
        other_is_decimal |= fits == [other]
        groups |= fits == [other] and mark in digits
    if is_decimal:
        return "" if groups else mark
    # Where people type, "2.5" above "1,234" may be carelessness. In comma-separated files it is a format.
    return other if groups or (other_is_decimal and mark == "," == column.sheet.separator) else ""
