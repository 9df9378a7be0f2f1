"""The average curve of one metre for each group, from the narrowest pool that has enough damages."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import pdtr

from reliability.arrays import Flags, Floats
from reliability.curves import Curves
from reliability.groups import NETWORK_KEY, Group, Grouping
from reliability.published.pools import expected_damages, metre_curves
from reliability.published.settings import PublishedSettings, Step
from reliability.published.similar import Observed

# Donors are chosen for having many damages. Where they are a few among many, or very short, their
# average foretells many times the damages that the group really had, and is not used.
OVERSTATED = 3.0
OVERSTATED_IN_SMALL_GROUP = 10.0
SMALL_GROUP = 30


@dataclass(frozen=True)
class Average:
    """The curve of one metre, and the pool behind it."""

    b: float
    c: float
    step: str
    sections: int
    damages: int
    lowered: bool = False  # borrowed from a wider pool, then brought down to the group's own record

    def expects(self, metres: Floats) -> float:
        return float(expected_damages(Curves(np.array([self.b]), np.array([self.c])), metres[None])[0])


@dataclass(frozen=True)
class Averages:
    donors: dict[str, Average]  # by group
    pools: dict[str, Average]  # of all sections: by group, by laying or material, and the network's

    def typical(self, group: Group) -> Average:
        """From all sections, damaged or not: what to expect of a new pipe."""
        return next(self.pools[key] for key in group.widening_keys if key in self.pools)

    def published(self, group: Group) -> Average:
        return self.donors.get(group.key) or self.typical(group)


def fit_averages(
    observed: Observed, donor: Flags, grouping: Grouping, settings: PublishedSettings
) -> Averages:
    groups, ages = len(grouping.groups), observed.last_age
    # A damage in the commissioning year counts at age 1, so that year counts as observed with it.
    damaged = observed.points.number(len(observed)) > 0
    observed = replace(observed, end=np.where(damaged, np.maximum(observed.end, 1.0), observed.end))
    damages, metres = observed.by_age(grouping.index, groups, ages)
    members = grouping.sums(np.ones(len(observed)))
    pool_damages, pool_metres, pool_members = map(grouping.pooled, (damages, metres, members))

    averages = Averages({}, {})
    steps = {NETWORK_KEY: Step.NETWORK}
    for group in grouping.groups:
        steps |= {group.key: Step.GROUP, group.kind_key: Step.KIND}
    for key, step in steps.items():
        if step == Step.NETWORK or np.count_nonzero(pool_damages[key]) >= settings.own_points:
            averages.pools[key] = _average(
                pool_damages[key], pool_metres[key], int(pool_members[key]), step, settings
            )

    donor_damages, donor_metres = observed.of(donor).by_age(grouping.index[donor], groups, ages)
    donors = grouping.sums(donor.astype(np.float64))
    for row, group in enumerate(grouping.groups):
        recorded = damages[row].sum()
        if donors[row]:
            average = _average(donor_damages[row], donor_metres[row], int(donors[row]), Step.DONORS, settings)
            limit = OVERSTATED if members[row] >= SMALL_GROUP else OVERSTATED_IN_SMALL_GROUP
            if average.expects(metres[row]) <= limit * recorded:
                averages.donors[group.key] = average
        if group.key not in averages.pools:
            averages.pools[group.key] = _borrowed(
                averages.typical(group), recorded, metres[row], members[row]
            )
    return averages


def _average(
    damages: Floats, metres: Floats, sections: int, step: Step, settings: PublishedSettings
) -> Average:
    total = damages.sum()
    if np.count_nonzero(damages) < min(settings.own_points, PublishedSettings.similar_points):
        # So few points say nothing of ageing: a constant rate, which never calls for a replacement.
        return Average(float(metres.sum() / total), 1.0, step, sections, round(total))
    curves = metre_curves(damages[None], metres[None], settings.residual)
    return Average(float(curves.b[0]), float(curves.c[0]), step, sections, round(total))


def _borrowed(wider: Average, recorded: float, metres: Floats, members: float) -> Average:
    """A group may have few damages because it is sound. Then it keeps only the wider pool's shape."""
    expected = wider.expects(metres)
    limit = OVERSTATED if members >= SMALL_GROUP else OVERSTATED_IN_SMALL_GROUP**2
    if expected <= limit * (recorded + 1) or pdtr(recorded, expected) > 0.01:
        return wider
    return replace(wider, b=float(wider.b * (expected / (recorded + 1)) ** (1 / wider.c)), lowered=True)
