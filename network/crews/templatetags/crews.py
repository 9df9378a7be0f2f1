from typing import Any

from django import template

from network.crews.models import WAITING
from network.pipes.models import Network

register = template.Library()


@register.inclusion_tag("crews/waiting.html")
def waiting_reports(network: Network) -> dict[str, Any]:
    """A notice that leads to the queue, if anything waits there."""
    return {"network": network, "waiting": network.damage_reports.filter(WAITING).count()}
