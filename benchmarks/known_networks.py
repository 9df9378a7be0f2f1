"""Simulated heat networks whose every section has a known curve, with c from 1.5 to 4.5."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from reliability.arrays import Floats
from reliability.costs import HORIZON, CostTerm, LifeCosts, optimal_age
from reliability.curves import Curves
from reliability.history import Damages, History, Sections

LAST_YEAR = 2024
LAYINGS = np.array(["non_walkable_duct", "ductless", "walkable_duct", "above_ground"])


class Family(StrEnum):
    """How the sections' levels are drawn. Only the first is of the pooled model's own family."""

    GAMMA = "gamma"  # a gamma multiplier on the damages by age 25
    LOGNORMAL = "lognormal"  # b is lognormal, so that the level's scatter grows with c
    WET_SITES = "wet sites"  # one site in five is six times worse, and two kinds of ageing


@dataclass(frozen=True)
class KnownNetwork:
    history: History
    curves: Curves
    family: Family
    usual: Floats  # damages a kilometre by the age of 25, of each section's kind


def simulate(
    size: int, seed: int, family: Family = Family.GAMMA, years: int = 15, per_km: float = 10.0
) -> KnownNetwork:
    """``per_km`` is about how many damages a kilometre has had by the age of 25."""
    random = np.random.default_rng(seed)
    laying = random.choice(len(LAYINGS), size, p=[0.5, 0.25, 0.1, 0.15])
    sections = Sections(
        commissioned=LAST_YEAR - random.integers(1, 46, size),
        observed_from=np.full(size, LAST_YEAR - years + 1),
        length=np.clip(random.lognormal(np.log(150.0), 0.7, size), 10.0, 1500.0),
        diameter=random.choice([100.0, 200.0, 300.0, 500.0, 800.0], size, p=[0.3, 0.3, 0.2, 0.15, 0.05]),
        laying=LAYINGS[laying],
        material=np.full(size, ""),
    )
    usual = per_km * np.array([1.2, 1.0, 0.6, 0.4])[laying] * (sections.diameter / 250.0) ** -0.4
    c, multiplier = _departures(random, size, family)
    curves = true_curves(usual * multiplier, sections.length, c)

    calendar = np.arange(LAST_YEAR - years + 1, LAST_YEAR + 1)
    age = (calendar[:, None] - sections.commissioned).astype(float)
    counts = random.poisson(curves.between(np.maximum(age - 1.0, 0.0), np.maximum(age, 0.0)))
    year, section = np.nonzero(counts)
    repeats = counts[year, section]
    kind = random.choice([1, 2], repeats.sum(), p=[0.3, 0.7])
    damages = Damages(np.repeat(section, repeats), np.repeat(calendar[year], repeats), kind)
    return KnownNetwork(History(float(LAST_YEAR), sections, damages), curves, family, usual)


def true_curves(per_km: Floats, length: Floats, c: Floats) -> Curves:
    return Curves(25.0 * (per_km * length / 1000.0) ** (-1.0 / c), c)


def simulate_replacing(
    size: int, seed: int, share: float, family: Family = Family.GAMMA, years: int = 25, per_km: float = 12.0
) -> KnownNetwork:
    """Each December ``share`` of the length is replaced: the most damages a metre in five years."""
    start = simulate(size, seed, family, years, per_km)
    random, first_year = np.random.default_rng([seed, 1]), LAST_YEAR - years + 1
    pipes, curves = start.history.sections, start.curves
    place, laid = np.arange(size), first_year - random.integers(1, 31, size)
    until, counts = np.full(size, np.inf), np.zeros((years, size), dtype=np.int64)
    for index, year in enumerate(range(first_year, LAST_YEAR + 1)):
        age, length = (year - laid).astype(float), pipes.length[place]
        counts[index] = random.poisson(curves.between(age - 1.0, age) * np.isinf(until))
        lately = counts[max(index - 4, 0) : index + 1].sum(axis=0) / length
        worst = np.argsort(-lately, kind="stable")
        worst = worst[np.isinf(until[worst])]
        worst = worst[np.cumsum(length[worst]) <= share * pipes.length.sum()]
        c, multiplier = _departures(random, len(worst), family)
        new = true_curves(start.usual[place[worst]] * multiplier, length[worst], c)
        curves = Curves(np.append(curves.b, new.b), np.append(curves.c, new.c))
        until[worst] = year
        place, laid = np.append(place, place[worst]), np.append(laid, np.full(len(worst), year))
        until, counts = (
            np.append(until, np.full(len(worst), np.inf)),
            np.pad(counts, [(0, 0), (0, len(worst))]),
        )

    year_index, life = np.nonzero(counts)
    repeats = counts[year_index, life]
    kind = random.choice([1, 2], repeats.sum(), p=[0.3, 0.7])
    lives = History(
        float(LAST_YEAR),
        replace(start.history.take(place).sections, commissioned=laid),
        Damages(np.repeat(life, repeats), np.repeat(first_year + year_index, repeats), kind),
        until=until,
        place=place,
    )
    present = np.flatnonzero(np.isinf(until))
    history = replace(lives.take(present), until=None, ended=lives.take(np.flatnonzero(np.isfinite(until))))
    return KnownNetwork(history, curves.take(present), family, start.usual[place[present]])


def best_possible_ages(network: KnownNetwork, damage_cost: float) -> Floats:
    """The Bayes rule that knows the simulating law: no method can expect a lower excess from these records.

    ``damage_cost`` is in metres of new pipe. The law is stood in for by many draws from it.
    """
    history, damages = network.history, network.history.damages
    c, multiplier = _departures(np.random.default_rng(0), 3000, network.family)
    law = Curves(25.0 * multiplier ** (-1.0 / c), c)
    start, end = history.start_age.astype(np.int64), history.age.astype(np.int64)
    by_age = law.cumulative(np.arange(end.max() + 1.0)[:, None])
    counts = np.zeros((len(end), end.max()))
    np.add.at(counts, (damages.section, damages.year - history.sections.commissioned[damages.section] - 1), 1)
    level = (network.usual * history.sections.length / 1000.0)[:, None]
    fit = counts @ np.log(np.diff(by_age, axis=0)) - level * (by_age[end] - by_age[start])

    # The excess is relative, so each draw weighs by its probability over its own least yearly cost.
    prices, kind = np.unique(damage_cost * network.usual / 1000.0, return_inverse=True)
    least = optimal_age(LifeCosts(1.0, 0.0, (CostTerm(prices[:, None], law),))).yearly_cost
    weight = np.exp(fit - fit.max(axis=1, keepdims=True)) / least[kind]
    ages = np.geomspace(3.0, HORIZON, 200)
    spent = prices[kind, None] * (weight @ law.cumulative(ages[:, None]).T)
    return ages[((weight.sum(axis=1, keepdims=True) + spent) / ages).argmin(axis=1)]


def _departures(random: np.random.Generator, size: int, family: Family) -> tuple[Floats, Floats]:
    """Each section's c, and how many times its kind's damages it has by the age of 25."""
    c = random.uniform(1.5, 4.5, size)
    if family is Family.GAMMA:
        return c, random.gamma(2.0, 0.5, size)
    if family is Family.LOGNORMAL:
        return c, 0.3 * (25.0 / random.lognormal(np.log(18.0), 0.25, size)) ** c
    wet = random.random(size) < 0.2
    c = np.where(wet, random.uniform(3.3, 4.5, size), random.uniform(1.5, 3.3, size))
    return c, np.where(wet, 3.0, 0.5) * random.lognormal(0.0, 0.3, size)
