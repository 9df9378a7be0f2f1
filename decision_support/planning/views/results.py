"""Reading a plan: what it buys, its work, its report and its workbook."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import JSONObject
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from decision_support.assessment.terms import terms_of
from decision_support.planning import actions, charts, wording, workbook
from decision_support.planning.forms import DoneForm
from decision_support.planning.models import Decision, Line, Plan
from decision_support.planning.refusals import Refusal
from decision_support.planning.tables import InspectionsTable, LineFilter, LinesTable, ReplacementsTable
from decision_support.planning.units import MoneyUnit
from decision_support.planning.views.pages import open_scenario, plan_of, scenario_page
from network.common.access import Ability, requires

_PAGE = 50
_REPORTED = 300  # replacements listed in a report; the workbook has them all


def _what_it_buys(plan: Plan, *, small_charts: bool = False) -> dict[str, Any]:
    figures = plan.figures
    course, currency = figures.plan, figures.basis.currency
    columns = figures.budgets, course.spend, figures.sections, figures.lengths, course.cost, course.damages
    return {
        "total_unit": MoneyUnit.fitting(figures.untouched.total_cost, currency),
        "yearly_unit": MoneyUnit.fitting(max(course.cost), currency),
        "benefit": wording.benefit(figures),
        "budget_effect": wording.budget_effect(figures),
        "proof": wording.proof(figures),
        "cautions": wording.cautions(figures),
        "basis": wording.basis(plan),
        "charts": charts.of_plan(figures, small=small_charts),
        "courses": [
            {
                "name": str(wording.COURSE_NAMES[name]),
                "spend": sum(each.spend),
                "total_cost": each.total_cost,
                "saving": figures.saving_of(each),
                "damages": sum(each.damages),
                "heating_season": sum(each.heating_season_damages),
            }
            for name, each in figures.courses.items()
        ],
        "years": list(zip(figures.years, *columns, course.heating_season_damages, strict=True)),
        "done": _done(plan) if plan.scenario.approved_at else None,
    }


def _done(plan: Plan) -> dict[str, Any]:
    done = Q(done_on__isnull=False)
    work = Line.objects.filter(plan=plan).replacements()
    return work.aggregate(
        of=Count("pk"), count=Count("pk", filter=done), cost=Sum("cost", filter=done, default=0)
    )


def _listed(
    request: HttpRequest, plan: Plan, kind: type[LinesTable], lines: QuerySet[Line]
) -> dict[str, Any]:
    filters = LineFilter(request.GET, lines)
    filters.form.fields["method"].choices = terms_of(plan.scenario.network).options.items()
    table = kind(filters.qs, plan.figures.basis.currency)
    RequestConfig(request, paginate={"per_page": _PAGE}).configure(table)
    return {"filters": filters.form, "table": table}


@requires(Ability.READ)
def summary(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    plan = plan_of(scenario)
    return scenario_page(request, scenario, "summary", **(_what_it_buys(plan) if plan else {}))


@requires(Ability.READ)
def replacements(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    listed = _listed(request, plan, ReplacementsTable, Line.objects.filter(plan=plan).replacements())
    return scenario_page(request, scenario, "replacements", **listed)


@requires(Ability.READ)
def inspections(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    decisions = Decision.objects.filter(section=OuterRef("section"), date__gt=OuterRef("laid_on"))
    last = decisions.values(fields=JSONObject(verdict="verdict", extension="extension"))[:1]
    lines = Line.objects.filter(plan=plan).inspections().annotate(decided=Subquery(last))
    listed = _listed(request, plan, InspectionsTable, lines)
    return scenario_page(
        request, scenario, "inspections", inspection_decision=wording.inspections(plan.figures), **listed
    )


@requires(Ability.READ)
def report(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    work, count = Line.objects.filter(plan=plan).replacements(), sum(plan.figures.sections)
    context = _what_it_buys(plan, small_charts=True) | {
        "inspection_decision": wording.inspections(plan.figures)
    }
    return scenario_page(request, scenario, "report", work=work[:_REPORTED], work_count=count, **context)


@requires(Ability.READ)
def export(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    return workbook.response(plan)


@requires(Ability.PLAN)
def done(request: HttpRequest, network_id: int, pk: int, line_id: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    line = get_object_or_404(Line.objects.filter(plan__scenario=scenario).replacements(), pk=line_id)
    form = DoneForm(request.POST if request.method == "POST" else None, scenario.network.currency)
    if form.is_valid():
        try:
            actions.mark_done(line, **form.cleaned_data)
        except Refusal as refusal:
            form.add_error(None, str(refusal))
        except ValidationError as invalid:
            for name, errors in invalid.message_dict.items():
                form.add_error(name if name in form.fields else None, " ".join(errors))
        else:
            text = _("The replacement of section %(code)s is recorded, and its new life has begun.")
            messages.success(request, text % {"code": line.code})
            return redirect("planning:replacements", network_id, pk)
    return scenario_page(request, scenario, "done", form=form, line=line)
