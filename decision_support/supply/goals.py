"""Lost supply and the consumers' norms as goals of a plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from decision_support.assessment.models import Run
from decision_support.supply.failures import Failures, forecast_of
from decision_support.supply.graph import graph_of, positions_in, taken
from decision_support.supply.models import SupplySettings
from decision_support.supply.units import Units
from reliability.arrays import Floats, Ints
from reliability.supply.consumers import shortfall_weights
from reliability.supply.joining import NOWHERE


@dataclass(frozen=True)
class SupplyGoal:
    """Arrays go by the plan's sections. ``damages`` and ``age`` are those expected in some year."""

    failures: Failures
    at: Ints  # in the graph
    share_in_service: Floats
    units: Units

    @property
    def unit(self) -> str:
        return self.units.supply

    @cached_property
    def lost_per_damage(self) -> Floats:
        graph = self.failures.graph
        lost = taken(graph.losses.expected_load * graph.hours, self.at, 0)
        return lost * self.share_in_service * self.units.per_load_hour

    @property
    def has_norm(self) -> bool:
        return self.failures.settings.has_climate and bool(self.failures.graph.outages.supplied.any())

    def below_norm(self, damages: Floats, age: Floats) -> int:
        return int(self.failures.supply(self._rate(damages, age)).below_norm.sum())

    def urgency(self, damages: Floats, age: Floats) -> Floats:
        """How much each section adds to the shortfall of the consumers who miss a norm."""
        failures, rate = self.failures, self._rate(damages, age)
        graph, supply = failures.graph, failures.supply(rate)
        weights = shortfall_weights(graph.outages, supply, graph.hours, failures.climate, failures.constants)
        return taken(weights * rate, self.at, 0)

    def _rate(self, damages: Floats, age: Floats) -> Floats:
        failures, planned = self.failures, self.at != NOWHERE
        if failures.forecast:
            rate = failures.now.copy()
            rate[self.at[planned]] = (damages * self.share_in_service)[planned] / failures.service_hours
            return rate
        ages = (failures.year - failures.graph.laid).astype(np.float64)
        ages[self.at[planned]] = age[planned]
        return failures.normative(ages)


def supply_goal(run: Run, section_ids: Ints) -> SupplyGoal | None:
    """None where no section's loss is known."""
    graph = graph_of(run)
    if graph is None or np.isnan(graph.losses.load).all() or not (forecast := forecast_of(run)):
        return None
    return SupplyGoal(
        Failures.of(run, graph, SupplySettings.of(run.network)),
        graph.positions(section_ids),
        taken(forecast.share_in_service, positions_in(forecast.section_ids, section_ids), 0),
        Units.of(run.network),
    )
