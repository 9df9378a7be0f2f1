"""Which column holds which field."""

import re
from collections.abc import Sequence
from functools import lru_cache

from network.importing.fields import Field
from network.importing.spelling import folded, words
from network.importing.units import split_unit

_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


@lru_cache(maxsize=4096)
def _readings(heading: str) -> tuple[str, ...]:
    """The heading whole, without its unit, and without any aside; spaces do not count."""
    without_aside = split_unit(_ASIDE.sub(" ", heading))[0]
    return tuple(text.replace(" ", "") for text in (words(heading), split_unit(heading)[0], without_aside))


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
        for rank, alias in enumerate((field.name, *field.aliases, str(field.label)))
        for looseness in range(3)
        if (columns := places.get((looseness, _readings(alias)[0])))
    )
    for *_rank, order, columns in matches:
        free = [index for index in columns if index not in taken]
        if free and fields[order].name not in found:
            found[fields[order].name] = free
            taken.update(free)
    return found
