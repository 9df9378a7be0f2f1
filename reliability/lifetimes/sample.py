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
    """Each unit was watched over the ages ``(entry, time]``, and either failed or did not.

    A failure lies in ``(working, time]``: ``working`` is below ``time`` only where an inspection found it.
    """

    time: Floats
    failed: Flags
    entry: Floats
    working: Floats

    def __len__(self) -> int:
        return len(self.time)

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def watched(self) -> Floats:
        return self.time - self.entry

    @property
    def between_inspections(self) -> Flags:
        return self.working < self.time

    def failing_only(self, chosen: Flags) -> "Lifetimes":
        """The other failures are censored: at their age, or else midway between their inspections."""
        failed = self.failed & chosen
        time = np.where(failed, self.time, (self.working + self.time) / 2)
        return Lifetimes(time, failed, self.entry, np.where(failed, self.working, time))


def lifetimes(
    times: ArrayLike,
    failed: ArrayLike | None = None,
    entries: ArrayLike | None = None,
    after: ArrayLike | None = None,
    counts: ArrayLike | None = None,
) -> Lifetimes:
    """Check a sample. By default each row is one unit that was watched from new and failed at its time.

    ``after`` is the last age at which a failed unit was seen working, or NaN where its age is known.
    """
    time = np.asarray(times, dtype=np.float64)
    event = np.ones(time.shape, dtype=np.bool_) if failed is None else np.asarray(failed, dtype=np.bool_)
    entry = np.zeros(time.shape) if entries is None else np.asarray(entries, dtype=np.float64)
    seen = time if after is None else np.asarray(after, dtype=np.float64)
    if time.ndim != 1 or not time.size or any(one.shape != time.shape for one in (event, entry, seen)):
        raise ValueError("times, events and entries must be lists of one length, and not empty")
    bad = np.flatnonzero(~(np.isfinite(time) & (entry >= 0) & (time > entry)))
    if bad.size:
        at = bad[0]
        raise ValueError(f"lifetime {at + 1}: need 0 <= entry < time, got {entry[at]} and {time[at]}")
    if (bad := np.flatnonzero(seen > time)).size:
        raise ValueError(f"lifetime {bad[0] + 1}: it was last seen working after its time")
    working = np.where(event & ~np.isnan(seen), np.maximum(seen, entry), time)
    units = np.asarray(1 if counts is None else counts, dtype=np.int64)
    return Lifetimes(*(np.repeat(column, units) for column in (time, event, entry, working)))
