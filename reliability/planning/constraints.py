"""What a planner imposes on a replacement plan: budgets, pins, exclusions and rules for digging."""

from dataclasses import dataclass, field

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE
from reliability.planning.layout import Digging


@dataclass(frozen=True)
class Overspend:
    year: int  # counted from 0
    sections: Ints  # those pinned to it, dearest first
    cost: float
    budget: float


class UnmetPins(ValueError):
    """In one or more years the pinned sections alone cost more than the budget."""

    def __init__(self, overspends: list[Overspend]) -> None:
        super().__init__(f"Pins exceed the budget of plan years {[each.year for each in overspends]}.")
        self.overspends = overspends


class PinsApart(ValueError):
    """Sections that are replaced as one have pins that differ."""

    def __init__(self, sections: Ints) -> None:
        super().__init__(f"The sections {sections.tolist()} go together, and their pins differ.")
        self.sections = sections


@dataclass(frozen=True)
class Constraints:
    budgets: Floats  # one for each year; money that is not spent does not carry over
    pins: Ints  # each section's year, counted from 0, or NONE
    excluded: Flags
    digging: Digging = field(default_factory=Digging)

    def __post_init__(self) -> None:
        if not len(self.budgets) or not np.all(np.isfinite(self.budgets) & (self.budgets >= 0)):
            raise ValueError("There must be a budget for each year: a finite amount, 0 or more.")
        if np.any((self.pins < NONE) | (self.pins >= len(self.budgets))):
            raise ValueError("A pin lies outside the plan's years.")
        if np.any(self.excluded & (self.pins != NONE)):
            raise ValueError("A section is both pinned and excluded.")

    @property
    def free(self) -> Flags:
        return (self.pins == NONE) & ~self.excluded
