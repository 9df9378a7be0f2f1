"""Reading wears and probabilities, which people write as shares of 1 or as percentages."""

from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from network.importing.fields import Column, Reader
from network.importing.problems import Ambiguous, BadValue, Question
from network.importing.spelling import Cell, quoted
from network.importing.values.numbers import Number

MECHANICAL_WEAR = ("mechanical wear", "mechanical", "механический износ", "мех износ", "износ механический")
SWITCHING_WEAR = ("switching wear", "switching", "коммутационный износ", "комм износ", "износ коммутационный")


@dataclass(frozen=True)
class Share:
    """A number from 0 to ``maximum``. A per cent sign in the cell or the heading divides it by 100."""

    maximum: float

    def reader(self, column: Column) -> Reader:
        bare = {_without_sign(cell): cell for cell in column.cells}
        unsigned = replace(
            column, cells=dict.fromkeys(bare, 1), first_row=lambda c: column.first_row(bare[c])
        )
        number = Number(minimum=0).reader(unsigned)
        in_percent = _is_percentage(column, number)

        def read(cell: Cell) -> float | None:
            value = number(_without_sign(cell))
            if value is not None and (in_percent or _without_sign(cell) != cell):
                value = float(f"{value / 100:.13g}")
            if value is not None and value > self.maximum:
                message = _(
                    "%(value)s is above %(most)g; a percentage needs its sign in the cell or the heading"
                )
                raise BadValue(message % {"value": quoted(cell), "most": self.maximum})
            return value

        return read


def _without_sign(cell: Cell) -> Cell:
    return cell.strip()[:-1].strip() if isinstance(cell, str) and cell.strip().endswith("%") else cell


def _is_percentage(column: Column, number: Reader) -> bool:
    """Ask where the values contradict the heading, as a spreadsheet's 0.35 does when it is shown as 35%."""
    told = column.options.units.get(column.name)
    if told in ("share", "percent"):
        return told == "percent"
    values = []
    for cell in column.cells:
        try:
            values.append(number(cell) or 0)
        except BadValue:
            continue  # it has its own sign, or is refused later with its row
    positive = sorted(value for value in values if value > 0)
    headed = "%" in column.heading
    if told or (positive and (positive[-1] <= 1 if headed else positive[len(positive) // 2] > 3)):
        text = _("Are the values in the column “%s” shares of 1 or percentages?") % column.heading
        choices = [("share", _("shares, as in 0.35")), ("percent", _("percentages, as in 35"))]
        raise Ambiguous(Question("units", text, choices, column.name))
    return headed
