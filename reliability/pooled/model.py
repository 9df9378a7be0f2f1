"""The fitted model of a network, and what it implies for sections with a given record."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from reliability.arrays import Floats, Ints
from reliability.history import LAYING_YEARS, Sections
from reliability.pooled.design import LOG_K, SPREAD, TILT, Design, c_of, log_size, pace_nodes, spread_of
from reliability.pooled.exposure import Record, Spans, exposure, growth, log_growth

NODES, FEW_NODES = 21, 7
BLOCK = 2048
LATELY = 5  # years before the window's last one


@dataclass(frozen=True)
class Model:
    design: Design
    parameters: Floats
    covariance: Floats
    fading: float = 0.0  # a year of a section's record weighs exp(-fading · years ago)
    recent: float = 1.0  # the network's last few years against its whole record; multiplies every curve

    @property
    def k(self) -> float:
        """The shape of z's gamma law: the smaller, the more sections of one kind differ."""
        return float(np.exp(self.parameters[LOG_K]))

    @property
    def spread(self) -> float:
        return spread_of(self.parameters[SPREAD])

    @property
    def group_c(self) -> Floats:
        return c_of(self.design.group_rows() @ self.parameters)

    @property
    def pace_variance(self) -> Floats:
        """Of each group."""
        rows = self.design.group_rows()
        return ((rows @ self.covariance) * rows).sum(axis=1)

    def level(self, sections: Sections) -> Floats:
        """Damages by the age of AGE_SCALE, of a section with ``z = 1`` and its group's c."""
        return np.exp(self.design.level_rows(sections) @ self.parameters + log_size(sections))

    def paces(self, count: int) -> tuple[Floats, Floats]:
        """The values that c may take, groups by nodes, and the factor on the level that goes with each."""
        step = self.spread * np.outer(self.group_c, pace_nodes(count)[0])
        return self.group_c[:, None] + step, np.exp(self.parameters[TILT] * step)

    def expected(self, sections: Sections, start: Floats, end: Floats) -> Floats:
        """The damages expected between two ages of such pipes, before their own record is known."""
        group = self.design.group(sections)
        c, tilt = self.paces(FEW_NODES)
        return self.level(sections) * (_by_age(end, group, c, tilt) - _by_age(start, group, c, tilt))

    def watched(self, sections: Sections, record: Record) -> Floats:
        """The same for the record's windows, allowing for inserts and treatments."""
        group, (c, tilt) = self.design.group(sections), self.paces(FEW_NODES)
        return self.level(sections) * (
            (tilt[group] * exposure(record, group, c, 0.0)) @ pace_nodes(FEW_NODES)[1]
        )

    def yearly(self, sections: Sections, which: Ints, age: Floats) -> Floats:
        """The same for the year from each age, of the sections at these positions."""
        group, (c, tilt) = self.design.group(sections)[which], self.paces(FEW_NODES)
        ages, place = np.unique(age, return_inverse=True)
        grown = (tilt * growth(ages[:, None, None], ages[:, None, None] + 1.0, c)) @ pace_nodes(FEW_NODES)[1]
        return self.level(sections)[which] * grown[place, group]


def _by_age(age: Floats, group: Ints, c: Floats, tilt: Floats) -> Floats:
    """The damages expected by each age at a level of 1. Ages repeat, so each is raised to the powers once."""
    ages, place = np.unique(age, return_inverse=True)
    if len(ages) * len(c) > len(age):
        return (tilt[group] * growth(0.0, age[:, None], c[group]) * pace_nodes(FEW_NODES)[1]).sum(axis=1)
    return (tilt * growth(0.0, ages[:, None, None], c) * pace_nodes(FEW_NODES)[1]).sum(axis=2)[place, group]


@dataclass(frozen=True)
class Latest:
    """The damages of the last years, by section and the earliest first, and what each did to the belief."""

    row: Ints  # in the block
    count: Floats  # 1, less its fading
    pull: Floats  # on the log weight of each c


@dataclass(frozen=True)
class Belief:
    """What is believed of some sections. Rows are sections, and columns are the values that c may take.

    At each c, the section's curve is ``z · level · (age / AGE_SCALE)^c`` and z is Gamma(shape, rate).
    """

    rows: slice
    c: Floats
    level: Floats
    log_weight: Floats
    weight: Floats
    shape: Floats  # one column
    rate: Floats
    expected: Floats  # in the window, at z = 1
    expected_slope: Floats  # of ln(expected) by c
    latest: Latest

    def growth(self, start: Floats, end: Floats) -> Floats:
        return growth(start[self.rows, None], end[self.rows, None], self.c)

    @property
    def doubt_left(self) -> Floats:
        """The share of the prior variance of c that the section's own record leaves."""
        nodes, prior = pace_nodes(NODES)
        variance = (self.weight * nodes**2).sum(axis=1) - (self.weight * nodes).sum(axis=1) ** 2
        return np.clip(variance / (prior @ nodes**2), 0.0, 1.0)

    @property
    def mean_level(self) -> Floats:
        """Weights that turn each c's growth into the expected number of damages."""
        return self.weight * self.level * self.shape / self.rate


def weights_of(log_weight: Floats) -> Floats:
    weight = np.exp(log_weight - log_weight.max(axis=1, keepdims=True))
    return weight / weight.sum(axis=1, keepdims=True)


def beliefs(
    model: Model, sections: Sections, record: Record, factor: Floats, nodes: int = NODES
) -> Iterator[Belief]:
    """The posterior of each section's z and c, a block of sections at a time to bound the memory.

    The first years of a pipe count for its z and not for its c, so a fault of laying raises the whole curve.
    """
    group, settled = model.design.group(sections), record.after_laying()
    spans = Spans(settled, group, model.fading)
    c, tilt = model.paces(nodes)
    value, slope = log_growth(spans.start[:, None], spans.end[:, None], c[spans.group])
    seen = value + np.log(tilt)[spans.group]
    grown, settled_grown = (exposure(each, group, c, model.fading) for each in (record, settled))
    count, settled_count = record.faded_count(model.fading), settled.faded_count(model.fading)
    level, surveyed = factor * model.level(sections), np.zeros((len(group), 1))
    if (found := record.findings) is not None:
        faded = np.exp(-model.fading * np.maximum(record.last_age[found.section] - found.age, 0))
        ages, span = np.unique(found.age * len(c) + group[found.section], return_inverse=True)
        age, kind = (ages // len(c))[:, None].astype(np.float64), ages % len(c)
        yearly, later = growth(age - 1.0, age, c[kind]), faded * (found.age > LAYING_YEARS)

        def summed(weight: Floats, table: Floats) -> Floats:
            return sparse.csr_array((weight, (found.section, span)), shape=(len(group), len(ages))) @ table

        grown = grown + summed(faded * found.years, yearly)
        settled_grown = settled_grown + summed(later * found.years, yearly)
        count = count + np.bincount(found.section, faded * found.count, len(group))
        settled_count = settled_count + np.bincount(found.section, later * found.count, len(group))
        surveyed = summed(later * found.count, np.log(yearly * tilt[kind]))

    years_ago = settled.years_ago
    latest = np.flatnonzero(years_ago <= LATELY)
    latest = latest[
        np.argsort(settled.damage_section[latest] * 2 * LATELY - years_ago[latest], kind="stable")
    ]
    latest_section = settled.damage_section[latest]

    for first in range(0, len(sections), BLOCK):
        rows = slice(first, first + BLOCK)
        levels = level[rows, None] * tilt[group[rows]]
        log_rate = np.log(model.k + levels * settled_grown[rows])
        log_weight = spans.damages[rows] @ seen - (model.k + settled_count[rows, None]) * log_rate
        log_weight += np.log(pace_nodes(nodes)[1]) + surveyed[rows]
        own = latest[slice(*np.searchsorted(latest_section, [first, first + BLOCK]))]
        row, faded = settled.damage_section[own] - first, np.exp(-model.fading * years_ago[own])
        expected = levels * grown[rows]
        yield Belief(
            rows,
            c[group[rows]],
            model.recent * levels,
            log_weight,
            weights_of(log_weight),
            model.k + count[rows, None],
            model.k + expected,
            expected,
            slope[spans.window[rows]],
            Latest(row, faded, faded[:, None] * (seen[spans.of_damage[own]] - log_rate[row])),
        )
