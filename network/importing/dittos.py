"""Marks that stand for "the same as above"."""

import re
from collections.abc import Collection

from network.importing.spelling import Cell, not_ending_in_digits

_QUOTES = "\"'`´“”„‟«»‘’‚″′〃"
_DASHES = r"[-‐‑‒–—―−_=\s]*"
_DITTO = re.compile(
    rf"{_DASHES}(?:[{_QUOTES}](?: ?[{_QUOTES}]){{0,3}}|//|\\\\|\|\||,,){_DASHES}"
    rf"|\s*(?:т[оo] ?же(?: самое)?|та же|тот же|так ?же|ditto|idem|same as above|as above)\.?\s*",
    re.IGNORECASE,
)


def is_ditto(cell: Cell) -> bool:
    return (
        isinstance(cell, str) and len(cell) < 20 and not cell[:1].isdigit() and bool(_DITTO.fullmatch(cell))
    )


def fill_dittos(cells: list[Cell], distinct: Collection[Cell]) -> list[tuple[int, Cell]]:
    """Put the cell above in place of each mark, and give the marks with their places."""
    marks = set(filter(is_ditto, not_ending_in_digits(distinct)))
    found = [(index, cell) for index, cell in enumerate(cells) if cell in marks] if marks else []
    for index, _mark in found:
        cells[index] = cells[index - 1] if index else ""
    return found
