"""The linear model of shared jobs, over a chosen set of lots and years. It never understates a gain.

A *site* is a street, or a lot that is in none. Each site that is dug pays the largest job of its lots. Where
sites meet at a node, all but one are given their job back. That counts the projects of a tree exactly, and
too few where the work closes a loop.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE, with_rounding
from reliability.planning.highs import Model
from reliability.planning.listing import spans
from reliability.planning.problem import Problem, largest

_SHARE_STEP = np.log(1.15)  # yearly job shares this close count as one level


@dataclass
class _Builder:
    """Variables lie from 0 to 1, and every row is a sum that is at most 0."""

    problem: Problem
    size: int = 0
    height: int = 0
    entries: list[tuple[Ints, Ints, Floats]] = field(default_factory=list)
    charges: list[tuple[Ints, Ints, Floats, Floats]] = field(default_factory=list)

    def new(self, count: int) -> Ints:
        self.size += count
        return np.arange(self.size - count, self.size)

    def at_most(
        self, small: Ints, large: Ints, row: Ints | None = None, weight: Floats | float = 1.0
    ) -> None:
        """Each of ``small`` is at most its ``large``, or the weighted sum of those that ``row`` gives it."""
        own = np.arange(len(small))
        row = own if row is None else row
        self.entries.append((self.height + own, small, np.ones(len(small))))
        self.entries.append((self.height + row, large, -weight * np.ones(len(large))))
        self.height += len(small)

    def charge(self, variable: Ints, year: Ints, job: Floats, share: Floats) -> None:
        self.charges.append((variable, year, job, share * self.problem.remaining[year]))

    def refund_all_but_one(self, group: Ints, variable: Ints, year: Ints, job: Floats, share: Floats) -> Ints:
        """Give each variable its job back, and charge each group the largest of them.

        Returns, for each variable, the one that says whether its group is in use. The largest is built
        up from levels, each of which is on if a dearer one is. Jobs are rounded up to their level's.
        """
        step = np.ceil(np.log(np.maximum(share, 1e-300)) / _SHARE_STEP)
        order = np.lexsort((step, job, group))
        starts_group = np.diff(group[order], prepend=-1) != 0
        starts = starts_group | (np.diff(job[order], prepend=0) != 0) | (np.diff(step[order], prepend=0) != 0)
        level = np.empty(len(order), dtype=np.int64)
        level[order] = np.cumsum(starts) - 1
        lowest, first = starts_group[starts], order[starts]
        level_job, level_share = job[first], largest(level, share, len(first))
        upper = np.flatnonzero(~lowest)
        while len(behind := upper[level_share[upper] < level_share[upper - 1]]):
            level_share[behind] = level_share[behind - 1]

        on = self.new(len(first))
        self.at_most(variable, on[level])
        self.at_most(on[upper], on[upper - 1])
        self.charge(variable, year, -level_job[level], -level_share[level])
        steps = (np.where(lowest, values, np.diff(values, prepend=0)) for values in (level_job, level_share))
        self.charge(on, year[first], *steps)
        return on[np.flatnonzero(lowest)][np.cumsum(lowest) - 1][level]


def shared_jobs(problem: Problem, options: Flags) -> Model:
    """The first variables are the ``options``, in the order of ``np.nonzero``."""
    lot, year = np.nonzero(options)
    build = _Builder(problem)
    taken = build.new(len(lot))
    job, share = problem.job[lot], problem.job_share[lot]
    build.charge(taken, year, job, share)

    site = np.unique(problem.site[lot] * problem.years + year, return_inverse=True)[1]
    dug, many = taken.copy(), np.bincount(site)[site] > 1
    dug[many] = build.refund_all_but_one(site[many], taken[many], year[many], job[many], share[many])

    if problem.shortest:
        held = problem.closed_off[lot] & ~np.isin(site, site[problem.pins[lot] != NONE])
        _, first, row = np.unique(site[held], return_index=True, return_inverse=True)
        part = np.minimum(with_rounding(problem.length[lot[held]]) / problem.shortest, 1)
        build.at_most(dug[held][first], taken[held], row, part)

    index = np.full(options.shape, NONE)
    index[lot, year] = taken
    meeting, when = np.nonzero(options[problem.lot])
    option, hub = index[problem.lot[meeting], when], problem.hub[meeting]
    at_node = ~problem.in_street[meeting]
    _share_at_nodes(build, option[at_node], hub[at_node], site, dug, lot, year)

    chosen = np.flatnonzero(~at_node)
    chosen = chosen[~problem.is_open[hub[chosen], when[chosen]] & (problem.years_between > 1)]
    chosen = chosen[np.unique(hub[chosen] * problem.years + when[chosen], return_index=True)[1]]
    windows = spans(hub[chosen], when[chosen], dug[option[chosen]], problem, build.size)
    once = sparse.csr_array((np.ones(len(lot)), (lot, taken)), shape=(problem.size, build.size))
    once = once[np.flatnonzero(np.diff(once.indptr) > 1)]

    row, column, value = map(np.concatenate, zip(*build.entries, strict=True))
    rows = sparse.csr_array((value, (row, column)), shape=(build.height, build.size))
    variable, charged_in, spend, cost = map(np.concatenate, zip(*build.charges, strict=True))
    spent = sparse.csr_array((spend, (charged_in, variable)), shape=(problem.years, build.size))
    spent += sparse.csr_array((problem.price[lot], (year, taken)), shape=spent.shape)
    others = 0, build.size - len(lot)
    return Model(
        gain=np.pad(problem.gain[lot, year], others) - np.bincount(variable, cost, build.size),
        spend=spent,
        rows=sparse.csr_array(sparse.vstack([rows, once, windows])),
        most=np.concatenate([np.zeros(build.height), np.ones(once.shape[0] + windows.shape[0])]),
        least=np.pad((problem.pins[lot] != NONE).astype(np.float64), others),
        whole=np.ones(build.size, dtype=np.bool_),
    )


def _share_at_nodes(
    build: _Builder, option: Ints, node: Ints, site: Ints, dug: Ints, lot: Ints, year: Ints
) -> None:
    """``option`` and ``node`` are the meetings. The other arrays have one entry for each option."""
    problem, sites = build.problem, int(site.max(initial=0)) + 1
    joint = np.unique(node * problem.years + year[option], return_inverse=True)[1]
    ports = np.unique(joint * sites + site[option])
    between_sites = np.bincount(ports // sites)[joint] > 1
    option, joint = option[between_sites], joint[between_sites]
    # A port is a site's side of a node. With several lots there, it is in use if any of them is.
    _, first, port = np.unique(joint * sites + site[option], return_index=True, return_inverse=True)
    in_use, several = option[first], np.bincount(port) > 1
    in_use[several] = build.new(int(several.sum()))
    build.at_most(in_use[several], option[several[port]], (np.cumsum(several) - 1)[port[several[port]]])
    build.at_most(in_use[several], dug[option[first[several]]])

    # A site that leads on to others may be linked to a dearer job than its own, so it counts as the
    # dearest at the node. That keeps the refunds from falling short of the true ones.
    own, at = site[option[first]], joint[first]
    leads_on = np.bincount(own)[own] > 1
    jobs = []
    for values in problem.job, problem.job_share:
        of_site = largest(site, values[lot], sites)[own]
        jobs.append(np.where(leads_on, largest(at, of_site, int(at.max(initial=0)) + 1)[at], of_site))
    build.refund_all_but_one(at, in_use, year[option[first]], *jobs)
