"""The parts of supply that other apps' pages include. NumPy is imported only when one is shown."""

import math
from typing import Any

from django import template

from decision_support.assessment.status import current_run
from network.common import figures
from network.pipes.models import Network, Section

register = template.Library()
NAMED_ON_CARD = 12


@register.simple_tag
def outage_panel(section: Section) -> dict[str, Any] | None:
    from decision_support.supply.drawing import outage_map_context
    from decision_support.supply.graph import graph_of
    from decision_support.supply.outage import Outage

    if (outage := Outage.of(graph_of(current_run(section.network)), section)) is None:
        return None
    more = max(len(outage.consumer_ids) - NAMED_ON_CARD, 0)
    consumers = outage.consumers(slice(NAMED_ON_CARD))
    return {"outage": outage, "consumers": consumers, "more": more, **outage_map_context(outage)}


@register.simple_tag
def connection_findings(network: Network) -> dict[str, Any]:
    from decision_support.supply.checks import findings_of
    from decision_support.supply.graph import graph_of

    graph = graph_of(current_run(network))
    return {"complete": graph and graph.layout.complete, "findings": findings_of(graph) if graph else []}


@register.filter
def chance(value: float, decimals: int = 3) -> str:
    """Rounded down, so that a figure just below its norm never reads as the norm."""
    if not math.isfinite(value):
        return figures.MISSING
    return figures.number(math.floor(value * 10**decimals + 1e-9) / 10**decimals, decimals)
