"""What every format is turned into, and the limits on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from network.importing.problems import FileRefused
from network.importing.spelling import Cell

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
# Real workbooks unpack to 5-30 times their size; a small one may go further, since it costs little.
MAX_UNPACKING_RATIO = 100
ALWAYS_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_COLUMNS = 16_384
# A workbook's reader holds the whole rectangle between the first and the last value in memory.
MAX_CELLS = 25_000_000

NumberedRow = tuple[int, list[Cell]]


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise FileRefused(_("The table has over %s rows, which is the limit. Split it.") % MAX_ROWS)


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
