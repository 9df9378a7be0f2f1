"""Mamdani inference for a whole fleet at once."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats
from reliability.fuzzy.model import OUTPUT_TERMS, FuzzyModel

FAINTEST = 1e-6
"""A rule weaker than this does not fire: a term clipped so low is flat, and its centroid means nothing."""

_GRID = np.linspace(0, 1, 201)
# The trapezoidal rule for the area and the first moment, as one matrix product.
_MOMENTS = np.column_stack([np.ones_like(_GRID), _GRID])
_MOMENTS[[0, -1]] /= 2
# So many breakers at a time keep the clipped terms in the processor's cache.
_BLOCK = 256


class UnusableWear(ValueError):
    """The wear of the breaker at ``index`` is missing, infinite or negative."""

    def __init__(self, index: int) -> None:
        super().__init__(f"the wear at index {index} is missing, infinite or negative")
        self.index = index


@dataclass(frozen=True)
class Inference:
    """Breakers lie along the last axis. ``strengths`` is indexed ``[switching term, mechanical term]``.

    Where no rule fires, ``answered`` is false and ``probability`` holds NaN, so that it cannot pass
    for an answer.
    """

    probability: Floats
    answered: Flags
    strengths: Floats


def infer(model: FuzzyModel, mechanical: Floats, switching: Floats) -> Inference:
    """Minimum for AND, times the weight, clips the rule's output term; maximum combines; then the centroid.

    Wear past 1 enters as 1.
    """
    across = model.mechanical.membership(as_input(mechanical))
    down = model.switching.membership(as_input(switching))
    strengths = np.minimum(down[:, None], across[None, :]) * model.weights[:, :, None]
    levels = np.stack(
        [strengths[model.conclusions == term].max(axis=0, initial=0.0) for term in range(OUTPUT_TERMS)]
    )
    answered = levels.max(axis=0) >= FAINTEST
    area, moment = _moments(levels, model.output.bells(_GRID)).T
    probability = np.divide(moment, area, out=np.full(len(area), np.nan), where=answered)
    return Inference(probability, answered, strengths)


def as_input(wear: Floats) -> Floats:
    """Wear as a model takes it: checked, and at most 1."""
    usable = np.isfinite(wear) & (wear >= 0)
    if not usable.all():
        raise UnusableWear(int(usable.argmin()))
    return np.minimum(wear, 1.0)


def _moments(levels: Floats, bells: Floats) -> Floats:
    moments = np.empty((levels.shape[1], 2))
    for start in range(0, len(moments), _BLOCK):
        block = levels[:, start : start + _BLOCK, None]
        combined = np.minimum(block[0], bells[0])
        for level, bell in zip(block[1:], bells[1:], strict=True):
            np.maximum(combined, np.minimum(level, bell), out=combined)
        moments[start : start + _BLOCK] = combined @ _MOMENTS
    return moments
