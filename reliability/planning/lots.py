"""From sections, with their costs, layout and constraints, to the problem over lots, and back."""

from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE, with_rounding
from reliability.planning.constraints import Constraints, Overspend, PinsApart, UnmetPins
from reliability.planning.layout import Layout
from reliability.planning.outlook import Jobs, Outcome, Outlook
from reliability.planning.problem import Problem, largest, linked, summed


@dataclass(frozen=True)
class Lots:
    outlook: Outlook
    of: Ints  # each section's lot
    left_out: Flags  # by lot
    problem: Problem

    @property
    def excluded(self) -> Flags:
        """By section."""
        return self.left_out[self.of]

    def by_section(self, schedule: Ints) -> Ints:
        return schedule[self.of]

    def by_lot(self, years: Ints) -> Ints:
        """A lot takes the latest year of its sections."""
        schedule = np.full(self.problem.size, NONE)
        np.maximum.at(schedule, self.of, years)
        return schedule

    def in_order(self, sections: Ints) -> Ints:
        """The lots, each where its first section stands."""
        return np.argsort(np.unique(self.of[sections], return_index=True)[1])

    def total(self, values: Floats) -> Floats:
        """The sum of the sections' values, or of their rows, for each lot."""
        return summed(self.of, values, self.problem.size)

    def jobs(self, schedule: Ints) -> Jobs:
        """Each project's job, divided among its sections by their prices."""
        projects = self.problem.projects(schedule)
        project = projects.of[self.of]
        rows = np.flatnonzero(project != NONE)
        own, weight = project[rows], np.maximum(self.outlook.price[rows], 1e-9)
        part = weight / np.bincount(own, weight)[own]
        price, share = np.zeros((2, len(project)))
        price[rows], share[rows] = part * projects.job[own], part * projects.job_share[own]
        return Jobs(project, price, share)

    def outcome(self, schedule: Ints) -> Outcome:
        return self.outlook.outcome(self.by_section(schedule), self.jobs(schedule))

    def with_budgets(self, budgets: Floats) -> "Lots":
        """Raises UnmetPins."""
        lots = replace(self, problem=replace(self.problem, budgets=budgets))
        pins, cost = self.by_section(self.problem.pins), self.problem.spent(self.problem.pins)
        dearest = np.argsort(-self.outlook.price, kind="stable")
        if overspends := [
            Overspend(year, dearest[pins[dearest] == year], float(cost[year]), float(budgets[year]))
            for year in np.flatnonzero(cost > with_rounding(budgets)).tolist()
        ]:
            raise UnmetPins(overspends)
        return lots


def lots_of(outlook: Outlook, constraints: Constraints, layout: Layout | None = None) -> Lots:
    """Raises UnmetPins and PinsApart."""
    layout, digging = layout or Layout.apart(len(outlook.price)), constraints.digging
    gains, years = outlook.gains(), len(constraints.budgets)
    if not (np.isfinite(gains).all() and np.isfinite(outlook.price + outlook.job).all()):
        raise ValueError("Every section needs finite costs.")
    # A route lies in one street, even where the register names it for only one of its pipes.
    street = (
        largest(layout.route, layout.street.astype(np.float64) + 1, len(layout.route))[layout.route].astype(
            np.int64
        )
        - 1
    )
    layout = replace(layout, street=street)
    of = _lot_of_each(layout, constraints)
    count = int(of.max(initial=-1)) + 1
    pins, excluded = _pins_of_lots(of, count, constraints)
    streets = max([int(layout.street.max(initial=-1)), *(street for street, _ in digging.opened)]) + 1

    hubs = np.column_stack([layout.street, np.where(layout.ends == NONE, NONE, layout.ends + streets)])
    meetings = np.unique((hubs * count + of[:, None])[hubs != NONE])
    hub, lot = np.divmod(meetings, max(count, 1))
    in_street = hub < streets
    pinned = in_street & (pins[lot] != NONE)
    opened = [*digging.opened, *zip(hub[pinned].tolist(), pins[lot[pinned]].tolist(), strict=True)]
    is_open, closed = _open_and_closed(opened, streets, years, digging.years_between)
    allowed = ~excluded[:, None] & (summed(lot[in_street], closed[hub[in_street]], count) == 0)
    shared = np.bincount(hub)[hub] > 1
    site = linked(count, lot[in_street], hub[in_street])
    # A node inside one street links nothing that the street does not.
    shared &= in_street | (np.bincount(np.unique(hub * count + site[lot]) // max(count, 1))[hub] > 1)

    problem = Problem(
        gain=summed(of, gains, count),
        price=summed(of, outlook.price, count),
        job=largest(of, outlook.job, count),
        job_share=largest(of, outlook.job_share, count),
        remaining=outlook.remaining,
        length=summed(of, _route_length(layout, outlook.length), count),
        allowed=np.where(pins[:, None] == NONE, allowed, pins[:, None] == np.arange(years)),
        pins=pins,
        budgets=constraints.budgets,
        lot=lot[shared],
        hub=hub[shared],
        is_open=is_open,
        years_between=digging.years_between,
        shortest=digging.shortest,
        closed_off=~np.isin(site, site[lot[shared & ~in_street]]),
        cost_of_none=float(outlook.running.sum(axis=1) @ outlook.discount),
    )
    return Lots(outlook, of, excluded, problem).with_budgets(constraints.budgets)


def _route_length(layout: Layout, length: Floats) -> Floats:
    """A supply pipe and its return lie in one trench, which is measured once."""
    return length / np.bincount(layout.route)[layout.route]


def _lot_of_each(layout: Layout, constraints: Constraints) -> Ints:
    count = len(layout.route)
    member, link = np.arange(count), layout.route
    if constraints.digging.whole_streets:
        left_out = np.isin(layout.route, layout.route[constraints.excluded])
        rows = np.flatnonzero((layout.street != NONE) & ~left_out)
        member, link = np.concatenate([member, rows]), np.concatenate([link, -1 - layout.street[rows]])
    return linked(count, member, link)


def _pins_of_lots(of: Ints, count: int, constraints: Constraints) -> tuple[Ints, Flags]:
    """A pin or an exclusion holds for the whole lot."""
    pins = np.full(count, NONE)
    np.maximum.at(pins, of, constraints.pins)
    at_odds = ~constraints.free & (constraints.pins != pins[of])
    if at_odds.any():
        raise PinsApart(np.flatnonzero(~constraints.free & np.isin(of, of[at_odds])))
    return pins, np.bincount(of, constraints.excluded, count) > 0


def _open_and_closed(
    opened: list[tuple[int, int]], streets: int, years: int, between: int
) -> tuple[Flags, Flags]:
    """Streets by years: open in any case, and too near a year in which it is."""
    street, year = np.array(opened, dtype=np.int64).reshape(-1, 2).T
    apart = np.abs(year[:, None] - np.arange(years))
    is_open = summed(street, apart == 0, streets) > 0
    return is_open, (summed(street, apart < between, streets) > 0) & ~is_open
