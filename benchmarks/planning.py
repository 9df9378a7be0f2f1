"""How fast a replacement plan is drawn up, and how close to the proven bound it gets.

The networks are simulated and the prices made up. A time covers the cost tables, the plan, the three
baselines and the ten points of the budget curve.
"""

import time

import numpy as np

from benchmarks.known_networks import simulate
from reliability.costs import (
    DiagnosticOption,
    Prices,
    condition_index,
    life_costs,
    optimal_age,
    priority_order,
)
from reliability.curves import Curves, SeriesCurves
from reliability.planning.baselines import Baseline
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.outlook import Pipes, look_ahead
from reliability.planning.programme import draw_up
from reliability.planning.solver import Effort

RATE = 0.05
MOST_GAP = 0.01
# Sections, years, the yearly budget as a share of the network's replacement value, the target in seconds.
CASES = [
    (15_000, 10, 0.002, 30),
    (15_000, 10, 0.01, 30),
    (100_000, 10, 0.002, 180),
    (100_000, 10, 0.01, 180),
    (100_000, 30, 0.01, 180),
]


def pipes_of(curves: Curves, length: np.ndarray, diameter: np.ndarray) -> Pipes:
    series = SeriesCurves(curves, *(curves.scaled(share) for share in (0.3, 0.7, 0.25, 1.5)))
    prices = Prices(10_000 + 100 * diameter, 30, 150_000, 6_000_000, 1_000_000, 60_000, 80_000, 25_000)
    return Pipes(series, length, prices, DiagnosticOption(0, 1, 0.10, 0.12, 0, 0))


def measure(size: int, years: int, share: float, target: int) -> bool:
    network = simulate(size, seed=size + years)
    sections, age = network.history.sections, network.history.age
    pipes = pipes_of(network.curves, sections.length, sections.diameter)
    typical = Curves(25 * (sections.length / 100) ** (-1 / 3), np.full(size, 3.0))
    successors = pipes_of(typical, sections.length, sections.diameter)
    costs = life_costs(pipes.curves, pipes.length, pipes.prices, pipes.pressure_test)
    omega = condition_index(costs, optimal_age(costs, RATE), age, RATE)

    started = time.perf_counter()
    outlook = look_ahead(pipes, successors, age, years, RATE)
    order = priority_order(omega, outlook.running[0] - outlook.successor_cost, outlook.price, np.arange(size))
    budgets = np.full(years, share * outlook.price.sum())
    constraints = Constraints(budgets, np.full(size, NONE), np.zeros(size, dtype=bool))
    programme = draw_up(outlook, constraints, np.argsort(-age, kind="stable"), order, Effort(target * 0.8))
    seconds = time.perf_counter() - started

    plan = programme.plan
    wanted = outlook.price[outlook.savings().max(axis=1) > 0].sum() / budgets.sum()
    nothing = programme.baselines[Baseline.DO_NOTHING].total_cost
    oldest, listed = (
        (nothing - programme.baselines[name].total_cost) / plan.saving
        for name in (Baseline.OLDEST_FIRST, Baseline.PRIORITY_LIST)
    )
    met = seconds < target and max(plan.gap, plan.saving_gap) <= MOST_GAP
    print(
        f"{size:8,} {years:5} {share:7.1%} {wanted:6.1f}x {seconds:7.1f} {plan.gap:9.4%} "
        f"{plan.saving_gap:10.4%} {oldest:7.0%} {listed:5.0%}  < {target} s, 1%: {'met' if met else 'MISSED'}"
    )
    return met


def main() -> None:
    print("Simulated networks. need: work that would pay, over the budget. oldest, list: the baseline's")
    print("saving over the plan's.")
    print("sections years  budget    need seconds gap: cost gap: saving  oldest  list  target")
    if not all([measure(*case) for case in CASES]):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
