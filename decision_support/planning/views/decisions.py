"""Recording and withdrawing decisions on a section."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from decision_support.planning.forms import DecisionForm
from decision_support.planning.models import Decision, Verdict
from network.common.access import Ability, requires
from network.history.editing import delete_page, edit_page
from network.pipes.current import open_network
from network.pipes.models import Section


@requires(Ability.PLAN)
def decide(request: HttpRequest, section_id: int) -> HttpResponse:
    section = get_object_or_404(Section, pk=section_id)
    return edit_page(
        request,
        DecisionForm,
        Decision(section=section, verdict=Verdict.EXTEND),
        back=section.get_absolute_url(),
        template="planning/decide.html",
        network=open_network(request, section.network_id),
        section=section,
    )


@requires(Ability.PLAN)
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    decision = get_object_or_404(Decision, pk=pk)
    network = open_network(request, decision.section.network_id)
    return delete_page(request, decision, back=decision.section.get_absolute_url(), network=network)
