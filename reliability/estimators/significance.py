"""Does a section's damage rate change with age, and does ``(t/b)^c`` describe the change?

A section has a handful of damages in whole years, where the tables of such tests do not hold.
So both p-values come from seeded simulation of records with the same window and total.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.errors import NotEnoughData, Shortfall
from reliability.estimators.comparison import FEWEST_POINTS
from reliability.estimators.record import DamageRecord
from reliability.estimators.single import FLATTEST, STEEPEST

_SIMULATIONS = 999
_SHAPES = np.geomspace(FLATTEST, STEEPEST, 121)
_MOST_INTERVALS = 200


@dataclass(frozen=True)
class Significance:
    rising: bool  # the damages come later in the window than a constant rate would put them
    trend_p: float  # Laplace's statistic, two-sided; small where the rate is not constant
    fit_p: float  # the Cramér–von Mises distance; small where no such curve fits


def significance(record: DamageRecord) -> Significance:
    if len(record.ages) < FEWEST_POINTS:
        raise NotEnoughData(Shortfall.TOO_FEW_POINTS if len(record.ages) else Shortfall.NO_DAMAGES)
    steps = max(np.ceil((record.end - record.start) / record.step / _MOST_INTERVALS), 1)
    width = steps * record.step
    edges = np.append(np.arange(record.start, record.end - 1e-9 * width, width), record.end)
    interval = np.searchsorted(edges, record.ages - 1e-9 * width) - 1
    counts = np.bincount(interval, record.counts, minlength=len(edges) - 1).astype(np.float64)
    total = round(counts.sum())
    edges = edges / record.end
    random = np.random.default_rng(0)

    even = np.diff(edges) / (1 - edges[0])
    lateness = (edges[:-1] + edges[1:] - edges[0] - 1) / 2
    trend_p = _p_value(abs(counts @ lateness), abs(random.multinomial(total, even, _SIMULATIONS) @ lateness))

    shares = np.diff(edges ** _SHAPES[:, None])
    shares /= shares.sum(axis=1, keepdims=True)
    fitted = _best_shares(counts, shares)
    simulated = random.multinomial(total, fitted, _SIMULATIONS).astype(np.float64)
    fit_p = _p_value(float(_distance(counts, fitted)), _distance(simulated, _best_shares(simulated, shares)))
    return Significance(bool(counts @ lateness > 0), trend_p, fit_p)


def _best_shares(counts: Floats, shares: Floats) -> Floats:
    return shares[(counts @ np.log(shares).T).argmax(axis=-1)]


def _distance(counts: Floats, shares: Floats) -> Floats:
    gap = np.cumsum(counts / counts.sum(axis=-1, keepdims=True) - shares, axis=-1)
    return (gap**2 * shares).sum(axis=-1)


def _p_value(observed: float, simulated: Floats) -> float:
    return float(((simulated >= observed - 1e-12).sum() + 1) / (len(simulated) + 1))
