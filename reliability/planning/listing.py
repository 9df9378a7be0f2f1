"""A small problem, solved exactly: every possible project is listed, and HiGHS picks among them."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from reliability.arrays import Flags, Ints
from reliability.planning.choices import NONE, with_rounding
from reliability.planning.highs import Model
from reliability.planning.problem import Problem

_MOST_PROJECTS = 1500  # each year counted separately


def solve_by_listing(
    problem: Problem, options: Flags, gap: float, deadline: float
) -> tuple[Ints, float] | None:
    """The schedule and the bound. None if ``options`` make too many projects, or the time ran out."""
    if options.sum() > _MOST_PROJECTS:
        return None
    listed: list[tuple[int, list[int]]] = []
    for year in range(problem.years):
        for lots in _connected_sets(problem, options[:, year], float(with_rounding(problem.budgets)[year])):
            listed.append((year, lots))
            if len(listed) > _MOST_PROJECTS:
                return None
    listed = [
        (year, lots)
        for year, lots in listed
        if with_rounding(problem.length[lots].sum()) >= problem.shortest or (problem.pins[lots] != NONE).any()
    ]
    schedule = np.full(problem.size, NONE)
    if not listed:
        return schedule, 0.0
    answer = _model(problem, listed).in_whole_numbers(problem.budgets, gap, deadline)
    if answer is None:
        return None
    for taken in np.flatnonzero(answer.values):
        year, lots = listed[taken]
        schedule[lots] = year
    return schedule, answer.bound


def _connected_sets(problem: Problem, among: Flags, budget: float) -> Iterator[list[int]]:
    """Each set of linked lots that the budget could pay for, once."""
    used = among[problem.lot]
    meetings = np.ones(int(used.sum())), (problem.lot[used], problem.hub[used])
    at_hubs = sparse.csr_array(meetings, shape=(problem.size, problem.hubs))
    touching = sparse.csr_array(at_hubs @ at_hubs.T)
    for first in np.flatnonzero(among).tolist():
        # A set grows from its lowest lot. A lot that was passed over is not offered to it again.
        waiting: list[tuple[list[int], list[int], set[int]]] = [([], [first], {first})]
        while waiting:
            lots, offered, seen = waiting.pop()
            for place, lot in enumerate(offered):
                grown = [*lots, lot]
                if problem.price[grown].sum() + problem.job[grown].max() > budget:
                    continue
                yield grown
                beside = touching.indices[touching.indptr[lot] : touching.indptr[lot + 1]].tolist()
                new = [other for other in beside if other > first and other not in seen]
                waiting.append((grown, offered[place + 1 :] + new, seen | set(new)))


def _model(problem: Problem, listed: list[tuple[int, list[int]]]) -> Model:
    """Two projects that touch may both be taken: the one that they make is listed too, and is no worse."""
    count, year = len(listed), np.array([year for year, _ in listed])
    lot = np.concatenate([lots for _, lots in listed])
    project = np.repeat(np.arange(count), [len(lots) for _, lots in listed])
    members = sparse.csr_array((np.ones(len(lot)), (lot, project)), shape=(problem.size, count))
    job, share = np.array([[problem.job[lots].max(), problem.job_share[lots].max()] for _, lots in listed]).T
    gain = np.bincount(project, problem.gain[lot, year[project]]) - share * problem.remaining[year]

    meetings = problem.hub[problem.in_street], problem.lot[problem.in_street]
    streets = sparse.csr_array((np.ones(len(meetings[0])), meetings), (len(problem.is_open), problem.size))
    street, dug_by = (streets @ members).nonzero()
    chosen = ~problem.is_open[street, year[dug_by]]
    windows = spans(street[chosen], year[dug_by[chosen]], dug_by[chosen], problem, count)
    once, pinned = members[np.unique(lot)], members[np.flatnonzero(problem.pins != NONE)]
    return Model(
        gain=gain,
        spend=sparse.csr_array(
            (problem.price @ members + job, (year, np.arange(count))), (problem.years, count)
        ),
        rows=sparse.csr_array(sparse.vstack([once, windows, -pinned])),
        most=np.concatenate([np.ones(once.shape[0] + windows.shape[0]), -np.ones(pinned.shape[0])]),
        least=np.zeros(count),
        whole=np.ones(count, dtype=np.bool_),
    )


def spans(street: Ints, year: Ints, variable: Ints, problem: Problem, variables: int) -> sparse.csr_array:
    """A row for each street and run of years in which it may be dug once: the variables that dig it then."""
    width = min(max(problem.years_between, 1), problem.years)
    starts = year[:, None] - np.arange(width)
    inside = (starts >= 0) & (starts <= problem.years - width)
    keys, row = np.unique((street[:, None] * problem.years + starts)[inside], return_inverse=True)
    column = np.broadcast_to(variable[:, None], starts.shape)[inside]
    rows = sparse.csr_array((np.ones(len(row)), (row, column)), shape=(len(keys), variables))
    return rows[np.flatnonzero(np.diff(rows.indptr) > 1)]
