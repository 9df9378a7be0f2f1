"""``h(t) = λ`` up to the knee k, and ``λ + (β/α)·((t − k)/α)^(β−1)`` after it."""

import math
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats

MIN_SHAPE, MAX_SHAPE = 1.05, 8.0


@dataclass(frozen=True)
class LifeCycle:
    """The hazard of one unit of exposure, say a kilometre. An infinite scale means no wear-out."""

    rate: float  # λ
    knee: float = 0.0  # k
    scale: float = math.inf  # α
    shape: float = 2.0  # β

    def hazard(self, age: Floats) -> Floats:
        return self.rate + self.shape / self.scale * self._wear(age) ** (self.shape - 1)

    def reliability(self, age: Floats, amount: float = 1.0) -> Floats:
        """The chance that ``amount`` units reach ``age`` with no failure among them."""
        return np.exp(-amount * (self.rate * age + self._wear(age) ** self.shape))

    def _wear(self, age: Floats) -> Floats:
        return np.maximum(age - self.knee, 0.0) / self.scale


def yearly_wear(years: int, knee: int, shapes: Floats) -> Floats:
    """Shapes × years of age: the wear-out hazard of each year, for a scale of ``years − knee``."""
    worn = np.maximum(np.arange(years + 1.0) - knee, 0.0) / (years - knee)
    return np.diff(worn ** shapes[:, None], axis=1)
