"""The interruptions that a type permits against current, with those that a breaker has made."""

from collections import Counter
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.equipment.wear import endurance_of
from network.breakers.models import Breaker, BreakerType, EntryKind

_HOVER = {"hovertemplate": "%{x:.3~f}: %{y:,.0f}<extra></extra>"}


def endurance_figure(kind: BreakerType, breaker: Breaker | None = None) -> charts.Figure:
    since, before = _interruptions(breaker) if breaker else (Counter(), Counter())
    logged = since + before
    currents = np.linspace(min([kind.rated_current, *logged]), max([kind.breaking_current, *logged]), 60)
    permitted = endurance_of(kind).permitted(currents)
    stated = {
        kind.breaking_current: kind.breaking_interruptions,
        kind.rated_current: kind.rated_interruptions,
    }
    curve = {"x": currents, "y": permitted, "name": _("Permitted"), "line": {"color": charts.BLUE}}
    traces: list[dict[str, Any]] = [curve | {"mode": "lines"} | _HOVER]
    for name, counts, colour, symbol in (
        (_("Data sheet"), {at: count for at, count in stated.items() if count}, charts.BLUE, "square"),
        (_("Made by this breaker"), since, charts.RED, "circle"),
        (_("Before its last overhaul or estimate"), before, charts.GREY, "circle-open"),
    ):
        if counts:
            points = {"x": [*counts], "y": [*counts.values()], "name": name, "mode": "markers"}
            traces.append(points | {"marker": {"color": colour, "symbol": symbol, "size": 9}} | _HOVER)
    x = charts.axis(_("Interrupted current, kA"), range=[0, 1.04 * currents[-1]])
    return charts.figure(
        traces, x, charts.log_axis(_("Interruptions"), 0.7, 1.5 * max([permitted[0], *logged.values()]))
    )


def _interruptions(breaker: Breaker) -> tuple[Counter[float], Counter[float]]:
    """How many at each current: since its switching wear was last set, and before."""
    since, before = Counter[float](), Counter[float]()
    for kind, current, count, stated in breaker.log.order_by("date", "pk").values_list(
        "kind", "current", "count", "switching_wear"
    ):
        if current:
            since[current] += count
        elif kind == EntryKind.OVERHAUL or stated is not None:
            since, before = Counter(), before + since
    return since, before
