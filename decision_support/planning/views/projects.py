"""A plan's projects: the list, one project with what can be done to it, and marking it done."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from decision_support.planning import project_actions, wording
from decision_support.planning.forms import DoneForm, ProjectForm, errors_on
from decision_support.planning.models import Line, Project, Scenario
from decision_support.planning.tables import ProjectFilter, ProjectsTable
from decision_support.planning.views.pages import PAGE, open_scenario, plan_of, scenario_page
from network.common.access import Ability, requires


@requires(Ability.READ)
def index(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    if plan.figures.projects is None:
        return redirect("planning:replacements", network_id, pk)
    filters = ProjectFilter(request.GET, Project.objects.filter(plan=plan).with_progress())
    table = ProjectsTable(filters.qs, plan.figures.basis.currency)
    RequestConfig(request, paginate={"per_page": PAGE}).configure(table)
    return scenario_page(request, scenario, "projects", filters=filters.form, table=table)


def _project_of(scenario: Scenario, project_id: int) -> Project:
    return get_object_or_404(Project.objects.filter(plan__scenario=scenario).with_progress(), pk=project_id)


@requires(Ability.READ, to_change=Ability.PLAN)
def detail(request: HttpRequest, network_id: int, pk: int, project_id: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    project = _project_of(scenario, project_id)
    neighbours = list(project_actions.neighbours(project))
    form = ProjectForm(project, neighbours, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with errors_on(form):
            form.carry_out(request.user)
            return redirect(scenario)
    context: dict[str, Any] = {
        "project": project,
        "lines": Line.objects.filter(project=project).replacements().order_by("-length"),
        "moves": wording.moves(project),
        "neighbours": neighbours,
        "form": form,
    }
    return scenario_page(request, scenario, "project", tab="projects", **context)


@requires(Ability.PLAN)
def done(request: HttpRequest, network_id: int, pk: int, project_id: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    project = _project_of(scenario, project_id)
    form = DoneForm(request.POST if request.method == "POST" else None, scenario.network.currency)
    if form.is_valid():
        with errors_on(form):
            project_actions.mark_done(project, **form.cleaned_data)
            messages.success(request, _("The project “%(name)s” is recorded as done.") % {"name": project})
            return redirect("planning:projects", network_id, pk)
    return scenario_page(request, scenario, "project_done", form=form, project=project)
