"""Which section to replace first."""

import numpy as np

from reliability.arrays import Floats, Ints, Labels, PerSection
from reliability.costs.life import LifeCosts
from reliability.costs.optimum import OptimalAge

# Sections on one group's curve differ only by rounding noise, which must not outvote their codes.
_DECIMALS = 10


def saving(costs: LifeCosts, age: PerSection, successor: OptimalAge) -> Floats:
    """Next year's running cost minus the least yearly cost of the pipe that would replace this one."""
    return costs.running(age, age + 1.0) - successor.yearly_cost


def priority_order(omega: Floats, savings: Floats, replacement: PerSection, codes: Labels | Ints) -> Ints:
    """Positions, most urgent first: ω ascending, saving for each unit of cost descending, then code."""
    payback = np.divide(savings, replacement, out=np.zeros(savings.shape), where=np.asarray(replacement) > 0)
    return np.lexsort((codes, -payback.round(_DECIMALS), omega.round(_DECIMALS)))
