"""The donors behind a borrowed curve, on the b–c plane of one metre."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.assessment.appraisal import Appraisal
from decision_support.assessment.models import Step
from network.pipes.models import Section
from reliability.published import donor_plane

MOST_DOTS = 500  # of each kind; an even sample of more looks the same
MOST_NAMED = 30


@dataclass(frozen=True)
class DonorEvidence:
    figure: charts.Figure
    by_similarity: bool
    used: int
    in_group: int
    named: list[Section]


def donor_evidence(appraisal: Appraisal) -> DonorEvidence | None:
    """None where the published method used no donors for the section."""
    step = appraisal.published.step.item()
    plane = donor_plane(appraisal.fits.published, appraisal.history)
    if plane is None or step not in (Step.SIMILAR, Step.DONORS):
        return None
    by_similarity = step == Step.SIMILAR
    used = plane.similar if by_similarity else np.ones(len(plane.similar), dtype=bool)
    own = appraisal.published.curves.damages.scaled(1 / appraisal.history.sections.length)

    traces: list[dict[str, Any]] = []
    if by_similarity:
        outline = {
            "x": np.concatenate([plane.region_least_b, plane.region_most_b[::-1]]),
            "y": np.concatenate([plane.region_c, plane.region_c[::-1]]),
        }
        fill = {"mode": "none", "fill": "toself", "fillcolor": charts.BAND, "hoverinfo": "skip"}
        traces.append(outline | fill | {"name": _("Counts as similar")})
    dots = {"mode": "markers", "hovertemplate": "b = %{x:,.3r}, c = %{y:.2f}<extra></extra>"}
    for chosen, name, marker in (
        (~used, _("Other donors"), {"color": charts.GREY, "symbol": "circle-open", "size": 7}),
        (used, _("Donors used"), {"color": charts.BLUE, "size": 8}),
    ):
        if count := int(chosen.sum()):
            some = plane.donors.take(np.flatnonzero(chosen)[:: count // MOST_DOTS + 1])
            traces.append(dots | {"x": some.b, "y": some.c, "name": name, "marker": marker})
    star = {"color": charts.RED, "symbol": "star", "size": 15}
    traces.append(dots | {"x": own.b, "y": own.c, "name": _("This section"), "marker": star})

    b = np.append(plane.donors.b, own.b)
    figure = charts.figure(
        traces, charts.log_axis(_("b of one metre, years"), b.min() / 1.5, b.max() * 1.5), charts.axis("c")
    )
    named = Section.objects.filter(pk__in=plane.ids[used][:MOST_NAMED].tolist()).only("code")
    return DonorEvidence(figure, by_similarity, int(used.sum()), len(used), list(named))
