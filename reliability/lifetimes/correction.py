"""The small-sample correction of an exponential rate, refitted for one sample.

The rate is multiplied by a linear function of the sample's shape. What the regression learns is
mostly the range of rates that it was trained on, so it is trained on the user's own range, size
and censoring, and comes with its error outside that range too.
"""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from reliability.arrays import Floats
from reliability.lifetimes.exponential import fit_exponential
from reliability.lifetimes.rate_simulation import Censoring, fewest_failures, simulate
from reliability.lifetimes.sample import Lifetimes
from reliability.lifetimes.sample_shape import shape_figures

MIN_SIZE, MAX_SIZE = 5, 50
OUTSIDE = 3.0  # errors outside the range are simulated up to this many times beyond each end
_ERROR_EDGES = np.linspace(-1, 2, 31)


class NoCorrection(StrEnum):
    SAMPLE_SIZE = "sample_size"
    FEW_FAILURES = "few_failures"
    RANGE_CONTRADICTED = "range_contradicted"
    UNLIKE_SIMULATION = "unlike_simulation"
    BETWEEN_INSPECTIONS = "between_inspections"


@dataclass(frozen=True)
class ErrorHistogram:
    """The share of simulated samples in each bin of relative error. The last bin is open above."""

    edges: Floats
    plain: Floats
    corrected: Floats


@dataclass(frozen=True)
class SimulatedError:
    """Root mean squared relative errors of the rate, where the true mean life lies in a range."""

    shortest_mean_life: float
    longest_mean_life: float
    plain: float
    corrected: float
    range_alone: float  # of ignoring the sample and taking the middle of the stated rates
    histogram: ErrorHistogram


@dataclass(frozen=True)
class Correction:
    rate: float
    factor: float
    inside: SimulatedError
    shorter: SimulatedError | None
    longer: SimulatedError | None  # None where such lives hardly ever give enough failures


def correct_rate(
    sample: Lifetimes, shortest_mean_life: float, longest_mean_life: float, seed: int = 0
) -> Correction | NoCorrection:
    """Correct the rate, given a range in which the mean life is known to lie.

    An exponential law has no memory, so a unit that entered late counts by its time watched.
    """
    if not 0 < shortest_mean_life < longest_mean_life < math.inf:
        raise ValueError("the range of mean lives must be positive, finite and in rising order")
    if sample.between_inspections.any():
        return NoCorrection.BETWEEN_INSPECTIONS
    size = len(sample)
    if not MIN_SIZE <= size <= MAX_SIZE:
        return NoCorrection.SAMPLE_SIZE
    if sample.failures < fewest_failures(size):
        return NoCorrection.FEW_FAILURES
    plain = fit_exponential(sample)
    rates = (1 / longest_mean_life, 1 / shortest_mean_life)
    if plain.rate_interval.upper < rates[0] or plain.rate_interval.lower > rates[1]:
        return NoCorrection.RANGE_CONTRADICTED

    rng, censoring = np.random.default_rng(seed), _censoring_like(sample)
    training = simulate(rng, size, rates, censoring)
    if training is None:
        return NoCorrection.RANGE_CONTRADICTED
    coefficients = training.fit_correction()

    def error(shortest: float, longest: float) -> SimulatedError | None:
        fresh = simulate(rng, size, (1 / longest, 1 / shortest), censoring)
        if fresh is None:
            return None
        estimates: list[Floats | float] = [fresh.plain, fresh.corrected(coefficients), sum(rates) / 2]
        plain, corrected, alone = (fresh.relative_error(estimate) for estimate in estimates)
        errors = [math.sqrt(np.mean(relative**2)) for relative in (plain, corrected, alone)]
        histogram = ErrorHistogram(_ERROR_EDGES, _shares(plain), _shares(corrected))
        return SimulatedError(shortest, longest, errors[0], errors[1], errors[2], histogram)

    inside = error(shortest_mean_life, longest_mean_life)
    if inside is None:
        return NoCorrection.RANGE_CONTRADICTED
    factor = float(shape_figures(sample.watched[None], sample.failed[None])[0] @ coefficients)
    simulated = training.figures @ coefficients
    if factor <= 0 or not simulated.min() <= factor <= simulated.max():
        return NoCorrection.UNLIKE_SIMULATION
    shorter = error(shortest_mean_life / OUTSIDE, shortest_mean_life)
    longer = error(longest_mean_life, longest_mean_life * OUTSIDE)
    return Correction(plain.rate * factor, factor, inside, shorter, longer)


def _shares(errors: Floats) -> Floats:
    return np.histogram(np.clip(errors, _ERROR_EDGES[0], _ERROR_EDGES[-1]), _ERROR_EDGES)[0] / errors.size


def _censoring_like(sample: Lifetimes) -> Censoring:
    """Draws from the Kaplan–Meier estimate of the sample's own censoring times."""
    order = np.lexsort((~sample.failed, sample.watched))
    stopped = ~sample.failed[order]
    still_watched = np.cumprod(1 - stopped / np.arange(len(sample), 0, -1))
    times = np.append(sample.watched[order], np.inf)
    return lambda rng, shape: times[np.searchsorted(1 - still_watched, rng.random(shape), side="right")]
