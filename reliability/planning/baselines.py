"""The ways of spending a budget that a plan is compared with. All obey its pins and exclusions."""

from enum import StrEnum

import numpy as np

from reliability.arrays import Flags, Ints
from reliability.planning.choices import NONE, first_fit
from reliability.planning.constraints import Constraints
from reliability.planning.outlook import Outlook


class Baseline(StrEnum):
    DO_NOTHING = "do_nothing"
    OLDEST_FIRST = "oldest_first"
    PRIORITY_LIST = "priority_list"


def baseline_schedules(
    outlook: Outlook, constraints: Constraints, oldest_first: Ints, by_priority: Ints
) -> dict[Baseline, Ints]:
    """The two orders hold the positions of the sections, the first to be replaced first.

    Oldest first knows nothing of costs and spends all it can. The priority list shows each section's
    saving, so its reader passes over a section in a year when replacing it would not pay.
    """
    pays = outlook.running > outlook.successor_cost
    return {
        Baseline.DO_NOTHING: constraints.pins.copy(),
        Baseline.OLDEST_FIRST: _down_the_list(outlook, constraints, oldest_first, np.ones_like(pays)),
        Baseline.PRIORITY_LIST: _down_the_list(outlook, constraints, by_priority, pays),
    }


def _down_the_list(outlook: Outlook, constraints: Constraints, order: Ints, wanted: Flags) -> Ints:
    schedule = constraints.pins.copy()
    waiting = order[constraints.free[order]]
    for year, budget in enumerate(constraints.left_after_pins(outlook.price)):
        candidates = waiting[wanted[year, waiting]]
        schedule[candidates[first_fit(outlook.price[candidates], budget)]] = year
        waiting = waiting[schedule[waiting] == NONE]
    return schedule
