"""A whole replacement programme in one time limit: the plan, its baselines and the budget curve."""

import time
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Ints
from reliability.planning.baselines import Baseline, baseline_schedules
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.outlook import Outcome, Outlook
from reliability.planning.replacement import Plan, beyond_any_budget, budget_curve, plan_replacements
from reliability.planning.solver import Effort, Progress

_PLAN_SHARE = 0.6  # of the time; the curve gets the rest
_CURVE_TOLERANCE = 0.01  # finer than a chart can show


@dataclass(frozen=True)
class Programme:
    plan: Plan
    baselines: dict[Baseline, Outcome]
    untouched: Outcome  # with no replacement at all, not even the pinned ones
    curve: dict[float, Plan]  # by share of the budgets
    too_dear: Ints  # see beyond_any_budget


def draw_up(
    outlook: Outlook,
    constraints: Constraints,
    oldest_first: Ints,
    by_priority: Ints,
    effort: Effort,
    progress: Progress = lambda share: None,
) -> Programme:
    """Raises UnmetPins."""
    deadline = time.monotonic() + effort.seconds
    schedules = baseline_schedules(outlook, constraints, oldest_first, by_priority)
    plan = plan_replacements(
        outlook,
        constraints,
        replace(effort, seconds=effort.seconds * _PLAN_SHARE),
        schedules.values(),
        lambda share: progress(share * _PLAN_SHARE),
    )
    curve = budget_curve(
        outlook,
        constraints,
        plan,
        Effort(deadline - time.monotonic(), max(effort.tolerance, _CURVE_TOLERANCE)),
        progress=lambda share: progress(_PLAN_SHARE + share * (1 - _PLAN_SHARE)),
    )
    baselines = {name: outlook.outcome(schedule) for name, schedule in schedules.items()}
    untouched = outlook.outcome(np.full(len(plan.schedule), NONE))
    return Programme(plan, baselines, untouched, curve, beyond_any_budget(outlook, constraints))
