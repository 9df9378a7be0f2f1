"""Today, the optimal age and its interval, as marks across a chart whose x axis is age."""

import math
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from network.common.figures import percent

INTERVAL = "rgba(31, 41, 55, 0.10)"


def age_marks(appraisal: Appraisal, first: float, last: float, *, log: bool = False) -> dict[str, Any]:
    """Layout entries for a chart from age ``first`` to ``last``."""
    across = {"yref": "paper", "y0": 0, "y1": 1}
    now, best = appraisal.history.age.item(), appraisal.optimum.age.item()
    shapes, labels = [], []
    if (interval := appraisal.interval) and interval.low.item() < last and interval.high.item() > first:
        span = {"x0": max(interval.low.item(), first), "x1": min(interval.high.item(), last)}
        shape = {"type": "rect", "fillcolor": INTERVAL, "line": {"width": 0}}
        shapes.append(
            across
            | span
            | shape
            | {"name": _("%(share)s interval of T₀") % {"share": percent(0.8)}, "showlegend": not log}
        )
    year = math.ceil(appraisal.history.as_of)
    when = _("end of %(year)s") if year < timezone.localdate().year else _("now, %(year)s")
    for age, text, dash in ((now, when % {"year": year}, "solid"), (best, "T₀", "dash")):
        if first <= age <= last:
            line = {"color": charts.INK, "width": 1, "dash": dash}
            shapes.append(across | {"type": "line", "x0": age, "x1": age, "line": line})
            # The labels lean away from each other, and from the left edge.
            leans_left = age < max(now, best) and age > first + (last - first) / 5
            position = {"x": math.log10(age) if log else age, "xanchor": "right" if leans_left else "left"}
            height = {"yref": "paper", "y": 1 if dash == "solid" else 0.92, "yanchor": "top"}
            labels.append(position | height | {"text": text, "showarrow": False, "bgcolor": "#ffffffcc"})
    return {"shapes": shapes, "annotations": labels}
