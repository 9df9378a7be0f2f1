"""Seeded small samples from exponential laws of known rate, and a correction fitted to them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.lifetimes.sample_shape import shape_figures

SAMPLES = 3000
_BATCH = 6000
_MOST_BATCHES = 40

Censoring = Callable[[np.random.Generator, tuple[int, int]], Floats]  # draws censoring times


def fewest_failures(size: int) -> int:
    """The failures that a sample of this size needs before its rate is corrected."""
    percent = 50 if size < 10 else 30 if size < 20 else 20
    return -(-size * percent // 100)


@dataclass(frozen=True)
class SimulatedSamples:
    rate: Floats  # the truth
    plain: Floats  # failures / total time
    figures: Floats

    def fit_correction(self) -> Floats:
        """The coefficients that give the corrected rate its least squared relative error."""
        design = self.figures * (self.plain / self.rate)[:, None]
        # The figures are nearly collinear in complete samples; such directions carry only noise.
        return np.linalg.lstsq(design, np.ones(len(design)), rcond=1e-8)[0].astype(np.float64)

    def corrected(self, coefficients: Floats) -> Floats:
        return self.plain * (self.figures @ coefficients)

    def relative_error(self, estimate: Floats | float) -> Floats:
        return estimate / self.rate - 1


def simulate(
    rng: np.random.Generator, size: int, rates: tuple[float, float], censoring: Censoring
) -> SimulatedSamples | None:
    """Samples with enough failures, their rates uniform over ``rates``. None if such are too rare."""
    kept, count = [], 0
    for _ in range(_MOST_BATCHES):
        rate = rng.uniform(*rates, _BATCH)
        life = rng.standard_exponential((_BATCH, size)) / rate[:, None]
        stop = censoring(rng, (_BATCH, size))
        failed = life <= stop
        enough = failed.sum(axis=1) >= fewest_failures(size)
        kept.append((rate[enough], np.minimum(life, stop)[enough], failed[enough]))
        count += int(enough.sum())
        if count >= SAMPLES:
            rate, time, failed = (np.concatenate(part)[:SAMPLES] for part in zip(*kept, strict=True))
            return SimulatedSamples(rate, failed.sum(axis=1) / time.sum(axis=1), shape_figures(time, failed))
    return None
