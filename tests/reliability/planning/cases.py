"""Small random planning problems, and the slow way of solving them."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np

from reliability.costs import DiagnosticOption, Prices, advise, life_costs
from reliability.curves import Curves, SeriesCurves
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.layout import Digging, Layout
from reliability.planning.outlook import Breakage, Outlook, Pipes, look_ahead

PRESSURE_TEST = DiagnosticOption(0, 1, 0.10, 0.12, 0, 0)
SURVEYS = [DiagnosticOption(150, 3, 0.05, 0.06, 0.6, 0.6), DiagnosticOption(1800, 5, 0.01, 0.02, 0.1, 0.1)]


def example_pipes(count, length=1000.0):
    """Copies of the published example section, with made-up prices."""
    shapes = [(11.82, 4.05), (15, 3.8), (13.5, 4.1), (14, 3), (6, 2.5)]
    curves = SeriesCurves(*(Curves(np.full(count, float(b)), np.full(count, float(c))) for b, c in shapes))
    prices = Prices(60_000, 30, 150_000, 6_000_000, 1_000_000, 60_000, 80_000, 25_000)
    return Pipes(curves, np.full(count, length), prices, PRESSURE_TEST)


def example_outlook(age, years, rate=0.0):
    """The example section, followed by its like."""
    pipes, age = example_pipes(1), np.array([float(age)])
    costs = life_costs(pipes.curves, pipes.length, pipes.prices, PRESSURE_TEST)
    return look_ahead(advise(costs, costs, age, 0, discount_rate=rate), pipes, pipes, age, years, rate)


def outlook_of(price, running, successor_cost, rate=0.0, job=0.0, job_share=0.0, length=1.0):
    running = np.array(running, dtype=float)
    none = Breakage(np.zeros_like(running), np.zeros_like(running))
    price, job, length, successor_cost, job_share = (
        np.array(np.broadcast_to(values, len(price)), float)
        for values in (price, job, length, successor_cost, job_share)
    )
    discount = np.exp(-rate * np.arange(len(running)))
    return Outlook(price, job, length, running, successor_cost, job_share, discount, none, none)


def constraints_of(budgets, count, pins=None, excluded=(), **digging):
    years = np.full(count, NONE)
    for section, year in (pins or {}).items():
        years[section] = year
    return Constraints(
        np.array(budgets, float), years, np.isin(np.arange(count), excluded), Digging(**digging)
    )


def in_a_row(count):
    return Layout(
        np.full(count, NONE), np.column_stack([range(count), range(1, count + 1)]), np.arange(count)
    )


def in_streets(*streets):
    return replace(Layout.apart(len(streets)), street=np.array(streets))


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


def random_town(seed, count, years):
    """Streets, nodes with loops, supply and return, jobs that differ, pins and every rule for digging."""
    rng = np.random.default_rng(seed)
    length, unit = rng.lognormal(2, 1, count), rng.choice([1e-3, 1, 1e6])
    job = rng.choice([3.0, 3.0, 8.0], count) * unit
    share = job * rng.uniform(0.01, 0.1, count)
    running = length * rng.uniform(0, 0.3, count) * rng.uniform(1, 1.5, count) ** np.arange(years)[:, None]
    outlook = outlook_of(length * unit, running * unit, length * 0.1 * unit + share, 0.05, job, share, length)
    street = rng.integers(NONE, count // 3 + 1, count) if rng.random() < 0.7 else np.full(count, NONE)
    ends = rng.integers(NONE, count + 1, (count, 2)) if rng.random() < 0.7 else np.full((count, 2), NONE)
    route = np.arange(count)
    if count > 3 and rng.random() < 0.3:
        route[-1], street[-1] = route[-2], street[-2]
    pins = {0: rng.integers(years)} if rng.random() < 0.3 else {}
    whole = not pins and rng.random() < 0.15
    budgets = rng.uniform(0, 1, years) * (length * unit + job).sum() / years
    for year in pins.values():
        budgets[year] += length[0] * unit + job[0]
    constraints = constraints_of(
        budgets,
        count,
        pins,
        [1] if rng.random() < 0.2 else [],
        years_between=int(rng.integers(1, 4)),
        whole_streets=whole,
        shortest=rng.choice([0, 0, 12]),
        opened=((0, int(rng.integers(-2, years))),) if rng.random() < 0.3 else (),
    )
    return outlook, constraints, Layout(street, ends, route)


def projects_by_hand(layout, schedule):
    def linked(a, b):
        return (
            layout.route[a] == layout.route[b]
            or layout.street[a] == layout.street[b] != NONE
            or set(layout.ends[a]) & set(layout.ends[b]) - {NONE}
        )

    projects = []
    for section, year in enumerate(schedule):
        if year != NONE:
            met = [p for p in projects if schedule[p[0]] == year and any(linked(section, s) for s in p)]
            projects = [p for p in projects if p not in met] + [[section, *(s for p in met for s in p)]]
    return projects


def saving_by_hand(outlook, constraints, layout, schedule):
    """None where the schedule breaks a rule."""
    digging, pins, sections = constraints.digging, constraints.pins, range(len(schedule))
    left_out = {s for s in sections if constraints.excluded[layout.route == layout.route[s]].any()}
    if any(schedule[s] != pins[s] for s in sections if pins[s] != NONE or s in left_out):
        return None
    for a, b in combinations(sections, 2):
        one_street = layout.street[a] == layout.street[b] != NONE and not {a, b} & left_out
        together = layout.route[a] == layout.route[b] or (digging.whole_streets and one_street)
        if together and schedule[a] != schedule[b]:
            return None
    for street in set(layout.street) - {NONE}:
        own = [s for s in sections if layout.street[s] == street]
        fixed = {pins[s] for s in own if pins[s] != NONE} | {y for s, y in digging.opened if s == street}
        chosen = {schedule[s] for s in own if schedule[s] != NONE} - fixed
        if any(0 < abs(a - b) < digging.years_between for a in chosen for b in chosen | fixed):
            return None
    spend, saving = np.zeros(len(constraints.budgets)), 0.0
    for project in projects_by_hand(layout, schedule):
        year = schedule[project[0]]
        length = sum(outlook.length[s] / (layout.route == layout.route[s]).sum() for s in project)
        if length < digging.shortest and all(pins[project] == NONE):
            return None
        spend[year] += outlook.price[project].sum() + outlook.job[project].max()
        new = (outlook.successor_cost - outlook.job_share)[project].sum() + outlook.job_share[project].max()
        saving += (outlook.running[year:, project].sum(axis=1) - new) @ outlook.discount[year:]
    return saving if all(spend <= constraints.budgets * (1 + 1e-12)) else None


def best_saving_by_brute_force(outlook, constraints, layout):
    every = product(range(NONE, len(constraints.budgets)), repeat=len(outlook.price))
    savings = (saving_by_hand(outlook, constraints, layout, schedule) for schedule in every)
    return max(saving for saving in savings if saving is not None)
