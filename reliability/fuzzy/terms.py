"""Fuzzy terms: how far a value between 0 and 1 counts as low, medium or high."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from reliability.arrays import Flags, Floats

NARROWEST = 0.01
"""The least σ of a Gaussian term. The centroid's grid could not resolve a narrower one."""


class Flaw(Enum):
    SHAPE = auto()
    OUT_OF_RANGE = auto()
    CORNERS_OUT_OF_ORDER = auto()
    TERMS_OUT_OF_ORDER = auto()
    TOO_NARROW = auto()


class InvalidModel(ValueError):
    """``index`` is the term or rule at fault, where a single one is."""

    def __init__(self, flaw: Flaw, index: int | None = None) -> None:
        super().__init__(flaw.name if index is None else f"{flaw.name} at {index}")
        self.flaw = flaw
        self.index = index


@dataclass(frozen=True, eq=False)
class Trapezoids:
    """One row for each term: where it starts to rise, reaches 1, starts to fall and reaches 0."""

    parameters: Floats

    def __post_init__(self) -> None:
        _check_table(self.parameters, columns=4)
        _refuse(Flaw.CORNERS_OUT_OF_ORDER, (np.diff(self.parameters, axis=1) < 0).any(axis=1))
        _refuse(Flaw.TOO_NARROW, self.parameters[:, 0] == self.parameters[:, 3])
        _check_order(self.parameters[:, 1:3].mean(axis=1))

    def membership(self, values: Floats) -> Floats:
        """Terms along the first axis, values along the second."""
        start, top, shoulder, end = self.parameters.T[:, :, None]
        # A vertical side divides by zero, and belongs to the top.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            rising = np.where(values >= top, 1.0, (values - start) / (top - start))
            falling = np.where(values <= shoulder, 1.0, (end - values) / (end - shoulder))
        return np.maximum(np.minimum(rising, falling), 0.0)


@dataclass(frozen=True, eq=False)
class Gaussians:
    """One row for each term: its centre and σ."""

    parameters: Floats

    def __post_init__(self) -> None:
        _check_table(self.parameters, columns=2)
        _refuse(Flaw.TOO_NARROW, self.parameters[:, 1] < NARROWEST)
        _check_order(self.parameters[:, 0])

    def bells(self, values: Floats) -> Floats:
        """``exp(−(x − centre)² / 2σ²)``, with terms along the first axis."""
        centre, width = self.parameters.T[:, :, None]
        return np.exp(-0.5 * ((values - centre) / width) ** 2)

    def membership(self, values: Floats) -> Floats:
        """The bells as terms of an input: the outer two stay at 1 beyond their centres.

        Otherwise a breaker more worn than the rest of its fleet would count as less "high" than they do.
        """
        grades = self.bells(values)
        grades[0, values < self.parameters[0, 0]] = 1.0
        grades[-1, values > self.parameters[-1, 0]] = 1.0
        return grades


Terms = Trapezoids | Gaussians


def _check_table(parameters: Floats, columns: int) -> None:
    if parameters.ndim != 2 or parameters.shape[1] != columns:
        raise InvalidModel(Flaw.SHAPE)
    _refuse(Flaw.OUT_OF_RANGE, ~((parameters >= 0) & (parameters <= 1)).all(axis=1))


def _check_order(positions: Floats) -> None:
    _refuse(Flaw.TERMS_OUT_OF_ORDER, np.diff(positions, prepend=0.0) < 0)


def _refuse(flaw: Flaw, faulty: Flags | np.bool_) -> None:
    if faulty.any():
        raise InvalidModel(flaw, int(faulty.argmax()))
