from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from decision_support.assessment.status import status_of
from decision_support.drivers.report import report_of
from network.common.access import Ability, requires
from network.pipes.attributes import validate_headings
from network.pipes.current import open_network
from network.pipes.models import Network


@requires(Ability.READ)
@require_safe
def index(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    status = status_of(network)
    report = report_of(status.run, network.attributes_off) if status.run else None
    context = {"network": network, "status": status, "run": status.run, "report": report}
    return render(request, "drivers/index.html", context)


@requires(Ability.PLAN)
@require_POST
def switch(request: HttpRequest, network_id: int) -> HttpResponse:
    """Switch the attribute named by ``off`` off, or the one named by ``on`` on again."""
    network, off = open_network(request, network_id), "on" not in request.POST
    heading = request.POST.get("off" if off else "on", "")
    try:
        _switch(network, heading, off=off)
    except ValidationError as error:
        messages.error(request, error.messages[0])
    else:
        done = (
            _("The forecast now leaves out “%(heading)s”.")
            if off
            else _("The forecast may use “%(heading)s” again.")
        )
        messages.success(request, done % {"heading": heading})
    return redirect("drivers:index", network_id)


@transaction.atomic
def _switch(network: Network, heading: str, *, off: bool) -> None:
    validate_headings([heading])
    network = Network.objects.select_for_update(no_key=True).get(pk=network.pk)
    if off == (heading in network.attributes_off):
        return
    if off and not network.sections.filter(attributes__has_key=heading).exists():
        raise ValidationError(_("No section has the attribute “%(heading)s”.") % {"heading": heading})
    network.attributes_off = sorted(set(network.attributes_off) ^ {heading})
    validate_headings(network.attributes_off)
    network.save()
