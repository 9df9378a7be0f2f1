"""Text as people type it: tidied for storing, and folded for comparing."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from datetime import date, datetime, time

from django.conf import settings
from django.utils import translation
from django.utils.functional import Promise
from django.utils.translation import gettext as _

Cell = str | float | date

_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u2060\ufeff\ud800-\udfff]|_x000D_")
# Lower case on both sides, so the pairs that look alike only as capitals are here too.
_LOOK_ALIKES = str.maketrans("авеёкмнорстух‐‑‒–—−", "abeekmhopctyx------")
# Normalising would make "5²" into 52 and "№" into "No".
_SIGNS = str.maketrans({"№": "#", "−": "-", "¹": "^1", "²": "^2", "³": "^3"})
_NOTHING = re.compile(
    r"[-–—−_.?]*|n/a|nan|nat|<?null>?|\\n|н/д|н\.д\.?|нет данных|нет сведений", re.IGNORECASE
)
FORMULA_ERROR = re.compile(r"#(?:[A-ZА-Я/0]{3,8}[!?]|N/A|Н/Д|#{2,})|(?:Err|Ошибка):5\d\d")
UNCOMPUTED = "#FORMULA!"  # stands for a formula that was saved with no result
_NOT_A_WORD = re.compile(r"[^\w№#]+|_+")


def as_text(cell: Cell) -> str:
    """The cell as a spreadsheet shows it, on one line and with nothing invisible in it."""
    if isinstance(cell, str):
        if not cell.isprintable() or "_x000D_" in cell:
            cell = _INVISIBLE.sub("", cell)
        cell = unicodedata.normalize("NFC", cell)
        # Exports put an apostrophe before text that a spreadsheet would take for a formula.
        return " ".join((cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell).split())
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ")
    if isinstance(cell, date):
        return cell.isoformat()
    return str(int(cell)) if float(cell).is_integer() else f"{cell:.15g}"


def plain(cell: Cell) -> str:
    """Lower-case text with ordinary digits, letters and minus signs, ready for parsing."""
    text = as_text(cell)
    return (
        text.lower() if text.isascii() else unicodedata.normalize("NFKC", text.translate(_SIGNS)).casefold()
    )


def folded(cell: Cell) -> str:
    """Equal for two texts that look the same apart from case, whichever alphabet they were typed in."""
    return plain(cell).translate(_LOOK_ALIKES)


def words(cell: Cell) -> str:
    """Like `folded`, and also blind to punctuation."""
    return " ".join(_NOT_A_WORD.sub(" ", folded(cell).replace("#", " # ")).split())


def quoted(cell: Cell) -> str:
    """The cell for a message, cut short if it is long."""
    text = as_text(cell)
    return _("“%s”") % (text if len(text) <= 60 else f"{text[:57]}…")


def holds_value(cell: Cell) -> bool:
    """False for an empty cell, a placeholder such as "n/a", and a formula's error."""
    if not isinstance(cell, str):
        return cell == cell  # not NaN
    if cell[:1].isdigit() or len(cell) > 40 or (cell[-1:].isdigit() and ":" not in cell):
        return not cell.isspace()
    text = as_text(cell)
    return not (_NOTHING.fullmatch(text) or FORMULA_ERROR.fullmatch(text))


def not_ending_in_digits(cells: Collection[Cell]) -> Iterator[Cell]:
    """Most columns that have many distinct cells hold numbers, dates or codes, and so leave few."""
    return (cell for cell in cells if isinstance(cell, str) and not cell[-1:].isdigit())


def in_every_language(label: str | Promise) -> list[str]:
    """A template may be filled in in one language and imported in another."""
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(str(label))
    return texts
