"""The network's likelihood, with each section's own level and c integrated out, and its maximum.

A section with n damages, and E expected at ``z = 1``, adds at each value of its c

    Σ ln(expected in the damage's year) + lnΓ(k+n) - lnΓ(k) + k·ln k - (k+n)·ln(k+E)

and these are averaged over the spread of c.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import optimize, sparse, special

from reliability.arrays import Floats, Ints
from reliability.history import Sections
from reliability.pooled.design import (
    LOG_K,
    SPREAD,
    STEEPEST,
    TILT,
    WIDEST_SPREAD,
    Design,
    c_of,
    log_size,
    pace_nodes,
    spread_of,
)
from reliability.pooled.exposure import Record, Spans, log_growth

NODES = 7
BLOCK = 2048  # sections at a time, so that the work stays in the processor's cache
SHARED = [SPREAD, TILT, LOG_K]


class Likelihood:
    """A section meets the parameters through five numbers: its log level, its group's pace, and SHARED."""

    def __init__(self, design: Design, sections: Sections, record: Record) -> None:
        group = design.group(sections)
        self.spans = Spans(record, group)
        self.count = record.count
        self.offset = log_size(sections)
        self.level_rows = design.level_rows(sections)
        self.group_rows = design.group_rows()
        self.members = sparse.csr_array(
            (np.ones(len(group)), group, np.arange(len(group) + 1)), shape=(len(group), len(self.group_rows))
        )
        self.prior_mean, deviation = design.prior()
        self.prior_precision = deviation**-2.0
        blocks = [slice(first, first + BLOCK) for first in range(0, len(group), BLOCK)]
        self.blocks = [(block, *self._damaged(block)) for block in blocks]
        self._last: tuple[Floats, tuple[float, Floats]] | None = None

    def _damaged(self, block: slice) -> tuple[Ints | slice, sparse.csr_array]:
        """Where few of a block's sections have damages, only those need be summed."""
        rows, damages = np.flatnonzero(self.count[block]), self.spans.damages[block]
        return (rows, damages[rows]) if 3 * len(rows) < damages.shape[0] else (slice(None), damages)

    def scores(self, parameters: Floats, nudge: Floats | None = None) -> tuple[float, Floats]:
        """The log likelihood, and each section's derivatives by its five numbers, moved by ``nudge``."""
        if nudge is not None:
            return self._scores(parameters, nudge)
        # The search starts and ends where the curvature is taken.
        if self._last is None or not np.array_equal(self._last[0], parameters):
            self._last = parameters.copy(), self._scores(parameters, np.zeros(5))
        return self._last[1]

    def _scores(self, parameters: Floats, nudge: Floats) -> tuple[float, Floats]:
        level = self.level_rows @ parameters + self.offset + nudge[0]
        centre = c_of(self.group_rows @ parameters + nudge[1])[self.spans.group]
        raw_spread, tilt, log_k = parameters[SHARED] + nudge[2:]
        spread, k = spread_of(raw_spread), np.exp(log_k)
        nodes, weights = pace_nodes(NODES)

        step = spread * np.outer(nodes, centre)
        value, slope = log_growth(self.spans.start, self.spans.end, centre + step)
        value += tilt * step
        by_pace = (slope * (centre + step) + tilt * step) * (1.0 - centre / STEEPEST)
        by_spread = (slope + tilt) * step * (1.0 - spread / WIDEST_SPREAD)
        tables = np.stack([np.exp(value), by_pace, by_spread, step])
        by_span = np.ascontiguousarray(np.concatenate([value, by_pace, by_spread]).T)

        counts = np.arange(self.count.max(initial=0) + 1)
        constant = special.gammaln(k + counts) - special.gammaln(k) + k * log_k
        constant_by_k = special.digamma(k + counts) - special.digamma(k) + log_k + 1.0

        total = float(constant[self.count].sum() + self.count @ level)
        scores, scale, log_prior = np.empty((5, len(level))), np.exp(level), np.log(weights)[:, None]
        for block, damaged, damages in self.blocks:
            count = self.count[block]
            window = tables.take(self.spans.window[block], axis=2)
            seen = np.ascontiguousarray((damages @ by_span).T).reshape(3, NODES, -1)
            rate = window[0] * scale[block]
            rate += k
            log_rate = np.log(rate)
            weight = log_rate * -(k + count)
            weight += log_prior
            weight[:, damaged] += seen[0]
            peak = weight.max(axis=0)
            weight -= peak
            mass = np.exp(weight, out=weight).sum(axis=0)
            weight *= 1.0 / mass
            total += float((peak + np.log(mass)).sum())

            z = np.divide(weight, rate, out=rate)
            z *= k + count
            fitted = z * window[0]
            found = scores[:, block]
            found[0] = count - scale[block] * fitted.sum(axis=0)
            found[1:4] = -scale[block] * np.einsum("gi,jgi->ji", fitted, window[1:])
            found[1:3, damaged] += np.einsum("gi,jgi->ji", weight[:, damaged], seen[1:])
            found[3] += count * _dot(weight, window[3])
            found[4] = k * (constant_by_k[count] - _dot(weight, log_rate) - z.sum(axis=0))
        return total, scores

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """The negative log posterior and its gradient."""
        total, scores = self.scores(parameters)
        pull = self.prior_precision * (parameters - self.prior_mean)
        gradient = scores[0] @ self.level_rows + (scores[1] @ self.members) @ self.group_rows
        gradient[SHARED] += scores[2:].sum(axis=1)
        return 0.5 * float(pull @ (parameters - self.prior_mean)) - total, pull - gradient

    def maximise(self, start: Floats) -> tuple[Floats, Floats]:
        """The most probable parameters and their covariance.

        The search runs in units of the standard errors. The scatter of the sections' scores gives
        rough ones for the price of one evaluation; where that is not enough, the curvature is measured.
        """
        _, scores = self.scores(start)
        parameters, settled = self._search(start, self._root_covariance(scores * row for row in scores), 30)
        root = self._root_covariance(self._curvatures(parameters))
        if not settled:
            parameters, _ = self._search(parameters, root, 200)
            root = self._root_covariance(self._curvatures(parameters))
        return parameters, root @ root.T

    def _curvatures(self, parameters: Floats) -> Iterator[Floats]:
        """For each of the five numbers, how fast every section's scores fall as it rises."""
        step = 1e-5
        _, scores = self.scores(parameters)
        for nudge in step * np.eye(5):
            yield (scores - self.scores(parameters, nudge)[1]) / step

    def _root_covariance(self, curvatures: Iterable[Floats]) -> Floats:
        """A matrix R for which ``R @ R.T`` is the inverse curvature of the loss."""
        unit = np.eye(len(self.prior_mean))
        curvature = np.zeros_like(unit)
        for number, change in enumerate(curvatures):
            if number == 0:
                for block, *_damages in self.blocks:
                    rows = self.level_rows[block].toarray()
                    curvature += rows.T @ (rows * change[0][block, None])
                continue
            # Each remaining number is the same for a whole group, so groups can be summed first.
            sums = (self.members.T @ change.T).T
            if number == 1:
                own = self.group_rows
                across = (self.level_rows.T @ (self.members * change[0][:, None])).toarray() @ own
            else:
                own = unit[[SHARED[number - 2]] * len(self.group_rows)]
                across = np.outer(change[0] @ self.level_rows, own[0])
            curvature += across + across.T + (self.group_rows.T * sums[1]) @ own
            curvature[SHARED] += sums[2:] @ own
        # Measured against the prior, so that a flat or saddle direction falls back on the prior.
        scale = self.prior_precision**-0.5
        values, vectors = np.linalg.eigh(0.5 * (curvature + curvature.T) * np.outer(scale, scale))
        return scale[:, None] * vectors / np.sqrt(1.0 + np.abs(values))

    def _search(self, start: Floats, root: Floats, steps: int) -> tuple[Floats, bool]:
        def scaled_loss(move: Floats) -> tuple[float, Floats]:
            with np.errstate(all="ignore"):
                value, gradient = self.loss(start + root @ move)
            if not (np.isfinite(value) and np.isfinite(gradient).all()):
                return 1e30, np.zeros_like(move)
            return value, gradient @ root

        options = {"maxiter": steps, "gtol": 1e-2, "ftol": 0.0, "maxcor": 30}
        found = optimize.minimize(
            scaled_loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", options=options
        )
        return start + root @ found.x, bool(found.success)


def _dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("gi,gi->i", left, right)
