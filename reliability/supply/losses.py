"""Each section's loss of supply: worked out, given by the register, or unknown."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.supply.outages import Outages

USUAL_CATEGORY = 2


class Known(IntEnum):
    WORKED_OUT = 0
    GIVEN = 1
    NO_SOURCE = 2  # it is joined to others, but no source reaches it
    UNKNOWN = 3


@dataclass(frozen=True)
class Losses:
    known: Ints
    load: Floats  # cut off; NaN where it is neither worked out nor given
    consumers: Floats  # NaN unless worked out
    expected_load: Floats  # with the typical loss for its diameter in place of NaN
    hourly_cost: Floats  # of the same


def losses_of(
    outages: Outages, load: Floats, category: Ints, given: Floats, diameter: Floats, prices: Floats
) -> Losses:
    """``load`` and ``category`` are the consumers', and ``prices`` are for a unit of load for an hour.

    A loss that is not known is not taken as none. It is the known loss for each unit of the pipes' cross
    section, times its own.
    """
    layout = outages.layout
    worked_out = outages.fed & bool(outages.supplied.any())
    known = np.select(
        [worked_out, np.isfinite(given), layout.joined & layout.complete],
        [Known.WORKED_OUT, Known.GIVEN, Known.NO_SOURCE],
        Known.UNKNOWN,
    )
    cut = np.where(worked_out, outages.cut(load), given)
    cost = np.where(worked_out, outages.cut(load * prices[category - 1]), given * prices[USUAL_CATEGORY - 1])
    sized = np.isfinite(diameter)
    area = np.where(sized, diameter, np.median(diameter[sized]) if sized.any() else 1) ** 2

    def filled(values: Floats) -> Floats:
        there = np.isfinite(values)
        return np.where(there, values, area * values[there].sum() / (area[there].sum() or 1))

    consumers = np.where(worked_out, outages.cut(np.ones(len(load))), np.nan)
    return Losses(known, cut, consumers, filled(cut), filled(cost))
