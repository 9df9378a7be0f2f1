"""What following each method costs above the true optimum, on simulated networks with known curves."""

import numpy as np

from benchmarks.known_networks import Family, KnownNetwork, best_possible_ages, simulate
from benchmarks.report import print_targets
from reliability.arrays import Floats
from reliability.costs import HORIZON, CostTerm, LifeCosts, optimal_age
from reliability.curves import Curves
from reliability.pooled import fit_pooled
from reliability.published import fit_published

SIZE, SEEDS = 2000, range(10, 15)

# Damages a kilometre by age 25, and a damage's cost in metres of new pipe. Each pair puts the typical
# optimal age near 30 years, as in heat networks; they differ in how much record a section has.
RECORDS = {"sparse": (4.0, 120.0), "medium": (12.0, 40.0), "rich": (40.0, 12.0)}


def measure(network: KnownNetwork, damage_cost: float) -> tuple[float, ...]:
    """Damages a section; the mean excess of yearly cost for pooled, published and the best rule; coverage."""
    history = network.history

    def costs(curves: Curves) -> LifeCosts:
        return LifeCosts(history.sections.length, 0.0, (CostTerm(damage_cost, curves),))

    truth = costs(network.curves)
    best = optimal_age(truth)

    def excess(ages: Floats) -> float:
        return 100 * float(np.mean(truth.yearly(np.minimum(ages, HORIZON)) / best.yearly_cost - 1.0))

    pooled = fit_pooled(history).estimate(history)
    published = fit_published(history).estimate(history).curves.damages
    interval = pooled.optimal_age_interval(costs(pooled.curves))
    covered = 100 * float(np.mean((interval.low <= best.age) & (best.age <= interval.high)))
    chosen = [optimal_age(costs(curves)).age for curves in (pooled.curves, published)]
    chosen.append(best_possible_ages(network, damage_cost))
    return len(history.damages.year) / SIZE, *map(excess, chosen), covered


def main() -> None:
    rows = []
    for family in Family:
        for record, (per_km, damage_cost) in RECORDS.items():
            runs = [measure(simulate(SIZE, seed, family, per_km=per_km), damage_cost) for seed in SEEDS]
            damages, pooled, published, limit, covered = np.mean(runs, axis=0)
            name = f"{family}, {record} ({damages:.1f} damages a section)"
            rows += [
                (
                    f"{name}: excess cost",
                    f"{pooled:.1f}% (best possible {limit:.1f}%)",
                    f"half of {published:.1f}%",
                    pooled <= published / 2,
                ),
                (f"{name}: coverage", f"{covered:.1f}%", "75-85%", 75 <= covered <= 85),
            ]
    print(f"Simulated: {SIZE:,} sections, 15 years observed, the mean of {len(SEEDS)} seeds.")
    print_targets(*rows)


if __name__ == "__main__":
    main()
