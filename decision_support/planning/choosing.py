"""The replacements of a scenario: for its budgets, or for the least budget that reaches its goal."""

import time
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from decision_support.assessment.appraisal import Appraisal
from decision_support.planning import figures
from decision_support.planning.aiming import Aimed, aim
from decision_support.planning.inputs import Inputs
from decision_support.planning.pinning import constraints_of, faults_refused
from decision_support.planning.terms import Terms
from network.jobs.registry import Progress
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.lots import Lots, lots_of
from reliability.planning.outlook import look_ahead
from reliability.planning.programme import Programme, draw_up
from reliability.planning.replacement import Plan, plan_of
from reliability.planning.solver import Effort

_GOAL_SHARE, _PLAN_SHARE = 0.6, 0.7  # of the time that is left when each step begins


@dataclass(frozen=True)
class Earlier:
    """The scenario's plan from before its terms were changed."""

    figures: figures.Figures
    years: dict[int, int]  # by section id


@dataclass(frozen=True)
class Chosen:
    appraisal: Appraisal  # from the plan's first year
    constraints: Constraints
    lots: Lots
    programme: Programme  # its plan is that of least cost
    plan: Plan  # another, if that one misses the goal
    aimed: Aimed | None
    earlier: Earlier | None  # only if nothing but the pins has changed since
    deadline: float


def seconds_of(deadline: float, share: float) -> float:
    return share * max(deadline - time.monotonic(), 0)


def choose(inputs: Inputs, terms: Terms, progress: Progress, earlier: Earlier | None) -> Chosen:
    """Reports progress from 0.1 to 0.7. Raises Refusal."""
    appraisal, years = inputs.appraisal.starting(terms.first_year), len(terms.years)
    advice, rate = appraisal.advice, inputs.basis.discount_rate
    outlook = look_ahead(advice, inputs.pipes, inputs.successors, advice.age, years, rate)
    budgets = np.full(years, advice.price.sum()) if terms.goal else np.array(terms.budgets)
    constraints = constraints_of(inputs, terms, budgets, advice.age)
    with faults_refused(inputs, terms):
        lots = lots_of(outlook, constraints, inputs.layout)

    deadline, step = time.monotonic() + terms.time_limit, _("Choosing the replacements")
    aimed, begun = None, 0.1
    if terms.goal:
        effort, begun = Effort(seconds_of(deadline, _GOAL_SHARE)), 0.5
        aimed = aim(inputs, terms, lots, advice.age, effort, lambda share: progress(0.1 + 0.4 * share, step))
        constraints = replace(constraints, budgets=np.full(years, aimed.budget))
        lots = lots.with_budgets(constraints.budgets)
    if earlier and not _only_pins_differ(earlier.figures, inputs, terms):
        earlier = None
    programme = draw_up(
        lots,
        oldest_first=np.lexsort((advice.priority, -advice.age)),
        by_priority=np.argsort(advice.priority),
        effort=Effort(seconds_of(deadline, _PLAN_SHARE)),
        progress=lambda share: progress(begun + (0.7 - begun) * share, step),
        earlier=np.maximum(inputs.by_section(earlier.years) - terms.first_year, NONE) if earlier else None,
    )
    plan, cheapest = programme.plan, lots.by_lot(programme.plan.schedule)
    if aimed and not aimed.is_met_by(cheapest):
        plan = plan_of(lots, aimed.reached.schedule, lots.problem.gained(cheapest) + plan.shortfall)
    return Chosen(appraisal, constraints, lots, programme, plan, aimed, earlier, deadline)


def rules_of(inputs: Inputs, terms: Terms, joined: bool) -> figures.Rules:
    asked = terms.years_between, terms.whole_streets, terms.shortest_project
    return figures.Rules(*asked, len(inputs.street_numbers), joined, bool(np.any(inputs.pipes.prices.job)))


def _only_pins_differ(earlier: figures.Figures, inputs: Inputs, terms: Terms) -> bool:
    if goal := earlier.aim:
        same = (goal.goal, None if goal.is_today else goal.target or None) == (
            terms.goal,
            terms.target or None,
        )
    else:
        same = not terms.goal and earlier.budgets == terms.budgets
    return (
        same
        and earlier.rules is not None
        and earlier.rules == rules_of(inputs, terms, earlier.rules.joined)
        and (earlier.years, earlier.basis.revision) == (terms.years, inputs.basis.revision)
    )
