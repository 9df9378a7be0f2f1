"""The ways of spending a budget that a plan is compared with. All obey its pins, exclusions and rules."""

from enum import StrEnum

import numpy as np

from reliability.arrays import Ints
from reliability.planning.fitting import topped_up
from reliability.planning.lots import Lots


class Baseline(StrEnum):
    DO_NOTHING = "do_nothing"
    OLDEST_FIRST = "oldest_first"
    PRIORITY_LIST = "priority_list"


def baseline_schedules(lots: Lots, oldest_first: Ints, by_priority: Ints) -> dict[Baseline, Ints]:
    """By lot. The two orders hold the positions of the sections, the first to be replaced first.

    Oldest first knows nothing of costs and spends all it can. The priority list shows each section's
    advised year, so its reader passes over a section until then. Neighbours that happen to fall in one
    year share a job, as they do in the plan.
    """
    problem, outlook = lots.problem, lots.outlook
    yearly = lots.total((outlook.running - outlook.successor_cost + outlook.job_share).T)
    pays = yearly > problem.job_share[:, None]
    return {
        Baseline.DO_NOTHING: problem.pins,
        Baseline.OLDEST_FIRST: topped_up(
            problem, problem.pins, lots.in_order(oldest_first), np.ones_like(pays)
        ),
        Baseline.PRIORITY_LIST: topped_up(problem, problem.pins, lots.in_order(by_priority), pays),
    }
