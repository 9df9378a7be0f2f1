"""Names for the array types used throughout the package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Labels = NDArray[np.str_]
Values = NDArray[Any]  # words, numbers or both; a gap is None, NaN or an empty word

# One value for every section, or an array with the sections along its last axis.
PerSection = Floats | float


def rows_of(owner: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """The rows whose ``owner`` is among ``wanted``, which may repeat, and the position of each in it."""
    order = np.argsort(owner, kind="stable")
    first = np.searchsorted(owner[order], wanted)
    number = np.searchsorted(owner[order], wanted, side="right") - first
    position = np.repeat(np.arange(len(wanted)), number)
    return order[np.arange(len(position)) + (first - np.cumsum(number) + number)[position]], position


def so_far(values: Floats, owner: Ints) -> Floats:
    """Running sums along the first axis that start again with each owner; ``owner`` is sorted."""
    total = np.cumsum(values, axis=0)
    return total - (total - values)[np.searchsorted(owner, owner)]
