"""How far the real damages, and their cost, may lie from those that a plan expects.

Four independent causes add up: chance (Poisson), the doubt about each pipe's own rate, the doubt about the
network's level and trend, and the scatter between years, such as hard winters bring.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from reliability.arrays import Floats
from reliability.curves import Curves
from reliability.history import History

# What is assumed until the records say more: of ln(rate) between years, and of its trend a year.
_SCATTER, _TREND = 0.15, 0.03
_PRIOR_YEARS = 3


@dataclass(frozen=True)
class NetworkDoubt:
    """Of the logarithm of the whole network's rate."""

    covariance: Floats  # of its level at the window's end and its trend a year
    scatter: float  # the variance between years, beyond chance
    as_of: float

    def between(self, years: Floats) -> Floats:
        """The covariance of these calendar years."""
        design = np.column_stack([np.ones(len(years)), years - self.as_of])
        return design @ self.covariance @ design.T + self.scatter * np.eye(len(years))


def network_doubt(history: History) -> NetworkDoubt:
    """From a straight line through the logarithm of each year's damages for the length that was watched."""
    lives = history.all_lives()
    sections, damages = lives.sections, lives.damages
    opens = np.maximum(sections.observed_from - 1.0, sections.commissioned)
    years = np.arange(int(opens.min()) + 1, int(np.ceil(history.as_of)) + 1)
    closes = lives.watched_to
    watched = np.array(
        [
            sections.length @ np.clip(np.minimum(closes, year) - np.maximum(opens, year - 1), 0, 1)
            for year in years
        ]
    )
    counted = (damages.year > opens[damages.section]) & (damages.year <= np.ceil(closes)[damages.section])
    count = (damages.year[counted, None] == years).sum(axis=0)[watched > 0]
    years, watched = years[watched > 0], watched[watched > 0]
    prior = np.diag([1.0, _TREND**-2])
    if not count.sum():
        return NetworkDoubt(np.linalg.inv(prior), _SCATTER**2, history.as_of)

    design = np.column_stack([np.ones(len(years)), years - history.as_of])
    line, flat = np.zeros(2), watched * count.sum() / watched.sum()
    for _ in range(20):
        mean = flat * np.exp(design @ line)
        curvature = design.T @ (mean[:, None] * design) + prior
        line += np.clip(np.linalg.solve(curvature, design.T @ (count - mean) - prior @ line), -0.5, 0.5)
    spare = max(len(years) - 2, 0)
    excess = (((count - mean) ** 2).sum() * len(years) / max(spare, 1) - mean.sum()) / (mean**2).sum()
    scatter = (spare * max(excess, 0) + _PRIOR_YEARS * _SCATTER**2) / (spare + _PRIOR_YEARS)
    weight = mean / (1 + scatter * mean)
    return NetworkDoubt(np.linalg.inv(design.T @ (weight[:, None] * design) + prior), scatter, history.as_of)


def own_doubt(possible: Iterable[tuple[slice, Curves]] | None, age: Floats) -> Floats:
    """The variance of each section's rate in the year from ``age``, over its mean squared."""
    doubt = np.zeros(len(age))
    for rows, curves in possible or ():
        rates = curves.between(age[rows], age[rows] + 1.0)
        doubt[rows] = rates.var(axis=0) / np.maximum(rates.mean(axis=0) ** 2, 1e-300)
    return doubt


def interval(damages: Floats, price: Floats | float, own: Floats, between: Floats) -> tuple[float, float]:
    """The 10% and 90% points of a sum over expected ``damages`` (years by sections), each at its ``price``.

    ``own`` is from ``own_doubt`` and ``between`` from ``NetworkDoubt.between``. The sum is taken to have the
    gamma law of that mean and variance.
    """
    amounts = damages * price
    yearly, mean = amounts.sum(axis=1), float(amounts.sum())
    if mean <= 0:
        return 0.0, 0.0
    variance = (amounts * price).sum() + own @ amounts.sum(axis=0) ** 2 + yearly @ np.expm1(between) @ yearly
    low, high = gammaincinv(mean**2 / variance, [0.1, 0.9]) * variance / mean
    return float(low), float(high)
