"""The replacement plan of least discounted cost, and how that cost moves with the budget."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Ints
from reliability.planning.choices import NONE, with_rounding
from reliability.planning.constraints import UnmetPins
from reliability.planning.lots import Lots
from reliability.planning.outlook import Jobs, Outcome
from reliability.planning.projects import choose_projects
from reliability.planning.solver import Effort, Progress

BUDGET_SHARES = (0.0, 0.25, 0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)


@dataclass(frozen=True)
class Plan:
    schedule: Ints  # each section's plan year, counted from 0, or NONE
    jobs: Jobs
    outcome: Outcome
    saving: float  # against doing only the pinned work
    shortfall: float  # proven: no plan within the constraints is cheaper by more than this

    @property
    def bound(self) -> float:
        return self.outcome.total_cost - self.shortfall

    @property
    def gap(self) -> float:
        """The shortfall as a share of the total cost."""
        return self.shortfall / self.outcome.total_cost if self.shortfall else 0.0

    @property
    def saving_gap(self) -> float:
        """The shortfall as a share of the most that could be saved.

        Most of the total is upkeep that no plan changes, so this is usually the stricter figure. It is 1 for
        a plan that loses money, as one for a goal may.
        """
        return self.shortfall / (max(self.saving, 0) + self.shortfall) if self.shortfall else 0.0


def plan_replacements(
    lots: Lots, effort: Effort, rivals: Iterable[Ints] = (), progress: Progress | None = None
) -> Plan:
    """The plan costs no more than any of the ``rivals``, by section, that keeps to the constraints."""
    solution = choose_projects(lots.problem, effort, [lots.by_lot(rival) for rival in rivals], progress)
    return plan_of(lots, solution.taken, solution.bound)


def plan_of(lots: Lots, schedule: Ints, bound: float) -> Plan:
    """``schedule`` is by lot, and no schedule gains more than ``bound``."""
    gain, pinned = lots.problem.gained(schedule), lots.problem.gained(lots.problem.pins)
    shortfall = bound - gain if bound - gain > 1e-12 * abs(bound) else 0.0
    return Plan(
        lots.by_section(schedule), lots.jobs(schedule), lots.outcome(schedule), gain - pinned, shortfall
    )


def beyond_any_budget(lots: Lots) -> Ints:
    """Free sections that would pay to replace but cost more than any year has; greatest saving first."""
    problem = lots.problem
    alone = np.where(problem.allowed, problem.gain - problem.job_cost(np.zeros(problem.years)), 0).max(axis=1)
    most = with_rounding(np.maximum(problem.budgets - problem.spent(problem.pins), 0)).max()
    too_dear = (problem.pins == NONE) & (alone > 0) & (problem.price + problem.job > most)
    found = np.flatnonzero(too_dear[lots.of])
    return found[np.argsort(-alone[lots.of[found]], kind="stable")]


def budget_curve(
    lots: Lots,
    plan: Plan,
    effort: Effort,
    shares: Sequence[float] = BUDGET_SHARES,
    progress: Progress | None = None,
) -> dict[float, Plan]:
    """A plan for each share of the budgets that covers the pins; ``plan`` itself stands at 1.

    Each starts from the one before, so above 1, and below it, more money never costs more. The time
    is divided among the points.
    """
    deadline = time.monotonic() + effort.seconds
    curve: dict[float, Plan] = {}
    before = plan.schedule
    for done, share in enumerate(sorted(shares)):
        seconds = (deadline - time.monotonic()) / (len(shares) - done)
        try:
            scaled = lots.with_budgets(lots.problem.budgets * share)
        except UnmetPins:
            continue
        rivals = [before, plan.schedule]
        curve[share] = (
            plan if share == 1 else plan_replacements(scaled, replace(effort, seconds=seconds), rivals)
        )
        before = curve[share].schedule
        if progress:
            progress((done + 1) / len(shares))
    return curve
