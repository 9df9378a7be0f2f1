"""The replacement plan of least discounted cost, and how that cost moves with the budget."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Ints
from reliability.planning.choices import NONE, Choices, with_rounding
from reliability.planning.constraints import Constraints, UnmetPins
from reliability.planning.outlook import Outcome, Outlook
from reliability.planning.solver import Effort, Progress, choose

BUDGET_SHARES = (0.0, 0.25, 0.5, 0.75, 0.9, 1.0, 1.1, 1.25, 1.5, 2.0)


@dataclass(frozen=True)
class Plan:
    schedule: Ints  # each section's plan year, counted from 0, or NONE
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

        Most of the total is upkeep that no plan changes, so this is usually the stricter figure.
        """
        return self.shortfall / (self.saving + self.shortfall) if self.shortfall else 0.0


def plan_replacements(
    outlook: Outlook,
    constraints: Constraints,
    effort: Effort,
    rivals: Iterable[Ints] = (),
    progress: Progress | None = None,
) -> Plan:
    """The plan costs no more than any of the ``rivals`` that keeps to the constraints. Raises UnmetPins."""
    savings = outlook.savings()
    if not (np.isfinite(savings).all() and np.isfinite(outlook.price).all()):
        raise ValueError("Every section needs finite costs.")
    free = constraints.free
    choices = Choices(
        gain=savings[free],
        spend=np.broadcast_to(outlook.price[free, None], (int(free.sum()), len(constraints.budgets))),
        account=np.arange(len(constraints.budgets)),
        budgets=constraints.left_after_pins(outlook.price),
        cost_of_none=outlook.outcome(constraints.pins).total_cost,
    )
    solution = choose(choices, effort, [rival[free] for rival in rivals], progress)
    schedule = constraints.pins.copy()
    schedule[free] = solution.taken
    return Plan(schedule, outlook.outcome(schedule), solution.gain, solution.bound - solution.gain)


def beyond_any_budget(outlook: Outlook, constraints: Constraints) -> Ints:
    """Free sections that would pay to replace but cost more than any year has; greatest saving first."""
    saving = outlook.savings().max(axis=1)
    most = with_rounding(constraints.left_after_pins(outlook.price)).max()
    found = np.flatnonzero(constraints.free & (saving > 0) & (outlook.price > most))
    return found[np.argsort(-saving[found], kind="stable")]


def budget_curve(
    outlook: Outlook,
    constraints: Constraints,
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
    before = np.full(len(plan.schedule), NONE)
    for done, share in enumerate(sorted(shares)):
        seconds = (deadline - time.monotonic()) / (len(shares) - done)
        scaled = replace(constraints, budgets=constraints.budgets * share)
        try:
            curve[share] = (
                plan
                if share == 1
                else plan_replacements(
                    outlook, scaled, replace(effort, seconds=seconds), [before, plan.schedule]
                )
            )
        except UnmetPins:
            continue
        before = curve[share].schedule
        if progress:
            progress((done + 1) / len(shares))
    return curve
