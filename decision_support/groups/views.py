from dataclasses import asdict
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.status import current_run, status_of
from decision_support.groups.experiment import experiment_of
from decision_support.groups.figures import curve_chart, matrix_table
from decision_support.groups.forms import ClassesForm
from decision_support.groups.overview import groups_of
from network.common.access import Ability, requires
from network.history.editing import edit_page
from network.pipes.current import open_network
from reliability.groups import Group

MOST_NAMED = 50
FEWEST_DAMAGES = 10  # with fewer, a group's rate is too much chance to be called the worst


@requires(Ability.READ)
@require_safe
def index(request: HttpRequest, network_id: int) -> HttpResponse:
    context = _context(request, network_id)
    groups = groups_of(context["run"]) if context["run"] else []
    known = [one for one in groups if one.record.damages >= FEWEST_DAMAGES]
    worst = max(known, key=lambda one: one.rate or 0.0, default=None)
    return render(request, "groups/index.html", context | {"groups": groups, "worst": worst})


@requires(Ability.READ)
@require_safe
def group(request: HttpRequest, network_id: int, diameter: int) -> HttpResponse:
    context, wanted = _context(request, network_id), Group(diameter, request.GET.get("kind", ""))
    groups = groups_of(context["run"]) if context["run"] else []
    summary = next((one for one in groups if one.record.group == wanted), None)
    if summary is None:
        messages.info(request, _("The network has no such group now."))
        return redirect("groups:index", network_id)
    sections = context["network"].sections.only("code", "network")
    context |= {
        "group": summary,
        "curve": curve_chart(summary),
        "matrix": matrix_table(summary.record.inserts),
        "donors": sections.filter(pk__in=summary.donor_ids[:MOST_NAMED]),
        "anomalous": sections.filter(pk__in=summary.anomalous_ids[:MOST_NAMED]),
        "most_named": MOST_NAMED,
    }
    return render(request, "groups/group.html", context)


@requires(Ability.READ)
@require_safe
def experiment(request: HttpRequest, network_id: int) -> HttpResponse:
    context = _context(request, network_id)
    found = experiment_of(context["run"]) if context["run"] else None
    return render(request, "groups/experiment.html", context | {"experiment": found})


@requires(Ability.PLAN)
def adopt(request: HttpRequest, network_id: int) -> HttpResponse:
    """The three settings, filled in with the suggestion."""
    network = open_network(request, network_id)
    run = current_run(network)
    found = experiment_of(run) if run and request.method != "POST" else None
    return edit_page(
        request,
        partial(ClassesForm, initial=asdict(found.suggested) if found and found.suggested else None),
        settings_of(network),
        back=reverse("groups:experiment", args=[network.pk]),
        network=network,
        heading=_("Classes of the published method"),
    )


def _context(request: HttpRequest, network_id: int) -> dict[str, Any]:
    status = status_of(open_network(request, network_id))
    return {"network": status.network, "status": status, "run": status.run}
