"""Reviewing, one after another, the damages whose section is in doubt."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from network.common.access import Ability, requires
from network.history.record import EditConflict
from network.pipes.current import open_network
from network.pipes.models import Network
from network.pipes.placing import move
from network.pipes.views.choosing import SectionChoice, choices_around
from network.pipes.views.done import say_done


class Verdict(SectionChoice):
    damage = forms.IntegerField()
    version = forms.IntegerField()


@requires(Ability.PLAN)
def doubtful(request: HttpRequest, network_id: int) -> HttpResponse:
    """Shows the first from the key ``?from=`` on, and starts over after the last."""
    network = open_network(request, network_id)
    form = Verdict(network, request.POST if request.method == "POST" else None)
    if form.is_valid():
        return redirect(f"{request.path}?from={_settle(request, network, form)}")
    start = request.GET.get("from", "")
    waiting = network.damages.filter(doubtful=True).select_related("section").order_by("pk")
    damage = waiting.filter(pk__gte=int(start[:18]) if start.isdecimal() else 0).first() or waiting.first()
    context = {"network": network, "damage": damage, "left": waiting.count(), "form": form}
    if damage:
        context |= choices_around(network, damage.longitude, damage.latitude, damage.date, damage.section_id)
    return render(request, "pipes/doubtful.html", context)


def _settle(request: HttpRequest, network: Network, form: Verdict) -> int:
    """Returns the key from which the review goes on."""
    damage = get_object_or_404(network.damages, pk=form.cleaned_data["damage"])
    section = form.cleaned_data["section"]
    damage.version = form.cleaned_data["version"]
    try:
        move(damage, section)
    except EditConflict as conflict:
        messages.warning(request, str(conflict))
        return damage.pk
    text = _("The damage of %(date)s is on section %(code)s.")
    say_done(request, text % {"date": damage.date_shown, "code": section.code})
    return damage.pk + 1
