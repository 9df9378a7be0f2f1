"""A model's answers over every pair of wears, and the faults that they show."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.fuzzy.inference import infer
from reliability.fuzzy.model import FuzzyModel
from reliability.fuzzy.terms import Trapezoids

RIPPLE = 0.01
"""The largest fall that goes unreported. A centroid ripples a little wherever two rules hand over."""

_BESIDE = 1e-4

Point = tuple[float, float]
"""Mechanical wear, then switching wear."""


@dataclass(frozen=True)
class Surface:
    """``probability[i, j]`` is at switching wear ``wear[i]`` and mechanical wear ``wear[j]``; NaN in gaps."""

    wear: Floats
    probability: Floats


@dataclass(frozen=True)
class Gap:
    """No rule fires on this ``share`` of all pairs of wears, and ``example`` is one of them."""

    share: float
    example: Point


@dataclass(frozen=True)
class Reversal:
    """The largest fall of the answer between a breaker and one that is worn more."""

    less_worn: Point
    more_worn: Point
    higher: float
    lower: float


@dataclass(frozen=True)
class Faults:
    gap: Gap | None
    reversal: Reversal | None


def surface(model: FuzzyModel, wear: Floats) -> Surface:
    mechanical, switching = np.meshgrid(wear, wear)
    answers = infer(model, mechanical.ravel(), switching.ravel())
    return Surface(wear, answers.probability.reshape(mechanical.shape))


def find_faults(model: FuzzyModel) -> Faults:
    """Search a grid that has every corner of the trapezoids and both its sides, to find even a thin gap."""
    wear = np.linspace(0, 1, 51)
    for terms in (model.mechanical, model.switching):
        if isinstance(terms, Trapezoids):
            corners = np.unique(terms.parameters)
            wear = np.concatenate([wear, corners, corners - _BESIDE, corners + _BESIDE]).clip(0, 1)
    answers = surface(model, np.unique(wear))
    return Faults(_gap(answers), _reversal(answers))


def _gap(answers: Surface) -> Gap | None:
    silent = np.isnan(answers.probability)
    if not silent.any():
        return None
    widths = np.diff(np.concatenate([[0], (answers.wear[1:] + answers.wear[:-1]) / 2, [1]]))
    places = np.flatnonzero(silent)
    return Gap(float(widths @ silent @ widths), _point(answers, places[len(places) // 2]))


def _reversal(answers: Surface) -> Reversal | None:
    values = answers.probability
    # The highest answer among the breakers that are no more worn in either way.
    highest = np.fmax.accumulate(np.fmax.accumulate(values, axis=0), axis=1)
    falls = np.nan_to_num(highest - values)
    low = int(falls.argmax())
    if falls.flat[low] <= RIPPLE:
        return None
    row, column = divmod(low, len(values))
    less_worn = np.full_like(values, np.nan)
    less_worn[: row + 1, : column + 1] = values[: row + 1, : column + 1]
    high = int(np.nanargmax(less_worn))
    return Reversal(
        _point(answers, high), _point(answers, low), float(values.flat[high]), float(values.flat[low])
    )


def _point(answers: Surface, flat_index: int) -> Point:
    row, column = divmod(flat_index, len(answers.wear))
    return float(answers.wear[column]), float(answers.wear[row])
