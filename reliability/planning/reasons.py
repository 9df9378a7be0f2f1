"""Why a plan replaces a section in another year than the advised one."""

from enum import StrEnum

import numpy as np

from reliability.arrays import Floats, Labels
from reliability.planning.choices import NONE
from reliability.planning.lots import Lots
from reliability.planning.problem import summed
from reliability.planning.replacement import Plan


class Why(StrEnum):
    AS_ADVISED = ""
    PINNED = "pinned"
    EXCLUDED = "excluded"
    LATER_START = "later_start"  # it is due before the plan begins
    AS_ONE = "as_one"  # with its supply or return pipe, or its whole street
    NEIGHBOURS = "neighbours"  # to share a job
    GOAL = "goal"
    STREET = "street"  # the street is dug in another year
    TOO_DEAR = "too_dear"
    TOO_SHORT = "too_short"
    NO_MONEY = "no_money"
    MONEY_SOONER = "money_sooner"  # a later year's money goes further elsewhere


def reasons(lots: Lots, plan: Plan, due: Floats, *, for_a_goal: bool = False) -> Labels:
    """``due`` is each section's advised year, counted from the plan's first; infinite if it has none."""
    problem, lot, years = lots.problem, lots.of, lots.problem.years
    planned, within = plan.schedule != NONE, due < years
    asked = np.clip(due, 0, years - 1).astype(np.int64)
    sooner = planned & (plan.schedule < due)

    closed = problem.too_close(problem.digs(lots.by_lot(plan.schedule)))
    streets = problem.lot[problem.in_street], problem.hub[problem.in_street]
    blocked = (summed(streets[0], closed[streets[1]], problem.size) > 0) | ~problem.allowed
    cost = (problem.price + problem.job)[lot]
    no_money = cost > (problem.budgets - plan.outcome.spend)[asked]
    project = plan.jobs.project + 1
    shared = planned & (np.bincount(project)[project] > np.bincount(lot)[lot])
    beside_a_due_one = np.bincount(project, planned & ~sooner)[project] > 0
    best = np.where(problem.gain.max(axis=1) > 0, problem.gain.argmax(axis=1), NONE)[lot]
    drawn = (np.bincount(lot)[lot] > 1) & np.where(best == NONE, ~planned, sooner | (plan.schedule == best))

    rules = [
        (np.where(planned, plan.schedule == due, ~within), Why.AS_ADVISED),
        (problem.pins[lot] != NONE, Why.PINNED),
        (lots.excluded, Why.EXCLUDED),
        ((plan.schedule == 0) & (due < 0), Why.LATER_START),
        (drawn, Why.AS_ONE),
        (sooner & for_a_goal & ~beside_a_due_one, Why.GOAL),
        (sooner & shared, Why.NEIGHBOURS),
        (within & blocked[lot, asked], Why.STREET),
        (sooner, Why.MONEY_SOONER),
        (~planned & (cost > problem.budgets.max()), Why.TOO_DEAR),
        (~planned & (problem.length[lot] < problem.shortest), Why.TOO_SHORT),
        (shared & ~no_money, Why.NEIGHBOURS),
    ]
    return np.select([rule for rule, _ in rules], [why.value for _, why in rules], Why.NO_MONEY.value)
