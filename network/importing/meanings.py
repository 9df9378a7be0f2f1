"""What the user says a cell stands for (`--value`), for a field of any type."""

import re
from collections.abc import Callable, Mapping

from django.utils.translation import gettext as _

from network.importing.fields import Field
from network.importing.spelling import Cell, as_text, folded, quoted, words


def value_key(cell: Cell) -> str:
    """Equal for cells that differ in case, alphabet, a closing full stop or zeros after the decimal mark."""
    return re.sub(r"(?<=\d)[.,]0+$|\.$", "", folded(cell))


def _wording(cell: Cell) -> str:
    """Punctuation counts for nothing among words, but "-1" is not "1"."""
    return words(cell) if any(map(str.isalpha, as_text(cell))) else ""


def with_meanings(
    field: Field, heading: str, cells: list[Cell], told: Mapping[str, str], warnings: list[str]
) -> list[Cell]:
    """The cells, with each that the user has explained replaced by what it stands for."""
    # A type may know more spellings of one value: a year is also any date in it.
    spellings: Callable[[Cell], list[str]] = getattr(field.type, "spellings_of", lambda _cell: [])
    exact = {value_key(text): text for text in told}
    worded = {_wording(text): text for text in told if _wording(text)}
    found = {}
    for cell in dict.fromkeys(cells):
        same = (exact.get(value_key(cell)), worded.get(_wording(cell)), *map(exact.get, spellings(cell)))
        if (text := next((text for text in same if text is not None), None)) is not None:
            found[cell] = text
    message = _("No row has %(value)s in the column “%(column)s”, so its meaning was not used.")
    warnings += [
        message % {"value": quoted(text), "column": heading} for text in told if text not in found.values()
    ]
    return [told[found[cell]] if cell in found else cell for cell in cells]
