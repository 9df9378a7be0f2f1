"""What the pooled model says of particular sections."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability.arrays import Floats, Ints
from reliability.costs import CostTerm, LifeCosts, optimal_age
from reliability.curves import Curves
from reliability.history import Sections
from reliability.pooled.curve import rate_and_pace
from reliability.pooled.draws import HIGH, LOW, curves_of, draws
from reliability.pooled.exposure import AGE_SCALE, Record, growth
from reliability.pooled.model import Model, beliefs


@dataclass(frozen=True)
class Interval:
    """The 10% and 90% points."""

    low: Floats
    high: Floats


@dataclass(frozen=True)
class Drivers:
    """Next year's expected damages are ``average · kind · age · peers · record``."""

    average: Floats  # of a pipe of this length at the network's average rate
    kind: Floats  # its laying, material, diameter and length, compared at the network's mean age
    age: Floats  # its age against that mean age
    peers: Floats  # the record of the pipes that were laid with it
    record: Floats  # its own damages, or its years without any
    damages_seen: Ints  # in its window
    damages_expected: Floats  # in its window, of such a pipe


@dataclass(frozen=True)
class Typical:
    """The network's average pipe, against which the drivers are measured."""

    age: float
    rate: float  # damages a metre next year


@dataclass(frozen=True)
class Estimate:
    """One entry for each section. All but the curves is worked out when it is first asked for."""

    _model: Model
    _typical: Typical
    _sections: Sections
    _record: Record
    _age: Floats
    _peers: Floats

    @cached_property
    def curves(self) -> Curves:
        """The all-damage curve."""
        age = self._age
        rate, c = np.empty(len(age)), np.empty(len(age))
        for belief in beliefs(self._model, self._sections, self._record, self._peers):
            rate[belief.rows], c[belief.rows] = rate_and_pace(belief, age[belief.rows])
        return curves_of(np.log(rate / growth(age, age + 1.0, c)), c)

    @property
    def expected_damages(self) -> Floats:
        """In the year after the window's end."""
        return self.curves.between(self._age, self._age + 1.0)

    def chance_within(self, years: float) -> Floats:
        """The chance of at least one damage in the next ``years``."""
        chance = np.empty(len(self._age))
        for belief in beliefs(self._model, self._sections, self._record, self._peers):
            coming = belief.level * belief.growth(self._age, self._age + years)
            some = -np.expm1(-belief.shape * np.log1p(coming / belief.rate))
            chance[belief.rows] = (belief.weight * some).sum(axis=1)
        return np.minimum(chance, 1.0)

    @cached_property
    def drivers(self) -> Drivers:
        model, sections, size = self._model, self._sections, len(self._age)
        average = self._typical.rate * sections.length
        usual = np.full(size, self._typical.age)
        at_usual_age = model.recent * model.expected(sections, usual, usual + 1.0)
        at_own_age = model.recent * model.expected(sections, self._age, self._age + 1.0)
        # Years without a damage also tell of c, and so can raise a rate a little. That is the age's doing.
        record = self.expected_damages / (at_own_age * self._peers)
        record = np.where(self._record.count > 0, record, np.minimum(record, 1.0))
        return Drivers(
            average=average,
            kind=at_usual_age / average,
            age=self.expected_damages / (at_usual_age * self._peers * record),
            peers=self._peers,
            record=record,
            damages_seen=self._record.count,
            damages_expected=self._peers * model.expected(sections, self._record.start, self._record.end),
        )

    def possible_curves(self) -> Iterator[tuple[slice, Curves]]:
        """Equally likely all-damage curves, draws by sections, a block of sections at a time."""
        for block in draws(self._model, self._sections, self._record, self._peers):
            yield block.rows, curves_of(block.log_level.T, block.c.T)

    def band(self, ages: Floats, since: float = 0.0) -> Interval:
        """The 80% band of the damages expected from ``since`` to each of ``ages``; ages by sections."""
        bounds = np.zeros((2, len(ages), len(self._age)))
        for block in draws(self._model, self._sections, self._record, self._peers):
            for place in np.flatnonzero(ages > since):
                ordered = np.sort(np.exp(block.log_level) * growth(since, ages[place], block.c), axis=1)
                bounds[:, place, block.rows] = ordered[:, [LOW, HIGH]].T
        curve = self.curves.between(since, np.maximum(ages, since)[:, None])
        return Interval(np.minimum(bounds[0], curve), np.maximum(bounds[1], curve))

    def optimal_age_interval(self, costs: LifeCosts, discount_rate: float = 0.0) -> Interval:
        """The 80% interval of T0; a bound is infinite where it has no wear-out within the horizon.

        ``costs`` are those of ``curves``. Every other series is taken to rise and fall with the damages.
        """
        size = len(self._age)
        best = optimal_age(costs, discount_rate).age
        age = np.where(np.isfinite(best), best, AGE_SCALE)
        spent = sum(term.price * term.events.cumulative(age) for term in costs.terms)
        per_damage = spent / self.curves.cumulative(age)
        break_even = np.maximum(costs.replacement, 1e-100) / np.maximum(per_damage, 1e-100)
        log_level, c = np.empty((2, size)), np.empty((2, size))
        for block in draws(self._model, self._sections, self._record, self._peers):
            found = block.ranked_by_optimal_age(break_even[block.rows], discount_rate)
            log_level[:, block.rows], c[:, block.rows] = found
        drawn = LifeCosts(costs.replacement, costs.upkeep, (CostTerm(per_damage, curves_of(log_level, c)),))
        low, high = optimal_age(drawn, discount_rate).age
        return Interval(np.minimum(low, best), np.maximum(high, best))
