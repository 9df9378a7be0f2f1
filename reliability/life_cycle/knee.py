"""Where wear-out starts, and whether there is any, by the Poisson likelihood of yearly counts."""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri, xlogy

from reliability.arrays import Floats, Ints
from reliability.life_cycle.exposure import Experience, binned
from reliability.life_cycle.model import MAX_SHAPE, MIN_SHAPE, yearly_wear

_SHAPES = np.geomspace(MIN_SHAPE, MAX_SHAPE, 24)
_NEWTON_STEPS = 12
_SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Knee:
    age: int
    rate: float  # the hazard before it
    gain: float  # twice the log-likelihood gained over a constant hazard
    expected: Floats  # failures in each year of age


def knee_at(seen: Experience, age: int) -> Knee:
    """The likeliest wear-out after a given knee. Some exposure must lie on each side of it."""
    failures, exposure = seen.failures, seen.exposure
    rate = failures[:age].sum() / exposure[:age].sum()
    wear = yearly_wear(exposure.size, age, _SHAPES)
    wear /= (wear @ exposure)[:, None]  # so that a weight is a number of wear-out failures
    after = failures[age:]
    # The likelihood's equation is Σ failures·wear/hazard = 1. The reciprocal of that sum is concave
    # and nearly straight in the weight, so Newton's steps from the left rise to the root quickly.
    weight = np.full((_SHAPES.size, 1), 1e-6)
    for _ in range(_NEWTON_STEPS if after.any() else 0):
        share = wear[:, age:] / (rate + weight * wear[:, age:])
        total = share @ after
        weight = np.maximum(weight + (total * (total - 1) / (share**2 @ after))[:, None], 1e-6)
    expected = (rate + weight * wear) * exposure
    likelihood = (xlogy(failures, expected) - expected).sum(axis=1)
    constant = failures.sum() / exposure.sum() * exposure
    gain = 2 * (likelihood.max() - (xlogy(failures, constant) - constant).sum())
    return Knee(age, float(rate), float(gain), expected[likelihood.argmax()])


def likeliest_knee(seen: Experience, ages: Ints) -> Knee:
    return max((knee_at(seen, int(age)) for age in ages), key=lambda knee: knee.gain)


def shows_wear_out(seen: Experience, knee: Knee, width: int) -> bool:
    """A likelihood-ratio test against a constant hazard.

    Failures cluster in bad pipes and bad batches, so the gain is divided by the bins' scatter
    where that exceeds a Poisson law's. Three degrees of freedom pay for choosing the knee.
    """
    bins = binned(seen, width, knee.age)
    expected = (bins.weights > 0) @ knee.expected
    informative = expected >= 1
    spare = int(informative.sum()) - 4
    pearson = ((bins.failures - expected)[informative] ** 2 / expected[informative]).sum()
    scatter = max(1.0, pearson / spare) if spare > 0 else 1.0
    freedom = spare if scatter > 1 else 1e6
    return bool(knee.gain / scatter > 3 * fdtri(3, max(freedom, 10), 1 - _SIGNIFICANCE))
