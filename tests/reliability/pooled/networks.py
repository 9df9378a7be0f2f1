"""Histories for the tests of the pooled method and the backtest."""

from dataclasses import fields, replace

import numpy as np

from reliability.costs import CostTerm, LifeCosts
from reliability.history import Damages, History, Sections

EXAMPLE_YEARS = [1995, 1996, 2000, *[2001] * 3, *[2002] * 2, 2004, *[2005] * 3, *[2006] * 3, *[2007] * 2]


def history_of(commissioned, damages=(), as_of=2007.0, observed_from=1983, length=1000.0, diameter=500.0):
    """``damages`` are pairs of a section's position and a year."""
    size = len(commissioned)
    sections = Sections(
        commissioned=np.array(commissioned, dtype=np.int64),
        observed_from=np.full(size, observed_from),
        length=np.full(size, length, dtype=float),
        diameter=np.full(size, diameter, dtype=float),
        laying=np.full(size, "ductless"),
        material=np.full(size, ""),
    )
    return with_damages(History(as_of, sections), damages)


def with_damages(history, pairs):
    section, year = np.array(list(pairs), dtype=np.int64).reshape(-1, 2).T
    old = history.damages
    kind = np.append(old.kind, np.zeros_like(year))
    return replace(history, damages=Damages(np.append(old.section, section), np.append(old.year, year), kind))


def only(history, positions):
    sections = Sections(*(getattr(history.sections, field.name)[positions] for field in fields(Sections)))
    place = np.full(len(history.sections), -1)
    place[positions] = np.arange(len(positions))
    old = history.damages
    kept = place[old.section] >= 0
    return replace(
        history, sections=sections, damages=Damages(place[old.section[kept]], old.year[kept], old.kind[kept])
    )


def redrawn(history, yearly_mean, seed=0):
    """The same pipes with new damages; ``yearly_mean(year, age)`` is for a kilometre."""
    random, sections, pairs = np.random.default_rng(seed), history.sections, []
    for year in range(int(sections.observed_from.min()), int(history.as_of) + 1):
        age = year - sections.commissioned
        counts = random.poisson(yearly_mean(year, np.maximum(age, 1)) * sections.length / 1000 * (age > 0))
        pairs += [(section, year) for section in np.repeat(np.arange(len(age)), counts)]
    return with_damages(replace(history, damages=Damages()), pairs)


def costs_of(history, curves, damage_in_metres=40.0):
    return LifeCosts(history.sections.length, 0.0, (CostTerm(damage_in_metres, curves),))


def with_replaced(history, positions):
    """These sections laid anew, like for like, on the window's last day."""
    size, old = len(history.sections), history.damages
    history = replace(history, place=np.arange(size))
    ended = replace(history.take(positions), until=np.full(len(positions), history.as_of))
    laid = np.where(np.isin(history.place, positions), int(history.as_of), history.sections.commissioned)
    kept = ~np.isin(old.section, positions)
    return replace(
        history,
        sections=replace(history.sections, commissioned=laid),
        damages=Damages(old.section[kept], old.year[kept], old.kind[kept]),
        ended=ended,
    )
