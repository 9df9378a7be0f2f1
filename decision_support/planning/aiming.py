"""A scenario's goal: the least level budget that reaches it, and what other budgets would reach."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from decision_support.planning.figures import Aim
from decision_support.planning.inputs import Inputs
from decision_support.planning.models import Goal
from decision_support.planning.refusals import Refusal
from decision_support.planning.terms import Terms
from decision_support.supply.goals import SupplyGoal
from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE
from reliability.planning.goals import Reached, least_budget, least_budget_for, most_urgent
from reliability.planning.lots import Lots
from reliability.planning.solver import Effort, Progress


@dataclass(frozen=True)
class Aimed:
    terms: Terms
    unit: str
    target: float
    reached: Reached
    measure: Callable[[Ints], float]  # the last year's figure of a schedule by lot

    @property
    def budget(self) -> float:
        """Rounded up to what a scenario can store."""
        return math.ceil(round(self.reached.budget * 100, 4)) / 100

    def is_met_by(self, schedule: Ints) -> bool:
        return self.measure(schedule) <= self.target * (1 + 1e-9)

    def figures(self, schedule: Ints) -> Aim:
        plans = self.reached.others | {self.budget: schedule}
        return Aim(
            goal=self.terms.goal,
            unit=self.unit,
            target=self.target,
            is_today=self.terms.target is None and self.terms.goal != Goal.NORM,
            untouched=self.measure(np.full(len(schedule), NONE)),
            reached=self.measure(schedule),
            is_met=self.is_met_by(schedule),
            budget=self.budget,
            curve=[[budget, self.measure(plans[budget])] for budget in sorted(plans)],
        )


def aim(inputs: Inputs, terms: Terms, lots: Lots, age: Floats, effort: Effort, progress: Progress) -> Aimed:
    """``age`` is at the plan's start. Raises Refusal."""
    supply = inputs.supply
    if terms.goal != Goal.DAMAGES and supply is None:
        raise Refusal(_("This goal needs the network’s sources and consumers. Enter or import them first."))
    if supply and terms.goal == Goal.NORM:
        return _for_the_norm(supply, terms, lots, age, effort, progress)
    weight = supply.lost_per_damage if supply else np.ones(len(age))
    today = inputs.pipes.curves.damages.between(np.maximum(age - 1, 0), np.maximum(age, 0))
    target = float(today @ weight) if terms.target is None else terms.target

    def measure(schedule: Ints) -> float:
        return float(lots.outlook.damages(lots.by_section(schedule))[-1] @ weight)

    unit = supply.unit if supply else ""
    return Aimed(terms, unit, target, least_budget(lots, weight, target, effort, progress), measure)


def _for_the_norm(
    supply: SupplyGoal, terms: Terms, lots: Lots, age: Floats, effort: Effort, progress: Progress
) -> Aimed:
    outlook, years = lots.outlook, len(terms.years)
    if not supply.has_norm:
        raise Refusal(_("The norm needs consumers and the local climate. Enter them under Supply first."))
    old_age = np.maximum(age + years, 0)
    # The years are not known yet, so each new pipe counts at its worst: as just laid, or as laid first.
    worst = outlook.new.damages.max(axis=0)

    def state(replaced: Flags) -> tuple[Floats, Floats]:
        return np.where(replaced, worst, outlook.old.damages[-1]), np.where(replaced, 1.0, old_age)

    def measure(schedule: Ints) -> float:
        when = lots.by_section(schedule)
        return float(
            supply.below_norm(outlook.damages(when)[-1], np.where(when == NONE, old_age, years - when))
        )

    def urgency(replaced: Flags) -> Floats:
        return supply.urgency(*state(replaced))

    needed = most_urgent(lots, urgency, lambda replaced: supply.below_norm(*state(replaced)))
    return Aimed(terms, "", 0.0, least_budget_for(lots, needed, effort, progress), measure)
