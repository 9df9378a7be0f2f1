"""How fast a plan is drawn up, and how close to the proven bound it gets.

The networks are simulated and the prices are the examples. A time is that of the whole job on an assessed
network, database to database: the plan, the baselines, the ten points of the budget curve, the other
assumptions, the diagnostics within a budget, and storing the projects and a row for each section.
"""

import resource
import time
from typing import Any

from django.db.models import Sum

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets

MOST_GAP = 0.01
# For each size, the target in seconds and its plans: the years, and a year's budget over the network's value.
CASES = {15_000: (30, [(10, 0.01), (30, 0.01)]), 100_000: (60, [(10, 0.01)])}


def measure(network: Any, years: int, share: float, target: int) -> list[tuple[str, str, str, bool]]:
    from decision_support.assessment.recomputing import up_to_date_run
    from decision_support.planning.actions import start_solving
    from decision_support.planning.freshness import coming_year
    from decision_support.planning.models import Plan, Scenario
    from network.jobs.running import run_job

    budget = round(share * up_to_date_run(network).results.aggregate(value=Sum("cost"))["value"])
    scenario = Scenario.objects.create(
        network=network,
        name="Benchmark",
        first_year=coming_year(network),
        budgets=[budget] * years,
        diagnostics_budget=budget // 50,
    )
    started, processor = time.perf_counter(), time.process_time()
    run_job(start_solving(scenario, None).pk)
    seconds, processor = time.perf_counter() - started, time.process_time() - processor

    figures = Plan.objects.get(scenario=scenario).figures
    case = f"{figures.basis.sections:,} sections, {years} years, {share:.1%} of their value a year"
    saving = figures.saving_of(figures.plan)
    oldest, listed = (
        figures.saving_of(figures.baselines[name]) for name in ("oldest_first", "priority_list")
    )
    spent, doubled = sum(figures.plan.spend) / sum(figures.budgets), figures.saving_of(figures.curve[-1])
    print(
        f"{case}: {sum(figures.sections):,} replaced in {sum(figures.projects or []):,} projects "
        f"for {spent:.1%} of the budget; twice the budget would "
        f"save {doubled / saving:.2f} times as much, the priority list {listed / saving:.3f}, "
        f"oldest first {oldest / saving:.2f}",
        flush=True,
    )
    gaps = f"{figures.gap:.4%} of the cost, {figures.saving_gap:.4%} of the saving"
    return [
        (case, f"{seconds:.1f} s; processor {processor:.1f} s", f"under {target} s", seconds < target),
        ("  its gap to the bound", gaps, "at most 1%", max(figures.gap, figures.saving_gap) <= MOST_GAP),
    ]


def main() -> None:
    set_up_django()
    rows = []
    for size, (target, plans) in CASES.items():
        network = store_network(f"simulated-{size}", size)
        rows += [row for years, share in plans for row in measure(network, years, share, target)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    print_targets(*rows, ("peak memory, with the assessment", f"{peak:.2f} GB", "under 2 GB", peak < 2))


if __name__ == "__main__":
    main()
