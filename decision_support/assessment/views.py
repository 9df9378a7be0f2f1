from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django_htmx.http import trigger_client_event

from decision_support.assessment.status import status_of
from network.common.access import Ability, requires
from network.pipes.models import Network


@requires(Ability.READ)
def freshness(request: HttpRequest, network_id: int) -> HttpResponse:
    """The "recomputing" mark, which polls itself and tells its page when a newer run is there."""
    status = status_of(get_object_or_404(Network, pk=network_id))
    response = render(request, "assessment/freshness.html", {"status": status})
    if status.run and str(status.run.pk) != request.GET.get("run"):
        trigger_client_event(response, "results-changed")
    return response
