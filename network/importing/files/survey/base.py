"""What a survey tells, and what the formats share."""

from django.utils.translation import gettext as _

from network.importing.files.sheets import MAX_CELLS
from network.importing.problems import FileRefused

Errors = dict[int, dict[int, str]]  # by row and column, from 0


class Survey:
    """Finds nothing; each format has its own."""

    _from_1904 = False

    def dates_from_1904(self) -> bool:
        return self._from_1904

    def check_sheet(self, name: str) -> Errors:
        """Refuse a sheet that is too large, and give its error cells."""
        return {}


def check_extent(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        message = _(
            "A sheet has values as far as row %(row)s and column %(column)s, which is over the limit of "
            "%(limit)s million cells. Delete any stray cells, or split the sheet."
        )
        raise FileRefused(message % {"row": height, "column": width, "limit": MAX_CELLS // 10**6})
