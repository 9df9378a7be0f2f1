"""Reference probabilities: reading them from a file, and the form in which they are stored."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from network.breakers.models.breaker import WEAR
from network.breakers.shares import MECHANICAL_WEAR, SWITCHING_WEAR, Share
from network.importing.fields import Field
from network.importing.files.opening import Source
from network.importing.options import ReadOptions
from network.importing.problems import FileRefused
from network.importing.rows import read_rows
from reliability.fuzzy.tuning import References

FORMAT = 1
MOST_ROWS = 5000
_MOST_PROBLEMS = 10
_PROBABILITY = (
    "failure probability",
    "reference probability",
    "вероятность отказа",
    "эталонная вероятность",
    "вероятность",
    "q",
)
FIELDS = [
    Field("mechanical_wear", _("mechanical wear"), Share(WEAR.high), MECHANICAL_WEAR, required=True),
    Field("switching_wear", _("switching wear"), Share(WEAR.high), SWITCHING_WEAR, required=True),
    Field("probability", _("failure probability"), Share(1), _PROBABILITY, required=True),
]

StoredReferences = dict[str, Any]


def stored_references(name: str, rows: Sequence[Sequence[float]]) -> StoredReferences:
    """Each row is mechanical wear, switching wear and probability."""
    return {"format": FORMAT, "name": name[:200], "rows": [list(row) for row in rows]}


def references_from(stored: StoredReferences) -> References:
    return References(*np.array(stored["rows"], dtype=float).reshape(-1, 3).T)


def read_references(source: Source, name: str, options: ReadOptions) -> tuple[StoredReferences, list[str]]:
    """The references and the reader's warnings. One bad row refuses the file, with ``FileRefused``."""
    rows = read_rows(source, FIELDS, options)
    if rows.problems:
        lead = gettext("Nothing was tuned. Rows refused: %s.") % len(
            {problem.row for problem in rows.problems}
        )
        raise FileRefused("\n".join([lead, *map(str, rows.problems[:_MOST_PROBLEMS])]))
    columns = [rows.values[field.name] for field in FIELDS]
    return stored_references(name, list(zip(*columns, strict=True))), rows.warnings
