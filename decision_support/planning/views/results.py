"""Reading a plan: what it buys, its work, its report and its workbook."""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import JSONObject
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from decision_support.assessment.terms import terms_of
from decision_support.planning import actions, charts, wording, workbook
from decision_support.planning.breakdown import breakdowns
from decision_support.planning.drawing import sketch_of
from decision_support.planning.forms import DoneForm, errors_on
from decision_support.planning.models import Decision, Line, Plan, Project
from decision_support.planning.progress import Progress
from decision_support.planning.tables import InspectionsTable, LineFilter, LinesTable, ReplacementsTable
from decision_support.planning.units import MoneyUnit
from decision_support.planning.views.pages import PAGE, first_projects, open_scenario, plan_of, scenario_page
from network.common.access import Ability, requires
from network.pipes.models import Laying


def _what_it_buys(plan: Plan, *, small_charts: bool = False) -> dict[str, Any]:
    figures = plan.figures
    course, currency = figures.plan, figures.basis.currency
    projects = figures.projects or [0] * len(figures.years)
    columns: tuple[list[Any], ...] = (
        figures.budgets,
        course.spend,
        projects,
        figures.sections,
        figures.lengths,
        course.cost,
        course.damages,
        course.heating_season_damages,
    )
    return {
        "total_unit": MoneyUnit.fitting(figures.untouched.total_cost, currency),
        "yearly_unit": MoneyUnit.fitting(max(course.cost), currency),
        "goal": wording.goal(figures),
        "range": wording.likely_range(figures),
        "firmness": wording.firmness(figures),
        "change": wording.change(figures),
        "renewal": wording.renewal(figures),
        "rules": wording.rules(figures),
        "breakdowns": breakdowns(plan),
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
        "years": [*zip(figures.years, *columns, strict=True), (None, *map(sum, columns))],
        "progress": Progress(plan) if plan.scenario.approved_at else None,
    }


def _listed(
    request: HttpRequest, plan: Plan, kind: type[LinesTable], lines: QuerySet[Line]
) -> dict[str, Any]:
    filters = LineFilter(request.GET, lines)
    filters.form.fields["method"].choices = terms_of(plan.scenario.network).options.items()
    table = kind(filters.qs, plan.figures.basis.currency)
    RequestConfig(request, paginate={"per_page": PAGE}).configure(table)
    return {"filters": filters.form, "table": table}


@requires(Ability.READ)
def summary(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    plan = plan_of(scenario)
    context = _what_it_buys(plan) | {"projects": first_projects(plan)} if plan else {}
    withdrawals = scenario.withdrawals.select_related("created_by", "approved_by")
    return scenario_page(request, scenario, "summary", withdrawals=withdrawals, **context)


@requires(Ability.READ)
def replacements(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    lines = Line.objects.filter(plan=plan).replacements().order_by("year", "priority", "rank")
    listed = _listed(request, plan, ReplacementsTable, lines)
    left_out = plan.lines.filter(year=None).exclude(why="").order_by("priority")
    listed |= {"left_out": left_out[:10], "left_out_count": left_out.count()}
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
    work = list(Line.objects.filter(plan=plan).replacements())
    codes = defaultdict(list)
    for line in work:
        codes[line.project_id].append(line.code)
    context = _what_it_buys(plan, small_charts=True) | {
        "inspection_decision": wording.inspections(plan.figures),
        "sketch": sketch_of(plan),
        "projects": [(each, codes[each.pk]) for each in Project.objects.filter(plan=plan).with_progress()],
        "work": work,
        "prices": [
            row | {"laying": dict(Laying.choices).get(row["laying"], "")}
            for row in plan.figures.basis.assumptions["price_list"]
        ],
    }
    return scenario_page(request, scenario, "report", **context)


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
        with errors_on(form):
            actions.mark_done(line, **form.cleaned_data)
            text = _("The replacement of section %(code)s is recorded, and its new life has begun.")
            messages.success(request, text % {"code": line.code})
            return redirect("planning:replacements", network_id, pk)
    return scenario_page(request, scenario, "done", form=form, line=line)
