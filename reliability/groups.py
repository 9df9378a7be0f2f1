"""Groups of like pipes: a diameter class, and a laying type or a material."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.history import Sections

DIAMETER_CLASSES = np.array([100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1200, 1400])
UNKNOWN_DIAMETER = 0
NETWORK_KEY = "*"


def diameter_class(diameter: Floats) -> Ints:
    """The nearest class. Halfway goes up, as the outer diameter of such a pipe would."""
    edges = (DIAMETER_CLASSES[:-1] + DIAMETER_CLASSES[1:]) / 2
    nearest = DIAMETER_CLASSES[np.searchsorted(edges, diameter, side="right")]
    return np.where(diameter > 0, nearest, UNKNOWN_DIAMETER)


@dataclass(frozen=True)
class Group:
    diameter: int
    kind: str  # the laying or the material; "" where unknown

    @property
    def key(self) -> str:
        return f"{self.diameter}/{self.kind}"

    @property
    def kind_key(self) -> str:
        return f"*/{self.kind}"

    @property
    def widening_keys(self) -> tuple[str, str, str]:
        """The pools that the group belongs to: itself, its laying or material, and the network."""
        return self.key, self.kind_key, NETWORK_KEY


@dataclass(frozen=True)
class Grouping:
    groups: list[Group]
    index: Ints  # each section's position in ``groups``

    def sums(self, values: Floats) -> Floats:
        """A value for each section, added up by group."""
        return np.bincount(self.index, values, minlength=len(self.groups)).astype(np.float64)

    def pooled(self, rows: Floats) -> dict[str, Floats]:
        """A row for each group, added up over every pool that the group belongs to."""
        pools = {NETWORK_KEY: np.zeros(rows.shape[1:])}
        for group, row in zip(self.groups, rows, strict=True):
            for key in group.widening_keys:
                pools[key] = pools.get(key, 0.0) + row
        return pools


def group_sections(sections: Sections, by_material: bool) -> Grouping:
    kinds, kind = np.unique(sections.material if by_material else sections.laying, return_inverse=True)
    pairs, index = np.unique(diameter_class(sections.diameter) * len(kinds) + kind, return_inverse=True)
    return Grouping([Group(int(pair // len(kinds)), str(kinds[pair % len(kinds)])) for pair in pairs], index)
