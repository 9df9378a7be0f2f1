"""Which network a person is looking at."""

from django.core.management import CommandError
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from network.common.reach import focus_on
from network.pipes.models import Network


def open_network(request: HttpRequest, network_id: int) -> Network:
    """The network of this page, remembered for the menu and for pages that belong to none."""
    network = get_object_or_404(Network, pk=network_id)
    focus_on(network.pk)
    if request.session.get("network") != network.pk:
        request.session["network"] = network.pk
    return network


def current_network(request: HttpRequest) -> Network | None:
    """The network last opened, or else the first."""
    return Network.objects.filter(pk=request.session.get("network", 0)).first() or Network.objects.first()


def named_network(name: str) -> Network:
    """The network that a command's ``--network`` names."""
    if network := Network.objects.filter(name=name).first():
        return network
    known = ", ".join(Network.objects.values_list("name", flat=True)) or _("none")
    message = _('There is no network "%(name)s". Create it with set_network. Existing networks: %(known)s.')
    raise CommandError(message % {"name": name, "known": known})
