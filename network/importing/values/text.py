"""Words: free text, codes, categories and yes-or-no."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.utils.functional import Promise
from django.utils.translation import gettext as _

from network.importing.abbreviations import spelled_out
from network.importing.fields import Column, Reader, Remarked
from network.importing.problems import BadValue, by_means_of
from network.importing.spelling import Cell, as_text, folded, in_every_language, plain, quoted, words

_NOT_KNOWN = {
    words(text) for text in ("unknown", "unk", "na", "none", "неизвестно", "неизвестен", "не указано", "нет")
}


def says_unknown(cell: Cell) -> bool:
    """Whether the cell says in words that there is no value. As free text those words are kept."""
    return isinstance(cell, str) and words(cell) in _NOT_KNOWN


@dataclass(frozen=True)
class Text:
    def reader(self, column: Column) -> Reader:
        return as_text


@dataclass(frozen=True)
class Label:
    """The user's own categories. Spellings that differ only in case or alphabet become the commonest."""

    def reader(self, column: Column) -> Reader:
        spellings: Counter[str] = Counter()
        for cell, count in column.cells.items():
            spellings[as_text(cell)] += count
        usual = {_label_key(text): text for text, _count in reversed(spellings.most_common())}
        return lambda cell: usual[_label_key(cell)]


def _label_key(cell: Cell) -> str:
    return folded(cell).rstrip(".")


_WHOLE = re.compile(r"(\d+|[1-9]\d{0,2}(?:[ ,]\d{3})+)(?:[.,]0{1,2})?")
_NO_NUMBER = ("б/н", "б.н.", "без номера", "нет", "none", "unknown", "inf", "infinity")
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d+")


@dataclass(frozen=True)
class Code:
    """An identifier. Leading zeros stay; the marks of a number format ("10 080", "101.0") go."""

    def reader(self, column: Column) -> Reader:
        # In a column that also has "7.1", "7.0" is a code of its own.
        texts = (cell for cell in column.cells if isinstance(cell, str) and not cell.isdecimal())
        numeric = all(_WHOLE.fullmatch(plain(cell)) for cell in texts)

        def read(cell: Cell) -> str | None:
            if isinstance(cell, date):
                raise BadValue(_("the spreadsheet has turned this code into the date %s") % as_text(cell))
            if isinstance(cell, str) and cell.isascii() and cell.isdigit():
                return cell
            text = plain(cell)
            if text in _NO_NUMBER:
                return None
            if _ROUNDED.fullmatch(text) or (isinstance(cell, float) and abs(cell) >= 1e15):
                raise BadValue(_("the spreadsheet has rounded this code to %s") % quoted(cell))
            if (numeric or text.isdigit()) and (whole := _WHOLE.fullmatch(text)):
                return re.sub(r"\D", "", whole[1])
            return as_text(cell)

        return read


@dataclass(frozen=True)
class Choice:
    """One of a fixed set. `spellings` gives each stored value the other names that it goes by.

    A name that ends in "*" also matches inside a longer text, where no other value's does, and any name
    may be abbreviated. An unlisted text is refused, or with `or_empty` left out with a warning.
    """

    spellings: Mapping[str, Sequence[str]]
    or_empty: bool = False
    labels: Mapping[str, str | Promise] = field(default_factory=dict)

    @cached_property
    def _exact(self) -> dict[str, str]:
        return {
            words(name): value
            for value, names in self.spellings.items()
            for name in (value, *in_every_language(self.labels.get(value, value)), *names)
        }

    def recognise(self, cell: Cell) -> str | None:
        text = words(cell)
        if text in self._exact:
            return self._exact[text]
        parts = re.split(r"[/;+,]| и | and ", plain(cell))
        if len(parts) > 1 and len({self.recognise(part) for part in parts} - {None}) > 1:
            return None
        found = {
            value
            for value, names in self.spellings.items()
            if any(name.endswith("*") and f" {words(name)}" in f" {text}" for name in names)
        }
        if not found and (short := spelled_out(as_text(cell)[:100], 4 if self.or_empty else 3)):
            found = {value for name, value in self._exact.items() if short.fullmatch(name)}
        return found.pop() if len(found) == 1 and not {"not", "no", words("не")} & {*text.split()} else None

    def reader(self, column: Column) -> Reader:
        told = set(column.options.values.get(column.name, {}).values())

        def read(cell: Cell) -> str | Remarked | None:
            if value := self.recognise(cell):
                return value
            if says_unknown(cell):
                return None
            if self.or_empty and cell not in told:
                remark = _(
                    "%(value)s is not a known value, so the field is left empty; explain it with %(means)s"
                )
                means = by_means_of(f'--value "{column.name}:{as_text(cell)[:60]}=…"')
                return Remarked(None, remark % {"value": quoted(cell), "means": means})
            known = ", ".join(str(self.labels.get(value, value)) for value in self.spellings)
            raise BadValue(_("%(value)s is not one of: %(known)s") % {"value": quoted(cell), "known": known})

        return read


_YES = {words(text) for text in ("1", "yes", "y", "true", "t", "да", "д", "истина")}
_NO = {words(text) for text in ("0", "no", "n", "false", "f", "нет", "ложь")}


@dataclass(frozen=True)
class Flag:
    """Yes or no, with any further words for either."""

    yes: Sequence[str] = ()
    no: Sequence[str] = ()

    def reader(self, column: Column) -> Reader:
        meanings = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
        meanings |= dict.fromkeys(map(words, self.yes), True) | dict.fromkeys(map(words, self.no), False)

        def read(cell: Cell) -> bool:
            text = re.sub(r"^([01])[.,]0+(e\+?0+)?$", r"\1", plain(cell))
            if text.startswith("-") or words(text) not in meanings:
                raise BadValue(_("%s is neither yes (1) nor no (0)") % quoted(cell))
            return meanings[words(text)]

        return read
