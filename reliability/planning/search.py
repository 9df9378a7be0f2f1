"""Whole-number plans near the relaxation: a quick one, and better ones from HiGHS."""

import time
from dataclasses import dataclass

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from reliability.arrays import Flags, Floats, Ints
from reliability.planning.choices import NONE, Choices, first_fit
from reliability.planning.highs import ROW_SCALE, SHAVE
from reliability.planning.relaxation import Relaxation, constraint_matrix

_MARGIN = 15  # sections before the first that does not fit, which packing may drop for later ones


def fill_budgets(choices: Choices, prices: Floats, deadline: float = 0.0) -> Ints:
    """Spend each budget in turn on the sections that would lose most by waiting for a later one.

    Until ``deadline``, HiGHS packs the end of each budget, where going down a list leaves money over.
    """
    taken = np.full(len(choices.gain), NONE)
    net = np.where(choices.gain > 0, choices.net_gain(prices), -np.inf)
    accounts = [np.flatnonzero(choices.account == account) for account in range(len(choices.budgets))]
    best = np.stack([net[:, columns].max(axis=1, initial=0) for columns in accounts] + [np.zeros(len(net))])
    from_then_on = np.maximum.accumulate(best[::-1])[::-1]
    for columns, budget, later in zip(accounts, choices.budgets, from_then_on[1:], strict=True):
        rows = np.flatnonzero(taken == NONE)
        option = columns[net[np.ix_(rows, columns)].argmax(axis=1)]
        advantage = choices.gain[rows, option] - later[rows]
        rows, option, advantage = rows[advantage > 0], option[advantage > 0], advantage[advantage > 0]
        spend = choices.spend[rows, option]
        order = np.argsort(spend / advantage, kind="stable")
        chosen = order[_pack(advantage[order], spend[order], budget, deadline)]
        taken[rows[chosen]] = option[chosen]
    return taken


def _pack(value: Floats, spend: Floats, budget: float, deadline: float) -> Flags:
    """Which of a list, best value for money first, to buy."""
    plain = first_fit(spend, budget)
    if plain.all() or deadline <= time.monotonic():
        return plain
    sure = max(int(plain.argmin()) - _MARGIN, 0)
    margin = slice(sure, sure + 3 * _MARGIN)
    left = np.array([max(budget - spend[:sure].sum(), 0)])
    part = Choices(value[margin, None], spend[margin, None], np.zeros(1, dtype=np.int64), left)
    unit = float(part.gain.max())
    found, _ = _solve(part, np.ones((len(part.gain), 2), dtype=np.bool_), unit, unit * 1e-4, deadline)
    if found is None or not part.affords(found):
        return plain
    packed = np.arange(len(spend)) < sure
    packed[margin] = found != NONE
    return max(plain, packed, key=lambda bought: value[bought].sum())


@dataclass(frozen=True)
class Attempt:
    taken: Ints
    bound: float  # holds for the whole problem, not only for the part that was searched
    complete: bool  # no option that could be in a better plan was left out


def search_core(
    choices: Choices, relaxation: Relaxation, taken: Ints, size: int, slack: float, seconds: float
) -> Attempt:
    """Let HiGHS choose among the present plan and the ``size`` options that are the closest calls.

    An option's *regret* is how far its net gain falls short of the section's best. A plan that uses
    it gains at most the relaxation's bound less that regret. So a plan either lies in the core,
    where HiGHS bounds it, or is bounded by the least regret outside. HiGHS may stop ``slack`` short.
    """
    deadline = time.monotonic() + seconds
    # The last column stands for NONE, which is also where an index of -1 leads.
    net = _with_none(choices.net_gain(relaxation.prices), 0)
    regret = net.max(axis=1, keepdims=True) - net
    gained = choices.gained(taken)
    promising = _with_none(choices.gain > 0, True) & (regret <= relaxation.bound - gained)
    core = _closest_calls(choices, regret, promising, size)
    core[np.arange(len(taken)), taken] = True
    outside = regret[promising & ~core].min(initial=np.inf)

    free = core.sum(axis=1) > 1
    settled = np.where(free, NONE, taken)
    left = np.maximum(choices.budgets - choices.spent(settled), 0)
    part = Choices(choices.gain[free], choices.spend[free], choices.account, left)
    unit = max(relaxation.bound - gained, slack)

    found, part_bound = _solve(part, core[free], unit, slack, deadline)
    if found is not None and not part.affords(found):
        shaved = Choices(part.gain, part.spend, part.account, left * (1 - SHAVE))
        found, _ = _solve(shaved, core[free], unit, slack, deadline)
    bound = max(choices.gained(settled) + part_bound, relaxation.bound - outside, gained)
    if found is not None:
        settled[free] = found
        if choices.affords(settled) and choices.gained(settled) > gained:
            taken = settled
    return Attempt(taken, min(bound, relaxation.bound), complete=bool(np.isinf(outside)))


def _with_none(table: np.ndarray, value: float) -> np.ndarray:
    return np.pad(table, ((0, 0), (0, 1)), constant_values=value)


def _closest_calls(choices: Choices, regret: Floats, promising: Flags, size: int) -> Flags:
    """Each section's best option, and the ``size`` others with the least regret for their weight."""
    core = np.zeros_like(promising)
    core[np.arange(len(core)), regret.argmin(axis=1)] = True
    rows, columns = np.nonzero(promising & ~core)
    # Plain regret would fill the core with the shortest sections, which change nothing.
    weight = np.maximum(choices.spend.max(axis=1), np.finfo(float).tiny) ** 0.5
    closest = np.argsort(regret[rows, columns] / weight[rows], kind="stable")[:size]
    core[rows[closest], columns[closest]] = True
    return core


def _solve(
    part: Choices, core: Flags, unit: float, slack: float, deadline: float
) -> tuple[Ints | None, float]:
    """HiGHS's plan for the free sections, if it found one, and its bound on their gain."""
    taken = np.full(len(core), NONE)
    rows, columns = np.nonzero(core[:, :-1] & part.usable())
    if not len(rows):
        return taken, 0.0
    if (seconds := deadline - time.monotonic()) <= 0:
        return None, np.inf
    gain = part.gain[rows, columns]
    matrix = constraint_matrix(part, rows, columns, part.spend[rows, columns] * ROW_SCALE)
    most = np.concatenate([(part.budgets > 0) * ROW_SCALE, np.ones(rows.max() + 1)])
    result = milp(
        -gain / unit,
        constraints=LinearConstraint(matrix, ub=most),
        integrality=np.ones(len(rows)),
        bounds=Bounds(0, 1),
        options={"time_limit": seconds, "mip_rel_gap": slack / part.gain.max(axis=1).sum()},
    )
    if result.x is None:
        return None, np.inf
    chosen = result.x > 0.5
    taken[rows[chosen]] = columns[chosen]
    return taken, -result.mip_dual_bound * unit
