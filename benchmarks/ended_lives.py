"""The forecast in simulated networks that have replaced their worst pipes for 25 years."""

from dataclasses import replace

import numpy as np

from benchmarks.forecast_simulated import measure
from benchmarks.known_networks import Family, KnownNetwork, simulate_replacing
from benchmarks.report import print_targets
from reliability.history import History
from reliability.pooled import fit_pooled

SIZE, SEEDS, DAMAGE_COST = 4000, range(30, 33), 40.0
SHARES = (0.0, 0.01, 0.02, 0.03)


def ten_years(network: KnownNetwork, history: History) -> float:
    """The forecast for the pipes in service, in per cent of the truth."""
    age, curves = history.age, fit_pooled(history).estimate(history).curves
    return float(100 * curves.between(age, age + 10).sum() / network.curves.between(age, age + 10).sum())


def figures(network: KnownNetwork) -> tuple[float, ...]:
    survivors = replace(network.history, ended=None)
    totals = (ten_years(network, history) for history in (network.history, survivors))
    return *totals, *measure(network, DAMAGE_COST)[1:]


def main() -> None:
    rows = []
    for family in Family:
        for share in SHARES:
            runs = [figures(simulate_replacing(SIZE, seed, share, family)) for seed in SEEDS]
            total, survivors, pooled, published, limit, covered = np.mean(runs, axis=0)
            name = f"{family}, {share:.0%} a year"
            forecast = f"{total:.0f}% (survivors alone {survivors:.0f}%)"
            cost = f"{pooled:.1f}% (published {published:.0f}%, coverage {covered:.0f}%)"
            rows += [
                (f"{name}: ten-year forecast", forecast, "90-110%", abs(total - 100) <= 10),
                (f"{name}: excess cost", cost, f"{limit:.1f}% + 2", pooled <= limit + 2),
            ]
    print(f"Simulated: {SIZE:,} sections, 25 years observed, the mean of {len(SEEDS)} seeds.")
    print_targets(*rows)


if __name__ == "__main__":
    main()
