"""One section's damages by age, within its window."""

from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Floats
from reliability.history import History
from reliability.points import series_points


@dataclass(frozen=True)
class DamageRecord:
    """``counts[i]`` damages fell in the ``step``-long interval that ends at ``ages[i]``.

    Ages may be in any unit. The window is ``(start, end]``, and its last interval may be cut short.
    """

    ages: Floats
    counts: Floats
    start: float
    end: float
    step: float = 1.0

    def __post_init__(self) -> None:
        if not (0 <= self.start <= self.end < np.inf and self.step > 0):
            raise ValueError(f"The window from age {self.start} to {self.end} is not a span of time.")
        if len(self.ages) != len(self.counts):
            raise ValueError(f"There are {len(self.ages)} ages and {len(self.counts)} counts.")
        faults = {
            "lies outside the window": ~((self.ages > self.start) & (self.ages <= self.end)),
            "is out of order": np.diff(self.ages, prepend=-np.inf) <= 0,
            "has no damages": ~(self.counts > 0),
        }
        for fault, found in faults.items():
            if found.any():
                raise ValueError(f"Point {found.argmax() + 1}, at age {self.ages[found.argmax()]}, {fault}.")

    @classmethod
    def of_section(cls, history: History, position: int = 0) -> "DamageRecord":
        points = series_points(history).damages
        own = points.section == position
        ages = points.reached(history.age)[own]
        # A damage in the commissioning year counts at age 1, which a new section has not reached.
        end = max(history.age[position], ages.max(initial=0.0))
        start = min(history.start_age[position], np.ceil(ages.min(initial=np.inf)) - 1)
        return cls(ages, points.amount[own], float(start), float(end))

    @property
    def opening_ages(self) -> Floats:
        """Where each point's interval begins."""
        return np.maximum((np.ceil(self.ages / self.step - 1e-9) - 1) * self.step, self.start)

    def within(self, start: float, end: float) -> "DamageRecord":
        """The record as it would be had only ``(start, end]`` been observed."""
        kept = (self.ages > start) & (self.ages <= end)
        return replace(self, ages=self.ages[kept], counts=self.counts[kept], start=start, end=end)
