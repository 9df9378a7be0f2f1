"""The correction as printed in Программные продукты, системы и алгоритмы, 2016, no. 4, and a rerun.

The printed coefficients serve only this comparison: they hold near the paper's own censoring, and
the row for five units gives negative rates. A user's sample always gets a refit.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.lifetimes.rate_simulation import simulate

RATES = (0.6, 1.0)
CENSORING_MEAN = 0.3  # our choice: the paper does not state its censoring law
_CENSORING_VARIATION = 0.3

_COEFFICIENTS = {
    5: (0.1, -0.8, 0.036, 0.017, -0.054, 0.019, -0.076, 0.021, -0.354, 0.006, 0.01),
    10: (1.079, -1.483, -0.036, -0.008, -0.077, 0.019, 0.033, 0.101, -0.38, -0.008, -0.008),
    15: (0.952, -1.551, -0.183, 0.023, -0.102, -0.002, 0.124, 0.216, -0.219, 0.004, -0.002),
    20: (1.09, -2.898, -0.185, -0.073, -0.113, 0.017, 0.211, 0.565, -0.222, 0.035, -0.045),
    25: (1.22, -2.795, -0.086, -0.147, -0.092, 0.028, 0.108, 0.434, -0.224, 0.074, -0.04),
}
_VARIANCES = {
    5: (0.945, 0.088),
    10: (0.318, 0.035),
    15: (0.179, 0.023),
    20: (0.162, 0.028),
    25: (0.125, 0.029),
}
_MISPRINTED = {5}  # its b0 makes every rate negative
SIZES = tuple(_COEFFICIENTS)


@dataclass(frozen=True)
class Rerun:
    """Variances of the rate's relative error, on samples that the refit has not seen."""

    size: int
    published_before: float
    published_after: float
    before: float
    after: float
    printed_row_negative: float  # the share of samples to which the printed row gives a rate <= 0
    plain_squared_error: float
    printed_row_squared_error: float | None  # None: the row is refused as misprinted


def rerun(size: int, censoring_mean: float = CENSORING_MEAN, seed: int = 0) -> Rerun | None:
    """Repeat the paper's experiment for one of ``SIZES``. None if the censoring leaves too few failures."""

    def censoring(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
        return np.abs(rng.normal(censoring_mean, censoring_mean * _CENSORING_VARIATION, shape))

    rng = np.random.default_rng([seed, size])
    training, fresh = simulate(rng, size, RATES, censoring), simulate(rng, size, RATES, censoring)
    if training is None or fresh is None:
        return None
    plain = fresh.relative_error(fresh.plain)
    printed = fresh.corrected(np.array(_COEFFICIENTS[size]))
    negative = float(np.mean(printed <= 0))
    return Rerun(
        size,
        *_VARIANCES[size],
        before=float(plain.var()),
        after=float(fresh.relative_error(fresh.corrected(training.fit_correction())).var()),
        printed_row_negative=negative,
        plain_squared_error=float(np.mean(plain**2)),
        printed_row_squared_error=None
        if size in _MISPRINTED
        else float(np.mean(fresh.relative_error(printed) ** 2)),
    )
