"""The figures of the sentence that the list leads with."""

from dataclasses import dataclass

from django.db.models import Count, Q, QuerySet, Sum

from decision_support.assessment.models import Result
from decision_support.assessment.urgency import Due, due_conditions


@dataclass(frozen=True)
class Lot:
    sections: int
    kilometres: float
    cost: float
    saving: float


@dataclass(frozen=True)
class Summary:
    overdue: Lot
    soon: Lot
    paying: Lot  # cheaper to replace than to keep, whatever their age


def summarise(results: QuerySet[Result], year: int) -> Summary:
    due = due_conditions(year)
    lots = {"overdue": due[Due.OVERDUE], "soon": due[Due.SOON], "paying": Q(saving__gt=0)}
    sums = results.aggregate(
        **{f"{lot}_count": Count("pk", filter=condition) for lot, condition in lots.items()},
        **{
            f"{lot}_{field}": Sum(field, filter=condition, default=0.0)
            for lot, condition in lots.items()
            for field in ("length", "cost", "saving")
        },
    )
    return Summary(
        *(
            Lot(
                sums[f"{lot}_count"], sums[f"{lot}_length"] / 1000, sums[f"{lot}_cost"], sums[f"{lot}_saving"]
            )
            for lot in lots
        )
    )
