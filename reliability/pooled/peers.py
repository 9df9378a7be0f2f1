"""What the pipes that were laid together say about each other: one contractor, one mill, one soil.

Each set of peers gets the factor ``(k + seen)/(k + expected)``, with k learnt from how much such sets
really differ. The factor moves a section's level and is shown as a driver; c is fitted before it.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from reliability.arrays import Floats, Ints
from reliability.history import Sections
from reliability.pooled.design import Design, pace_nodes
from reliability.pooled.exposure import Record, exposure
from reliability.pooled.model import FEW_NODES, Model

DOUBT = 5.0  # the rate of the exponential prior on the scatter between sets: no scatter until it shows
LEAST_SCATTER = 0.02


@dataclass(frozen=True)
class Peers:
    """Factors by key: for a group's decade of laying, and for its year and diameter."""

    tables: tuple[dict[int, float], ...] = ()

    def factor(self, design: Design, sections: Sections) -> Floats:
        factor = np.ones(len(sections))
        for keys, table in zip(_keys(design, sections), self.tables, strict=False):
            distinct, which = np.unique(keys, return_inverse=True)
            factor *= np.array([table.get(key, 1.0) for key in distinct.tolist()])[which]
        return factor


def fit_peers(model: Model, sections: Sections, record: Record) -> Peers:
    group = model.design.group(sections)
    (c, tilt), (_, weights) = model.paces(FEW_NODES), pace_nodes(FEW_NODES)
    grown = tilt[group] * exposure(record, group, c, model.fading)
    mean = grown @ weights
    variance = (1.0 + 1.0 / model.k) * ((grown / np.maximum(mean, 1e-300)[:, None]) ** 2 @ weights) - 1.0
    expected, seen = model.level(sections) * mean, record.faded_count(model.fading)

    def evidence(which: Ints) -> tuple[Floats, Floats]:
        # One bad section is mostly evidence about itself, so a section's say levels off.
        say = 1.0 / (1.0 + expected * variance)
        return np.bincount(which, say * seen).astype(float), np.bincount(which, say * expected).astype(float)

    tables: list[dict[int, float]] = []
    for keys in _keys(model.design, sections):
        distinct, which = np.unique(keys, return_inverse=True)
        factors = set_factors(*evidence(which))
        expected *= factors[which]
        tables.append(dict(zip(distinct[factors != 1].tolist(), factors[factors != 1].tolist(), strict=True)))
    return Peers(tuple(tables))


def _keys(design: Design, sections: Sections) -> tuple[Ints, Ints]:
    kind = design.group(sections) * 10_000
    size = np.rint(np.clip(np.nan_to_num(sections.diameter), 0.0, 9990.0) / 10.0).astype(np.int64)
    return kind + sections.commissioned // 10, (kind + sections.commissioned) * 1000 + size


def set_factors(seen: Floats, expected: Floats) -> Floats:
    def loss(scatter: float) -> float:
        k = scatter**-2
        fit = (
            special.gammaln(k + seen) - special.gammaln(k) + k * np.log(k) - (k + seen) * np.log(k + expected)
        )
        return DOUBT * scatter - float(fit.sum())

    scatter = optimize.minimize_scalar(loss, bounds=(LEAST_SCATTER / 2, 1.0), method="bounded").x
    if scatter < LEAST_SCATTER:
        return np.ones(len(seen))
    return (scatter**-2 + seen) / (scatter**-2 + expected)
