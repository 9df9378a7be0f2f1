"""Failures and the length in service at each year of age, and the hazard that they give."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints

OLDEST_AGE = 300


@dataclass(frozen=True)
class Experience:
    """Entry ``i`` is the year of age ``(i, i + 1]``. Exposure is length, or units, times years."""

    failures: Floats
    exposure: Floats

    @property
    def observed(self) -> Ints:
        return np.flatnonzero(self.exposure > 0)


def experience(failure_age: Ints, start_age: Floats, end_age: Floats, amount: Floats) -> Experience:
    """Tally stretches of service: ``amount`` was watched from ``start_age`` to ``end_age``.

    A failure at age ``a`` falls in ``(a - 1, a]``, and one at age 0 in the first year. Failures at
    an age with nothing in service cannot give a hazard and are left out.
    """
    valid = (start_age >= 0) & (end_age >= start_age) & (end_age <= OLDEST_AGE)
    if not (valid & (amount >= 0) & np.isfinite(amount)).all() or (failure_age < 0).any():
        raise ValueError(f"ages must run forwards within 0 to {OLDEST_AGE}, and amounts cannot be negative")
    years = int(np.ceil(end_age.max(initial=0)))
    # A year at a time, not as a running sum, whose rounding would leave exposure in unobserved years.
    exposure = np.array(
        [(np.clip(end_age - year, 0, 1) - np.clip(start_age - year, 0, 1)) @ amount for year in range(years)]
    )
    failures = np.bincount(np.maximum(failure_age, 1) - 1, minlength=years)[:years]
    return Experience(np.where(exposure > 0, failures, 0.0), exposure)


@dataclass(frozen=True)
class Bins:
    """The empirical hazard over ages ``(start, end]``. Ages never observed have no bin."""

    start: Ints
    end: Ints
    failures: Floats
    exposure: Floats
    weights: Floats  # bins × years of age: each year's share of its bin's exposure

    def __len__(self) -> int:
        return len(self.start)

    @property
    def hazard(self) -> Floats:
        return self.failures / self.exposure


def binned(seen: Experience, width: int, edge: int = 0) -> Bins:
    """Bins of ``width`` years, one of which starts at the age ``edge``."""
    years = seen.observed
    _, first, index, count = np.unique(
        (years - edge) // width, return_index=True, return_inverse=True, return_counts=True
    )
    exposure = np.bincount(index, seen.exposure[years]).astype(np.float64)
    weights = np.zeros((first.size, seen.exposure.size))
    weights[index, years] = seen.exposure[years] / exposure[index]
    failures = np.bincount(index, seen.failures[years]).astype(np.float64)
    return Bins(years[first], years[first + count - 1] + 1, failures, exposure, weights)
