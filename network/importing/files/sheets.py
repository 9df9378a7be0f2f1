"""What every format is turned into, and the limits on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

from django.utils.translation import gettext as _

from network.common.bounds import MEGABYTE
from network.importing.problems import FileRefused
from network.importing.spelling import Cell

MAX_FILE_BYTES = 100 * MEGABYTE
# A file on this machine need not pass through a request and the database.
MAX_LOCAL_FILE_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1000 * MEGABYTE
# Real workbooks unpack to 5-30 times their size; a small one may go further, since it costs little.
MAX_UNPACKING_RATIO = 100
ALWAYS_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 6_000_000
MAX_COLUMNS = 16_384
# A workbook's reader holds the whole rectangle between the first and the last value in memory.
MAX_CELLS = 25_000_000
MAX_SHEETS = 500
MAX_DEPTH = 64  # of XML and JSON

NumberedRow = tuple[int, list[Cell]]


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise FileRefused(_("The table has over %s rows, which is the limit. Split it.") % MAX_ROWS)


def within_limit(rows: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
    def beyond() -> Iterator[NumberedRow]:
        if next(rows, None):
            check_rows(MAX_ROWS + 1)
        yield from ()

    return chain(islice(rows, MAX_ROWS), beyond())


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        message = _("The file has over %s million cells, which is the limit. Split it.")
        raise FileRefused(message % (MAX_CELLS // 10**6))


def check_sheets(count: int) -> None:
    if count > MAX_SHEETS:
        raise FileRefused(_("The file has over %s layers or tables, which is the limit.") % MAX_SHEETS)


def too_deep() -> FileRefused:
    return FileRefused(_("The file is nested over %s levels deep, which is the limit.") % MAX_DEPTH)


@dataclass(frozen=True)
class Sheet:
    """`rows()` starts again on each call, and leaves out the empty rows."""

    name: str
    rows: Callable[[], Iterator[NumberedRow]]
    hidden: bool = False
    separator: str = ""
    # The first row is known to hold the headings, and the features after it are numbered from 1.
    of_features: bool = False
    dates_from_1904: bool = False
    crs: str = ""
    notes: tuple[str, ...] = ()
    # The kind of record, where the format itself says which table holds what.
    holds: str = ""
    # The same text split at the other separators that it may have.
    alternatives: tuple["Sheet", ...] = ()
    is_table: bool = True


def not_a_table(name: str) -> Sheet:
    """Something in a file that is never read, and is there only to be named."""
    return Sheet(name, lambda: iter(()), hidden=True, is_table=False)
