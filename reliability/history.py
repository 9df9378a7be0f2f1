"""What is known of a network's pipes: the input of every method.

A section's age in a calendar year is that year minus its commissioning year, and a damage at
age ``a`` counts in ``(a - 1, a]``. Years outside a section's window are unknown, never zero.
"""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from reliability.arrays import Floats, Ints, Labels


class DamageKind(IntEnum):
    UNKNOWN = 0
    RUPTURE = 1
    PINHOLE = 2


@dataclass(frozen=True)
class Sections:
    """One entry for each section, describing the pipe that lies there now."""

    commissioned: Ints  # the year in which the present life began
    observed_from: Ints  # the first year whose records are complete
    length: Floats  # metres
    diameter: Floats  # millimetres; NaN where unknown
    laying: Labels  # "" where unknown
    material: Labels  # "" where unknown

    def __len__(self) -> int:
        return len(self.length)


def _no_ints() -> Ints:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Damages:
    """One entry for each damage of a present life. Those outside the window are not counted."""

    section: Ints = field(default_factory=_no_ints)  # position in Sections
    year: Ints = field(default_factory=_no_ints)
    kind: Ints = field(default_factory=_no_ints)  # DamageKind


@dataclass(frozen=True)
class Inserts:
    """One entry for each local insert repair of a present life."""

    section: Ints = field(default_factory=_no_ints)
    year: Ints = field(default_factory=_no_ints)
    length: Floats = field(default_factory=lambda: np.zeros(0))  # metres


@dataclass(frozen=True)
class History:
    """The sections in service at the end of the window, and their records.

    ``as_of`` is the window's end: 2018.0 means "through 2018", and 2018.25 adds the first quarter
    of 2019. ``by_material`` is for water and gas networks, whose groups go by material, not laying.
    """

    as_of: float
    sections: Sections
    damages: Damages = field(default_factory=Damages)
    inserts: Inserts = field(default_factory=Inserts)
    by_material: bool = False

    @property
    def age(self) -> Floats:
        """Each section's age at the end of the window."""
        return np.maximum(self.as_of - self.sections.commissioned, 0.0)

    @property
    def start_age(self) -> Floats:
        """The age at which each section's window opens."""
        return np.clip(self.sections.observed_from - 1.0 - self.sections.commissioned, 0.0, self.age)
