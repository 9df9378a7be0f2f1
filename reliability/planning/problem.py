"""The choice of projects, stated over lots: what is replaced as one.

A lot is a section, a supply pipe with its return, or a whole street. Lots meet at *hubs*, which are
streets and nodes. The lots of one year that are linked through hubs are a project, and it pays the largest
of their job prices. A *schedule* holds each lot's plan year, or NONE.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE, with_rounding


def linked(count: int, member: Ints, link: Ints) -> Ints:
    """A label from 0 for each of ``count`` members, the same for those that are joined by common links."""
    order = np.argsort(link, kind="stable")
    member, joined = member[order], np.diff(link[order]) == 0
    pairs = member[:-1][joined], member[1:][joined]
    graph = sparse.coo_array((np.ones(len(pairs[0]), dtype=np.bool_), pairs), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.int64)


def largest(label: Ints, values: Floats, count: int) -> Floats:
    """The largest value under each label, or 0."""
    found = np.zeros(count)
    np.maximum.at(found, label, values)
    return found


def summed(label: Ints, values: np.ndarray, count: int) -> Floats:
    """The sum of the values, or of the rows, under each label."""
    members = sparse.csr_array((np.ones(len(label)), (label, np.arange(len(label)))), (count, len(label)))
    return np.asarray(members @ values, dtype=np.float64)


@dataclass(frozen=True)
class Projects:
    """``of`` holds each lot's project, or NONE. The other arrays have one entry for each project."""

    of: Ints
    year: Ints
    job: Floats
    job_share: Floats
    cost: Floats  # with the job
    gain: Floats  # net of the job
    length: Floats
    pinned: Flags


@dataclass(frozen=True)
class Problem:
    gain: Floats  # lots by years, before any job is paid for
    price: Floats  # without the job
    job: Floats
    job_share: Floats  # the job price as a yearly cost
    remaining: Floats  # for each year, the present value of 1 a year from then to the plan's end
    length: Floats
    allowed: Flags  # lots by years
    pins: Ints
    budgets: Floats
    lot: Ints  # with ``hub``: each meeting of a lot and a hub that other lots meet too
    hub: Ints  # the streets come first
    is_open: Flags  # streets by years: it is dug then in any case, so the rule against digging twice is moot
    years_between: int
    shortest: float
    closed_off: Flags  # its site meets no other, so its project lies within the site
    cost_of_none: float = np.inf  # the total cost that the gains come off

    @property
    def size(self) -> int:
        return len(self.price)

    @property
    def years(self) -> int:
        return len(self.budgets)

    @cached_property
    def hubs(self) -> int:
        return int(self.hub.max(initial=-1)) + 1

    @cached_property
    def in_street(self) -> Flags:
        """For each meeting, whether its hub is a street."""
        return self.hub < len(self.is_open)

    @cached_property
    def site(self) -> Ints:
        """A label for each lot, shared by those of one street."""
        return linked(self.size, self.lot[self.in_street], self.hub[self.in_street])

    def of_sites(self, flags: Flags) -> Flags:
        """For each lot, whether any lot of its site has the flag, or the flag in each year."""
        return (summed(self.site, flags, self.size) > 0)[self.site]

    @cached_property
    def options(self) -> Flags:
        """Lots by years: allowed, and within that year's budget."""
        return self.allowed & ((self.price + self.job)[:, None] <= with_rounding(self.budgets))

    def among(self, rows: Ints) -> "Problem":
        """The problem of only these lots."""
        position = np.full(self.size, NONE)
        position[rows] = np.arange(len(rows))
        meets = position[self.lot] != NONE
        hubs, hub = np.unique(self.hub[meets], return_inverse=True)
        names = "gain", "price", "job", "job_share", "length", "allowed", "pins", "closed_off"
        return replace(
            self,
            lot=position[self.lot[meets]],
            hub=hub,
            is_open=self.is_open[hubs[hubs < len(self.is_open)]],
            **{name: getattr(self, name)[rows] for name in names},
        )

    def net_gain(self, prices: Floats) -> Floats:
        """Lots by years, before the job and after paying ``prices`` for each unit of a year's budget."""
        return self.gain - np.outer(self.price, prices)

    def job_cost(self, prices: Floats) -> Floats:
        """Lots by years: what a job of its own takes off the net gain."""
        return np.outer(self.job_share, self.remaining) + np.outer(self.job, prices)

    def projects(self, schedule: Ints) -> Projects:
        used = schedule[self.lot] != NONE
        lot = self.lot[used]
        return self.grouped(schedule, linked(self.size, lot, self.hub[used] * self.years + schedule[lot]))

    def grouped(self, schedule: Ints, label: Ints) -> Projects:
        """The scheduled lots as projects, one for each label."""
        rows = np.flatnonzero(schedule != NONE)
        _, first, label = np.unique(label[rows], return_index=True, return_inverse=True)
        of, count, year = np.full(self.size, NONE), len(first), schedule[rows[first]]
        of[rows] = label
        job, share = largest(label, self.job[rows], count), largest(label, self.job_share[rows], count)
        return Projects(
            of=of,
            year=year,
            job=job,
            job_share=share,
            cost=np.bincount(label, self.price[rows], count) + job,
            gain=np.bincount(label, self.gain[rows, schedule[rows]], count) - share * self.remaining[year],
            length=summed(label, self.length[rows], count),
            pinned=np.bincount(label, self.pins[rows] != NONE, count) > 0,
        )

    def gained(self, schedule: Ints) -> float:
        return float(self.projects(schedule).gain.sum())

    def spent(self, schedule: Ints) -> Floats:
        projects = self.projects(schedule)
        return np.bincount(projects.year, projects.cost, self.years).astype(np.float64)

    def digs(self, schedule: Ints) -> Flags:
        """Streets by years: dug by the plan's own choice."""
        used = self.in_street & (schedule[self.lot] != NONE)
        dug = np.zeros_like(self.is_open)
        dug[self.hub[used], schedule[self.lot[used]]] = True
        return dug & ~self.is_open

    def too_close(self, dug: Flags) -> Flags:
        """Streets by years: another year's dig rules this one out."""
        return (dug @ near_years(self.years, self.years_between)) & ~self.is_open

    def too_short(self, projects: Projects) -> Flags:
        return (with_rounding(projects.length) < self.shortest) & ~projects.pinned

    def admits(self, schedule: Ints) -> bool:
        """Whether the schedule keeps to every budget, pin and rule."""
        rows, pinned, dug = np.flatnonzero(schedule != NONE), self.pins != NONE, self.digs(schedule)
        projects = self.projects(schedule)
        return bool(
            np.array_equal(schedule[pinned], self.pins[pinned])
            and self.allowed[rows, schedule[rows]].all()
            and np.all(np.bincount(projects.year, projects.cost, self.years) <= with_rounding(self.budgets))
            and not (dug & self.too_close(dug)).any()
            and not self.too_short(projects).any()
        )

    def slack(self, bound: float, tolerance: float) -> float:
        """A shortfall that is within ``tolerance`` of both the attainable gain and the least cost."""
        attainable = bound - self.gained(self.pins)
        return tolerance * max(min(attainable, self.cost_of_none - bound), tolerance * attainable)


def near_years(years: int, between: int) -> Flags:
    """Years by years: different, and less than ``between`` apart."""
    apart = np.abs(np.subtract.outer(np.arange(years), np.arange(years)))
    return (apart > 0) & (apart < between)
