"""How often the damages under a ten-year plan fall within its 80% range, on simulated networks."""

from dataclasses import replace

import numpy as np

from benchmarks.known_networks import LAST_YEAR, Family, _departures, simulate, true_curves
from benchmarks.planning_cases import level, outlook_of, simple_prices
from benchmarks.report import print_targets
from reliability.history import Damages
from reliability.planning.lots import lots_of
from reliability.planning.replacement import plan_replacements
from reliability.planning.solver import Effort
from reliability.planning.spread import interval, network_doubt, own_doubt
from reliability.pooled import fit_pooled

SIZE, NETWORKS, FUTURES, PAST, YEARS = 600, 30, 50, 15, 10
PRICES = simple_prices(400_000, 25_000, 600_000)


def coverage(seed: int, scatter: float) -> float:
    """``scatter`` is the deviation of the logarithm of a factor that all sections share in a year."""
    family = list(Family)[seed % len(Family)]
    known, random = simulate(SIZE, seed, family, PAST), np.random.default_rng([seed, 2])
    sections, age = known.history.sections, known.history.age

    def drawn(expected: np.ndarray) -> np.ndarray:
        return random.poisson(expected * random.lognormal(-(scatter**2) / 2, scatter, (len(expected), 1)))

    ages = np.maximum(age + np.arange(-PAST, 1.0)[:, None], 0)
    counts = drawn(np.diff(known.curves.cumulative(ages), axis=0))
    year, section = (np.repeat(index, counts[counts > 0]) for index in np.nonzero(counts))
    history = replace(known.history, damages=Damages(section, LAST_YEAR - PAST + 1 + year, 0 * year))

    fit = fit_pooled(history)
    estimate = fit.estimate(history)
    outlook = outlook_of(estimate.curves, fit.typical_new(sections), sections.length, age, PRICES, YEARS)
    schedule = plan_replacements(
        lots_of(outlook, level(0.01 * outlook.price.sum(), outlook)), Effort(0)
    ).schedule
    between = network_doubt(history).between(LAST_YEAR + 1.0 + np.arange(YEARS))
    low, high = interval(outlook.damages(schedule), 1.0, own_doubt(estimate.possible_curves(), age), between)

    c, multiplier = _departures(random, SIZE, family)
    new = true_curves(known.usual * multiplier, sections.length, c)
    truth = outlook_of(known.curves, new, sections.length, age, PRICES, YEARS).damages(schedule)
    return float(np.mean([low <= drawn(truth).sum() <= high for _ in range(FUTURES)]))


def main() -> None:
    rows = []
    for scatter in 0.0, 0.25:
        share = float(np.mean([coverage(seed, scatter) for seed in range(NETWORKS)]))
        rows.append((f"years that differ by {scatter:.0%}", f"{share:.0%}", "70–90%", 0.7 <= share <= 0.9))
    print_targets(*rows)


if __name__ == "__main__":
    main()
