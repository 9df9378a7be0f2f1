"""The method's thresholds, and the names of the ways in which it reaches a curve."""

from dataclasses import dataclass
from enum import StrEnum

from reliability.estimators.regression import RESIDUAL


@dataclass(frozen=True)
class PublishedSettings:
    own_points: int = 7  # from this many points a section has its own curve, and is a donor
    similar_points: int = 4  # from this many it is matched with similar donors
    similarity: float = 0.4  # Δ: how far a similar donor's damages per metre may differ
    residual: float = RESIDUAL  # the regression drops points farther than this from its first line

    def __post_init__(self) -> None:
        if self.own_points < 2:
            raise ValueError(f"own_points must be at least 2, not {self.own_points}.")
        if not 1 <= self.similar_points <= self.own_points:
            raise ValueError(f"similar_points must be from 1 to own_points, not {self.similar_points}.")
        if not (self.similarity >= 0 and self.residual > 0):
            raise ValueError("similarity must be 0 or more, and residual more than 0.")


class Basis(StrEnum):
    """A section's class, by its number of points."""

    OWN = "own"
    SIMILAR = "similar"
    GROUP = "group"


class Step(StrEnum):
    """Where a section's curve came from. Each is tried when the one before has too little."""

    OWN = "own"
    SIMILAR = "similar"
    DONORS = "donors"  # the group's donors
    GROUP = "group"  # all sections of the group
    KIND = "kind"  # all sections of the same laying or material
    NETWORK = "network"
