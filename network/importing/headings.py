"""Which column holds which field."""

import re
from collections.abc import Sequence
from functools import lru_cache

from network.importing.fields import Field
from network.importing.spelling import folded, words
from network.importing.units import UNITS, split_unit, units_like
from network.importing.values.dates import Year
from network.importing.values.numbers import Number

_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|, ?(?:тыс|млн|руб|[мк]?м)\b.*")


@lru_cache(maxsize=4096)
def _readings(heading: str) -> tuple[str, ...]:
    """The heading whole, without its unit, and without any aside; spaces do not count."""
    without_aside = split_unit(_ASIDE.sub(" ", heading))[0]
    return tuple(text.replace(" ", "") for text in (words(heading), split_unit(heading)[0], without_aside))


def heading_of(field: Field) -> str:
    """The heading that our own tables give the field."""
    if isinstance(field.type, Number) and field.type.unit not in ("", "money"):
        return f"{field.label}, {UNITS[field.type.unit].symbol}"
    return str(field.label)


def find_heading(wanted: str, headings: Sequence[str]) -> int | None:
    """The column that the user means by `wanted`, however either is typed."""
    if wanted in headings:
        return headings.index(wanted)
    key = _readings(wanted)[0]
    for found in (
        [index for index, heading in enumerate(headings) if folded(heading) == folded(wanted)],
        [index for index, heading in enumerate(headings) if key and _readings(heading)[0] == key],
        [index for index, heading in enumerate(headings) if key and key in _readings(heading)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def candidates(
    fields: Sequence[Field], headings: Sequence[str], mapping: dict[str, str]
) -> dict[str, list[int]]:
    """For each field that the headings have, its column; several if nothing tells them apart."""
    found: dict[str, list[int]] = {}
    for name, wanted in mapping.items():
        if wanted and (index := find_heading(wanted, headings)) is not None:
            found[name] = [index]
    taken = {columns[0] for columns in found.values()}
    places: dict[tuple[int, str], list[int]] = {}
    for index, heading in enumerate(headings):
        for looseness, reading in enumerate(_readings(heading)):
            places.setdefault((looseness, reading), []).append(index)
    matches = sorted(
        (looseness == 2, rank, looseness, order, columns)
        for order, field in enumerate(fields)
        if field.name not in mapping
        for rank, alias in enumerate(field.known_headings)
        for looseness in range(3)
        if (columns := places.get((looseness, _readings(alias)[0])))
    )
    for *_rank, looseness, order, columns in matches:
        free = [
            index
            for index in columns
            if index not in taken and (not looseness or _unit_suits(headings[index], fields[order]))
        ]
        if free and fields[order].name not in found:
            found[fields[order].name] = free
            taken.update(free)
    return found


def _unit_suits(heading: str, field: Field) -> bool:
    """A heading "Length, m" is a length, but "Material year" is not a material."""
    unit = split_unit(heading)[1]
    if isinstance(field.type, Number):
        return unit is None or not field.type.unit or unit in units_like(field.type.unit)
    return unit is None or (isinstance(field.type, Year) and unit.name == "years")
