"""What each section would cost and suffer in each plan year, and what a schedule makes of that.

A section is replaced at the start of its year. Until then it costs its running cost; from then on,
its successor's least yearly cost, which spreads the price of the new pipe over that pipe's life.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.costs import Advice, DiagnosticOption, Prices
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
class Jobs:
    """For each section: its project or NONE, and its part of that project's job."""

    project: Ints
    price: Floats
    share: Floats  # a year


@dataclass(frozen=True)
class Outlook:
    price: Floats  # of replacing each section, without the job
    job: Floats
    length: Floats
    running: Floats  # years by sections: the cost of keeping the old pipe
    successor_cost: Floats  # a year, with a job of its own
    job_share: Floats  # that job's part of it
    discount: Floats  # the present value of 1 spent during each year
    old: Breakage  # by plan year
    new: Breakage  # by year of the successor's life

    @property
    def remaining(self) -> Floats:
        """For each year, the present value of 1 a year from then to the plan's end."""
        return np.cumsum(self.discount[::-1])[::-1]

    def gains(self) -> Floats:
        """Sections by years: the present value saved by replacing then rather than never, before any job."""
        yearly = (self.running - self.successor_cost + self.job_share) * self.discount[:, None]
        return np.ascontiguousarray(np.cumsum(yearly[::-1], axis=0)[::-1].T)

    def outcome(self, schedule: Ints, jobs: Jobs) -> Outcome:
        """``schedule`` holds each section's plan year, counted from 0, or NONE."""
        years, replaced = len(self.discount), np.flatnonzero(schedule != NONE)
        new_cost = np.broadcast_to(self.successor_cost - self.job_share + jobs.share, self.running.shape)
        cost = spliced(schedule, self.running, new_cost).sum(axis=1)
        spend = np.bincount(schedule[replaced], (self.price + jobs.price)[replaced], years)
        missed = spliced(schedule, self.old.in_heating_season, self.new.in_heating_season)
        return Outcome(
            spend=spend.astype(np.float64),
            cost=cost,
            damages=self.damages(schedule).sum(axis=1),
            heating_season_damages=missed.sum(axis=1),
            total_cost=float(cost @ self.discount),
        )

    def damages(self, schedule: Ints) -> Floats:
        """Years by sections."""
        return spliced(schedule, self.old.damages, self.new.damages)

    def avoided(self) -> Floats:
        """Sections by years: the damages over the plan that replacing in that year avoids."""
        old = np.cumsum(self.old.damages[::-1], axis=0)[::-1]
        return (old - np.cumsum(self.new.damages, axis=0)[::-1]).T


def spliced(schedule: Ints, old: Floats, new: Floats) -> Floats:
    """Years by sections: ``old`` until the replacement, and from then on ``new`` from its first row."""
    replaced = np.flatnonzero(schedule != NONE)
    new_age = np.arange(len(old))[:, None] - schedule[replaced]
    values = old.copy()
    values[:, replaced] = np.where(new_age < 0, old[:, replaced], new[np.maximum(new_age, 0), replaced])
    return values


def look_ahead(
    advice: Advice, pipes: Pipes, successors: Pipes, age: Floats, years: int, discount_rate: float = 0.0
) -> Outlook:
    """``age`` is each section's age when the plan and the advice begin. The discount rate is continuous."""
    elapsed = np.arange(years + 1.0)[:, None]
    return Outlook(
        length=pipes.length,
        old=_breakage(pipes, np.maximum(age + elapsed, 0)),
        new=_breakage(successors, elapsed),
        **_costs(advice, years, discount_rate),
    )


def repriced(outlook: Outlook, advice: Advice, discount_rate: float) -> Outlook:
    """The same forecast, with the advice for other prices or another rate."""
    return replace(outlook, **_costs(advice, len(outlook.discount), discount_rate))


def _costs(advice: Advice, years: int, discount_rate: float) -> dict[str, Any]:
    price, job, share, successor = np.broadcast_arrays(
        advice.price, advice.job, advice.job_share, advice.successor_cost
    )
    return {
        "price": price - job,
        "job": job.astype(np.float64),
        "running": advice.running(years),
        "successor_cost": successor,
        "job_share": share,
        "discount": np.diff(annuity(np.arange(years + 1.0), discount_rate)),
    }


def _breakage(pipes: Pipes, ages: Floats) -> Breakage:
    curves, test = pipes.curves, pipes.pressure_test
    missed = test.miss_rupture * curves.ruptures.cumulative(ages)
    missed += test.miss_pinhole * curves.pinholes.cumulative(ages)
    return Breakage(np.diff(curves.damages.cumulative(ages), axis=0), np.diff(missed, axis=0))
