"""Making, changing, solving and approving scenarios."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from decision_support.assessment.window import first_year
from decision_support.planning import actions
from decision_support.planning.forms import (
    PinForm,
    ScenarioForm,
    StreetPinForm,
    WithdrawalForm,
    earliest_year,
    errors_on,
)
from decision_support.planning.models import Scenario
from decision_support.planning.refusals import Refusal
from decision_support.planning.terms import is_outdated
from decision_support.planning.views.pages import open_scenario, plan_of, scenario_page
from network.common.access import Ability, requires
from network.pipes.current import open_network


@contextmanager
def _refusal_as_message(request: HttpRequest) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        messages.error(request, str(refusal))


@requires(Ability.PLAN)
def add(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    name = _("Scenario %(number)d") % {"number": network.scenarios.count() + 1}
    return _form_page(request, Scenario(network=network, name=name, first_year=first_year(network)))


@requires(Ability.PLAN)
def edit(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    return (
        redirect(scenario)
        if scenario.approved_at and request.method == "GET"
        else _form_page(request, scenario)
    )


def _form_page(request: HttpRequest, scenario: Scenario) -> HttpResponse:
    form = ScenarioForm(request.POST if request.method == "POST" else None, instance=scenario)
    try:
        with transaction.atomic():
            if stored := form.store():
                plan = plan_of(stored)
                if not plan or is_outdated(plan) or "time_limit" in form.changed_data:
                    actions.start_solving(stored, request.user)
                return redirect(stored)
    except Refusal as refusal:
        form.add_error(None, str(refusal))
    return render(
        request, "planning/form.html", {"network": scenario.network, "scenario": scenario, "form": form}
    )


@requires(Ability.PLAN)
@require_POST
def solve(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not scenario.approved_at and scenario.first_year < earliest_year(scenario.network):
        messages.info(request, _("The scenario’s first year has passed. Choose a later one."))
        return redirect("planning:edit", network_id, pk)
    with _refusal_as_message(request):
        actions.start_solving(scenario, request.user)
    return redirect(scenario)


@requires(Ability.PLAN)
@require_POST
def copy(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    made = actions.copy_scenario(scenario, earliest=earliest_year(scenario.network))
    return redirect("planning:edit", network_id, made.pk)


@requires(Ability.PLAN)
def approve(request: HttpRequest, network_id: int, pk: int, plan_id: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    plan = plan_of(scenario)
    if request.method == "POST":
        with _refusal_as_message(request):
            actions.approve(scenario, request.user, plan_id)
    elif plan and plan.pk == plan_id and not scenario.approved_at:
        return scenario_page(request, scenario, "approve")
    return redirect(scenario)


@requires(Ability.PLAN)
def withdraw_approval(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not scenario.approved_at:
        return redirect(scenario)
    form = WithdrawalForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.withdraw_approval(scenario, form.cleaned_data["reason"]))
    return scenario_page(request, scenario, "withdraw_approval", form=form)


@requires(Ability.PLAN)
def delete(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if request.method != "POST":
        return scenario_page(request, scenario, "delete")
    with _refusal_as_message(request):
        actions.delete_scenario(scenario)
        messages.success(request, _("The scenario is deleted."))
    return redirect("planning:index", scenario.network_id)


@requires(Ability.READ, to_change=Ability.PLAN)
def pins(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    sent, of_a_street = request.POST if request.method == "POST" else None, "works-street" in request.POST
    form = PinForm(scenario, None if of_a_street else sent, initial=request.GET.dict())
    works = StreetPinForm(sent if of_a_street else None)
    if works.is_valid():
        with errors_on(works):
            actions.set_street_pin(works.pin(scenario))
            return redirect("planning:pins", network_id, pk)
    if form.is_valid():
        with _refusal_as_message(request):
            actions.set_pin(form.pin())
        return redirect("planning:pins", network_id, pk)
    stored = scenario.pins.select_related("section", "created_by").defer("section__geometry")
    streets = scenario.street_pins.select_related("created_by")
    return scenario_page(request, scenario, "pins", form=form, pins=stored, works=works, street_pins=streets)


@requires(Ability.PLAN)
@require_POST
def unpin(request: HttpRequest, network_id: int, pk: int, pin_id: int) -> HttpResponse:
    pin = get_object_or_404(open_scenario(request, network_id, pk).pins, pk=pin_id)
    with _refusal_as_message(request):
        actions.remove_pin(pin)
    return redirect("planning:pins", network_id, pk)


@requires(Ability.PLAN)
@require_POST
def unpin_street(request: HttpRequest, network_id: int, pk: int, pin_id: int) -> HttpResponse:
    pin = get_object_or_404(open_scenario(request, network_id, pk).street_pins, pk=pin_id)
    with _refusal_as_message(request):
        actions.remove_pin(pin)
    return redirect("planning:pins", network_id, pk)
