"""From a rough schedule to one that keeps to every budget and rule."""

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE, Choices, first_fit, with_rounding
from reliability.planning.problem import Problem, Projects, largest, summed
from reliability.planning.solver import Effort, choose

_PASSES = 3


def by_sites(problem: Problem, prices: Floats) -> Ints:
    """A rough schedule: each site in its best year, with the lots that gain then, or else its best lot."""
    sites = int(problem.site.max()) + 1
    useful = problem.options & (problem.gain > 0)
    net = np.where(useful, problem.net_gain(prices), -np.inf)
    best = np.full((sites, problem.years), -np.inf)
    np.maximum.at(best, problem.site, net)
    value = np.where(best > 0, summed(problem.site, np.maximum(net, 0), sites), best)
    value -= np.outer(largest(problem.site, problem.job, sites), prices)
    year, rows = value.argmax(axis=1)[problem.site], np.arange(problem.size)
    own = net[rows, year]
    taken = useful[rows, year] & ((own > 0) | (own == best[problem.site, year]))
    return np.where(problem.pins != NONE, problem.pins, np.where(taken, year, NONE))


def as_choices(problem: Problem, projects: Projects) -> Choices:
    """Each project may move as one, within years that keep it apart from the others in its streets."""
    rows = np.flatnonzero(projects.of != NONE)
    count, own, years = len(projects.year), projects.of[rows], np.arange(problem.years)
    allowed = summed(own, ~problem.allowed[rows], count) == 0
    first, last = _windows(problem, projects)
    allowed &= (years >= first[:, None]) & (years <= last[:, None]) & ~problem.too_short(projects)[:, None]

    # The pinned lots are paid for already, with a job.
    fixed = problem.grouped(problem.pins, projects.of)
    holds = projects.pinned
    gain = summed(own, problem.gain[rows], count) - np.outer(projects.job_share, problem.remaining)
    spend = projects.cost.copy()
    gain[holds] -= fixed.gain[:, None]
    spend[holds] -= fixed.cost
    left = np.maximum(problem.budgets - problem.spent(problem.pins), 0)
    return Choices(np.where(allowed, gain, 0), np.broadcast_to(spend[:, None], gain.shape), years, left)


def _windows(problem: Problem, projects: Projects) -> tuple[Ints, Ints]:
    """Each project's first and last year. Two in one street divide the years that they have to spare."""
    count = len(projects.year)
    first, last = np.zeros(count, dtype=np.int64), np.full(count, problem.years)
    used = problem.in_street & (projects.of[problem.lot] != NONE) & (problem.years_between > 1)
    street, project = problem.hub[used], projects.of[problem.lot[used]]
    order = np.lexsort((project, projects.year[project], street))
    street, project = street[order], project[order]
    pairs = (np.diff(street) == 0) & (np.diff(project) != 0)
    earlier, later = project[:-1][pairs], project[1:][pairs]
    spare = np.maximum(projects.year[later] - projects.year[earlier] - problem.years_between, 0)
    np.minimum.at(last, earlier, projects.year[earlier] + spare // 2)
    np.maximum.at(first, later, projects.year[later] - (spare - spare // 2))
    return first, last


def tidied(problem: Problem, rough: Ints, prices: Floats) -> Ints:
    """Without a second dig too soon or a project that no budget can pay for; short projects are grown."""
    schedule = _grown(problem, _spaced(problem, rough), prices)
    projects = problem.projects(schedule)
    most = with_rounding(problem.budgets).max()
    rows = np.flatnonzero((projects.of != NONE) & (problem.pins == NONE))
    rows = rows[projects.cost[projects.of[rows]] > most]
    worth = problem.gain[rows, schedule[rows]] / np.maximum(problem.price[rows], 1e-9)
    rows = rows[np.lexsort((-worth, projects.of[rows]))]
    for lots in np.split(rows, np.flatnonzero(np.diff(projects.of[rows])) + 1) if len(rows) else []:
        fits = first_fit(problem.price[lots], max(most - projects.job[projects.of[lots[0]]], 0))
        schedule[lots[~fits]] = NONE
    return schedule


def _spaced(problem: Problem, rough: Ints) -> Ints:
    """Of two digs that are too close, the one that gains less is dropped."""
    schedule = rough.copy()
    lot, street = problem.lot[problem.in_street], problem.hub[problem.in_street]
    while (clash := (dug := problem.digs(schedule)) & problem.too_close(dug)).any():
        used = (schedule[lot] != NONE) & clash[street, schedule[lot]]
        place = street[used], schedule[lot[used]]
        gain = np.where(clash, 0, np.inf)
        np.add.at(gain, place, problem.gain[lot[used], place[1]])
        schedule[lot[used][gain.argmin(axis=1)[place[0]] == place[1]]] = NONE
    return schedule


def _grown(problem: Problem, schedule: Ints, prices: Floats) -> Ints:
    """Each project that is too short takes its best neighbour, until it is long enough or has none."""
    net = problem.net_gain(prices) if problem.shortest else None
    while net is not None:
        projects = problem.projects(schedule)
        short = np.append(problem.too_short(projects), False)[projects.of][problem.lot]
        beside = np.full(problem.hubs, NONE)
        beside[problem.hub[short]] = projects.of[problem.lot[short]]
        offered = (beside[problem.hub] != NONE) & (schedule[problem.lot] == NONE)
        lot, project = problem.lot[offered], beside[problem.hub[offered]]
        fits = _may_dig(problem, schedule)[lot, projects.year[project]]
        lot, project = lot[fits], project[fits]
        needed = np.minimum(problem.length[lot], problem.shortest - projects.length[project])
        order = np.argsort(-net[lot, projects.year[project]] / np.maximum(needed, 1e-9))
        best = order[np.unique(project[order], return_index=True)[1]]
        grown = schedule.copy()
        grown[lot[best]] = projects.year[project[best]]
        grown = _spaced(problem, grown)
        if (grown != NONE).sum() <= (schedule != NONE).sum():
            break
        schedule = grown
    return schedule


def _may_dig(problem: Problem, schedule: Ints) -> Flags:
    """Lots by years: an option that no dig of the schedule rules out."""
    closed = problem.too_close(problem.digs(schedule))[problem.hub[problem.in_street]]
    return problem.options & (summed(problem.lot[problem.in_street], closed, problem.size) == 0)


def fitted(problem: Problem, rough: Ints, effort: Effort) -> Ints:
    """The best choice among the projects of a tidied schedule, and what the money left over still buys."""
    projects = problem.projects(rough)
    years = np.append(choose(as_choices(problem, projects), effort).taken, NONE)
    return topped_up(problem, np.where(problem.pins != NONE, problem.pins, years[projects.of]))


def mended(problem: Problem, earlier: Ints) -> Ints:
    """An earlier plan under new pins: where a year is overspent, its poorest projects wait a year."""
    rows = np.arange(problem.size)
    schedule = np.where(problem.allowed[rows, earlier], earlier, NONE)
    schedule = _spaced(problem, np.where(problem.pins != NONE, problem.pins, schedule))
    for year in range(problem.years):
        projects = problem.projects(schedule)
        own = np.flatnonzero((projects.year == year) & ~projects.pinned)
        own = own[np.argsort(-projects.gain[own] / np.maximum(projects.cost[own], 1e-9), kind="stable")]
        left = problem.budgets[year] - projects.cost[(projects.year == year) & projects.pinned].sum()
        waits = np.isin(projects.of, own[~first_fit(projects.cost[own], max(left, 0))])
        later = year + 1 < problem.years and problem.allowed[waits, year + 1]
        schedule[waits] = np.where(later, year + 1, NONE)
        schedule = _spaced(problem, schedule)
    return topped_up(problem, schedule)


def overlaid(problem: Problem, first: Ints, second: Ints) -> Ints:
    """The first schedule, and the second on the sites that the first leaves alone."""
    return np.where(np.isin(problem.site, problem.site[first != NONE]), first, second)


def topped_up(problem: Problem, start: Ints, order: Ints | None = None, wanted: Flags | None = None) -> Ints:
    """Spend what each year has left: by value for money, or down ``order`` among the ``wanted`` options."""
    schedule = start.copy()
    useful = problem.options & (problem.gain > 0 if wanted is None else wanted)
    rows = np.flatnonzero(useful.any(axis=1) | (start != NONE))
    part = problem.among(rows)
    taken, useful = start[rows], useful[rows]
    place = None if order is None else np.argsort(order)[rows]
    for year in range(problem.years):
        for _ in range(_PASSES if len(part.lot) else 1):
            if not _add(part, taken, year, useful[:, year], place):
                break
    schedule[rows] = taken
    return schedule


def _add(problem: Problem, schedule: Ints, year: int, useful: Flags, place: Ints | None) -> bool:
    """One pass. A lot is charged what it would cost if no other were added, which is never too little."""
    now = schedule == year
    left = problem.budgets[year] - problem.spent(np.where(now, year, NONE))[year]
    beside = now[problem.lot]

    def paid(values: Floats) -> Floats:
        at_hub = largest(problem.hub[beside], values[problem.lot[beside]], problem.hubs)
        return largest(problem.lot, at_hub[problem.hub], problem.size)

    closed = problem.too_close(problem.digs(schedule))[:, year]
    free = useful & (schedule == NONE)
    free[problem.lot[problem.in_street][closed[problem.hub[problem.in_street]]]] = False
    if problem.shortest:
        free &= (with_rounding(problem.length) >= problem.shortest) | (paid(np.ones(problem.size)) > 0)
    rows = np.flatnonzero(free)
    spend = (problem.price + np.maximum(problem.job - paid(problem.job), 0))[rows]
    if place is None:
        share = np.maximum(problem.job_share - paid(problem.job_share), 0)[rows]
        gain = problem.gain[rows, year] - share * problem.remaining[year]
        pays = gain > 0
        rows, spend = rows[pays], spend[pays]
        order = np.argsort(spend / gain[pays], kind="stable")
    else:
        order = np.argsort(place[rows])
    added = rows[order][first_fit(spend[order], max(left, 0))]
    schedule[added] = year
    return bool(len(added))
