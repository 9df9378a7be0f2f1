"""The age at which replacing is cheapest, and how far past it a section is.

``Sy`` falls while the yearly running cost is below it, so its minimum is the root of

    Σ price·N(t)·(c·A(t)/t − D(t)) = replacement,

where A is the annuity and D the present share; without discounting the bracket is ``c − 1``.
A term is positive where ``c > 1`` and negative where ``c < 1``. The positive ones grow faster, so
there is at most one root, and the logarithm of the two sides' ratio is nearly straight in
``ln t``: Newton's method needs only a few steps.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Flags, Floats, PerSection
from reliability.costs.life import CostTerm, LifeCosts, annuity, present_share
from reliability.curves import Curves

HORIZON = 150.0  # years; an optimum beyond it is reported as "no wear-out"

_EARLIEST = 1e-6  # years; where a replacement that costs nothing ends up
_BLOCK = 8192  # sections solved together, so that the work arrays stay in the cache
_MOST_STEPS = 60  # enough for bisection alone
_LAST_STEP = 1e-7  # Newton's error after a step is about the step's square


@dataclass(frozen=True)
class OptimalAge:
    age: Floats  # T0; infinite where there is no wear-out within the horizon
    yearly_cost: Floats  # the least Sy within the horizon; always finite

    @property
    def wears_out(self) -> Flags:
        return np.isfinite(self.age)


def optimal_age(costs: LifeCosts, discount_rate: float = 0.0) -> OptimalAge:
    """Minimise ``costs.yearly`` for every section, and for every draw where the curves have draws."""
    if not 0.0 <= discount_rate < np.inf:
        raise ValueError(f"The discount rate must be 0 or more, not {discount_rate}.")
    shapes, at_horizon = _merged_terms(costs)
    shape = np.broadcast_shapes(*map(np.shape, [costs.replacement, costs.upkeep, *shapes, *at_horizon]))
    replacement, upkeep, *columns = (
        np.broadcast_to(values, shape).ravel()
        for values in [costs.replacement, costs.upkeep, *shapes, *at_horizon]
    )
    age, yearly_cost = np.empty(replacement.size), np.empty(replacement.size)
    for first in range(0, replacement.size, _BLOCK):
        block = slice(first, first + _BLOCK)
        c, spent = np.split(np.stack([column[block] for column in columns]), 2)
        age[block] = _solve(replacement[block], spent, c, discount_rate)
        end = np.minimum(age[block], HORIZON)
        spent = spent * (end / HORIZON) ** c
        if discount_rate:
            spent *= present_share(c, discount_rate * end)
        yearly_cost[block] = (replacement[block] + spent.sum(axis=0)) / annuity(end, discount_rate)
    return OptimalAge(age.reshape(shape), (yearly_cost + upkeep).reshape(shape))


def condition_index(
    costs: LifeCosts, optimum: OptimalAge, age: PerSection, discount_rate: float = 0.0
) -> Floats:
    """ω: 1 up to the optimal age, then ``Sy(T0)/Sy(age)``."""
    overdue = age > optimum.age
    now = costs.yearly(np.where(overdue, age, 1.0), discount_rate)
    ratio = np.divide(optimum.yearly_cost, now, out=np.ones(now.shape), where=overdue & (now > 0))
    return np.minimum(ratio, 1.0)


def condensed(costs: LifeCosts) -> LifeCosts:
    """The same totals from one term for each distinct ``c``: quicker, but no longer split into parts."""
    terms = (
        CostTerm(spent, Curves(np.asarray(HORIZON), c))
        for c, spent in zip(*_merged_terms(costs), strict=True)
    )
    return LifeCosts(costs.replacement, costs.upkeep, tuple(terms))


def _merged_terms(costs: LifeCosts) -> tuple[list[Floats], list[Floats]]:
    """Each distinct ``c``, with what its terms cost by the horizon. Series that are shares become one."""
    shapes: list[Floats] = []
    spent: list[Floats] = []
    for term in costs.terms:
        if not np.any(term.price):
            continue
        amount = term.price * term.events.cumulative(HORIZON)
        for index, c in enumerate(shapes):
            if c is term.events.c or np.array_equal(c, term.events.c):
                spent[index] = spent[index] + amount
                break
        else:
            shapes.append(term.events.c)
            spent.append(amount)
    if not shapes:
        nothing = np.zeros(np.broadcast_shapes(*(np.shape(term.events.b) for term in costs.terms)))
        return [nothing + 1.0], [nothing]
    return shapes, spent


def _solve(replacement: Floats, spent: Floats, c: Floats, rate: float) -> Floats:
    """The root for a block; ``spent`` and ``c`` are terms by sections. Works in ``u = ln(t/HORIZON)``."""
    age = np.full(replacement.size, np.inf)
    gap, slope = _gap(np.zeros(replacement.size), replacement, spent, c, rate)
    open_ = np.flatnonzero(gap >= 0)
    gap, slope = gap[open_], slope[open_]
    u, high = np.zeros(open_.size), np.zeros(open_.size)
    low = np.full(open_.size, np.log(_EARLIEST / HORIZON))
    for _ in range(_MOST_STEPS):
        low, high = np.where(gap >= 0, low, u), np.where(gap >= 0, u, high)
        with np.errstate(divide="ignore", invalid="ignore"):
            newton = u - gap / slope
        trusted = (newton >= low) & (newton <= high)
        following = np.where(trusted, newton, (low + high) / 2)
        age[open_] = HORIZON * np.exp(following)
        moving = np.abs(following - u) > np.where(trusted, _LAST_STEP, _LAST_STEP**2)
        if not moving.any():
            break
        open_, u, low, high = open_[moving], following[moving], low[moving], high[moving]
        gap, slope = _gap(u, replacement[open_], spent[:, open_], c[:, open_], rate)
    return age


def _gap(u: Floats, replacement: Floats, spent: Floats, c: Floats, rate: float) -> tuple[Floats, Floats]:
    """ln(what pushes Sy up / what pushes it down), and its derivative in ``u``."""
    spent = spent * np.exp(c * u)
    if rate:
        age = HORIZON * np.exp(u)
        weight = c * (annuity(age, rate) / age)
        push, growth = spent * (weight - present_share(c, rate * age)), spent * weight * (c - 1.0)
    else:
        push = spent * (c - 1.0)
        growth = push * c
    ageing = c > 1.0
    up = (push * ageing).sum(axis=0)
    down = replacement - (push * ~ageing).sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        slope = (growth * ageing).sum(axis=0) / up + (growth * ~ageing).sum(axis=0) / down
        return np.log(up / down), slope
