"""From a network's assessment and a planner's terms to a plan. Nothing is stored here."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from decision_support.planning import figures
from decision_support.planning.inputs import Inputs
from decision_support.planning.refusals import Refusal, listed
from decision_support.planning.terms import Terms
from network.common.figures import number
from network.jobs.registry import Progress
from network.pipes.models import DiagnosticMethod, Section
from reliability.arrays import Flags, Floats, Ints, Labels
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints, UnmetPins
from reliability.planning.inspection import InspectionPlan, plan_inspections
from reliability.planning.outlook import Outcome, look_ahead
from reliability.planning.programme import Programme, draw_up
from reliability.planning.solver import Effort

_INSPECTION_SHARE = 0.15  # of the time limit
_MOST_NAMED = 10


@dataclass(frozen=True)
class Solved:
    """The totals, and for each section of ``inputs`` what the plan holds for it."""

    inputs: Inputs
    figures: figures.Figures
    age: Floats
    expected_damages: Floats
    cost: Floats
    year: Ints  # 0: not replaced
    pinned: Flags
    saving: Floats
    method: Labels  # "": replaced in the first year
    best_method: Labels
    inspections: InspectionPlan
    extended_until: Ints  # 0: no extension runs

    def work(self) -> Ints:
        """The positions of the replaced sections, by year and then by rank."""
        planned = np.flatnonzero(self.year)
        return planned[np.lexsort((self.inputs.rank[planned], self.year[planned]))]


def solve(inputs: Inputs, terms: Terms, progress: Progress) -> Solved:
    """Raises Refusal."""
    _check_years(inputs, terms)
    age = (terms.first_year - 1 - inputs.commissioned).astype(np.float64)
    outlook = look_ahead(inputs.pipes, inputs.successors, age, len(terms.budgets), inputs.basis.discount_rate)
    constraints = _constraints(inputs, terms)
    step = _("Choosing the replacements")
    try:
        programme = draw_up(
            outlook,
            constraints,
            oldest_first=np.lexsort((inputs.rank, -age)),
            by_priority=np.argsort(inputs.rank),
            effort=Effort(terms.time_limit * (1 - _INSPECTION_SHARE)),
            progress=lambda share: progress(0.1 + 0.7 * share, step),
        )
    except UnmetPins as unmet:
        raise Refusal(_overspent(unmet, inputs, terms)) from unmet

    progress(0.8, _("Choosing the diagnostics"))
    schedule, age = programme.plan.schedule, np.maximum(age, 0)
    planned, stays = schedule != NONE, schedule != 0
    until = inputs.by_section(inputs.standing.extended_until)
    covered = stays & (until > terms.first_year)
    inspections = plan_inspections(
        inputs.pipes,
        list(inputs.surveys.values()),
        age,
        years_left=np.where(planned, schedule, np.inf),
        covered=covered,
        budget=terms.diagnostics_budget,
        effort=Effort(terms.time_limit * _INSPECTION_SHARE),
    )
    methods = np.array([*inputs.surveys, DiagnosticMethod.PRESSURE_TEST.value])  # NONE leads to the last
    method = np.where(stays, methods[inspections.survey], "")
    totals = _inspection_totals(inputs, terms, inspections, method, covered)
    return Solved(
        inputs=inputs,
        figures=_figures(inputs, terms, programme, totals),
        age=age,
        expected_damages=outlook.old.damages[0],
        cost=outlook.price,
        year=np.where(planned, terms.first_year + schedule, 0),
        pinned=~constraints.free,
        saving=np.where(planned, outlook.savings()[np.arange(len(age)), schedule], 0),
        method=method,
        best_method=np.where(stays, methods[inspections.wanted], ""),
        inspections=inspections,
        extended_until=np.where(covered, until, 0),
    )


def _check_years(inputs: Inputs, terms: Terms) -> None:
    earliest = int(inputs.basis.as_of) + 1
    if not earliest <= terms.first_year <= earliest + 30:
        message = _("The plan starts in %(first)d. With these records it can start from %(from)d to %(to)d.")
        raise Refusal(message % {"first": terms.first_year, "from": earliest, "to": earliest + 30})


def _constraints(inputs: Inputs, terms: Terms) -> Constraints:
    years = {section: year for section, year in terms.pins.items() if year is not None}
    problems = {
        _("These sections are pinned to a year outside the plan: %(sections)s."): [
            section for section, year in years.items() if year not in terms.years
        ],
        _("These pinned sections are not in service: %(sections)s."): np.setdiff1d(
            list(years), inputs.section_ids
        ).tolist(),
    }
    if any(problems.values()):
        raise Refusal(
            " ".join(
                message
                % {"sections": listed(Section.objects.filter(pk__in=ids).values_list("code", flat=True))}
                for message, ids in problems.items()
                if ids
            )
        )
    pinned_year = inputs.by_section(years)
    pins = np.where(pinned_year > 0, pinned_year - terms.first_year, NONE)
    excluded = np.isin(inputs.section_ids, list(terms.pins)) & (pins == NONE)
    return Constraints(np.array(terms.budgets), pins, excluded)


def _overspent(unmet: UnmetPins, inputs: Inputs, terms: Terms) -> str:
    message = _("The sections pinned to %(year)d cost %(cost)s, and its budget is %(budget)s: %(sections)s.")
    sentences = [
        message
        % {
            "year": terms.years[each.year],
            "cost": number(np.ceil(each.cost)),
            "budget": number(np.floor(each.budget)),
            "sections": listed(inputs.codes[each.sections]),
        }
        for each in unmet.overspends
    ]
    return " ".join([*sentences, _("Move or remove a pin, or raise the budget.")])


def _course(outcome: Outcome) -> figures.Course:
    yearly = outcome.spend, outcome.cost, outcome.damages, outcome.heating_season_damages
    return figures.Course(outcome.total_cost, *(values.tolist() for values in yearly))


def _figures(
    inputs: Inputs, terms: Terms, programme: Programme, inspections: figures.Inspections
) -> figures.Figures:
    plan, years = programme.plan, len(terms.budgets)
    planned = plan.schedule != NONE
    passed_over = np.flatnonzero(~planned & np.isin(inputs.section_ids, list(inputs.standing.to_replace)))

    def named(positions: Ints) -> figures.Named:
        return figures.Named(len(positions), inputs.codes[positions[:_MOST_NAMED]].tolist())

    return figures.Figures(
        first_year=terms.first_year,
        budgets=terms.budgets,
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
        pins=sum(year is not None for year in terms.pins.values()),
        too_dear=named(programme.too_dear),
        passed_over=named(passed_over),
        basis=inputs.basis,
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
