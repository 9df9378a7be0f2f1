"""A whole replacement programme in one time limit: the plan, its baselines and the budget curve."""

import time
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Ints
from reliability.planning.baselines import Baseline, baseline_schedules
from reliability.planning.choices import NONE
from reliability.planning.fitting import mended
from reliability.planning.lots import Lots
from reliability.planning.outlook import Outcome
from reliability.planning.replacement import Plan, beyond_any_budget, budget_curve, plan_of, plan_replacements
from reliability.planning.solver import Effort, Progress

_PLAN_SHARE = 0.7  # of the time; the curve gets the rest
_TRIFLE = 0.002  # of the saving
_ROUGH = 0.01  # a tolerance that is finer than a chart can show
_ROUGHER = 0.03  # where jobs are shared, and each point costs far more


@dataclass(frozen=True)
class Programme:
    plan: Plan
    baselines: dict[Baseline, Outcome]
    untouched: Outcome  # with no replacement at all, not even the pinned ones
    curve: dict[float, Plan]  # by share of the budgets
    too_dear: Ints  # see beyond_any_budget


def draw_up(
    lots: Lots,
    oldest_first: Ints,
    by_priority: Ints,
    effort: Effort,
    progress: Progress = lambda share: None,
    earlier: Ints | None = None,
) -> Programme:
    """``earlier`` is the schedule by section before the pins changed. The plan stays near it if it can."""
    deadline = time.monotonic() + effort.seconds
    schedules = baseline_schedules(lots, oldest_first, by_priority)
    plan = plan_replacements(
        lots,
        replace(effort, seconds=effort.seconds * _PLAN_SHARE),
        map(lots.by_section, schedules.values()),
        lambda share: progress(share * _PLAN_SHARE),
    )
    if earlier is not None:
        plan = _steadied(lots, plan, earlier, max(map(lots.problem.gained, schedules.values())))
    curve = budget_curve(
        lots,
        plan,
        _rough(lots, deadline - time.monotonic()),
        progress=lambda share: progress(_PLAN_SHARE + share * (1 - _PLAN_SHARE)),
    )
    baselines = {name: lots.outcome(schedule) for name, schedule in schedules.items()}
    untouched = lots.outcome(np.full(lots.problem.size, NONE))
    return Programme(plan, baselines, untouched, curve, beyond_any_budget(lots))


def _steadied(lots: Lots, plan: Plan, earlier: Ints, to_beat: float) -> Plan:
    """Moving one project should not reshuffle all the others for a trifle."""
    problem = lots.problem
    gain, near = problem.gained(lots.by_lot(plan.schedule)), mended(problem, lots.by_lot(earlier))
    if problem.admits(near) and problem.gained(near) >= max(gain - _TRIFLE * plan.saving, to_beat):
        return plan_of(lots, near, gain + plan.shortfall)
    return plan


def variant_of(lots: Lots, plan: Plan, seconds: float) -> Plan:
    """The best plan for the same lots at other costs. It is no worse there than ``plan``."""
    return plan_replacements(lots, _rough(lots, seconds), [plan.schedule])


def _rough(lots: Lots, seconds: float) -> Effort:
    return Effort(seconds, _ROUGHER if len(lots.problem.lot) and lots.problem.job.any() else _ROUGH)
