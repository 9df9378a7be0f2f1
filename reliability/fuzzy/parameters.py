"""A model's tunable numbers as one bounded vector, and back."""

from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Floats
from reliability.fuzzy.model import FuzzyModel
from reliability.fuzzy.terms import NARROWEST, Gaussians, Terms, Trapezoids

LEAST_WEIGHT = 0.001
INPUT_WIDTHS = (0.03, 0.5)
OUTPUT_WIDTHS = (0.02, 0.25)
OUTPUT_REACH = 0.125
"""How far an output term's centre may move: half of the standard spacing."""


@dataclass(frozen=True)
class Parameters:
    """Every number of ``model`` with its bounds. A number whose bounds are equal is held fixed."""

    model: FuzzyModel
    values: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, model: FuzzyModel) -> "Parameters":
        centres = model.output.parameters[:, 0]
        output = _gaussian_bounds(centres - OUTPUT_REACH, centres + OUTPUT_REACH, OUTPUT_WIDTHS)
        # A rule that the expert turned off stays off, and tuning turns no other rule off.
        on = model.weights > 0
        bounds = [_input_bounds(model.mechanical), _input_bounds(model.switching), output]
        bounds.append((np.where(on, LEAST_WEIGHT, 0.0), np.where(on, 1.0, 0.0)))
        lower, upper = (
            np.concatenate([table.ravel() for table in side]) for side in zip(*bounds, strict=True)
        )
        values = np.concatenate([table.ravel() for table in _tables(model)])
        return cls(model, values.clip(lower, upper), lower, upper)

    def with_values(self, values: Floats) -> FuzzyModel:
        """The model of ``values``, which lie within the bounds. Terms that cross are put back in order."""
        tables = _tables(self.model)
        pieces = np.split(values, np.cumsum([table.size for table in tables])[:-1])
        mechanical, switching, output, weights = (
            piece.reshape(table.shape) for piece, table in zip(pieces, tables, strict=True)
        )
        return replace(
            self.model,
            mechanical=_ordered(self.model.mechanical, mechanical),
            switching=_ordered(self.model.switching, switching),
            output=_ordered_gaussians(output),
            weights=weights,
        )


def _tables(model: FuzzyModel) -> list[Floats]:
    return [model.mechanical.parameters, model.switching.parameters, model.output.parameters, model.weights]


def _input_bounds(terms: Terms) -> tuple[Floats, Floats]:
    count = len(terms.parameters)
    if isinstance(terms, Gaussians):
        return _gaussian_bounds(np.zeros(count), np.ones(count), INPUT_WIDTHS)
    lower, upper = np.zeros((count, 4)), np.ones((count, 4))
    # No wear is wholly low, and full wear is wholly high.
    upper[0, :2] = 0
    lower[-1, 2:] = 1
    return lower, upper


def _gaussian_bounds(lowest: Floats, highest: Floats, widths: tuple[float, float]) -> tuple[Floats, Floats]:
    return (
        np.column_stack([lowest.clip(0, 1), np.full(len(lowest), widths[0])]),
        np.column_stack([highest.clip(0, 1), np.full(len(highest), widths[1])]),
    )


def _ordered(like: Terms, table: Floats) -> Terms:
    if isinstance(like, Gaussians):
        return _ordered_gaussians(table)
    corners = np.sort(table, axis=1)
    corners[:, 0] = np.minimum(corners[:, 0], np.maximum(corners[:, 3] - NARROWEST, 0))
    corners[:, 3] = np.maximum(corners[:, 3], NARROWEST)
    # Sorting the columns of a table whose rows are sorted leaves its rows sorted.
    return Trapezoids(np.sort(corners, axis=0))


def _ordered_gaussians(table: Floats) -> Gaussians:
    return Gaussians(np.column_stack([np.sort(table[:, 0]), table[:, 1]]))
