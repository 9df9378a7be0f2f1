"""The best choice of projects that the time allows, with a proven bound.

Once each year's money has a price, few lots and years are worth a look, and they fall into small clusters.
The linear model of those gives the bound, and says which lots belong together. The projects that it forms
are then shared out among the years like any other items with a price.
"""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE
from reliability.planning.fitting import as_choices, by_sites, fitted, overlaid, tidied, topped_up
from reliability.planning.listing import solve_by_listing
from reliability.planning.problem import Problem, linked
from reliability.planning.relaxation import relax
from reliability.planning.sharing import shared_jobs
from reliability.planning.sifting import sift
from reliability.planning.solver import Effort, Progress, Solution, choose

SMALL = 60  # up to this many options the search goes on to the optimum, whatever the tolerance
_EXACT = 1e-9
_TOLERANCE = 0.005  # the least that is asked where jobs are shared: the bound itself is about this loose
_AT_ONCE = 8000  # options that HiGHS is given together with the budgets
_BATCH = 3000  # options, of clusters that are solved at given prices
_WHOLE_NUMBERS = 5000  # HiGHS looks at the clock too seldom on larger searches
_ROUNDS = 3


def choose_projects(
    problem: Problem, effort: Effort, starts: Sequence[Ints] = (), progress: Progress | None = None
) -> Solution:
    """The result keeps to every rule, and gains no less than any of ``starts`` that does."""
    matters = problem.job.any() or problem.shortest or problem.in_street.any()
    if not (matters and len(problem.lot)):
        return _each_alone(problem, effort, starts, progress)
    search = _Search(problem, effort, progress)
    for schedule in starts:
        search.offer(schedule)
    search.run()
    return Solution(search.best, search.gain, max(search.bound, search.gain))


def _each_alone(
    problem: Problem, effort: Effort, starts: Sequence[Ints], progress: Progress | None
) -> Solution:
    pinned = problem.pins != NONE
    choices = as_choices(problem, problem.grouped(np.where(pinned, problem.pins, 0), np.arange(problem.size)))
    fixed = problem.gained(problem.pins)
    choices = replace(choices, cost_of_none=problem.cost_of_none - fixed)
    choices.gain[pinned] = 0
    solution = choose(choices, effort, starts, progress)
    return Solution(
        np.where(pinned, problem.pins, solution.taken), solution.gain + fixed, solution.bound + fixed
    )


@dataclass(frozen=True)
class _Relaxed:
    prices: Floats
    bound: float  # for the whole problem, at these prices
    share: Floats  # lots by years: how much of each option the linear model takes


class _Search:
    def __init__(self, problem: Problem, effort: Effort, progress: Progress | None) -> None:
        self.problem, self.seconds, self.progress = problem, effort.seconds, progress
        self.deadline = time.monotonic() + effort.seconds
        self.tolerance = max(effort.tolerance, _TOLERANCE)
        self.best, self.gain = problem.pins, problem.gained(problem.pins)
        self.bound = _with_free_jobs(problem, np.zeros(problem.years))

    def offer(self, schedule: Ints) -> None:
        if (gain := self.problem.gained(schedule)) > self.gain and self.problem.admits(schedule):
            self.best, self.gain = schedule, gain

    @property
    def is_over(self) -> bool:
        if self.progress:
            self.progress(1 - self.left / max(self.seconds, _EXACT))
        return not self.left or self.bound - self.gain <= self.problem.slack(self.bound, self.tolerance)

    @property
    def left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    def until(self, share: float) -> float:
        """The deadline of a step that may take this share of the time that is left."""
        return time.monotonic() + share * self.left

    def run(self) -> None:
        problem, prices = self.problem, np.zeros(self.problem.years)
        # A lot that gains nothing may still link two others, or make up a project's length.
        links = np.bincount(problem.lot, minlength=problem.size) > (0 if problem.shortest else 1)
        options = problem.options & ((problem.gain > 0) | (links | (problem.pins != NONE))[:, None])
        if options.sum() <= SMALL:
            self.tolerance = _EXACT
        if options.sum() <= 3 * SMALL and self.by_listing(options, -np.inf, 0.5) and self.is_over:
            return
        for _ in range(2):
            prices = self.prices_of(tidied(problem, by_sites(problem, prices), prices))
        self.bound = min(self.bound, _with_free_jobs(problem, prices))
        rough = by_sites(problem, prices)
        self.offer(fitted(problem, tidied(problem, rough, prices), Effort(0)))

        best = None
        for _ in range(_ROUNDS):
            if not self.left or (best is not None and self.is_over):
                break
            relaxed = self.relax(prices)
            self.bound = min(self.bound, relaxed.bound)
            rough = overlaid(problem, _rounded(problem, relaxed.share), by_sites(problem, relaxed.prices))
            rough = tidied(problem, rough, relaxed.prices)
            self.fit(rough)
            if best is not None and relaxed.bound > best.bound - problem.slack(
                best.bound, self.tolerance / 5
            ):
                break
            best, prices = relaxed, self.prices_of(rough)
        if best is not None and not self.is_over:
            self.close_calls(best)
        if self.gain < self.bound:
            self.offer(topped_up(problem, self.best))

    def prices_of(self, rough: Ints) -> Floats:
        """What each year's money is worth if these are the projects. It is quick, and always done."""
        choices = as_choices(self.problem, self.problem.projects(rough))
        usable = choices.usable()
        rows = usable.any(axis=1)
        if not rows.any():
            return np.zeros(self.problem.years)
        gain, spend = (np.where(usable, values, 0)[rows] for values in (choices.gain, choices.spend))
        return relax(replace(choices, gain=gain, spend=spend), 5e-4, np.inf).prices

    def fit(self, rough: Ints) -> None:
        self.offer(fitted(self.problem, rough, Effort(self.left / 8, self.tolerance / 2)))

    def relax(self, prices: Floats) -> _Relaxed:
        """Where the options are few enough, the linear model also finds better prices."""
        problem = self.problem
        options = sift(problem, prices)
        for _ in range(_ROUNDS):
            if not 0 < options.sum() <= _AT_ONCE:
                break
            options = options | sift(problem, prices * 0.93)
            answer = shared_jobs(problem, options).within(problem.budgets, self.until(0.4))
            if answer is None:
                break
            prices, needed = answer.prices, sift(problem, answer.prices)
            if not (needed & ~options).any():
                return _Relaxed(prices, answer.bound, _shares(options, answer.values))
            options = options | needed
        return _by_clusters(problem, prices, self.until(0.8))

    def by_listing(self, options: Flags, outside: float, share: float) -> bool:
        """``outside`` bounds the plans that use other options."""
        found = solve_by_listing(self.problem, options, self.gap(), self.until(share))
        if found is not None:
            self.offer(found[0])
            self.bound = min(self.bound, max(found[1], outside))
        return found is not None

    def gap(self) -> float:
        """The tolerance as HiGHS takes it: a share of the whole gain."""
        return min(0.9 * self.problem.slack(self.bound, self.tolerance) / max(abs(self.bound), _EXACT), 0.5)

    def close_calls(self, relaxed: _Relaxed) -> None:
        """A search in whole numbers among the options that could be in a better plan, if they are few."""
        problem, margin = self.problem, relaxed.bound - self.gain
        for _ in range(6):
            if (options := sift(problem, relaxed.prices, margin)).sum() <= _WHOLE_NUMBERS:
                break
            margin /= 5
        else:
            return
        rows = np.flatnonzero(self.best != NONE)
        options[rows, self.best[rows]] = True
        outside = relaxed.bound - margin
        is_whole = not problem.shortest or problem.closed_off.all()  # no lot that adds length was left out
        if not options.any() or (is_whole and self.by_listing(options, outside, 1.0)):
            return
        answer = shared_jobs(problem, options).in_whole_numbers(problem.budgets, self.gap(), self.until(0.8))
        if answer is not None:
            self.bound = min(self.bound, max(answer.bound, outside))
            found = _rounded(problem, _shares(options, answer.values))
            self.offer(found)
            self.fit(tidied(problem, overlaid(problem, found, self.best), relaxed.prices))


def _shares(options: Flags, values: Floats) -> Floats:
    share = np.zeros(options.shape)
    share[options] = values[: int(options.sum())]
    return share


def _rounded(problem: Problem, share: Floats) -> Ints:
    return np.where(
        problem.pins != NONE, problem.pins, np.where(share.sum(axis=1) > 0.3, share.argmax(axis=1), NONE)
    )


def _with_free_jobs(problem: Problem, prices: Floats) -> float:
    """A bound that needs no solver: only a lot that meets no other pays for a job."""
    net = problem.net_gain(prices)
    alone = np.bincount(problem.lot, minlength=problem.size) == 0
    net[alone] -= problem.job_cost(prices)[alone]
    best = np.where(problem.options, net, -np.inf).max(axis=1)
    return float(np.where(problem.pins != NONE, best, np.maximum(best, 0)).sum() + prices @ problem.budgets)


def _by_clusters(problem: Problem, prices: Floats, deadline: float) -> _Relaxed:
    """At given prices no cluster depends on another. Those that the time leaves get the plain bound."""
    options = sift(problem, prices)
    rows = np.flatnonzero(options.any(axis=1))
    live = problem.among(rows)
    cluster = linked(live.size, live.lot, live.hub)
    batch = (np.cumsum(np.bincount(cluster, options[rows].sum(axis=1))) // _BATCH)[cluster]
    bound, share = float(prices @ problem.budgets), np.zeros(options.shape)
    for each in np.unique(batch):
        inside = np.flatnonzero(batch == each)
        part = replace(live.among(inside), allowed=options[rows[inside]])
        plain = _with_free_jobs(part, prices) - float(prices @ problem.budgets)
        answer = shared_jobs(part, part.allowed).at(prices, deadline) if time.monotonic() < deadline else None
        bound += plain if answer is None else min(answer.bound, plain)
        if answer is not None:
            share[rows[inside]] = _shares(part.allowed, answer.values)
    return _Relaxed(prices, bound, share)
