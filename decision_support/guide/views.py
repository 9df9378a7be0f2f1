from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.guide.log_years import LogYears, log_years
from decision_support.guide.steps import next_step, steps_of
from network.common.access import Ability, requires
from network.history.editing import edit_page
from network.history.forms import RecordForm
from network.pipes.current import open_network
from network.pipes.models import Network


class WindowForm(RecordForm[Network]):
    class Meta:
        model = Network
        fields = ["observed_from", "observed_to"]


@requires(Ability.PLAN)
def start(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    steps, years = list(steps_of(network)), log_years(network)
    suggested = {}
    if years and not network.observed_from and request.method != "POST":  # or accepting them is no change
        suggested = {"observed_from": years.first, "observed_to": network.observed_to or years.last}
    return edit_page(
        request,
        lambda *sent, instance: WindowForm(*sent, instance=instance, initial=dict(suggested)),
        network,
        back=reverse("guide:start", args=[network.pk]),
        template="guide/start.html",
        network=network,
        steps=steps,
        next=next_step(steps),
        suggested=bool(suggested),
        log_figure=_log_figure(years) if years else None,
    )


def _log_figure(years: LogYears) -> charts.Figure:
    bars = {"type": "bar", "x": [*years.counts], "y": [*years.counts.values()], "name": ""}
    return charts.figure([bars], charts.axis("", tickformat="d"), charts.axis(_("Damages")))
