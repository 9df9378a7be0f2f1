"""The model's parameters, their priors, and how a section's attributes select among them."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import sparse, special

from reliability.arrays import Floats, Ints, Labels
from reliability.history import History, Sections

# The first parameters are the network's own. One for each laying, material and group follows.
LEVEL, LENGTH, DIAMETER, PACE, SPREAD, TILT, LOG_K = range(7)
NETWORK_PARAMETERS = 7

MOST_LABELS = 24  # rarer layings or materials share one effect
REFERENCE_LENGTH = 100.0
WIDEST_SPREAD = 0.9
STEEPEST = 7.0  # the bound on a group's c, which damages bunched in one year would otherwise run away with


@dataclass(frozen=True)
class Design:
    """The kinds of pipe that a network has. Each list has one more, unnamed place for all the rest."""

    layings: tuple[str, ...]
    materials: tuple[str, ...]
    by_material: bool
    diameter: float  # the typical one, mm

    @classmethod
    def of(cls, history: History) -> "Design":
        sections = history.sections
        known = sections.diameter[sections.diameter > 0]
        return cls(
            layings=_commonest(sections.laying),
            materials=_commonest(sections.material),
            by_material=history.by_material,
            diameter=float(np.median(known)) if len(known) else 200.0,
        )

    @property
    def groups(self) -> tuple[str, ...]:
        """The kinds that have a c of their own."""
        return self.materials if self.by_material else self.layings

    @property
    def first_group(self) -> int:
        return NETWORK_PARAMETERS + len(self.layings) + len(self.materials) + 2

    @property
    def size(self) -> int:
        return self.first_group + len(self.groups) + 1

    def prior(self) -> tuple[Floats, Floats]:
        """The mean and standard deviation of each parameter's normal prior."""
        mean, deviation = np.zeros(self.size), np.empty(self.size)
        mean[LEVEL], deviation[LEVEL] = np.log(0.25 if self.by_material else 0.5), 2.0
        deviation[LENGTH] = 0.15
        deviation[DIAMETER] = 0.5
        mean[PACE], deviation[PACE] = special.logit((1.6 if self.by_material else 2.7) / STEEPEST), 0.55
        mean[SPREAD], deviation[SPREAD] = 0.0 if self.by_material else 0.6, 0.75
        deviation[TILT] = 0.2
        mean[LOG_K], deviation[LOG_K] = 0.0, 0.7
        deviation[NETWORK_PARAMETERS : self.first_group] = 0.7
        deviation[self.first_group :] = 0.4
        return mean, deviation

    def group(self, sections: Sections) -> Ints:
        return _places(sections.material if self.by_material else sections.laying, self.groups)

    def group_rows(self) -> Floats:
        """Rows that turn the parameters into each group's pace, from which ``c_of`` gives its c."""
        rows = np.eye(self.size)[self.first_group :]
        rows[:, PACE] = 1.0
        return rows

    def level_rows(self, sections: Sections) -> sparse.csr_array:
        """Rows that turn the parameters into each section's log level for the reference length.

        Length and diameter act only within ordinary bounds, so that a 1 mm stub or a mistyped
        diameter is not extrapolated into the worst pipe of the network.
        """
        count = len(sections)
        values = np.ones((count, 5))
        values[:, 1] = np.log(np.clip(sections.length, 10.0, 1000.0) / REFERENCE_LENGTH)
        diameter = np.where(sections.diameter > 0, sections.diameter, self.diameter)
        values[:, 2] = np.log(np.clip(diameter / self.diameter, 0.2, 5.0))
        columns = np.empty((count, 5), dtype=np.int64)
        columns[:, :3] = LEVEL, LENGTH, DIAMETER
        columns[:, 3] = NETWORK_PARAMETERS + _places(sections.laying, self.layings)
        columns[:, 4] = (
            NETWORK_PARAMETERS + len(self.layings) + 1 + _places(sections.material, self.materials)
        )
        return sparse.csr_array(
            (values.ravel(), columns.ravel(), np.arange(count + 1) * 5), shape=(count, self.size)
        )


def log_size(sections: Sections) -> Floats:
    """The part of the log level that makes damages proportional to length."""
    return np.log(sections.length / REFERENCE_LENGTH)


def c_of(pace: Floats) -> Floats:
    return STEEPEST * special.expit(pace)


def spread_of(parameter: float) -> float:
    """How far a section's c can lie from its group's, as a share of it."""
    return WIDEST_SPREAD * float(special.expit(parameter))


@cache
def pace_nodes(count: int) -> tuple[Floats, Floats]:
    """Points in (-1, 1) and their weights, for integrating over a section's place in the spread of c.

    The law is the parabola ``1 - x^2``. It is bounded because an unbounded c would let a few
    imagined sections dominate every long forecast.
    """
    nodes, weights = special.roots_jacobi(count, 1.0, 1.0)
    return nodes, weights / weights.sum()


def _commonest(labels: Labels) -> tuple[str, ...]:
    counts = Counter(labels.tolist())
    return tuple(sorted(sorted(counts, key=lambda name: (-counts[name], name))[:MOST_LABELS]))


def _places(labels: Labels, names: tuple[str, ...]) -> Ints:
    places = np.full(len(labels), len(names), dtype=np.int64)
    for place, name in enumerate(names):
        places[labels == name] = place
    return places
