"""The lower and upper probability that the next unit fails by each cause.

With ``r`` units at risk, a failure by cause j multiplies j's upper survival ``U_j`` by
``r/(r + 1)``, and its lower survival is ``L_j = U_j · r(t)/(r(t) + 1)``. Then

    lower(l) = Σ over l's failures       (drop of U_l) · Π_{j≠l} L_j just before
    upper(l) = Σ over 0 and all the rest (drop of L_l) · Π_{j≠l} U_j just after

Failures of equal age are ordered against l for its lower bound and in its favour for its upper
one. Both products need only "l or another cause", so a cause costs one pass over the sample.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats
from reliability.competing_risks.observations import Observations


@dataclass(frozen=True)
class CauseBounds:
    cause: str
    failures: int
    lower: float
    upper: float


def cause_bounds(sample: Observations) -> tuple[CauseBounds, ...]:
    """Bounds for every cause in the sample, the likeliest first. No failures give no causes."""
    failed, at_risk = sample.failed, sample.at_risk
    step = at_risk / (at_risk + 1)
    _, first, tie = np.unique(sample.age, return_index=True, return_inverse=True)
    place = np.arange(len(sample)) - first[tie]
    tied_failures = np.bincount(tie[failed], minlength=first.size)[tie]

    # What a failure in each place adds to its own cause's lower bound, whichever cause that is.
    upper_before = np.append(1.0, np.cumprod(np.where(failed, step, 1.0)))[:-1]
    lower_term = upper_before / (at_risk + 1) * step ** (len(sample.names) - 1)

    found = []
    for code, name in enumerate(sample.names):
        own = sample.cause == code
        tied_own = np.bincount(tie[own], minlength=first.size)[tie]
        own_last = failed & (place >= tied_failures - tied_own)
        lower = float(lower_term[own_last].sum())
        upper = _upper(place < tied_own, failed, at_risk)
        found.append(CauseBounds(name, int(own.sum()), lower, upper))
    return tuple(sorted(found, key=lambda bounds: (-bounds.lower, bounds.cause)))


def _upper(own: Flags, failed: Flags, at_risk: Floats) -> float:
    step = at_risk / (at_risk + 1)
    own_lower = np.append(step[0], np.cumprod(np.where(own, step, 1.0)) * (at_risk - 1) / at_risk)
    others_upper = np.cumprod(np.where(failed & ~own, step, 1.0))
    return min(1.0, float(1 - step[0] - np.diff(own_lower) @ others_upper))
