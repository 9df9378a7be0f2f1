"""A plan's sections on the map, coloured by their year."""

from collections.abc import Iterator

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.gzip import gzip_page

from decision_support.assessment.index.reading import Index
from decision_support.assessment.status import current_run
from decision_support.map_windows import kinds_by_id, network_map
from decision_support.maps import Drawn, geometry_text
from decision_support.planning.drawing import classes_of
from decision_support.planning.views.pages import first_projects, open_scenario, plan_of, scenario_page
from network.common.access import Ability, requires
from network.common.figures import money
from reliability.arrays import Ints


@requires(Ability.READ)
def page(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    undrawn = plan.lines.filter(year__isnull=False, section__geometry__isnull=True).count()
    source = reverse("planning:map_data", args=[network_id, pk])
    return scenario_page(
        request, scenario, "map", source=source, undrawn=undrawn, projects=first_projects(plan)
    )


@requires(Ability.READ)
@gzip_page
def data(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    if not (plan := plan_of(open_scenario(request, network_id, pk))):
        raise Http404
    classes, position = classes_of(plan.figures.years)
    currency = plan.figures.basis.currency
    projects = {
        project.pk: f"{project} · {project.year} · {money(project.cost, currency)}"
        for project in plan.projects.only("plan", "name", "numbered", "year", "cost")
    }

    def tip(code: str, year: int | None, project: int | None) -> str:
        return f"{projects[project]} · {code}" if project else f"{code} · {year}" if year else code

    def describe(wanted: Q) -> Iterator[Drawn]:
        lines = plan.lines.filter(wanted, section__geometry__isnull=False)
        rows = lines.values_list("section", "code", "year", "project", geometry_text("section__geometry"))
        return (
            (pk, position[year], tip(code, year, project), shape) for pk, code, year, project, shape in rows
        )

    def kinds_of(index: Index) -> Ints:
        years = plan.lines.filter(year__isnull=False).order_by().values_list("section", "year")
        return kinds_by_id(index, {pk: position[year] for pk, year in years}, position[None])

    return network_map(request.GET, current_run(plan.scenario.network), None, classes, kinds_of, describe)
