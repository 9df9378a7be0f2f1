"""The best choice of options that the time allows, with a proven bound."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Ints
from reliability.planning.choices import NONE, Choices, best_options
from reliability.planning.relaxation import relax
from reliability.planning.search import fill_budgets, search_core

Progress = Callable[[float], None]  # called with the share of the work that is done, 0 to 1

_FIRST_CORE = 100
# HiGHS looks at the clock too seldom on larger models for a time limit to hold.
_LARGEST_CORE = 6400
# Up to this many usable options the search goes on to the optimum, whatever the tolerance.
_SMALL = 60
_EXACT = 1e-9


@dataclass(frozen=True)
class Effort:
    """Stop when both the gain and the total cost are proven within ``tolerance``, or after ``seconds``."""

    seconds: float = 30.0
    tolerance: float = 0.001


@dataclass(frozen=True)
class Solution:
    taken: Ints  # each section's column, or NONE
    gain: float
    bound: float  # no choice within the budgets gains more


def choose(
    choices: Choices, effort: Effort, starts: Sequence[Ints] = (), progress: Progress | None = None
) -> Solution:
    """The result is within every budget and gains no less than any affordable one of ``starts``."""
    deadline = time.monotonic() + effort.seconds
    usable = choices.usable()
    rows = np.flatnonzero(usable.any(axis=1))
    taken = np.full(len(usable), NONE)
    if not len(rows):
        return Solution(taken, 0.0, 0.0)
    usable = usable[rows]
    gain, spend = np.where(usable, choices.gain[rows], 0), np.where(usable, choices.spend[rows], 0)
    useful = replace(choices, gain=gain, spend=spend)
    plans = [np.where(usable[np.arange(len(rows)), start[rows]], start[rows], NONE) for start in starts]
    tolerance = _EXACT if usable.sum() <= _SMALL else max(effort.tolerance, _EXACT)

    def report() -> None:
        if progress:
            progress(1 - max(deadline - time.monotonic(), 0) / max(effort.seconds, _EXACT))

    taken[rows], bound = _improve(useful, plans, tolerance, deadline, report)
    gained = choices.gained(taken)
    return Solution(taken, gained, max(bound, gained))


def _improve(
    choices: Choices, plans: list[Ints], tolerance: float, deadline: float, report: Callable[[], None]
) -> tuple[Ints, float]:
    wish = best_options(choices.gain)
    if choices.affords(wish):
        return wish, choices.gained(wish)

    relaxation = relax(choices, tolerance / 10, deadline)
    report()
    plans = [np.full(len(wish), NONE), fill_budgets(choices, relaxation.prices), *plans]
    taken = max(filter(choices.affords, plans), key=choices.gained)
    if relaxation.bound - choices.gained(taken) > choices.slack(relaxation.bound, tolerance):
        halfway = (time.monotonic() + deadline) / 2
        plans = [taken, fill_budgets(choices, relaxation.prices, halfway)]
        taken = max(filter(choices.affords, plans), key=choices.gained)
    bound, size, last = relaxation.bound, _FIRST_CORE, False
    while (left := deadline - time.monotonic()) > 0:
        slack = choices.slack(bound, tolerance)
        if bound - choices.gained(taken) <= slack:
            break
        # Small cores find good plans fast; only the last, widest one can prove much, and it gets the rest.
        seconds = left if last else left / 5
        attempt = search_core(choices, relaxation, taken, size, slack * 0.9, seconds)
        taken, bound = attempt.taken, min(bound, attempt.bound)
        report()
        if last:
            break
        last = attempt.complete or size == _LARGEST_CORE
        size = min(size * 2, _LARGEST_CORE)
    return taken, bound
