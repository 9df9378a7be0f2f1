"""Which lots and years can be in the best plan, once each year's money has a price."""

import numpy as np

from reliability.arrays import Flags, Floats
from reliability.planning.choices import NONE
from reliability.planning.problem import Problem

_MOST_ROUNDS = 12


def sift(problem: Problem, prices: Floats, margin: float = 0.0) -> Flags:
    """Lots by years. A plan that uses any other option has a net gain ``margin`` or more below the best.

    Taking a lot out of a project that it meets at k hubs leaves at most k projects, so it can be worth at
    most k − 1 jobs beyond its own net gain. It is also compared with its best year as a
    project of its own, unless another lot of its street could stand in the way.

    The shortest project is heeded only where a site is closed off: any of its lots may make up the length.
    """
    net = problem.net_gain(prices)
    alone = net - problem.job_cost(prices)
    pinned, padded = problem.pins != NONE, problem.closed_off & (problem.shortest > 0)
    kept = problem.options
    rows = np.flatnonzero(kept.any(axis=1))
    dearest_job = problem.job_share[rows].max(initial=0) * problem.remaining
    dearest_job = dearest_job + problem.job[rows].max(initial=0) * prices
    lot, hub = problem.lot, problem.hub
    kept = kept.copy()
    for _ in range(_MOST_ROUNDS):
        live = np.asarray(kept.any(axis=1))
        in_use = live[lot]
        lot, hub, rows = lot[in_use], hub[in_use], np.flatnonzero(live)
        meeting, year = np.nonzero(kept[lot])
        place = hub[meeting] * problem.years + year
        shared = np.bincount(place)[place] > 1
        option = lot[meeting[shared]] * problem.years + year[shared]
        links = np.bincount(option, minlength=kept.size).reshape(kept.shape)[rows]
        worth = np.where(links > 0, net[rows] + (links - 1) * dearest_job, alone[rows])

        useless = worth <= -margin
        contested = (hub < len(problem.is_open)) & (np.bincount(hub)[hub] > 1) & (problem.years_between > 1)
        hemmed = ((np.bincount(lot, contested, problem.size) > 0) | padded)[rows]
        elsewhere = np.where(kept[rows], alone[rows], -np.inf).max(axis=1)
        useless |= ~hemmed[:, None] & (worth < elsewhere[:, None] - margin - 1e-9 * np.abs(worth))
        useless &= kept[rows] & ~pinned[rows, None]
        if not useless.any():
            break
        kept[rows] &= ~useless
    return kept | (problem.options & padded[:, None] & problem.of_sites(kept)) if padded.any() else kept
