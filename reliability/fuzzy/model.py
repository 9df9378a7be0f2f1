"""A fuzzy model: three terms for each wear, five for the failure probability, and nine weighted rules."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.fuzzy.terms import Flaw, Gaussians, InvalidModel, Terms, Trapezoids

INPUT_TERMS = 3
OUTPUT_TERMS = 5


@dataclass(frozen=True, eq=False)
class FuzzyModel:
    """``conclusions`` and ``weights`` are indexed ``[switching term, mechanical term]``.

    A conclusion is the index of an output term. A weight of 0 turns its rule off.
    """

    mechanical: Terms
    switching: Terms
    output: Gaussians
    conclusions: Ints
    weights: Floats

    def __post_init__(self) -> None:
        sizes = [len(terms.parameters) for terms in (self.mechanical, self.switching, self.output)]
        rules = {self.conclusions.shape, self.weights.shape}
        if sizes != [INPUT_TERMS, INPUT_TERMS, OUTPUT_TERMS] or rules != {(INPUT_TERMS, INPUT_TERMS)}:
            raise InvalidModel(Flaw.SHAPE)
        sound = np.isin(self.conclusions, range(OUTPUT_TERMS)) & (self.weights >= 0) & (self.weights <= 1)
        if not sound.all():
            raise InvalidModel(Flaw.OUT_OF_RANGE, int(sound.argmin()))


def starting_model() -> FuzzyModel:
    """The published rules with weights of 1, on evenly spaced terms."""
    wear = Trapezoids(np.array([[0, 0, 0.2, 0.4], [0.2, 0.4, 0.6, 0.8], [0.6, 0.8, 1, 1]]))
    return FuzzyModel(
        mechanical=wear,
        switching=wear,
        output=Gaussians(np.column_stack([np.linspace(0, 1, OUTPUT_TERMS), np.full(OUTPUT_TERMS, 0.1)])),
        conclusions=np.array([[0, 1, 2], [1, 2, 3], [3, 3, 4]]),
        weights=np.ones((INPUT_TERMS, INPUT_TERMS)),
    )
