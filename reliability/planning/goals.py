"""The other question: the least level budget that reaches a goal in the plan's last year."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE
from reliability.planning.lots import Lots
from reliability.planning.problem import Problem
from reliability.planning.projects import SMALL, choose_projects
from reliability.planning.solver import Effort, Progress

# Of two plans that end alike, the one that takes the worst pipes first is better. This is the weight of
# the damages avoided on the way, too slight to change which pipes are taken.
_ON_THE_WAY = 0.1
_PRECISION, _FINE = 0.005, 1e-6  # of the budget: in general, and for a problem that is solved exactly
_STEPS = 8  # about how many a search takes, for dividing the time
_MOST_STEPS = 60
_OTHER_SHARES = (0.25, 0.5, 0.75, 1.5)


@dataclass(frozen=True)
class Reached:
    budget: float
    schedule: Ints  # by lot
    is_met: bool  # if not, the plan gets as near as any can
    others: dict[float, Ints]  # the plans that come nearest to the goal with some other budgets


def least_budget(
    lots: Lots, weight: Floats, most: float, effort: Effort, progress: Progress = lambda share: None
) -> Reached:
    """Bring the last year's expected damages, each counted at its section's ``weight``, down to ``most``."""
    outlook = lots.outlook
    untouched = float(outlook.old.damages[-1] @ weight)
    fall = lots.total((outlook.old.damages[-1] - outlook.new.damages[::-1]).T * weight[:, None])
    search = _Search(lots, fall, lots.total(outlook.avoided() * weight[:, None]), effort, progress)
    return search.run(untouched - most)


def least_budget_for(
    lots: Lots, needed: Flags, effort: Effort, progress: Progress = lambda share: None
) -> Reached:
    """Replace all the ``needed`` sections within the plan's years."""
    wanted = (lots.total(needed.astype(np.float64)) > 0) * (lots.problem.price + lots.problem.job)
    fall = np.repeat(wanted[:, None], lots.problem.years, axis=1)
    avoided = np.maximum(lots.total(lots.outlook.avoided()), 0) * (wanted > 0)[:, None]
    scale = 0.1 * wanted.sum() / max(avoided[:, 0].sum(), 1e-12) * lots.problem.years
    return _Search(lots, fall, avoided * scale, effort, progress).run(float(wanted.sum()))


def most_urgent(lots: Lots, urgency: Callable[[Flags], Floats], failing: Callable[[Flags], int]) -> Flags:
    """Few sections whose replacement leaves as little ``failing`` as any can. Both take the replaced ones.

    They are taken by urgency for their price, in small batches, and those that turn out spare are put back.
    """
    problem = lots.problem
    price, taken = np.maximum(problem.price + problem.job, 1e-9), problem.pins != NONE
    possible = np.asarray(problem.allowed.any(axis=1))
    order: list[int] = []
    least = failing(possible[lots.of])
    while failing(taken[lots.of]) > least:
        worth = np.where(possible & ~taken, lots.total(urgency(taken[lots.of])) / price, 0)
        batch = np.argsort(-worth, kind="stable")[: min(1 + len(order) // 10, int((worth > 0).sum()))]
        if not len(batch):
            break
        taken[batch] = True
        order += batch.tolist()
    least = failing(taken[lots.of])
    for lot in sorted(order, key=lambda lot: -price[lot])[:100]:
        taken[lot] = False
        taken[lot] = failing(taken[lots.of]) > least
    return taken[lots.of]


class _Search:
    """``fall`` and ``avoided`` are what each option takes off the last year, and off all years."""

    def __init__(self, lots: Lots, fall: Floats, avoided: Floats, effort: Effort, progress: Progress) -> None:
        self.costs, self.fall, self.effort, self.progress = lots.problem, fall, effort, progress
        self.deadline = time.monotonic() + effort.seconds
        self.pure = replace(self.costs, gain=fall, job_share=np.zeros(len(fall)), cost_of_none=np.inf)
        self.blend = replace(self.pure, gain=fall + _ON_THE_WAY * avoided / self.costs.years * (fall > 0))
        self.is_small = (self.costs.allowed & (fall > 0)).sum() <= SMALL
        self.steps = 0

    def fell(self, schedule: Ints) -> float:
        rows = np.flatnonzero(schedule != NONE)
        return float(self.fall[rows, schedule[rows]].sum())

    def level(self, schedule: Ints) -> float:
        return float(self.costs.spent(schedule).max())

    def solve(self, problem: Problem, budget: float) -> Ints:
        left = max(self.deadline - time.monotonic(), 0)
        self.progress(1 - left / max(self.effort.seconds, 1e-9))
        effort = Effort(left / max(_STEPS + len(_OTHER_SHARES) - self.steps, 3), 0.01)
        return choose_projects(replace(problem, budgets=np.full(problem.years, budget)), effort).taken

    def attempt(self, budget: float, needed: float) -> Ints:
        schedule = self.solve(self.blend, budget)
        if self.is_small and self.fell(schedule) < needed:
            schedule = self.solve(self.pure, budget)
        self.steps += 1
        return schedule

    def run(self, needed: float) -> Reached:
        costs, rounding = self.costs, 1e-9 * float(np.abs(self.fall).max(axis=1).sum())
        needed, low = needed - rounding, self.level(costs.pins)
        if self.fell(costs.pins) >= needed:
            return Reached(low, costs.pins, True, {})
        best = self.solve(self.pure, float((costs.price + costs.job).sum()))
        is_met = self.fell(best) >= needed
        if not is_met:
            # The last half per cent would have all the work done in the last year, for the youngest pipes.
            needed = self.fell(best) - (rounding if self.is_small else _PRECISION * abs(self.fell(best)))

        best = self.trimmed(best, needed)
        precision, stride = _FINE if self.is_small else _PRECISION, 0.04
        low = max(low, self.floor(needed))
        for step in range(_MOST_STEPS):
            high = self.level(best)
            if high - low <= precision * high or (step >= _STEPS and time.monotonic() > self.deadline):
                break
            budget = min(low * (1 + stride), (low + high) / 2) if low else high / 2
            if self.is_small and step % 2:
                budget = high * (1 - precision)
            schedule = self.attempt(budget, needed)
            if self.fell(schedule) >= needed:
                best = self.trimmed(schedule, needed) if self.is_small else schedule
            else:
                low, stride = budget, stride * 2
        best = self.trimmed(best, needed)
        budget, least = self.level(best), self.level(costs.pins)
        budgets = [least + (budget - least) * share for share in _OTHER_SHARES]
        others = {least: costs.pins} | {each: self.attempt(each, -np.inf) for each in budgets}
        return Reached(budget, best, is_met, others)

    def floor(self, needed: float) -> float:
        """No lower budget can do, even if jobs were free and a lot could be replaced in part."""
        costs = self.costs
        fall = np.maximum(np.where(costs.allowed, self.fall, 0).max(axis=1), 0)
        order = np.argsort(-fall / np.maximum(costs.price, 1e-9))[: int((fall > 0).sum())]
        fallen, spent = (np.append(0, np.cumsum(values[order])) for values in (fall, costs.price))
        return float(np.interp(needed, fallen, spent)) / costs.years

    def trimmed(self, schedule: Ints, needed: float) -> Ints:
        """Without the projects that lose money and that the goal can spare, the worst loss first."""
        projects, rows = self.costs.projects(schedule), np.flatnonzero(schedule != NONE)
        fall = np.bincount(projects.of[rows], self.fall[rows, schedule[rows]], len(projects.year))
        spare, dropped = self.fell(schedule) - needed, []
        for project in np.argsort(projects.gain / np.maximum(fall, 1e-12)).tolist():
            if projects.gain[project] < 0 and not projects.pinned[project] and fall[project] <= spare:
                spare -= fall[project]
                dropped.append(project)
        return np.where(np.isin(projects.of, dropped), NONE, schedule)
