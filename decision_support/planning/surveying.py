"""The first year's diagnostics, once the replacements are chosen."""

from dataclasses import dataclass

import numpy as np

from decision_support.planning import figures
from decision_support.planning.choosing import Chosen, seconds_of
from decision_support.planning.inputs import Inputs
from decision_support.planning.terms import Terms
from network.pipes.models import DiagnosticMethod
from reliability.arrays import Flags, Ints, Labels
from reliability.planning.choices import NONE
from reliability.planning.inspection import InspectionPlan, plan_inspections
from reliability.planning.solver import Effort

_LEAST_SHARE = 0.05  # of the time limit, which the earlier steps' first plans may have used up


@dataclass(frozen=True)
class Surveyed:
    plan: InspectionPlan
    method: Labels  # "": replaced in the first year
    best_method: Labels
    extended_until: Ints  # 0: no extension runs
    totals: figures.Inspections


def surveys_of(inputs: Inputs, terms: Terms, chosen: Chosen) -> Surveyed:
    appraisal, schedule = chosen.appraisal, chosen.plan.schedule
    stays, until = schedule != 0, inputs.by_section(inputs.standing.extended_until)
    covered = stays & (until > terms.first_year)
    plan = plan_inspections(
        inputs.pipes,
        list(inputs.surveys.values()),
        np.maximum(appraisal.advice.age, 0),
        years_left=np.where(schedule != NONE, schedule, np.inf),
        covered=covered,
        budget=terms.diagnostics_budget,
        effort=Effort(max(seconds_of(chosen.deadline, 1), terms.time_limit * _LEAST_SHARE)),
        offered=appraisal.offered[1:],
        # Findings cannot change a decision that the planner has fixed.
        information=appraisal.survey_values[1:] * chosen.constraints.free,
    )
    methods = np.array([*inputs.surveys, DiagnosticMethod.PRESSURE_TEST.value])  # NONE leads to the last
    method, best = (np.where(stays, methods[survey], "") for survey in (plan.survey, plan.wanted))
    return Surveyed(
        plan, method, best, np.where(covered, until, 0), _totals(inputs, terms, plan, method, covered)
    )


def _totals(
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
