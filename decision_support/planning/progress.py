"""How the approved plan is being carried out: what is planned, done and late, and the damages so far."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from decision_support.assessment.window import window_end
from decision_support.planning.models import Line, Plan, Scenario
from network.pipes.models import Network


class State(models.TextChoices):
    PLANNED = "planned", pgettext_lazy("work", "Planned")
    DONE = "done", pgettext_lazy("work", "Done")
    LATE = "late", pgettext_lazy("work", "Late")


def state_of(year: int, done_on: date | bool | None) -> State:
    """Work is late once its year is over."""
    if done_on:
        return State.DONE
    return State.LATE if year < timezone.localdate().year else State.PLANNED


@dataclass(frozen=True)
class Total:
    state: State
    sections: int
    length: float
    cost: float  # as planned


@dataclass(frozen=True)
class YearSoFar:
    year: int
    recorded: int
    expected: float  # in the whole year
    interval: list[float]  # empty for a plan that has none
    is_over: bool

    @property
    def verdict(self) -> str:
        if self.interval and self.recorded > round(self.interval[1]):
            return str(_("above the range"))
        if not self.is_over:
            return str(_("the year is not over"))
        if not self.interval:
            return ""
        return str(_("below the range") if self.recorded < round(self.interval[0]) else _("within the range"))


@dataclass(frozen=True)
class Progress:
    plan: Plan

    @property
    def scenario(self) -> Scenario:
        return self.plan.scenario

    @cached_property
    def _work(self) -> list[tuple[int, int, State, float, float]]:
        """A section that has since been retired or deleted is no longer work to do."""
        lines = Line.objects.filter(plan=self.plan).replacements()
        lines = lines.filter(
            models.Q(done_on__isnull=False) | models.Q(section__code__isnull=False, section__retired=None)
        )
        fields = ["section", "year", "done_on", "length", "cost"]
        rows = lines.order_by().values_list(*fields)
        return [(pk, year, state_of(year, done_on), *amounts) for pk, year, done_on, *amounts in rows]

    @cached_property
    def sections(self) -> dict[int, tuple[int, State]]:
        """The planned year and the state, by section id."""
        return {pk: (year, state) for pk, year, state, *_amounts in self._work}

    @cached_property
    def totals(self) -> list[Total]:
        totals = []
        for state in State.DONE, State.LATE, State.PLANNED:
            rows = [row for row in self._work if row[2] == state]
            totals.append(Total(state, len(rows), sum(row[3] for row in rows), sum(row[4] for row in rows)))
        return totals

    @cached_property
    def years(self) -> list[YearSoFar]:
        """The plan's years that the records have reached. The forecast is the plan's own, as approved."""
        figures, network = self.plan.figures, self.scenario.network
        end = window_end(network)
        damages = network.damages.filter(date__year__range=(figures.first_year, figures.last_year))
        counts = dict(damages.order_by().values_list("date__year").annotate(count=models.Count("*")))
        unknown: list[list[float]] = [[]] * len(figures.years)
        intervals = figures.spread.yearly_damages if figures.spread else unknown
        return [
            YearSoFar(year, counts.get(year, 0), expected, interval, year <= end)
            for year, expected, interval in zip(figures.years, figures.plan.damages, intervals, strict=True)
            if year - 1 < end or year in counts
        ]


def progress_of(network: Network) -> Progress | None:
    """Of the plan that was approved last."""
    plans = Plan.objects.filter(scenario__network=network, scenario__approved_at__isnull=False)
    plan = plans.select_related("scenario__network").order_by("-scenario__approved_at").first()
    return Progress(plan) if plan else None
