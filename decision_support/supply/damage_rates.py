"""Recorded damages a kilometre in each year, for trunk and distribution pipes, in and out of the season."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import BooleanField, Case, Count, ExpressionWrapper, F, Q, Sum, Value, When
from django.db.models.functions import Greatest

from decision_support.assessment.models import Run
from network.pipes.models.sighting import SEASON_KNOWN


@dataclass(frozen=True)
class YearlyRate:
    year: int
    trunk: bool
    kilometres: float  # of route: a row that is one pipe of a pair counts for half its length
    in_season: int
    out_of_season: int
    undated: int  # only the year is known

    def a_kilometre(self, damages: int) -> float | None:
        return damages / self.kilometres if self.kilometres else None


def yearly_rates(run: Run, trunk_diameter: float) -> Iterator[YearlyRate]:
    """A section goes by its present diameter, and counts in the years in which its records were complete."""
    network = run.network

    def trunk(path: str) -> Case:
        return Case(When(**{f"{path}__gte": trunk_diameter}, then=Value(True)), default=Value(False))

    route = Case(When(pipe="", then=F("length")), default=F("length") / 2)
    sections = network.sections.order_by().annotate(
        trunk=trunk("diameter"), since=Greatest("commissioned", "observed_from")
    )
    lengths = list(sections.values_list("trunk", "since", "retired").annotate(metres=Sum(route)))
    damages = network.damages.filter(
        date__year__gte=Greatest("section__commissioned", "section__observed_from")
    )
    damages = damages.filter(Q(section__retired=None) | Q(date__year__lte=F("section__retired"))).order_by()
    grouped = damages.annotate(
        trunk=trunk("section__diameter"), dated=ExpressionWrapper(SEASON_KNOWN, BooleanField())
    )
    counts: Counter[tuple[int, bool, bool | None]] = Counter()
    for year, month, is_trunk, dated, count in grouped.values_list(
        "date__year", "date__month", "trunk", "dated"
    ).annotate(count=Count("*")):
        counts[year, is_trunk, month in network.season_months if dated else None] += count
    for year in range(run.observed_from, run.year + 1):
        for is_trunk in (True, False):
            metres = sum(
                x
                for kind, since, retired, x in lengths
                if kind == is_trunk and since <= year <= (retired or year)
            )
            yield YearlyRate(
                year, is_trunk, metres / 1000, *(counts[year, is_trunk, x] for x in (True, False, None))
            )
