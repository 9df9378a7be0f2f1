"""The coming year's diagnostics: one option for each section, within an optional budget."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.costs import DiagnosticOption, life_costs
from reliability.planning.choices import NONE, Choices, best_options
from reliability.planning.outlook import Pipes
from reliability.planning.solver import Effort, choose


@dataclass(frozen=True)
class InspectionPlan:
    survey: Ints  # each section's position in the surveys, or NONE for the pressure test alone
    outlay: Floats  # this year's price of that survey
    saving: Floats  # against the pressure test alone, over the horizon and net of the surveys' price
    wanted: Ints  # the survey that it would get with no budget
    wanted_outlay: float
    shortfall: float  # proven: no choice within the budget saves more than this on top
    horizon: float  # years


def plan_inspections(
    pipes: Pipes,
    surveys: Sequence[DiagnosticOption],
    age: Floats,
    years_left: Floats,
    covered: Flags,
    budget: float | None,
    effort: Effort,
    offered: Flags | None = None,
    information: Floats | None = None,
) -> InspectionPlan:
    """Choose surveys by their cost over one common horizon, the longest extension period.

    ``years_left`` is how long each section stays in service (infinite if no replacement is planned),
    and ``covered`` marks those whose extension still runs. A section that goes before the horizon
    gains only until then, and still pays for a whole survey. The pressure test is always paid and is
    outside the budget.

    ``offered`` and ``information`` are surveys by sections: where each can be had, and what knowing its
    findings is worth to the decision to replace.
    """
    if budget is not None and not 0 <= budget < np.inf:
        raise ValueError("The diagnostics budget must be a finite amount, 0 or more.")
    options = [pipes.pressure_test, *surveys]
    horizon = max(option.period for option in options)
    span = np.minimum(years_left, horizon)
    outlay = np.column_stack([option.survey * pipes.length for option in options])
    cost = np.column_stack(
        [life_costs(pipes.curves, pipes.length, pipes.prices, o).running(age, age + span) for o in options]
    )
    cost += outlay * np.maximum(1 - span[:, None] / [option.period for option in options], 0)
    # Column 0 is the pressure test. It gains nothing on itself, so it is never taken.
    gain = cost[:, :1] - cost
    if information is not None:
        gain[:, 1:] += information.T
    if offered is not None:
        gain[:, 1:] *= offered.T
    gain[covered | (span <= 0)] = 0

    taken = wanted = best_options(gain)
    shortfall = 0.0
    if budget is not None:
        choices = Choices(gain, outlay, np.zeros(len(options), dtype=np.int64), np.array([budget], float))
        solution = choose(choices, effort)
        taken, shortfall = solution.taken, solution.bound - solution.gain

    def of(table: Floats, columns: Ints) -> Floats:
        return np.where(columns == NONE, 0, table[np.arange(len(table)), columns])

    return InspectionPlan(
        survey=np.maximum(taken - 1, NONE),
        outlay=of(outlay, taken),
        saving=of(gain, taken),
        wanted=np.maximum(wanted - 1, NONE),
        wanted_outlay=float(of(outlay, wanted).sum()),
        shortfall=shortfall,
        horizon=horizon,
    )
