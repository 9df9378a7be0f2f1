"""The figures of the sentence that the list leads with."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Min, Q, Sum

from decision_support.assessment.models import Run
from decision_support.assessment.urgency import Advised, advised_conditions


@dataclass(frozen=True)
class Lot:
    sections: int
    kilometres: float
    cost: float
    gain: float


@dataclass(frozen=True)
class Summary:
    now: Lot
    firm: Lot  # due now in every case
    soon: Lot
    earliest_year: int | None


def summarise(run: Run) -> Summary:
    index = getattr(run, "index", None)
    sums = index.facts["sums"] if index and index.facts["year"] == run.advised_from else sums_of(run)
    now, firm, soon = (
        Lot(sums[f"{lot}_count"], sums[f"{lot}_length"] / 1000, sums[f"{lot}_cost"], sums[f"{lot}_gain"])
        for lot in ("now", "firm", "soon")
    )
    return Summary(now, firm, soon, sums["earliest"])


def sums_of(run: Run) -> dict[str, Any]:
    advised = advised_conditions(run.advised_from)
    lots = {
        "now": advised[Advised.NOW],
        "firm": Q(firm_year__lte=run.advised_from),
        "soon": advised[Advised.SOON],
    }
    return run.results.filter(advised_year__isnull=False).aggregate(
        earliest=Min("advised_year"),
        **{f"{lot}_count": Count("pk", filter=condition) for lot, condition in lots.items()},
        **{
            f"{lot}_{field}": Sum(field, filter=condition, default=0.0)
            for lot, condition in lots.items()
            for field in ("length", "cost", "gain")
        },
    )
