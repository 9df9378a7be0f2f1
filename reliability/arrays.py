"""Names for the array types used throughout the package."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Labels = NDArray[np.str_]

# One value for every section, or an array with the sections along its last axis.
PerSection = Floats | float


def rows_of(owner: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """The rows whose ``owner`` is among ``wanted``, which may repeat, and the position of each in it."""
    order = np.argsort(owner, kind="stable")
    first = np.searchsorted(owner[order], wanted)
    number = np.searchsorted(owner[order], wanted, side="right") - first
    position = np.repeat(np.arange(len(wanted)), number)
    return order[np.arange(len(position)) + (first - np.cumsum(number) + number)[position]], position
