"""Each consumer's reliability of supply: today, and in a plan's last year without the plan and with it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from decision_support.supply.failures import Failures
from network.pipes.models import Medium, Network
from reliability.arrays import Floats, Ints
from reliability.supply.consumers import Supply


def solved_scenarios(network: Network) -> QuerySet[Any]:
    """Through the network's own relation, because planning imports this app."""
    return network.scenarios.filter(plan__isnull=False)


@dataclass(frozen=True)
class State:
    label: str
    supply: Supply
    lost: float  # load × hours a year

    @property
    def below_norm(self) -> int:
        return int(self.supply.below_norm.sum())

    @property
    def worst_reliability(self) -> float:
        return float(np.fmin.reduce(self.supply.reliability, initial=np.nan))

    @property
    def worst_availability(self) -> float:
        return float(np.fmin.reduce(self.supply.availability, initial=np.nan))


@dataclass(frozen=True)
class Standing:
    failures: Failures
    scenario: Any = None

    @cached_property
    def states(self) -> list[State]:
        states = [self._state(_("Today"), self.failures.now)]
        if self.scenario:
            year = self.scenario.years[-1]
            states += [
                self._state(_("%s without the plan") % year, self.failures.in_year(year, {})),
                self._state(_("%s with the plan") % year, self.failures.in_year(year, self.replaced)),
            ]
        return states

    @cached_property
    def replaced(self) -> dict[int, int]:
        """The year in which the plan replaces each section."""
        if not self.scenario:
            return {}
        lines = self.scenario.plan.lines.filter(year__isnull=False, section__isnull=False)
        return dict(lines.values_list("section_id", "year"))

    @property
    def today(self) -> Supply:
        return self.states[0].supply

    @cached_property
    def order(self) -> Ints:
        """The consumers with no source, then those below a norm, and so on to the most reliable."""
        today = self.today
        within = ~today.below_norm & np.isfinite(today.reliability)
        return np.lexsort((today.availability, np.nan_to_num(today.reliability), within))

    def weights(self, consumer: int) -> tuple[Ints, Floats]:
        """The sections that cut a consumer off, the weightiest first, with their shares of its risk."""
        sections = np.flatnonzero(self.failures.graph.outages.cutting(consumer))
        hazard, down = self.today.hazard[sections], self.today.unavailability[sections]
        weight = hazard if hazard.any() else down
        order = np.lexsort((-down, -weight))
        return sections[order], weight[order] / (weight.sum() or 1)

    def _state(self, label: str, rate: Floats) -> State:
        return State(label, self.failures.supply(rate), float(self.failures.lost_supply(rate).sum()))


def connectivity_caveat() -> str:
    return _("This is connectivity, not hydraulics: a loop is taken to carry the whole load.")


def caveats(failures: Failures) -> list[str]:
    """What every report of reliability must say."""
    graph = failures.graph
    said = [
        _(
            "The formulas are those of Russian heat-supply schemes, and reproduce a third party's worked "
            "example. They have not been checked against the regulation, and no compliance with it is "
            "claimed. The age limits of 17 and 25 years are unconfirmed."
        ),
        connectivity_caveat(),
    ]
    if failures.settings.network.medium != Medium.HEAT:
        said.append(
            _("The cooling of buildings and the normative rates describe heat networks, and this is none.")
        )
    if graph.layout.shut_alone:
        said.append(_("No valves are on record, so each section is taken to be shut alone."))
    if unplaced := int((~graph.layout.joined).sum()):
        message = _(
            "Sections out of the graph: %s. They count against no consumer, so the figures may be too good."
        )
        said.append(message % unplaced)
    return said
