"""Least squares of ln(cumulative count) on ln(age), with outlying points dropped: algorithm В."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.curves import Curves

RESIDUAL = 0.25
POINTS_KEPT = 7  # the filter never leaves fewer

# Far outside anything that a pipe does. They only keep b and N(t) within floating point.
_FLATTEST, _STEEPEST = 0.05, 50.0


@dataclass(frozen=True)
class Regression:
    curves: Curves  # one for each row
    dropped: Flags  # one for each point


def regress(row: Ints, age: Floats, cumulative: Floats, rows: int, residual: float = RESIDUAL) -> Regression:
    """Fit many rows at once. Points are sorted by row, then age.

    After a first fit, every point but a row's last whose residual exceeds ``residual`` is dropped,
    if enough remain, and the row is fitted again. One point gives a constant rate; none, no events.
    """
    x, y = np.log(age), np.log(cumulative)
    log_b, c = _lines(row, x, y, rows)
    last = np.diff(row, append=rows) != 0
    dropped = (np.abs(y - c[row] * (x - log_b[row])) > residual) & ~last
    dropped &= (np.bincount(row[~dropped], minlength=rows) >= POINTS_KEPT)[row]
    if dropped.any():
        log_b, c = _lines(row[~dropped], x[~dropped], y[~dropped], rows)
    return Regression(Curves(np.exp(log_b), c), dropped)


def _lines(row: Ints, x: Floats, y: Floats, rows: int) -> tuple[Floats, Floats]:
    """ln b and c of each row's line."""
    count = np.bincount(row, minlength=rows)
    mean_x = np.bincount(row, x, minlength=rows) / np.maximum(count, 1)
    mean_y = np.bincount(row, y, minlength=rows) / np.maximum(count, 1)
    x = x - mean_x[row]
    spread = np.bincount(row, x * x, minlength=rows)
    slope = np.divide(np.bincount(row, x * y, minlength=rows), spread, out=np.ones(rows), where=spread > 0)
    c = slope.clip(_FLATTEST, _STEEPEST)
    return np.where(count > 0, mean_x - mean_y / c, np.inf), c
