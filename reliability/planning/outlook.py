"""What each section would cost and suffer in each plan year, and what a schedule makes of that.

A section is replaced at the start of its year. Until then it costs its running cost; from then on,
its successor's least yearly cost, which spreads the price of the new pipe over that pipe's life.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.costs import DiagnosticOption, Prices, life_costs, optimal_age
from reliability.costs.life import annuity
from reliability.curves import SeriesCurves
from reliability.planning.choices import NONE


@dataclass(frozen=True)
class Pipes:
    """Pipes with all that the cost function needs to know of them."""

    curves: SeriesCurves
    length: Floats
    prices: Prices
    pressure_test: DiagnosticOption


@dataclass(frozen=True)
class Breakage:
    """Expected damages; years in rows, sections in columns."""

    damages: Floats
    in_heating_season: Floats


@dataclass(frozen=True)
class Outcome:
    """One entry for each plan year. Only ``total_cost`` is discounted."""

    spend: Floats  # on replacements
    cost: Floats  # the old pipes' running cost and the new pipes' yearly cost
    damages: Floats
    heating_season_damages: Floats
    total_cost: float


@dataclass(frozen=True)
class Outlook:
    price: Floats  # what replacing each section takes from the budget
    running: Floats  # years by sections: the cost of keeping the old pipe
    successor_cost: Floats  # a year
    discount: Floats  # the present value of 1 spent during each year
    old: Breakage  # by plan year
    new: Breakage  # by year of the successor's life

    def savings(self) -> Floats:
        """Sections by years: the present value saved by replacing in that year rather than never."""
        yearly = (self.running - self.successor_cost) * self.discount[:, None]
        return np.ascontiguousarray(np.cumsum(yearly[::-1], axis=0)[::-1].T)

    def outcome(self, schedule: Ints) -> Outcome:
        """``schedule`` holds each section's plan year, counted from 0, or NONE."""
        years = len(self.discount)
        replaced = np.flatnonzero(schedule != NONE)
        new_age = np.arange(years)[:, None] - schedule[replaced]
        kept = np.ones(self.running.shape, dtype=np.bool_)
        kept[:, replaced] = new_age < 0

        def total(old: Floats, new: Floats) -> Floats:
            return old.sum(axis=1, where=kept) + new.sum(axis=1, where=new_age >= 0)

        of_successors = np.maximum(new_age, 0), replaced
        cost = total(self.running, np.broadcast_to(self.successor_cost[replaced], new_age.shape))
        return Outcome(
            spend=np.bincount(schedule[replaced], self.price[replaced], years).astype(np.float64),
            cost=cost,
            damages=total(self.old.damages, self.new.damages[of_successors]),
            heating_season_damages=total(
                self.old.in_heating_season, self.new.in_heating_season[of_successors]
            ),
            total_cost=float(cost @ self.discount),
        )


def look_ahead(
    pipes: Pipes, successors: Pipes, age: Floats, years: int, discount_rate: float = 0.0
) -> Outlook:
    """``age`` is each section's age when the plan begins. The discount rate is continuous."""
    elapsed = np.arange(years + 1.0)[:, None]
    ages = np.maximum(age + elapsed, 0)
    old = life_costs(pipes.curves, pipes.length, pipes.prices, pipes.pressure_test)
    new = life_costs(successors.curves, successors.length, successors.prices, successors.pressure_test)
    return Outlook(
        price=np.asarray(old.replacement),
        running=np.diff(old.service(ages), axis=0),
        successor_cost=optimal_age(new, discount_rate).yearly_cost,
        discount=np.diff(annuity(elapsed[:, 0], discount_rate)),
        old=_breakage(pipes, ages),
        new=_breakage(successors, elapsed),
    )


def _breakage(pipes: Pipes, ages: Floats) -> Breakage:
    curves, test = pipes.curves, pipes.pressure_test
    missed = test.miss_rupture * curves.ruptures.cumulative(ages)
    missed += test.miss_pinhole * curves.pinholes.cumulative(ages)
    return Breakage(np.diff(curves.damages.cumulative(ages), axis=0), np.diff(missed, axis=0))
