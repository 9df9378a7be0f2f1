"""A known surface of failure probability, to try tuning on. It describes no real breaker."""

import numpy as np

from reliability.arrays import Floats
from reliability.fuzzy.tuning import References


def simulated_probability(mechanical: Floats, switching: Floats) -> Floats:
    """Two independent Weibull causes above a small constant risk. No fuzzy model gives this exactly."""
    return 1 - 0.96 * np.exp(-0.8 * mechanical**2 - 1.4 * switching**2.5)


def simulated_references(rows: int, seed: int, noise: float = 0.005) -> References:
    """Evenly scattered wears, with normal ``noise`` on the probabilities."""
    random = np.random.default_rng(seed)
    mechanical, switching = random.random((2, rows))
    probability = simulated_probability(mechanical, switching) + random.normal(0, noise, rows)
    return References(mechanical, switching, probability.clip(0, 1))
