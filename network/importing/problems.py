"""What can go wrong with a file, a column or a row."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.utils.translation import gettext as _

_ON_A_PAGE = ContextVar("on_a_page", default=False)


class FileRefused(Exception):
    """Nothing can be read from the file. The message is for the user."""


class NoRows(FileRefused):
    """There are only headings, which is no fault when the sheet is one of several."""


class NoRowPasses(FileRefused):
    """The filters leave nothing, which is no fault when the file is one of several."""


@dataclass(frozen=True)
class Question:
    """Something the file leaves open. `option` names the attribute of `ReadOptions` that settles it."""

    option: str
    text: str
    choices: Sequence[tuple[str, str]]
    field: str = ""


class Ambiguous(FileRefused):
    """The file can be read in more than one way, and a guess could be wrong without anyone noticing."""

    def __init__(self, *questions: Question) -> None:
        super().__init__(" ".join(question.text for question in questions))
        self.questions = questions


class BadValue(Exception):
    """One cell cannot be read. The message is for the user."""


class SheetRow(int):
    """A row's number when several sheets are read as one. It sorts by sheet, and shows the sheet's name."""

    _STRIDE = 10**8
    sheet: str

    def __new__(cls, number: int, place: int, sheet: str) -> "SheetRow":
        row = super().__new__(cls, place * cls._STRIDE + number)
        row.sheet = sheet
        return row

    @property
    def own(self) -> int:
        return self % self._STRIDE

    def __str__(self) -> str:
        return f"{self.own} ({self.sheet})"


@dataclass(frozen=True, slots=True)
class Problem:
    """Why a row is refused. `row` is the number that a spreadsheet shows beside it."""

    row: int
    column: str
    cause: str

    def __str__(self) -> str:
        place = {"row": self.row, "column": self.column, "cause": self.cause}
        if self.column:
            return _("Row %(row)s, column “%(column)s”: %(cause)s") % place
        return _("Row %(row)s: %(cause)s") % place


@contextmanager
def worded_for_a_page() -> Iterator[None]:
    token = _ON_A_PAGE.set(True)
    try:
        yield
    finally:
        _ON_A_PAGE.reset(token)


def by_means_of(option: str) -> str:
    """How the reader of a message changes things: by this option of a command, or in a page's form."""
    return _("the form “Columns and filters” below") if _ON_A_PAGE.get() else option


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few items, and how many were left out."""
    shown = ", ".join(str(item) for item in items[:most])
    if len(items) <= most:
        return shown
    return _("%(items)s and %(count)s more") % {"items": shown, "count": len(items) - most}


def about_rows(rows: Sequence[int], column: str, remark: str) -> str:
    """One warning for all the rows that it concerns."""
    if len(rows) == 1:
        return str(Problem(rows[0], column, remark))
    place = {"rows": listed(rows), "column": column, "remark": remark}
    if column:
        return _("Rows %(rows)s, column “%(column)s”: %(remark)s") % place
    return _("Rows %(rows)s: %(remark)s") % place


def changed_meanwhile() -> str:
    return _("Someone changed these records meanwhile. Nothing was stored; import again.")
