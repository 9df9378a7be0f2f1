"""Each life's record reduced to what its likelihood needs once c is settled."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from reliability.arrays import Floats, Ints
from reliability.history import Sections
from reliability.pooled.design import pace_nodes
from reliability.pooled.exposure import Record, Spans, exposure, log_growth
from reliability.pooled.model import FEW_NODES, Model


@dataclass(frozen=True)
class Tally:
    """Columns are lives. Rows are the values that c may take, which makes the sums over them quick."""

    k: float
    count: Floats
    expected: Floats  # at z = 1
    timing: Floats  # the log prior of each c, and the log likelihood of the damages' years under it

    @classmethod
    def of(cls, model: Model, sections: Sections, record: Record, factor: Floats) -> "Tally":
        group, (c, tilt) = model.design.group(sections), model.paces(FEW_NODES)
        spans = Spans(record, group)
        seen = log_growth(spans.start[:, None], spans.end[:, None], c[spans.group])[0]
        timing = spans.damages @ (seen + np.log(tilt)[spans.group]) + np.log(pace_nodes(FEW_NODES)[1])
        expected = (factor * model.level(sections))[:, None] * tilt[group] * exposure(record, group, c, 0.0)
        return cls(model.k, record.count.astype(np.float64), expected.T.copy(), timing.T.copy())

    def take(self, lives: Ints) -> "Tally":
        return Tally(self.k, self.count[lives], self.expected[:, lives], self.timing[:, lives])

    def scaled(self, log_factor: Floats) -> "Tally":
        """With each life's level multiplied."""
        timing = self.timing + self.count * log_factor
        return replace(self, expected=self.expected * np.exp(log_factor), timing=timing)

    @property
    def mean(self) -> Floats:
        """The damages expected of each life before its record is known."""
        return pace_nodes(FEW_NODES)[1] @ self.expected

    @property
    def scatter(self) -> Floats:
        """The variance of a life's true mean about ``mean``, as a share of its square."""
        relative = self.expected / np.maximum(self.mean, 1e-300)
        return (1.0 + 1.0 / self.k) * (pace_nodes(FEW_NODES)[1] @ relative**2) - 1.0

    def log_likelihood(self) -> float:
        joint = self._log_joint()
        peak = joint.max(axis=0)
        constant = special.gammaln(self.k + self.count) - special.gammaln(self.k) + self.k * np.log(self.k)
        return float((constant + peak + np.log(np.exp(joint - peak).sum(axis=0))).sum())

    def weights(self) -> Floats:
        """The posterior of c."""
        joint = self._log_joint()
        weight = np.exp(joint - joint.max(axis=0))
        return weight / weight.sum(axis=0)

    def pulls(self) -> tuple[Floats, Floats]:
        """The slope of each life's log likelihood by its log level, and a bound on the curvature."""
        rate = self.k + self.expected
        fitted = self.weights() * (self.k + self.count) * self.expected / rate
        return self.count - fitted.sum(axis=0), self.k * (fitted / rate).sum(axis=0)

    def _log_joint(self) -> Floats:
        return self.timing - (self.k + self.count) * np.log(self.k + self.expected)


def middle_and_bounds(grid: Floats, log_posterior: Floats) -> tuple[float, float, float]:
    """The mean of a law on a grid, and its 10% and 90% points."""
    mass = special.softmax(log_posterior)
    low, high = grid[np.searchsorted(np.cumsum(mass), [0.1, 0.9])]
    mean = float(mass @ grid)
    return mean, min(float(low), mean), max(float(high), mean)
