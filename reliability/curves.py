"""Damage curves, ``N(t) = (t/b)^c``, for many sections at once."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints


@dataclass(frozen=True)
class Curves:
    """One curve for each section. An infinite ``b`` is the curve of a series that never occurs."""

    b: Floats
    c: Floats

    def cumulative(self, age: Floats | float) -> Floats:
        """Expected events by ``age``. Sections lie along the last axis."""
        return np.power(age / self.b, self.c)

    def between(self, start: Floats | float, end: Floats | float) -> Floats:
        """Expected events in ``(start, end]``."""
        return self.cumulative(end) - self.cumulative(start)

    def scaled(self, factor: Floats | float) -> "Curves":
        """The curves of ``factor`` times as many events; 0 gives a series that never occurs."""
        with np.errstate(divide="ignore", over="ignore"):
            return Curves(self.b * np.power(factor, -1.0 / self.c), self.c)

    def take(self, positions: Ints) -> "Curves":
        return Curves(self.b[..., positions], self.c[..., positions])


@dataclass(frozen=True)
class SeriesCurves:
    """The five series that the cost function needs."""

    damages: Curves
    ruptures: Curves
    pinholes: Curves
    inserts: Curves
    insert_length: Curves
