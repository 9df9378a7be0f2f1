"""Which way of inspecting a section costs least over the coming years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, Ints, PerSection
from reliability.costs.life import life_costs
from reliability.costs.prices import DiagnosticOption, Prices
from reliability.curves import SeriesCurves


@dataclass(frozen=True)
class OptionComparison:
    """Yearly running costs, options by sections. A tie goes to the earlier option."""

    own_period: Floats  # each option over its own τ: the published criterion
    common_horizon: Floats  # all over the longest τ, so that none is charged for later, dearer years
    horizon: float
    offered: Flags | bool = True  # where an option can be had

    @property
    def recommended(self) -> Ints:
        return np.where(self.offered, self.common_horizon, np.inf).argmin(axis=0)

    @property
    def published_choice(self) -> Ints:
        return np.where(self.offered, self.own_period, np.inf).argmin(axis=0)


def compare_options(
    curves: SeriesCurves,
    length: PerSection,
    prices: Prices,
    options: Sequence[DiagnosticOption],
    age: PerSection,
    offered: Flags | bool = True,
) -> OptionComparison:
    horizon = max(option.period for option in options)
    own_period, common_horizon = [], []
    for option in options:
        costs = life_costs(curves, length, prices, option)
        so_far = costs.service(age)
        own_period.append((costs.service(age + option.period) - so_far) / option.period)
        common_horizon.append((costs.service(age + horizon) - so_far) / horizon)
    return OptionComparison(np.stack(own_period), np.stack(common_horizon), horizon, offered)
