"""How firm a plan is under other assumptions, and how far its outcome may stray."""

import numpy as np

from decision_support.assessment.appraisal import Appraisal
from decision_support.planning import figures
from reliability.arrays import Flags
from reliability.costs import Case
from reliability.costs.advice import cost_of_a_damage
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.layout import Layout
from reliability.planning.lots import Lots, lots_of
from reliability.planning.outlook import repriced
from reliability.planning.programme import variant_of
from reliability.planning.replacement import Plan
from reliability.planning.spread import interval, network_doubt, own_doubt


def firmness_of(
    appraisal: Appraisal, lots: Lots, constraints: Constraints, layout: Layout, plan: Plan, seconds: float
) -> tuple[list[figures.Case], Flags]:
    """The cases, and for each project whether it pays by the plan's last year in all of them."""
    own = Case(appraisal.assumptions.discount_rate)
    spend = np.where(plan.schedule != NONE, lots.outlook.price + plan.jobs.price, 0)
    last = np.where(lots.by_lot(plan.schedule) != NONE, lots.problem.years - 1, NONE)
    label = lots.problem.projects(lots.by_lot(plan.schedule)).of
    cases, firm = [], lots.problem.grouped(last, label).gain > 0
    for case, advice in appraisal.firmness.items():
        other = (
            lots
            if case == own
            else lots_of(repriced(lots.outlook, advice, case.discount_rate), constraints, layout)
        )
        best = plan if case == own else variant_of(other, plan, seconds / len(appraisal.firmness))
        firm &= other.problem.grouped(last, label).gain > 0
        taken = best.schedule != NONE
        saving, if_kept = (other.problem.gained(other.by_lot(each.schedule)) for each in (best, plan))
        cases.append(
            figures.Case(
                discount_rate=case.discount_rate,
                damage_factor=case.damage_factor,
                sections=int(taken.sum()),
                length=float(lots.outlook.length[taken].sum()),
                spend=float(best.outcome.spend.sum()),
                saving=saving,
                saving_if_kept=if_kept,
                shared=float(spend[taken].sum() / spend.sum()) if spend.any() else 1.0,
            )
        )
    return cases, firm


def spread_of(appraisal: Appraisal, lots: Lots, plan: Plan) -> figures.Spread:
    outlook, age = lots.outlook, np.maximum(appraisal.advice.age, 0)
    damages, years = outlook.damages(plan.schedule), np.arange(lots.problem.years)
    between = network_doubt(appraisal.history).between(appraisal.first_year + years.astype(np.float64))
    own = own_doubt(appraisal.forecast.possible_curves(), age)
    price = outlook.discount[:, None] * cost_of_a_damage(appraisal.life_costs, appraisal.curves.damages, age)
    certain = plan.outcome.total_cost - float((damages * price).sum())
    return figures.Spread(
        damages=list(interval(damages, 1.0, own, between)),
        total_cost=[certain + end for end in interval(damages, price, own, between)],
        yearly_damages=[list(interval(damages[[at]], 1.0, own, between[[at]][:, [at]])) for at in years],
    )
