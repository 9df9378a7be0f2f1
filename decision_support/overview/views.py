from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.gzip import gzip_page

from decision_support import slots
from decision_support.assessment.models import Run
from decision_support.assessment.status import current_run, status_of
from decision_support.assessment.summary import summarise
from decision_support.overview import geography, quality
from decision_support.overview.dashboard import Dashboard
from decision_support.overview.risk import risk_grid
from decision_support.planning.progress import progress_of
from decision_support.priorities.filters import ResultFilter
from network.common.access import Ability, requires
from network.common.filters import rows_passing
from network.common.spreadsheets import download
from network.pipes.current import open_network

WORST = 10


def _context(request: HttpRequest, network_id: int) -> dict[str, Any]:
    status = status_of(open_network(request, network_id))
    return {"network": status.network, "status": status, "run": status.run}


@requires(Ability.READ)
def dashboard(request: HttpRequest, network_id: int) -> HttpResponse:
    context = _context(request, network_id)
    if (run := context["run"]) and run.sections:
        work = progress.sections if (progress := progress_of(run.network)) else {}
        first = run.results.filter(priority__lte=WORST).select_related("section").order_by("priority")
        context |= {
            "board": Dashboard(run),
            "summary": summarise(run),
            "worst": [(row.not_before(run.advised_from), work.get(row.section_id)) for row in first],
            "progress": progress,
            "risk": risk_grid(run),
        }
    return render(request, "overview/dashboard.html", context)


@requires(Ability.READ)
def map_page(request: HttpRequest, network_id: int) -> HttpResponse:
    context = _context(request, network_id)
    if (run := context["run"]) and run.sections:
        context["source"] = reverse("overview:map_data", args=[network_id], query=request.GET)
        context["overlays"] = [
            {"label": layer.label, "source": reverse(layer.route, args=[network_id])}
            for layer in slots.map_layers
        ]
        context["progress"] = progress = progress_of(run.network)
        context["by_plan"] = progress and request.GET.get("show") == "plan"
        context["filtered"] = ResultFilter(request.GET, run.results.all()).form.has_changed()
        context["undrawn"] = geography.count_undrawn(run)
    return render(request, "overview/map.html", context)


def _filtered(request: HttpRequest, network_id: int) -> tuple[ResultFilter, Run]:
    run = current_run(open_network(request, network_id))
    if run is None:
        raise Http404
    return ResultFilter(request.GET, run.results.all(), run=run), run


@requires(Ability.READ)
@gzip_page
def map_data(request: HttpRequest, network_id: int) -> HttpResponse:
    chosen, run = _filtered(request, network_id)
    if request.GET.get("show") == "plan" and (progress := progress_of(run.network)):
        return geography.work_map(request.GET, rows_passing(chosen), run, progress)
    return geography.priority_map(request.GET, rows_passing(chosen), run)


@requires(Ability.READ)
def geojson(request: HttpRequest, network_id: int) -> HttpResponse:
    chosen, run = _filtered(request, network_id)
    if not chosen.is_valid():  # the list says which filter is wrong
        return redirect(reverse("priorities:list", args=[network_id], query=request.GET))
    return download(geography.geojson(chosen.qs, run), "application/geo+json", f"{run.network.name}.geojson")


@requires(Ability.READ)
def data_quality(request: HttpRequest, network_id: int) -> HttpResponse:
    context = _context(request, network_id)
    findings, gaps = quality.findings(context["network"]), quality.gaps_in_the_log(context["network"])
    few_damages = bool(context["run"] and (context["run"].prior_based or not context["run"].damages))
    survivors = quality.holds_only_survivors(context["network"])
    weaknesses = (
        sum(finding.check.weakens_forecast for finding in findings) + bool(gaps) + few_damages + survivors
    )
    context |= {"survivors": survivors, "parts": slots.quality_parts}
    context |= {"findings": findings, "gaps": gaps, "few_damages": few_damages, "weaknesses": weaknesses}
    return render(request, "overview/quality.html", context)
