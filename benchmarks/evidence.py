"""What surveys, attributes, treatments and neighbours do for the forecast, on simulated networks."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from benchmarks.evidence_networks import damages_only, with_attributes, with_ground, with_lining, with_surveys
from benchmarks.known_networks import Family, KnownNetwork, simulate
from benchmarks.report import print_targets
from reliability.costs import CostTerm, LifeCosts, optimal_age
from reliability.pooled import Estimate, fit_pooled

SIZE, PER_KM, DAMAGE_COST, SEEDS = 6000, 4.0, 120.0, range(40, 43)

# What is added, and the most that the error may be of that without it; None where no target was set.
CASES: dict[str, tuple[Callable[[KnownNetwork, int], KnownNetwork], float | None]] = {
    "informative surveys, finding 10": (partial(with_surveys, finds=10.0), 0.85),
    "informative surveys, finding 5": (with_surveys, 0.85),
    "finding 5, all in the last year": (partial(with_surveys, years=1), None),
    "useless surveys": (partial(with_surveys, telling=False), 1.03),
    "useless, all in the last year": (partial(with_surveys, telling=False, years=1), 1.03),
    "informative wall loss": (partial(with_surveys, wall_loss=True), None),
    "useless wall loss": (partial(with_surveys, telling=False, wall_loss=True), 1.03),
    "two attributes among six useless": (with_attributes, 0.90),
    "six useless attributes": (partial(with_attributes, telling=False), 1.03),
    "lining of the worst tenth": (partial(with_lining, factor=0.3), None),
    "patches of bad ground": (with_ground, None),
    "useless locations": (partial(with_ground, telling=False), 1.03),
}


def error(network: KnownNetwork, estimate: Estimate) -> float:
    """The Poisson deviance of next year's forecast against the true rates."""
    age = network.history.age
    return float(2 * special.kl_div(network.curves.between(age, age + 1.0), estimate.expected_damages).sum())


def measure(network: KnownNetwork) -> tuple[float, float]:
    """The error as a share of that from damages alone, and how many true optimal ages the intervals hold."""
    history, bare = network.history, damages_only(network.history)
    estimate = fit_pooled(history).estimate(history)
    own, true = (
        LifeCosts(history.sections.length, 0.0, (CostTerm(DAMAGE_COST, curves),))
        for curves in (estimate.curves, network.curves)
    )
    interval, best = estimate.optimal_age_interval(own), optimal_age(true).age
    covered = 100 * float(np.mean((interval.low <= best) & (best <= interval.high)))
    return error(network, estimate) / error(network, fit_pooled(bare).estimate(bare)), covered


def main() -> None:
    rows = []
    for family in Family.GAMMA, Family.LOGNORMAL:
        networks = {seed: simulate(SIZE, seed, family, per_km=PER_KM) for seed in SEEDS}
        for name, (add, most) in CASES.items():
            ratio, covered = np.mean([measure(add(each, seed)) for seed, each in networks.items()], axis=0)
            target = f"{f'at most {most:.2f}' if most else 'any'}; 75-85%"
            met = ratio <= (most or np.inf) and 75 <= covered <= 85
            rows.append((f"{family}, {name}", f"{ratio:.3f}; {covered:.1f}%", target, met))
    print(f"Simulated: {SIZE:,} sections, the mean of {len(SEEDS)} seeds. The error; the coverage.")
    print_targets(*rows)


if __name__ == "__main__":
    main()
