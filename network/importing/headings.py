"""Which column holds which field."""

import re
from collections.abc import Sequence
from functools import lru_cache

from network.importing.abbreviations import spelled_out
from network.importing.fields import Field
from network.importing.spelling import folded, words
from network.importing.units import UNITS, cut_units, is_cut, split_unit, units_like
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


class Likely(list[int]):
    """A column whose heading is only like a known one: longer, or cut short."""


def candidates(
    fields: Sequence[Field], headings: Sequence[str], mapping: dict[str, str]
) -> dict[str, list[int]]:
    """For each field that the headings have, its column; several if nothing tells them apart."""
    found: dict[str, list[int]] = {}
    for name, wanted in mapping.items():
        if wanted and (index := find_heading(wanted, headings)) is not None:
            found[name] = [index]
    free = [field for field in fields if field.name not in mapping]
    _add_known(found, [field for field in free if not field.tentative], headings)
    _add_known(found, [field for field in free if field.tentative], headings)
    all_short = all(len(heading) <= 10 for heading in headings)
    for field in sorted(free, key=lambda field: not field.required):
        if field.name not in found:
            taken = {index for columns in found.values() for index in columns}
            like = sorted(
                (rank, index)
                for index, heading in enumerate(headings)
                if heading
                and index not in taken
                and (rank := _likeness(heading, field, all_short)) is not None
            )
            if like and (len(like) == 1 or like[0][0] < like[1][0]):
                found[field.name] = Likely([like[0][1]])
    return found


def _likeness(heading: str, field: Field, may_be_cut: bool) -> int | None:
    """The rank of the first known heading that this one pads out, begins or abbreviates."""
    short = spelled_out(_ASIDE.sub(" ", heading))
    if isinstance(field.type, Number) and _ASIDE.search(heading) and not _unit_suits(heading, field):
        short = None
    if not (short or field.fillers or may_be_cut):
        return None
    own = _words(heading) if field.fillers else frozenset()
    telling = own - _words(" ".join(field.fillers), True)
    cut = _readings(heading)[0] if may_be_cut and is_cut(heading) else ""
    before_unit = _readings(heading.rpartition("_")[0])[0] if cut and cut_units(heading) else ""
    for rank, alias in enumerate(field.known_headings):
        if own and telling <= _words(alias, True) <= own and _unit_suits(heading, field):
            return rank
        if short and short.fullmatch(words(alias)):
            return rank
        if cut and _readings(alias)[0].startswith(cut):
            return rank
        if before_unit == _readings(alias)[0] and isinstance(field.type, Number):
            return rank
    return None


@lru_cache(maxsize=4096)
def _words(heading: str, whole: bool = False) -> frozenset[str]:
    return frozenset((words(heading) if whole else split_unit(heading)[0]).split())


def _add_known(found: dict[str, list[int]], fields: Sequence[Field], headings: Sequence[str]) -> None:
    if not fields:
        return
    taken = {index for columns in found.values() for index in columns}
    places: dict[tuple[int, str], list[int]] = {}
    for index, heading in enumerate(headings):
        for looseness, reading in enumerate(_readings(heading)):
            places.setdefault((looseness, reading), []).append(index)
    matches = sorted(
        (looseness == 2, rank, looseness, order, columns)
        for order, field in enumerate(fields)
        for rank, alias in enumerate(field.known_headings)
        for looseness in range(3)
        if (columns := places.get((looseness, _readings(alias)[0])))
    )
    for *_rank, looseness, order, columns in matches:
        free = [
            index
            for index in columns
            if (index not in taken or fields[order].shares_column)
            and (not looseness or _unit_suits(headings[index], fields[order]))
        ]
        if free and fields[order].name not in found:
            found[fields[order].name] = free[:1] if fields[order].tentative else free
            taken.update(() if fields[order].shares_column else free)


def _unit_suits(heading: str, field: Field) -> bool:
    """A heading "Length, m" is a length, but "Material year" is not a material."""
    unit = split_unit(heading)[1]
    if isinstance(field.type, Number):
        return unit is None or not field.type.unit or unit in units_like(field.type.unit)
    return unit is None or (isinstance(field.type, Year) and unit.name == "years")
