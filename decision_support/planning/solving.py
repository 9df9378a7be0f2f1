"""From a network's assessment and a planner's terms to a plan. Nothing is stored here."""

from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from decision_support.planning import figures
from decision_support.planning.choosing import Chosen, Earlier, choose, rules_of, seconds_of
from decision_support.planning.doubting import firmness_of, spread_of
from decision_support.planning.forming import Formed, projects_of
from decision_support.planning.inputs import Inputs
from decision_support.planning.surveying import Surveyed, surveys_of
from decision_support.planning.terms import Terms
from network.jobs.registry import Progress
from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.planning.choices import NONE
from reliability.planning.outlook import Outcome
from reliability.planning.reasons import reasons
from reliability.planning.renewal import coming_renewal

_CASES_SHARE = 0.55  # of the time that is left
_MOST_NAMED = 10


@dataclass(frozen=True)
class Solved:
    """The totals, the projects, and for each section of ``inputs`` what the plan holds for it."""

    inputs: Inputs
    figures: figures.Figures
    projects: list[Formed]
    age: Floats
    expected_damages: Floats
    cost: Floats
    year: Ints  # 0: not replaced
    why: Labels
    firm: Flags
    pinned: Flags
    saving: Floats
    surveys: Surveyed

    def work(self) -> Ints:
        """The positions of the replaced sections, by year and then by rank."""
        planned = np.flatnonzero(self.year)
        return planned[np.lexsort((self.inputs.appraisal.rank[planned], self.year[planned]))]


def solve(inputs: Inputs, terms: Terms, progress: Progress, earlier: Earlier | None = None) -> Solved:
    """Raises Refusal."""
    chosen, first = choose(inputs, terms, progress, earlier), terms.first_year
    appraisal, lots, plan = chosen.appraisal, chosen.lots, chosen.plan
    progress(0.7, _("Trying other assumptions"))
    seconds = seconds_of(chosen.deadline, _CASES_SHARE)
    cases, firm_projects = firmness_of(appraisal, lots, chosen.constraints, inputs.layout, plan, seconds)
    progress(0.8, _("Choosing the diagnostics"))
    surveys = surveys_of(inputs, terms, chosen)

    outlook, schedule = lots.outlook, plan.schedule
    planned, firm = schedule != NONE, appraisal.firm_year <= terms.years[-1]
    totals = replace(
        _figures(inputs, terms, chosen, surveys.totals), cases=cases, firm=int((firm & planned).sum())
    )
    gain = outlook.gains()[np.arange(len(schedule)), schedule] - plan.jobs.share * outlook.remaining[schedule]
    return Solved(
        inputs=inputs,
        figures=replace(totals, change=_change(chosen.earlier.figures, totals) if chosen.earlier else None),
        projects=projects_of(inputs, lots, plan, first, firm_projects),
        age=np.maximum(appraisal.advice.age, 0),
        expected_damages=outlook.old.damages[0],
        cost=outlook.price + np.where(planned, plan.jobs.price, outlook.job),
        year=np.where(planned, first + schedule, 0),
        why=reasons(
            lots, plan, inputs.appraisal.advice.year - first, for_a_goal=plan is not chosen.programme.plan
        ),
        firm=firm,
        pinned=(chosen.constraints.pins != NONE) | np.isin(inputs.section_ids, list(terms.pins)),
        saving=np.where(planned, gain, 0),
        surveys=surveys,
    )


def _change(before: figures.Figures, now: figures.Figures) -> figures.Change:
    return figures.Change(
        total_cost=now.plan.total_cost - before.plan.total_cost,
        damages=sum(now.plan.damages) - sum(before.plan.damages),
        projects=sum(now.projects or []) - sum(before.projects or []),
    )


def _course(outcome: Outcome) -> figures.Course:
    yearly = outcome.spend, outcome.cost, outcome.damages, outcome.heating_season_damages
    return figures.Course(outcome.total_cost, *(values.tolist() for values in yearly))


def _figures(
    inputs: Inputs, terms: Terms, chosen: Chosen, inspections: figures.Inspections
) -> figures.Figures:
    lots, programme, plan, years = chosen.lots, chosen.programme, chosen.plan, len(terms.budgets)
    advice, life = chosen.appraisal.advice, chosen.appraisal.successor_optimum.age
    renewal = coming_renewal(plan.schedule, years, advice.year - terms.first_year, life, advice.price)
    planned = plan.schedule != NONE
    passed_over = np.flatnonzero(~planned & np.isin(inputs.section_ids, list(inputs.standing.to_replace)))

    def named(positions: Ints) -> figures.Named:
        return figures.Named(len(positions), inputs.codes[positions[:_MOST_NAMED]].tolist())

    return figures.Figures(
        first_year=terms.first_year,
        budgets=lots.problem.budgets.tolist(),
        sections=np.bincount(plan.schedule[planned], minlength=years).tolist(),
        lengths=np.bincount(plan.schedule[planned], inputs.pipes.length[planned], years).tolist(),
        plan=_course(plan.outcome),
        baselines={name.value: _course(outcome) for name, outcome in programme.baselines.items()},
        untouched=_course(programme.untouched),
        bound=plan.bound,
        gap=plan.gap,
        saving_gap=plan.saving_gap,
        curve=[
            figures.CurvePoint(
                share=share,
                spend=float(point.outcome.spend.sum()),
                total_cost=point.outcome.total_cost,
                damages=float(point.outcome.damages.sum()),
                heating_season_damages=float(point.outcome.heating_season_damages.sum()),
                saving_gap=point.saving_gap,
            )
            for share, point in programme.curve.items()
        ],
        inspections=inspections,
        pins=int((lots.by_section(lots.problem.pins) != NONE).sum()),
        too_dear=named(programme.too_dear),
        passed_over=named(passed_over),
        basis=inputs.basis,
        projects=np.bincount(
            lots.problem.projects(lots.by_lot(plan.schedule)).year, minlength=years
        ).tolist(),
        spread=spread_of(chosen.appraisal, lots, plan),
        aim=chosen.aimed.figures(lots.by_lot(plan.schedule)) if chosen.aimed else None,
        renewal=figures.Renewal(renewal.backlog, renewal.coming.tolist()),
        rules=rules_of(inputs, terms, joined=bool(len(lots.problem.lot)) or lots.problem.size < len(planned)),
    )
