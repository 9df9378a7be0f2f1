"""Equally likely curves of each section, from which the bands and intervals are read.

The draws are a fixed lattice and not random numbers, so a section's interval is the same in every run.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from reliability.arrays import Floats, Ints
from reliability.curves import Curves
from reliability.history import Sections
from reliability.pooled.design import STEEPEST
from reliability.pooled.exposure import AGE_SCALE
from reliability.pooled.model import Belief, Model

# With 55 draws the 6th and the 50th stand exactly at 10% and 90%.
DRAWS, LOW, HIGH = 55, 5, 49
_FOR_Z, _FOR_LEVEL, _FOR_GROUP_C = (
    ((np.arange(DRAWS) * stride + shift) % DRAWS + 0.5) / DRAWS
    for stride, shift in ((34, 44), (13, 6), (8, 31))
)


@dataclass(frozen=True)
class Draws:
    """Rows are sections and columns are draws of ``N(t) = exp(log_level) · (t / AGE_SCALE)^c``."""

    rows: slice
    log_level: Floats
    c: Floats

    def ranked_by_optimal_age(self, break_even: Floats, discount_rate: float) -> tuple[Floats, Floats]:
        """The log level and c of the draws at 10% and 90%, as two rows each.

        ``break_even`` is how many damages cost as much as the replacement. Without discounting the
        optimum has ``(c - 1)·N(T) = break_even``. Discounting multiplies the left side by about
        ``(1 - exp(-u))/u`` with ``u = rate·T·c/(c + 1)``, which is close enough to put draws in order.
        """
        c = np.maximum(self.c, 1.0 + 1e-9)
        plain = (np.log(break_even)[:, None] - np.log(c - 1.0) - self.log_level) / c
        log_age = plain = np.clip(plain, -20.0, 5.0)
        for _ in range(2 if discount_rate else 0):
            u = discount_rate * AGE_SCALE * c / (c + 1.0) * np.exp(np.minimum(log_age, 5.0))
            kept = -np.expm1(-u) / u
            log_age = log_age - (c * (log_age - plain) + np.log(kept)) / (c - u + 1.0 / kept - 1.0)
        order = np.argsort(np.where(self.c > 1.0, log_age, np.inf), axis=1)[:, [LOW, HIGH]]
        return np.take_along_axis(self.log_level, order, 1).T, np.take_along_axis(self.c, order, 1).T


def curves_of(log_level: Floats, c: Floats) -> Curves:
    return Curves(b=AGE_SCALE * np.exp(np.clip(-log_level / c, -600.0, 600.0)), c=c)


def draws(model: Model, sections: Sections, beliefs: Iterable[Belief]) -> Iterator[Draws]:
    """Draws that carry the doubt about the section's own z and c, and about the network's parameters."""
    log_gamma = _log_gamma_quantiles(model.k)
    level_noise, group_noise = special.ndtri(_FOR_LEVEL), special.ndtri(_FOR_GROUP_C)

    level_rows, group = model.design.level_rows(sections), model.design.group(sections)
    group_rows = model.design.group_rows()
    with_group = model.covariance @ group_rows.T
    group_error = np.sqrt(np.einsum("gp,pg->g", group_rows, with_group))
    log_c_error = group_error * (1.0 - model.group_c / STEEPEST)

    for belief in beliefs:
        rows, own = level_rows[belief.rows], group[belief.rows]
        # The error of the level: a part that goes with the error of c, and the rest.
        along = (rows @ with_group)[np.arange(len(own)), own] / group_error[own]
        variance = (rows.toarray() * (rows @ model.covariance)).sum(axis=1)
        apart = np.sqrt(np.maximum(variance - along**2, 0.0))
        level_error = np.outer(along, group_noise) + np.outer(apart, level_noise)

        node = _nodes_at(belief.weight)
        c = belief.c.take(node)
        c_error = c * np.expm1(np.outer(log_c_error[own] * belief.doubt_left, group_noise))
        # The more damages a section was expected to have, the more its own z takes up such errors.
        taken_up = (belief.expected / belief.rate).take(node)
        log_level = np.log(belief.level / belief.rate).take(node) + log_gamma(belief.shape[:, 0])
        log_level += level_error - taken_up * (level_error + belief.expected_slope.take(node) * c_error)
        yield Draws(belief.rows, log_level, c + c_error)


@lru_cache(maxsize=4)
def _log_gamma_quantiles(least_shape: float) -> Callable[[Floats], Floats]:
    """The draws of ln Gamma(shape, 1), read from a table: exact quantiles would take most of the time."""
    scatter = np.linspace(1e-3, 1.0, 40) / np.sqrt(least_shape)
    shapes = scatter[:, None] ** -2.0
    table = np.log(np.maximum(special.gammaincinv(shapes, _FOR_Z), 1e-300) / shapes)

    def quantiles(shape: Floats) -> Floats:
        place = (shape**-0.5 - scatter[0]) / (scatter[1] - scatter[0])
        below = np.clip(place.astype(np.int64), 0, len(scatter) - 2)
        return table[below] + (place - below)[:, None] * steps[below] + np.log(shape)[:, None]

    steps = np.diff(table, axis=0)
    return quantiles


def _nodes_at(weight: Floats) -> Ints:
    """For each section and draw, the flat position of the node at that draw's quantile of c."""
    draws_so_far = np.rint(np.cumsum(weight, axis=1) * DRAWS).astype(np.int64)
    repeats = np.diff(draws_so_far, axis=1, prepend=0)
    return np.repeat(np.arange(weight.size), repeats.ravel()).reshape(len(weight), DRAWS)
