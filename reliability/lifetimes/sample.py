"""A sample of lifetimes, with censoring and late entry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliability.arrays import Flags, Floats

CONFIDENCE = 0.95  # of every interval in this package


@dataclass(frozen=True)
class Interval:
    """An end that the data do not bound is 0 or infinite."""

    lower: float
    upper: float


@dataclass(frozen=True)
class Lifetimes:
    """Each unit was watched over the ages ``(entry, time]``, and either failed then or did not."""

    time: Floats
    failed: Flags
    entry: Floats

    def __len__(self) -> int:
        return len(self.time)

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def watched(self) -> Floats:
        return self.time - self.entry


def lifetimes(
    times: ArrayLike, failed: ArrayLike | None = None, entries: ArrayLike | None = None
) -> Lifetimes:
    """Check a sample. By default every unit failed and was watched from new."""
    time = np.asarray(times, dtype=np.float64)
    event = np.ones(time.shape, dtype=np.bool_) if failed is None else np.asarray(failed, dtype=np.bool_)
    entry = np.zeros(time.shape) if entries is None else np.asarray(entries, dtype=np.float64)
    if time.ndim != 1 or not time.size or event.shape != time.shape or entry.shape != time.shape:
        raise ValueError("times, events and entries must be lists of one length, and not empty")
    bad = np.flatnonzero(~(np.isfinite(time) & (entry >= 0) & (time > entry)))
    if bad.size:
        at = bad[0]
        raise ValueError(f"lifetime {at + 1}: need 0 <= entry < time, got {entry[at]} and {time[at]}")
    return Lifetimes(time, event, entry)


@dataclass(frozen=True)
class PlottingPositions:
    time: Floats  # each distinct time of failure
    cumulative_hazard: Floats


def plotting_positions(sample: Lifetimes) -> PlottingPositions:
    """The middle of each step of the Nelson–Aalen estimate, with tied failures taken one by one.

    Kaplan–Meier would drop to 0 for good when the only unit watched at an early age fails,
    which late entry makes common.
    """
    failures = np.sort(sample.time[sample.failed])
    time, first, count = np.unique(failures, return_index=True, return_counts=True)
    at_risk = np.searchsorted(np.sort(sample.entry), time) - np.searchsorted(np.sort(sample.time), time)
    left = np.repeat(at_risk + first, count) - np.arange(failures.size)
    total = np.append(0.0, np.cumsum(1 / left))
    return PlottingPositions(time, (total[first] + total[first + count]) / 2)
