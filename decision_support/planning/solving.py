"""From a network's assessment and a planner's terms to a plan. Nothing is stored here."""

import time
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from decision_support.planning import figures
from decision_support.planning.aiming import aim
from decision_support.planning.doubting import firmness_of, spread_of
from decision_support.planning.forming import Formed, projects_of
from decision_support.planning.inputs import Inputs
from decision_support.planning.pinning import constraints_of, faults_refused
from decision_support.planning.terms import Terms
from network.jobs.registry import Progress
from network.pipes.models import DiagnosticMethod
from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.planning.choices import NONE
from reliability.planning.inspection import InspectionPlan, plan_inspections
from reliability.planning.lots import Lots, lots_of
from reliability.planning.outlook import Outcome, look_ahead
from reliability.planning.programme import Programme, draw_up
from reliability.planning.reasons import reasons
from reliability.planning.renewal import coming_renewal
from reliability.planning.replacement import plan_of
from reliability.planning.solver import Effort

# Of the time that is left when each step begins.
_GOAL_SHARE, _PLAN_SHARE, _CASES_SHARE = 0.6, 0.7, 0.55
_MOST_NAMED = 10


@dataclass(frozen=True)
class Earlier:
    """The scenario's plan from before its terms were changed."""

    figures: figures.Figures
    years: dict[int, int]  # by section id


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
    method: Labels  # "": replaced in the first year
    best_method: Labels
    inspections: InspectionPlan
    extended_until: Ints  # 0: no extension runs

    def work(self) -> Ints:
        """The positions of the replaced sections, by year and then by rank."""
        planned = np.flatnonzero(self.year)
        return planned[np.lexsort((self.inputs.appraisal.rank[planned], self.year[planned]))]


def solve(inputs: Inputs, terms: Terms, progress: Progress, earlier: Earlier | None = None) -> Solved:
    """Raises Refusal."""
    first, years = terms.first_year, len(terms.years)
    appraisal = inputs.appraisal.starting(first)
    advice, rate = appraisal.advice, inputs.basis.discount_rate
    outlook = look_ahead(advice, inputs.pipes, inputs.successors, advice.age, years, rate)
    budgets = np.full(years, advice.price.sum()) if terms.goal else np.array(terms.budgets)
    constraints = constraints_of(inputs, terms, budgets, advice.age)
    with faults_refused(inputs, terms):
        lots = lots_of(outlook, constraints, inputs.layout)

    deadline, step, aimed, begun = (
        time.monotonic() + terms.time_limit,
        _("Choosing the replacements"),
        None,
        0.1,
    )

    def seconds(share: float) -> float:
        return share * max(deadline - time.monotonic(), 0)

    if terms.goal:
        effort, begun = Effort(seconds(_GOAL_SHARE)), 0.5
        aimed = aim(inputs, terms, lots, advice.age, effort, lambda share: progress(0.1 + 0.4 * share, step))
        constraints = replace(constraints, budgets=np.full(years, aimed.budget))
        lots = lots.with_budgets(constraints.budgets)
    if earlier and not _only_pins_differ(earlier.figures, inputs, terms):
        earlier = None
    programme = draw_up(
        lots,
        oldest_first=np.lexsort((advice.priority, -advice.age)),
        by_priority=np.argsort(advice.priority),
        effort=Effort(seconds(_PLAN_SHARE)),
        progress=lambda share: progress(begun + (0.7 - begun) * share, step),
        earlier=np.maximum(inputs.by_section(earlier.years) - first, NONE) if earlier else None,
    )
    plan, cheapest = programme.plan, lots.by_lot(programme.plan.schedule)
    if aimed and not aimed.is_met_by(cheapest):
        plan = plan_of(lots, aimed.reached.schedule, lots.problem.gained(cheapest) + plan.shortfall)

    progress(0.7, _("Trying other assumptions"))
    cases, firm_projects = firmness_of(
        appraisal, lots, constraints, inputs.layout, plan, seconds(_CASES_SHARE)
    )
    progress(0.8, _("Choosing the diagnostics"))
    schedule, age = plan.schedule, np.maximum(advice.age, 0)
    planned, stays, firm = schedule != NONE, schedule != 0, appraisal.firm_year <= terms.years[-1]
    until = inputs.by_section(inputs.standing.extended_until)
    covered = stays & (until > first)
    inspections = plan_inspections(
        inputs.pipes,
        list(inputs.surveys.values()),
        age,
        years_left=np.where(planned, schedule, np.inf),
        covered=covered,
        budget=terms.diagnostics_budget,
        # Never nothing: a first plan for each earlier step is made whatever the clock says.
        effort=Effort(max(seconds(1), terms.time_limit / 20)),
        offered=appraisal.offered[1:],
        # Findings cannot change a decision that the planner has fixed.
        information=appraisal.survey_values[1:] * constraints.free,
    )
    methods = np.array([*inputs.surveys, DiagnosticMethod.PRESSURE_TEST.value])  # NONE leads to the last
    method = np.where(stays, methods[inspections.survey], "")
    projects = projects_of(inputs, lots, plan, first, firm_projects)
    renewal = coming_renewal(
        schedule, years, advice.year - first, appraisal.successor_optimum.age, advice.price
    )
    totals = replace(
        _figures(
            inputs,
            terms,
            lots,
            replace(programme, plan=plan),
            _inspection_totals(inputs, terms, inspections, method, covered),
        ),
        cases=cases,
        firm=int((firm & planned).sum()),
        spread=spread_of(appraisal, lots, plan),
        aim=aimed.figures(lots.by_lot(schedule)) if aimed else None,
        renewal=figures.Renewal(renewal.backlog, renewal.coming.tolist()),
    )
    gain = outlook.gains()[np.arange(len(age)), schedule] - plan.jobs.share * outlook.remaining[schedule]
    return Solved(
        inputs=inputs,
        figures=replace(totals, change=_change(earlier.figures, totals) if earlier else None),
        projects=projects,
        age=age,
        expected_damages=outlook.old.damages[0],
        cost=outlook.price + np.where(planned, plan.jobs.price, outlook.job),
        year=np.where(planned, first + schedule, 0),
        why=reasons(lots, plan, inputs.appraisal.advice.year - first, for_a_goal=plan is not programme.plan),
        firm=firm,
        pinned=(constraints.pins != NONE) | np.isin(inputs.section_ids, list(terms.pins)),
        saving=np.where(planned, gain, 0),
        method=method,
        best_method=np.where(stays, methods[inspections.wanted], ""),
        inspections=inspections,
        extended_until=np.where(covered, until, 0),
    )


def _rules(inputs: Inputs, terms: Terms, joined: bool) -> figures.Rules:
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
        and earlier.rules == _rules(inputs, terms, earlier.rules.joined)
        and (earlier.years, earlier.basis.revision) == (terms.years, inputs.basis.revision)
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
    inputs: Inputs, terms: Terms, lots: Lots, programme: Programme, inspections: figures.Inspections
) -> figures.Figures:
    plan, years = programme.plan, len(terms.budgets)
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
        rules=_rules(inputs, terms, joined=bool(len(lots.problem.lot)) or lots.problem.size < len(planned)),
    )


def _inspection_totals(
    inputs: Inputs, terms: Terms, plan: InspectionPlan, method: Labels, covered: Flags
) -> figures.Inspections:
    length = inputs.pipes.length
    return figures.Inspections(
        budget=terms.diagnostics_budget,
        cost=float(plan.outlay.sum()),
        saving=float(plan.saving.sum()),
        shortfall=plan.shortfall,
        horizon=float(plan.horizon),
        wanted_cost=plan.wanted_outlay,
        deferred=int((plan.survey != plan.wanted).sum()),
        extended=int(covered.sum()),
        pressure_test_cost=float((inputs.pipes.prices.pressure_test * length).sum()),
        methods=[
            figures.MethodTotal(
                name,
                int((method == name).sum()),
                *(float(values[method == name].sum()) for values in (length, plan.outlay, plan.saving)),
            )
            for name in [*inputs.surveys, DiagnosticMethod.PRESSURE_TEST.value]
        ],
    )
