"""Planning problems for the benchmarks, made without a database."""

import csv
from functools import cache

import numpy as np

from benchmarks.kitchener_data import OBSERVED_TO, data_folder, read_kitchener
from benchmarks.known_networks import simulate
from reliability.arrays import Floats
from reliability.costs import DiagnosticOption, Prices, advise, life_costs
from reliability.curves import Curves, SeriesCurves
from reliability.history import History
from reliability.planning.choices import NONE
from reliability.planning.constraints import Constraints
from reliability.planning.layout import Layout
from reliability.planning.outlook import Outlook, Pipes, look_ahead
from reliability.pooled import fit_pooled
from reliability.successors import successor_materials, with_successor_materials

NO_TEST = DiagnosticOption(0, 1, 0, 0, 0, 0)


def simple_prices(job: Floats | float, replacement: Floats | float, repair: float) -> Prices:
    return Prices(replacement, 0, repair, 0, 0, 0, 0, 0, job=job)


def outlook_of(old: Curves, new: Curves, length: Floats, age: Floats, prices: Prices, years: int) -> Outlook:
    """Only repairs and replacements cost anything."""
    pipes = [Pipes(SeriesCurves(*[curves] * 5), length, prices, NO_TEST) for curves in (old, new)]
    costs = [life_costs(each.curves, length, prices, NO_TEST) for each in pipes]
    return look_ahead(advise(*costs, age, 0, job=prices.job), *pipes, age, years)


def forecast_outlook(history: History, prices: Prices, years: int) -> Outlook:
    fit, sections = fit_pooled(history), history.sections
    new = fit.typical_new(with_successor_materials(sections, successor_materials(history)))
    return outlook_of(fit.estimate(history).curves, new, sections.length, history.age, prices, years)


def level(budget: float, outlook: Outlook) -> Constraints:
    count, years = len(outlook.price), len(outlook.discount)
    return Constraints(np.full(years, budget), np.full(count, NONE), np.zeros(count, dtype=np.bool_))


@cache
def kitchener(years: int = 10) -> tuple[Outlook, Layout]:
    """By streets, at a job price of 15,000, 900 a metre and 25,000 a repair."""
    with (data_folder() / "kitchener" / "mains.csv").open(encoding="utf-8-sig", newline="") as file:
        mains = [row for row in csv.DictReader(file) if row["INSTALLATION_DATE"]]
    mains = [row for row in mains if int(row["INSTALLATION_DATE"].split()[0][-4:]) <= OBSERVED_TO]
    street = np.unique([row["ROADSEGMENTID"] for row in mains], return_inverse=True)[1]
    outlook = forecast_outlook(read_kitchener(data_folder()), simple_prices(15_000, 900, 25_000), years)
    apart = Layout.apart(len(street))
    return outlook, Layout(street, apart.ends, apart.route)


def connected(size: int, streets: bool, years: int = 10, seed: int = 1) -> tuple[Outlook, Layout]:
    """A simulated heat network: a branching tree with a loop for every 50 sections, and jobs by diameter."""
    random, history = np.random.default_rng(seed), simulate(size, seed).history
    rows = np.arange(size)
    branches = random.random(size) < 0.3
    start = np.where(branches, np.maximum(rows - random.integers(1, 40, size), 0), rows)
    end = np.where(random.random(size) < 0.02, np.maximum(rows - random.integers(5, 60, size), 0), rows + 1)
    start[1:] = np.where(end[start[1:] - 1] == start[1:], start[1:], end[start[1:] - 1])
    street = np.cumsum(branches | (random.random(size) < 0.1)) if streets else np.full(size, NONE)
    scale = (history.sections.diameter / 200) ** 0.7
    prices = simple_prices(np.round(400_000 * scale**0.7, -4), 25_000 * scale, 600_000)
    return forecast_outlook(history, prices, years), Layout(street, np.column_stack([start, end]), rows)
