"""Simulated heat networks with surveys, attributes and treatments, some telling and some useless."""

from dataclasses import replace

import numpy as np

from benchmarks.known_networks import LAST_YEAR, KnownNetwork
from reliability.arrays import Floats, Ints, Values
from reliability.history import Damages, History, Surveys, Treatments

SURVEYED, OLDER = 0.6, 15


def with_factor(network: KnownNetwork, factor: Floats, seed: int) -> KnownNetwork:
    """Each section's true curve multiplied, and its damages drawn again."""
    history, curves = network.history, network.curves.scaled(factor)
    years = np.arange(history.sections.observed_from.min(), LAST_YEAR + 1)
    age = (years[:, None] - history.sections.commissioned).astype(float)
    counts = np.random.default_rng([seed, 2]).poisson(
        curves.between(np.maximum(age - 1, 0), np.maximum(age, 0))
    )
    year, section = np.nonzero(counts)
    repeats = counts[year, section]
    damages = Damages(
        np.repeat(section, repeats), np.repeat(years[year], repeats), np.zeros(repeats.sum(), int)
    )
    return replace(network, history=replace(history, damages=damages), curves=curves)


def useless_columns(size: int, seed: int) -> dict[str, Values]:
    random = np.random.default_rng([seed, 3])
    return {
        "owner": random.choice(["city", "plant"], size),
        "contractor": random.choice([f"firm {number}" for number in range(25)], size),
        "paint": random.choice(["grey", "red", "black", ""], size),
        "pressure": random.normal(10.0, 2.0, size),
        "inventory": random.lognormal(5.0, 1.0, size),
        "chambers": np.where(random.random(size) < 0.3, np.nan, random.poisson(2.0, size)),
    }


def with_attributes(network: KnownNetwork, seed: int, telling: bool = True) -> KnownNetwork:
    """Six useless columns. If ``telling``, wet ground triples a quarter's rate, and depth tells a little."""
    size, random = len(network.curves.c), np.random.default_rng([seed, 4])
    columns = useless_columns(size, seed)
    if telling:
        wet, depth = random.random(size) < 0.25, random.normal(1.6, 0.4, size)
        network = with_factor(network, np.where(wet, 2.0, 2 / 3) * np.exp(-0.5 * (depth - 1.6)), seed)
        columns |= {
            "ground": np.where(wet, "wet", "dry"),
            "depth": np.where(random.random(size) < 0.1, np.nan, depth),
        }
    return replace(network, history=replace(network.history, attributes=columns))


def with_surveys(
    network: KnownNetwork,
    seed: int,
    telling: bool = True,
    years: int = 5,
    wall_loss: bool = False,
    finds: float = 5.0,
) -> KnownNetwork:
    """60% of the older sections, once each in the last ``years``. Useless findings are another section's.

    A survey confirms ``finds`` anomalies for each damage a year.
    """
    history, random = network.history, np.random.default_rng([seed, 5])
    section = np.flatnonzero((history.age > OLDER) & (random.random(len(history.age)) < SURVEYED))
    year = LAST_YEAR - random.integers(0, years, len(section))
    age = (year - history.sections.commissioned[section]).astype(float)
    rate, length = network.curves.take(section).between(age - 1.0, age), history.sections.length[section]
    if not telling:
        rate = random.permutation(rate / length) * length
    found, loss = random.poisson(finds * rate).astype(float), None
    if wall_loss:
        loss = np.minimum(
            30.0 * (1000 * rate / length) ** 0.35 * random.lognormal(0.0, 0.3, len(rate)), 100.0
        )
        found[:] = np.nan
    surveys = Surveys(section, year, np.full(len(section), "in_line"), found, loss)
    return replace(network, history=replace(history, surveys=surveys))


def with_lining(network: KnownNetwork, seed: int, factor: float, year: int = LAST_YEAR - 7) -> KnownNetwork:
    """The tenth of the sections with the most damages up to ``year`` are lined then."""
    history, random = network.history, np.random.default_rng([seed, 6])
    damages, size = history.damages, len(history.sections)
    lined: Ints = np.argsort(np.bincount(damages.section[damages.year <= year], minlength=size))[
        -size // 10 :
    ]
    kept = (
        ~np.isin(damages.section, lined)
        | (damages.year <= year)
        | (random.random(len(damages.year)) < factor)
    )
    history = replace(
        history,
        damages=Damages(damages.section[kept], damages.year[kept], damages.kind[kept]),
        treatments=Treatments(lined, np.full(len(lined), year), np.full(len(lined), "lining")),
    )
    return replace(
        network,
        history=history,
        curves=network.curves.scaled(np.where(np.isin(np.arange(size), lined), factor, 1.0)),
    )


def with_ground(network: KnownNetwork, seed: int, telling: bool = True) -> KnownNetwork:
    """A town with 200 sections a square kilometre. If ``telling``, it has patches of bad ground."""
    size, random = len(network.curves.c), np.random.default_rng([seed, 7])
    location = random.random((size, 2)) * 1000 * np.sqrt(size / 200)
    if telling:
        field = np.sin(location[:, 0] / 170) * np.cos(location[:, 1] / 230)
        network = with_factor(network, np.exp(field - 0.12), seed)
    return replace(network, history=replace(network.history, location=location))


def damages_only(history: History) -> History:
    return History(history.as_of, history.sections, history.damages)
