"""The optimal age of pipes that are known only by their group, length and curve."""

from dataclasses import dataclass

import numpy as np

from decision_support.assessment.assumptions import Assumptions
from network.pipes.models import DiagnosticMethod
from reliability.arrays import Floats
from reliability.costs import life_costs, optimal_age
from reliability.curves import Curves
from reliability.groups import Group
from reliability.history import Sections
from reliability.published import PublishedFit


@dataclass(frozen=True)
class GroupPricing:
    fit: PublishedFit
    assumptions: Assumptions

    def optimal_ages(self, group: Group, length: Floats, damages: Curves) -> Floats:
        """At the prices of the group's diameter class, with its shares of ruptures and inserts."""
        size, by_material = len(length), self.fit.shares.by_material
        sections = Sections(
            commissioned=np.zeros(size, dtype=np.int64),
            observed_from=np.zeros(size, dtype=np.int64),
            length=length,
            diameter=np.full(size, group.diameter or np.nan, dtype=np.float64),
            laying=np.full(size, "" if by_material else group.kind),
            material=np.full(size, group.kind if by_material else ""),
        )
        costs = life_costs(
            self.fit.shares.series(damages, sections),
            length,
            self.assumptions.prices(sections),
            self.assumptions.options[DiagnosticMethod.PRESSURE_TEST],
        )
        return optimal_age(costs, self.assumptions.discount_rate).age
