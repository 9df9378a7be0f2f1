"""Units of measure, as they are written in headings and beside numbers."""

import re
from dataclasses import dataclass

from django.utils.functional import Promise
from django.utils.translation import pgettext_lazy

from network.importing.spelling import plain, words


@dataclass(frozen=True)
class Unit:
    name: str
    label: str | Promise
    dimension: str
    size: float
    spellings: str

    @property
    def symbol(self) -> str:
        return str(_SYMBOLS.get(self.name, self.label))


_SYMBOLS = {
    "mm": pgettext_lazy("unit", "mm"),
    "m": pgettext_lazy("unit", "m"),
    "years": pgettext_lazy("unit", "years"),
    "kA": pgettext_lazy("unit", "kA"),
    "kV": pgettext_lazy("unit", "kV"),
}
_ALL = (
    Unit("mm", pgettext_lazy("name of a unit", "millimetres"), "length", 0.001, "мм|millimetres|millimeters"),
    Unit("cm", pgettext_lazy("name of a unit", "centimetres"), "length", 0.01, "см|centimetres|centimeters"),
    Unit(
        "m",
        pgettext_lazy("name of a unit", "metres"),
        "length",
        1,
        "metres|meters|metre|meter|метры|метров|метрах|п м|пм|м п|мп|пог м",
    ),
    Unit(
        "km",
        pgettext_lazy("name of a unit", "kilometres"),
        "length",
        1000,
        "kilometres|kilometers|километры|километрах",
    ),
    Unit(
        "in",
        pgettext_lazy("name of a unit", "inches"),
        "length",
        0.0254,
        "inch|inches|дюйм|дюймы|дюйма|дюймов|дюймах",
    ),
    Unit(
        "ft", pgettext_lazy("name of a unit", "feet"), "length", 0.3048, "feet|foot|lf|фут|футы|футов|футах"
    ),
    Unit("yd", pgettext_lazy("name of a unit", "yards"), "length", 0.9144, "yard|yards|yds"),
    Unit("mi", pgettext_lazy("name of a unit", "miles"), "length", 1609.344, "mile|miles|миль|мили"),
    Unit(
        "money",
        pgettext_lazy("name of a unit", "whole amounts"),
        "money",
        1,
        "руб|р|рублей|rub|usd|cad|eur|gbp|грн|тенге",
    ),
    Unit(
        "thousands",
        pgettext_lazy("name of a unit", "thousands"),
        "money",
        1e3,
        "тыс|тыс руб|тыс р|т р|тыс рублей|thousand|k|000",
    ),
    Unit(
        "millions",
        pgettext_lazy("name of a unit", "millions"),
        "money",
        1e6,
        "млн|млн руб|млн р|млн рублей|million",
    ),
    Unit("years", pgettext_lazy("name of a unit", "years"), "time", 1, "year|yr|yrs|лет|год|года|годы"),
    Unit("months", pgettext_lazy("name of a unit", "months"), "time", 1 / 12, "month|мес|месяцев|месяцы"),
    Unit("days", pgettext_lazy("name of a unit", "days"), "time", 1 / 365.25, "day|сут|суток|дней|дни"),
    Unit(
        "hours", pgettext_lazy("name of a unit", "hours"), "time", 1 / 8766, "hour|h|hr|hrs|ч|час|часов|часы"
    ),
    Unit("kA", pgettext_lazy("name of a unit", "kiloamperes"), "current", 1000, "ка"),
    Unit("A", pgettext_lazy("name of a unit", "amperes"), "current", 1, "amps|ампер"),
    Unit("kV", pgettext_lazy("name of a unit", "kilovolts"), "voltage", 1000, "кв"),
    Unit("V", pgettext_lazy("name of a unit", "volts"), "voltage", 1, "в"),
)
UNITS = {unit.name: unit for unit in _ALL}
_SPELLED = {words(text): unit for unit in _ALL for text in (unit.name, *unit.spellings.split("|"))}
_SIGNS = {'"': "in", "″": "in", "′′": "in", "”": "in", "''": "in", "'": "ft", "′": "ft"}
_SIGNS |= dict.fromkeys("$€£₽", "money")
_BEGUN = {"m": "meters metres м", "mm": "mm мм", "km": "km км", "ft": "ft feet", "in": "inches"}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def unit_named(text: str) -> Unit | None:
    sign = _SIGNS.get(plain(text).strip("()[] "))
    return UNITS[sign] if sign else _SPELLED.get(words(text))


def units_like(name: str) -> list[Unit]:
    return [unit for unit in _ALL if unit.dimension == UNITS[name].dimension]


def split_unit(heading: str) -> tuple[str, Unit | None]:
    """The heading's words without its unit, and the unit: "Length (ft)", "Длина, м", "DIAM_MM"."""
    text = plain(heading)
    for match in _BRACKETED.finditer(text):
        if unit := unit_named(match[1]):
            return words(text[: match.start()] + " " + text[match.end() :]), unit
    for candidate in (text, _BRACKETED.sub(" ", text)):
        parts = words(candidate).split()
        for start in range(max(1, len(parts) - 2), len(parts)):
            if unit := _SPELLED.get(" ".join(parts[start:])):
                if start > 1 and parts[start - 1] in ("in", words("в")):
                    start -= 1
                return " ".join(parts[:start]), unit
    if len(text) > 1 and text[-1] in _SIGNS and text[-2] in ", ":
        return words(text), UNITS[_SIGNS[text[-1]]]
    return words(text), None


def is_cut(heading: str) -> bool:
    """Whether it fills the ten bytes that a DBF has for a heading. A letter may have been cut in two."""
    return len(heading) == 10 or (not heading.isascii() and len(heading.encode(errors="replace")) in (9, 10))


def cut_units(heading: str) -> list[Unit]:
    """The units of length that the end of a cut heading may have begun, as "DIAMETER_M" begins two."""
    _name, underscore, end = heading.lower().rpartition("_")
    if not (underscore and end and is_cut(heading)):
        return []
    return [UNITS[name] for name, spellings in _BEGUN.items() if f" {end}" in f" {spellings}"]


def heading_unit(heading: str, default: str) -> Unit:
    """The unit that a heading gives for a quantity measured in `default`, wherever in it that stands."""
    alike = units_like(default)
    inside = [_SPELLED.get(word) for word in words(heading).split()[1:] if len(word) > 1 and word != "in"]
    # A multiplier outranks the currency beside it: "тыс. руб. с НДС".
    named = [unit for unit in (split_unit(heading)[1], *inside) if unit and unit in alike]
    return next((unit for unit in named if unit.name != "money"), UNITS[default])
