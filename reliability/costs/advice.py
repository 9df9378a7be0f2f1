"""When to replace a particular pipe with a typical new one, and in what order.

With ``g`` the successor's least yearly cost and ``r(y)`` this pipe's expected running cost in year y, the
advised year is the first with ``r(y) ≥ g``. For decisions a pipe never improves with age, so ``r(y)`` is
the largest value so far.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability.arrays import Floats, Ints, PerSection
from reliability.costs.life import LifeCosts, annuity
from reliability.costs.optimum import HORIZON, condensed, optimal_age
from reliability.curves import Curves

LEAST_YEARS = 30  # looked ahead, however old the pipe

# Sections on one group's curve differ only by rounding noise, which must not outvote their codes.
_DECIMALS = 10


@dataclass(frozen=True)
class Advice:
    """One entry for each section. A year is infinite where replacing never pays within the horizon."""

    costs: LifeCosts
    age: Floats  # at the start of the first year; below 0 for a pipe that is laid later
    first_year: int
    job: PerSection
    successor_cost: Floats  # g
    job_share: Floats  # j: the part of g that pays for the job
    settled_age: Floats  # a younger pipe is judged by what it will cost at this age

    @property
    def price(self) -> Floats:
        """Of replacing each section on its own, with the job."""
        return np.broadcast_to(self.costs.replacement, self.age.shape)

    def running(self, years: int) -> Floats:
        """``r`` from the first year on; years by sections."""
        return self.running_after(np.arange(float(years))[:, None])

    def running_after(self, elapsed: PerSection) -> Floats:
        """``r`` so many years after the first.

        A sum of powers of age falls, if at all, before it rises, so its largest value so far is at one end.
        """
        start = self.age + elapsed
        return np.where(start > -1, np.maximum(self._at_first, self._of_year_from(start)), 0.0)

    @cached_property
    def year(self) -> Floats:
        low, high = np.zeros(self.age.shape), self.last_elapsed + 1
        while (open_ := low < high).any():
            middle = np.floor((low + high) / 2)
            due = self.running_after(middle) >= self.successor_cost
            low, high = np.where(open_ & ~due, middle + 1, low), np.where(due, middle, high)
        return np.where(low > self.last_elapsed, np.inf, self.first_year + low)

    @cached_property
    def gain(self) -> Floats:
        """``r − g`` in the first year: what replacing then saves in that year."""
        return self.running_after(0.0) - self.successor_cost

    @property
    def delay_cost(self) -> Floats:
        """``r − g`` in the advised year, or 0 where there is none."""
        elapsed = np.where(np.isfinite(self.year), self.year - self.first_year, 0.0)
        return np.maximum(self.running_after(elapsed) - self.successor_cost, 0.0)

    @cached_property
    def priority(self) -> Ints:
        """From 1: by year, then by the gain for each unit of price, then in the sections' own order."""
        return priority_of(self.year, self.gain, self.price)

    @property
    def last_elapsed(self) -> Floats:
        """The horizon's last year, counted from the first."""
        return np.maximum(np.floor(HORIZON - self.age), LEAST_YEARS) - 1

    @cached_property
    def _at_first(self) -> Floats:
        return self._of_year_from(self.age)

    @cached_property
    def _condensed(self) -> LifeCosts:
        return condensed(self.costs)

    def _of_year_from(self, age: Floats) -> Floats:
        age = np.maximum(age, self.settled_age)
        return self._condensed.running(age, age + 1.0)


def priority_of(year: Floats, gain: Floats, price: Floats) -> Ints:
    payback = np.divide(gain, price, out=np.zeros(year.shape), where=price > 0)
    return np.argsort(np.lexsort((-payback.round(_DECIMALS), year))) + 1


def advise(
    costs: LifeCosts,
    successor: LifeCosts,
    age: PerSection,
    first_year: int,
    *,
    job: PerSection = 0.0,
    discount_rate: float = 0.0,
) -> Advice:
    """``age`` is at the start of ``first_year``. ``job`` is the fixed part of ``successor.replacement``."""
    successor = condensed(successor)
    optimum = optimal_age(successor, discount_rate)
    ages, g, life = np.broadcast_arrays(
        np.atleast_1d(np.asarray(age, dtype=np.float64)),
        optimum.yearly_cost,
        np.minimum(optimum.age, HORIZON),
        *(term.events.b for term in costs.terms),
        costs.replacement,
    )[:3]
    return Advice(costs, ages, first_year, job, g, job / annuity(life, discount_rate), _settled(successor, g))


def _settled(successor: LifeCosts, yearly_cost: Floats) -> Floats:
    """The age at which a new pipe first costs less than its own average; nearly always 0.

    Where faults of laying make the first years dear, every new pipe would otherwise be due at once,
    to be replaced by one with the same faults.
    """
    age = np.zeros(yearly_cost.shape)
    for _ in range(LEAST_YEARS):
        teething = successor.running(age, age + 1.0) > np.maximum(
            yearly_cost, successor.running(age + 1.0, age + 2.0)
        )
        if not teething.any():
            break
        age += teething
    return age


def advised_interval(
    advice: Advice, damages: Curves, possible: Iterable[tuple[slice, Curves]]
) -> tuple[Floats, Floats]:
    """The 10% and 90% points of the year that would be advised if the section's true curve were known.

    ``damages`` is the all-damage curve behind ``advice.costs``, with which every other series is taken to
    rise and fall. ``possible`` gives equally likely curves, draws by sections, for each slice of sections.
    """
    enough = break_even_damages(advice, damages)
    start = np.maximum(advice.age, advice.settled_age)
    bounds = np.empty((2, len(start)))
    for rows, curves in possible:
        log_b, c, age = np.log(curves.b), curves.c, start[rows]
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            # A year's damages are, very nearly, the rate at its middle.
            crossing = np.exp(log_b + (np.log(enough[rows] / c) + log_b) / (c - 1.0)) - 0.5
            later = np.where(c > 1.0, np.maximum(np.ceil(crossing - advice.age[rows]), 1.0), np.inf)
            at_once = np.exp(c * (np.log(age + 1.0) - log_b)) - np.exp(c * (np.log(age) - log_b))
        elapsed = np.sort(np.where(at_once >= enough[rows], 0.0, later), axis=0)
        tenth = len(elapsed) // 10
        bounds[:, rows] = elapsed[[tenth, -1 - tenth]]
    low, high = np.where(bounds > advice.last_elapsed, np.inf, advice.first_year + bounds)
    return np.minimum(low, advice.year), np.maximum(high, advice.year)


def break_even_damages(advice: Advice, damages: Curves) -> Floats:
    """The damages a year at which a section costs as much as its successor."""
    each = cost_of_a_damage(advice.costs, damages, advice.age)
    spare = np.maximum(advice.successor_cost - advice.costs.upkeep, 0.0)
    return np.divide(spare, each, out=np.full(each.shape, np.inf), where=each > 0)


def cost_of_a_damage(costs: LifeCosts, damages: Curves, age: Floats) -> Floats:
    """All that goes with one damage in the year from ``age``: its repair, extras and share of inserts."""
    start = np.maximum(age, 0.0)
    count = damages.between(start, start + 1.0)
    spent = sum((t.price * t.events.between(start, start + 1.0) for t in costs.terms), np.zeros(count.shape))
    return np.divide(spent, count, out=np.zeros(count.shape), where=count > 0)
