"""The network's likelihood, with each section's own level and c integrated out, and its maximum.

A section with n damages, and E expected at ``z = 1``, adds at each value of its c

    Σ ln(expected in the damage's year) + lnΓ(k+n) - lnΓ(k) + k·ln k - (k+n)·ln(k+E)

and these are averaged over the spread of c.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import optimize, sparse, special

from reliability.arrays import Floats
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
BLOCK = 4096  # sections at a time, so that the work stays in the processor's cache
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
        self.blocks = [(block, self.spans.damages[block]) for block in blocks]

    def scores(self, parameters: Floats, nudge: Floats | None = None) -> tuple[float, Floats]:
        """The log likelihood, and each section's derivatives by its five numbers, moved by ``nudge``."""
        nudge = np.zeros(5) if nudge is None else nudge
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
        tables = np.stack([value, by_pace, by_spread, step])
        by_span = np.ascontiguousarray(tables[:3].reshape(3 * NODES, -1).T)

        counts = np.arange(self.count.max(initial=0) + 1)
        constant = special.gammaln(k + counts) - special.gammaln(k) + k * log_k
        constant_by_k = special.digamma(k + counts) - special.digamma(k) + log_k + 1.0

        total = float(constant[self.count].sum() + self.count @ level)
        scores = np.empty((5, len(level)))
        for block, damages in self.blocks:
            count = self.count[block]
            window = tables.take(self.spans.window[block], axis=2)
            seen = np.ascontiguousarray((damages @ by_span).T).reshape(3, NODES, -1)
            expected = np.exp(window[0] + level[block])
            log_rate = np.log(k + expected)
            log_joint = seen[0] - (k + count) * log_rate + np.log(weights)[:, None]
            peak = log_joint.max(axis=0)
            weight = np.exp(log_joint - peak)
            mass = weight.sum(axis=0)
            weight /= mass
            total += float((peak + np.log(mass)).sum())

            z = weight * (k + count) / (k + expected)
            fitted = z * expected
            scores[0, block] = count - fitted.sum(axis=0)
            scores[1, block] = _dot(weight, seen[1]) - _dot(fitted, window[1])
            scores[2, block] = _dot(weight, seen[2]) - _dot(fitted, window[2])
            scores[3, block] = count * _dot(weight, window[3]) - _dot(fitted, window[3])
            scores[4, block] = k * (constant_by_k[count] - _dot(weight, log_rate) - z.sum(axis=0))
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
                curvature += (self.level_rows.T @ (self.level_rows * change[0][:, None])).toarray()
                continue
            # Each remaining number is the same for a whole group, so groups can be summed first.
            own = self.group_rows if number == 1 else unit[[SHARED[number - 2]] * len(self.group_rows)]
            sums = change @ self.members
            across = (self.level_rows.T @ (self.members * change[0][:, None])).toarray() @ own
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
