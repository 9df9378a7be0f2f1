"""Ages at failure with their causes, and the ages that other units reached without failing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability.arrays import Flags, Floats, Ints

CENSORED = ""  # the cause of a unit that has not failed


@dataclass(frozen=True)
class Observations:
    """In order of age. At equal ages failures come first: a censored unit outlived that age."""

    age: Floats
    cause: Ints  # position in ``names``; -1 where censored
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.age)

    @property
    def failed(self) -> Flags:
        return self.cause >= 0

    @property
    def at_risk(self) -> Floats:
        """How many units are left at each observation, itself included."""
        return np.arange(len(self), 0, -1, dtype=np.float64)

    def failures_alone(self) -> "Observations":
        return Observations(self.age[self.failed], self.cause[self.failed], self.names)


def observations(ages: ArrayLike, causes: ArrayLike, counts: ArrayLike | None = None) -> Observations:
    """Check and order a sample. An age of 0 is allowed, since ages are often in whole years."""
    age = np.asarray(ages, dtype=np.float64)
    labels = np.asarray(causes, dtype=np.str_)
    if age.ndim != 1 or age.shape != labels.shape:
        raise ValueError("ages and causes must be two lists of one length")
    bad = np.flatnonzero(~np.isfinite(age) | (age < 0))
    if bad.size:
        raise ValueError(f"observation {bad[0] + 1}: the age {age[bad[0]]} is negative or not finite")
    failed = labels != CENSORED
    names, codes = np.unique(labels[failed], return_inverse=True)
    cause = np.full(age.size, -1, dtype=np.int64)
    cause[failed] = codes
    order = np.lexsort((cause, ~failed, age))
    if counts is not None:
        order = np.repeat(order, np.asarray(counts, dtype=np.int64)[order])
    return Observations(age[order], cause[order], tuple(names.tolist()))
