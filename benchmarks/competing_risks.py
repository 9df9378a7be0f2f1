"""Bounds for 100,000 simulated observations with 10 causes: ``python -m benchmarks.competing_risks``."""

import time

import numpy as np

from benchmarks.report import print_targets
from reliability.arrays import Floats, Labels
from reliability.competing_risks.causes import cause_bounds
from reliability.competing_risks.observations import CENSORED, observations
from reliability.competing_risks.survival import survival_bounds

SIZE = 100_000
TARGET_SECONDS = 1.0


def seconds(ages: Floats, causes: Labels) -> float:
    """From unsorted rows to every cause's probability and survival bounds."""
    start = time.perf_counter()
    sample = observations(ages, causes)
    cause_bounds(sample)
    survival_bounds(sample)
    return time.perf_counter() - start


def main() -> None:
    rng = np.random.default_rng(0)
    ages = 50 * rng.weibull(2, SIZE)
    causes = rng.choice([CENSORED, *(f"cause {number}" for number in range(10))], SIZE)
    rows = []
    for name, values in (("distinct ages", ages), ("ages in whole years", np.ceil(ages))):
        taken = float(np.median([seconds(values, causes) for _ in range(5)]))
        rows.append((name, f"{taken:.3f} s", f"< {TARGET_SECONDS:g} s", taken < TARGET_SECONDS))
    print(f"{SIZE:,} simulated observations with 10 causes; the median of 5 runs.")
    print_targets(*rows)


if __name__ == "__main__":
    main()
