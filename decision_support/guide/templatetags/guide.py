from typing import Any

from django import template

from decision_support.guide.steps import next_step, steps_of
from decision_support.planning.models import Plan
from network.pipes.models import Network

register = template.Library()


@register.inclusion_tag("guide/next_step.html", takes_context=True)
def guide_next_step(context: template.Context, network: Network) -> dict[str, Any]:
    """A planner's reminder, until the network has a plan."""
    if not context["can"]["plan"] or Plan.objects.filter(scenario__network=network).exists():
        return {}
    return {"network": network, "step": next_step(steps_of(network))}
