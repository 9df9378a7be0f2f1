"""Input terms from the wear that a fleet really has, by fuzzy c-means."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Floats
from reliability.fuzzy.inference import as_input
from reliability.fuzzy.model import INPUT_TERMS
from reliability.fuzzy.terms import NARROWEST, Gaussians

FEWEST_VALUES = 6
"""Distinct wears needed: with fewer than two for each term, a cluster is just one breaker."""

_HALF_HEIGHT = np.sqrt(2 * np.log(2))


class TooFewValues(ValueError):
    def __init__(self, found: int) -> None:
        super().__init__(f"clustering needs {FEWEST_VALUES} different values, and there are {found}")
        self.found = found


@dataclass(frozen=True)
class Clusters:
    """Centres in rising order, and each value's grades with clusters along the first axis."""

    centres: Floats
    grades: Floats


def c_means(values: Floats, count: int) -> Clusters:
    """Bezdek's fuzzy c-means on a line, with the usual exponent of 2.

    It starts from quantiles of the distinct values, so the result needs no seed and ignores their order.
    """
    centres = np.quantile(np.unique(values), (np.arange(count) + 0.5) / count)
    for _ in range(1000):
        pull = _grades(values, centres) ** 2
        previous, centres = centres, np.sort(pull @ values / pull.sum(axis=1))
        if np.abs(centres - previous).max() < 1e-9:
            break
    return Clusters(centres, _grades(values, centres))


def clustered_terms(wear: Floats) -> Gaussians:
    """A Gaussian on each cluster's centre, at half its height midway to the neighbouring centres.

    That is where the grades of c-means cross. A cluster's own spread would serve worse: a fleet of tight
    groups would get narrow terms, with no rule for the wear between them.
    """
    values = as_input(wear)
    distinct = len(np.unique(values.round(3)))
    if distinct < FEWEST_VALUES:
        raise TooFewValues(distinct)
    centres = c_means(values, INPUT_TERMS).centres.clip(0, 1)
    widths = np.gradient(centres) / 2 / _HALF_HEIGHT
    return Gaussians(np.column_stack([centres, np.maximum(widths, NARROWEST)]))


def _grades(values: Floats, centres: Floats) -> Floats:
    closeness = 1 / np.maximum((values - centres[:, None]) ** 2, 1e-24)
    return closeness / closeness.sum(axis=0)
