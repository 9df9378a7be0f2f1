"""What pipes in the same ground say about each other, where that holds for later years too."""

from dataclasses import dataclass, field

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.history import History
from reliability.pooled.evidence.effects import strength_of
from reliability.pooled.evidence.tally import Tally
from reliability.pooled.exposure import Record
from reliability.pooled.model import Model
from reliability.pooled.peers import set_factors

SQUARES = (150.0, 400.0, 1000.0)  # metres
SHIFTS = (0.0, 0.5)  # two grids, so that no street lies only on edges
WEIGHTS = (0.5, 1.0)
LATER_SHARE = 0.4  # of the damages, held back for the test
LEAST_GAIN = np.log(10.0 * len(SQUARES) * len(WEIGHTS))  # ten to one, allowing for the choice


@dataclass(frozen=True)
class Neighbours:
    """Log factors by square, for each grid. With no grids it explains nothing."""

    square: float = 0.0
    grids: list[tuple[list[int], list[float]]] = field(default_factory=list)
    strength: float = 0.0

    def log_factor(self, location: Floats) -> Floats:
        total, placed = np.zeros(len(location)), np.isfinite(location).all(axis=1)
        for shift, (squares, values) in zip(SHIFTS, self.grids, strict=False):
            keys, known = _squares(location[placed], self.square, shift), np.array(squares)
            found = np.minimum(np.searchsorted(known, keys), len(known) - 1)
            total[placed] += np.where(known[found] == keys, np.array(values)[found], 0.0)
        return total


def fit_neighbours(model: Model, lives: History, record: Record, factor: Floats) -> Neighbours | None:
    """None where no section has a location.

    The squares' factors are learnt from the earlier years. They are kept if they forecast the later
    damages better than each section's own record does.
    """
    location = lives.location
    if location is None or not np.isfinite(location).all(axis=1).any():
        return None
    held_back = np.floor(np.quantile(record.years_ago, LATER_SHARE)) + 1.0
    whole, early = (
        Tally.of(model, lives.sections, each, factor)
        for each in (record, record.until(record.last_age - held_back))
    )

    def later_fit(log_factor: Floats) -> float:
        return whole.scaled(log_factor).log_likelihood() - early.scaled(log_factor).log_likelihood()

    best, chosen = later_fit(np.zeros(len(location))) + LEAST_GAIN, None
    for square in SQUARES:
        log_factor = _from_squares(early, location, square, 1.0).log_factor(location)
        for weight in WEIGHTS if log_factor.any() else ():
            if (fit := later_fit(weight * log_factor)) > best:
                best, chosen = fit, (square, weight)
    return Neighbours() if chosen is None else _from_squares(whole, location, *chosen)


def _from_squares(tally: Tally, location: Floats, square: float, weight: float) -> Neighbours:
    placed, mean = np.isfinite(location).all(axis=1), tally.mean
    # One bad section is mostly evidence about itself, so a section's say levels off.
    say = 1.0 / (1.0 + mean * tally.scatter)
    grids, total = [], np.zeros(len(mean))
    for shift in SHIFTS:
        squares, which = np.unique(_squares(location[placed], square, shift), return_inverse=True)
        seen, expected = (
            np.bincount(which, (say * each)[placed]).astype(float) for each in (tally.count, mean)
        )
        values = (weight / len(SHIFTS) * np.log(set_factors(seen, expected))).round(4)
        grids.append((squares.tolist(), values.tolist()))
        total[placed] += values[which]
    return Neighbours(square, grids, strength_of(total, mean + 1e-300))


def _squares(location: Floats, square: float, shift: float) -> Ints:
    east, north = np.floor(location / square + shift).astype(np.int64).T
    return east * 1_000_000 + north
