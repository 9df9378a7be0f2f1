"""The choice of projects: on Kitchener beside HiGHS alone, on a large network, and against brute force.

Times are of the processor, and leave out the forecast. ``planning`` times the whole job.
"""

import resource
import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.planning_cases import connected, kitchener, level
from benchmarks.report import print_targets
from reliability.planning.choices import NONE
from reliability.planning.layout import Digging, Layout
from reliability.planning.lots import lots_of
from reliability.planning.outlook import Outlook
from reliability.planning.replacement import Plan, plan_replacements
from reliability.planning.solver import Effort
from tests.reliability.planning.cases import best_saving_by_brute_force, random_town, saving_by_hand

Row = tuple[str, str, str, bool]
BUDGET, TIME_LIMIT, HIGHS_LIMIT, SMALL_CASES = 4e6, 20, 120, 200


def timed(outlook: Outlook, layout: Layout, budget: float) -> tuple[Plan, float]:
    started = time.process_time()
    plan = plan_replacements(lots_of(outlook, level(budget, outlook), layout), Effort(TIME_LIMIT))
    return plan, time.process_time() - started


def highs_alone(outlook: Outlook, street: np.ndarray, gap: float) -> tuple[float, float]:
    """Seconds and the gap reached, with a variable for each street and year, and each option that gains.

    A street pays the least job share of its sections, which only makes the problem easier.
    """
    started, gains, years = time.process_time(), outlook.gains(), len(outlook.discount)
    section, year = np.nonzero(gains > 0)
    own = np.unique(street[section], return_inverse=True)[1]
    options, streets = len(section), int(own.max()) + 1
    share = np.full(streets, np.inf)
    np.minimum.at(share, own, outlook.job_share[section])

    def each(row: np.ndarray, values: np.ndarray | float, height: int) -> sparse.csr_array:
        return sparse.csr_array(
            (np.broadcast_to(values, options), (row, np.arange(options))), (height, options)
        )

    between = Digging().years_between
    windows = sum(sparse.eye_array(years - between + 1, years, k=k) for k in range(between))
    jobs = sparse.kron(np.full((1, streets), outlook.job.max() / BUDGET), sparse.eye_array(years))
    blocks = [
        [each(year, outlook.price[section] / BUDGET, years), jobs],
        [each(section, 1.0, len(street)), None],
        [None, sparse.kron(sparse.eye_array(streets), windows)],
        [sparse.eye_array(options), -each(own * years + year, 1.0, streets * years).T],
    ]
    rows = sparse.block_array(blocks, format="csr")
    cost = np.concatenate([-gains[section, year], np.outer(share, outlook.remaining).ravel()])
    result = milp(
        cost,
        constraints=LinearConstraint(rows, ub=np.arange(rows.shape[0]) < rows.shape[0] - options),
        integrality=np.ones(len(cost)),
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": gap, "time_limit": HIGHS_LIMIT},
    )
    return time.process_time() - started, result.mip_gap


def on_kitchener() -> list[Row]:
    outlook, layout = kitchener()
    plan, seconds = timed(outlook, layout, BUDGET)
    sections, projects = int((plan.schedule != NONE).sum()), int(plan.jobs.project.max()) + 1
    rows = [
        (
            "Kitchener: sections a project",
            f"{sections} in {projects}: {sections / projects:.2f}",
            "1.4 or more",
            sections >= 1.4 * projects,
        ),
        ("  gap on the saving", f"{plan.saving_gap:.3%}", "at most 1%", plan.saving_gap <= 0.01),
        ("  time", f"{seconds:.1f} s", f"under {TIME_LIMIT} s", seconds < TIME_LIMIT),
    ]
    for gap in plan.saving_gap, 0.01:
        alone, reached = highs_alone(outlook, layout.street, gap)
        figure = f"{alone:.1f} s, reaching {reached:.3%}: {alone / seconds:.0f} times as long"
        rows.append((f"  HiGHS alone, asked for {gap:.3%}", figure, "3 times or more", alone >= 3 * seconds))
    return rows


def unlimited_on_kitchener() -> Row:
    outlook = kitchener()[0]
    plan = timed(outlook, Layout.apart(len(outlook.price)), 1e12)[0]
    due = outlook.running >= outlook.successor_cost
    wrong = int((plan.schedule != np.where(due.any(axis=0), due.argmax(axis=0), NONE)).sum())
    return (
        "  no streets, no limit: not in the advised year",
        f"{wrong} of {due.any(axis=0).sum():,}",
        "none",
        not wrong,
    )


def on_a_large_network() -> list[Row]:
    outlook, by_streets = connected(100_000, streets=True)
    by_nodes = Layout(np.full(100_000, NONE), by_streets.ends, by_streets.route)
    rows = []
    for name, layout in ("nodes", by_nodes), ("nodes and streets", by_streets):
        plan, seconds = timed(outlook, layout, 0.01 * outlook.price.sum())
        figure = f"{seconds:.1f} s, gap {plan.saving_gap:.2%}"
        rows.append(
            (f"100,000 sections, by {name}", figure, "60 s, 1%", seconds < 60 and plan.saving_gap <= 0.01)
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    return [*rows, ("  peak memory, with the forecast", f"{peak:.2f} GB", "under 2 GB", peak < 2)]


def against_brute_force() -> Row:
    equal = 0
    for seed in range(1000, 1000 + SMALL_CASES):
        outlook, constraints, layout = case = random_town(seed, 5, 2)
        plan = plan_replacements(lots_of(outlook, constraints, layout), Effort())
        equal += bool(
            np.isclose(saving_by_hand(*case, plan.schedule), best_saving_by_brute_force(*case), atol=0)
        )
    return (
        "small random problems equal to brute force",
        f"{equal} of {SMALL_CASES}",
        "all",
        equal == SMALL_CASES,
    )


def main() -> None:
    large = on_a_large_network()  # first, so that the peak memory is its own
    print_targets(*on_kitchener(), unlimited_on_kitchener(), *large, against_brute_force())


if __name__ == "__main__":
    main()
