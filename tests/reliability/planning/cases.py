"""Small random planning problems, and the slow way of solving them."""

from itertools import product

import numpy as np

from reliability.costs import DiagnosticOption, Prices
from reliability.curves import Curves, SeriesCurves
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.outlook import Breakage, Outlook, Pipes

PRESSURE_TEST = DiagnosticOption(0, 1, 0.10, 0.12, 0, 0)
SURVEYS = [DiagnosticOption(150, 3, 0.05, 0.06, 0.6, 0.6), DiagnosticOption(1800, 5, 0.01, 0.02, 0.1, 0.1)]


def example_pipes(count, length=1000.0):
    """Copies of the published example section, with made-up prices."""
    shapes = [(11.82, 4.05), (15, 3.8), (13.5, 4.1), (14, 3), (6, 2.5)]
    curves = SeriesCurves(*(Curves(np.full(count, float(b)), np.full(count, float(c))) for b, c in shapes))
    prices = Prices(60_000, 30, 150_000, 6_000_000, 1_000_000, 60_000, 80_000, 25_000)
    return Pipes(curves, np.full(count, length), prices, PRESSURE_TEST)


def outlook_of(price, running, successor_cost, rate=0.0):
    running = np.array(running, dtype=float)
    none = Breakage(np.zeros_like(running), np.zeros_like(running))
    discount = np.exp(-rate * np.arange(len(running)))
    return Outlook(np.array(price, float), running, np.array(successor_cost, float), discount, none, none)


def constraints_of(budgets, count, pins=None, excluded=()):
    years = np.full(count, NONE)
    for section, year in (pins or {}).items():
        years[section] = year
    return Constraints(np.array(budgets, float), years, np.isin(np.arange(count), excluded))


def random_case(seed, count, years, unit=1.0):
    """Running costs that rise or fall, whole-number prices that tie, and pins that fit."""
    rng = np.random.default_rng(seed)
    price = rng.integers(0, 20, count) if seed % 2 else rng.lognormal(2, 1, count)
    trend = rng.uniform(0.7, 1.5, count) ** np.arange(years)[:, None]
    running = (price + 1) * rng.uniform(0, 0.3, count) * trend
    outlook = outlook_of(price * unit, running * unit, price * 0.08 * unit, rng.choice([0, 0.1]))
    pins = np.where(rng.random(count) < 0.1, rng.integers(0, years, count), NONE)
    budgets = np.round(rng.uniform(0, 0.8, years) * price.sum() / years) * (rng.random(years) > 0.1)
    budgets += np.bincount(pins[pins != NONE], price[pins != NONE], years)
    return outlook, Constraints(budgets * unit, pins, (pins == NONE) & (rng.random(count) < 0.1))


def cost_by_hand(outlook, schedule):
    return sum(
        discount * (outlook.successor_cost[i] if 0 <= replaced <= year else outlook.running[year, i])
        for year, discount in enumerate(outlook.discount)
        for i, replaced in enumerate(schedule)
    )


def keeps_to(outlook, constraints, schedule):
    schedule = np.asarray(schedule)
    return np.array_equal(schedule[~constraints.free], constraints.pins[~constraints.free]) and all(
        outlook.price[schedule == year].sum() <= budget * (1 + 1e-12)
        for year, budget in enumerate(constraints.budgets)
    )


def least_cost_by_brute_force(outlook, constraints):
    any_year = range(NONE, len(constraints.budgets))
    options = [
        any_year if free else [pin] for free, pin in zip(constraints.free, constraints.pins, strict=True)
    ]
    return min(cost_by_hand(outlook, s) for s in product(*options) if keeps_to(outlook, constraints, s))
