"""What the pooled model says of particular sections."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reliability.arrays import Flags, Floats, Ints
from reliability.costs import CostTerm, LifeCosts, optimal_age
from reliability.curves import Curves
from reliability.history import History
from reliability.pooled.curve import RENEWED_YEARS, partly_renewed, rate_and_pace
from reliability.pooled.draws import HIGH, LOW, Draws, curves_of, draws
from reliability.pooled.evidence.learning import Evidence, changed_record
from reliability.pooled.evidence.renewal import Renewals
from reliability.pooled.evidence.surveys import SurveyWeight
from reliability.pooled.exposure import AGE_SCALE, Record, growth
from reliability.pooled.model import Belief, Model, beliefs
from reliability.pooled.outlook import SurveyOutlook
from reliability.pooled.peers import Peers
from reliability.successors import with_successor_materials

# For no more sections than this, the beliefs and draws are kept once they are worked out: 3 kB each.
KEPT_SECTIONS = 8192


@dataclass(frozen=True)
class Interval:
    """The 10% and 90% points."""

    low: Floats
    high: Floats


@dataclass(frozen=True)
class Drivers:
    """Next year's expected damages are ``average · kind · age · peers · record``, times the last six.

    Each of those is 1 for a section that has no such evidence.
    """

    average: Floats  # of a pipe of this length at the network's average rate
    kind: Floats  # its laying, material, diameter and length, compared at the network's mean age
    age: Floats  # its age against that mean age
    peers: Floats  # the record of the pipes that were laid with it
    record: Floats  # its own damages, or its years without any
    damages_seen: Ints  # in its window
    damages_expected: Floats  # in its window, of such a pipe
    attributes: Floats = field(default_factory=lambda: np.ones(1))  # all of them together
    earlier_pipe: Floats = field(default_factory=lambda: np.ones(1))
    neighbours: Floats = field(default_factory=lambda: np.ones(1))
    surveys: Floats = field(default_factory=lambda: np.ones(1))
    treatments: Floats = field(default_factory=lambda: np.ones(1))
    inserts: Floats = field(default_factory=lambda: np.ones(1))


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
    _history: History
    _peers: Peers = field(default_factory=Peers)
    _evidence: Evidence = field(default_factory=Evidence)
    _successors: dict[str, str] = field(default_factory=dict)

    @cached_property
    def curves(self) -> Curves:
        """The all-damage curve."""
        return curves_of(*self._curve(*self._ahead))

    @property
    def expected_damages(self) -> Floats:
        """In the year after the window's end."""
        return self.curves.between(self._age, self._age + 1.0)

    def chance_within(self, years: float) -> Floats:
        """The chance of at least one damage in the next ``years``."""
        age, chance = self._age, np.empty(len(self._age))
        unchanged = curves_of(*self._curve(*self._as_it_was[1:]))
        changed = (
            self.curves.between(age, age + years) / unchanged.between(age, age + years) if years else age
        )
        for belief in self._beliefs(self._record):
            coming = changed[belief.rows, None] * belief.level * belief.growth(age, age + years)
            some = -np.expm1(-belief.shape * np.log1p(coming / belief.rate))
            chance[belief.rows] = (belief.weight * some).sum(axis=1)
        return np.minimum(chance, 1.0)

    @cached_property
    def drivers(self) -> Drivers:
        model, history, size = self._model, self._history, len(self._age)
        sections, (plain, surveyed, _) = history.sections, self._as_it_was
        average = self._typical.rate * sections.length
        usual = np.full(size, self._typical.age)
        at_usual_age = model.recent * model.expected(sections, usual, usual + 1.0)
        at_own_age = model.recent * model.expected(sections, self._age, self._age + 1.0)
        # Years without a damage also tell of c, and so can raise a rate a little. That is the age's doing.
        record = plain / (at_own_age * self._level)
        record = np.where(self._record.count > 0, record, np.minimum(record, 1.0))
        return Drivers(
            average=average,
            kind=at_usual_age / average,
            age=plain / (at_usual_age * self._level * record),
            peers=self._peers.factor(model.design, sections),
            record=record,
            damages_seen=self._record.count,
            damages_expected=self._level * model.watched(sections, self._record),
            attributes=np.prod([np.ones(size), *self.attribute_factors.values()], axis=0),
            earlier_pipe=self._evidence.earlier_pipe_factor(history),
            neighbours=self._evidence.neighbour_factor(history),
            surveys=surveyed / plain,
            treatments=self._treatments,
            inserts=self._ahead[0] / (surveyed * self._treatments),
        )

    @cached_property
    def attribute_factors(self) -> dict[str, Floats]:
        """By heading, for the columns that explain something."""
        return self._evidence.attribute_factors(self._history)

    @property
    def renewed_share(self) -> Floats:
        """Of each section's length, by inserts."""
        return np.bincount(self._renewals.section, self._renewals.share, len(self._age)).astype(np.float64)

    def treated(self, kind: str) -> Flags:
        given = self._history.treatments
        return np.bincount(given.section[given.kind == kind], minlength=len(self._age)) > 0

    def survey_outlook(self, method: str) -> SurveyOutlook:
        """What a survey by this method, made now, could change."""
        learnt = self._evidence.surveys.get(method) or SurveyWeight.prior(method)
        return SurveyOutlook(
            learnt.weight, self._shape, learnt.finds * self.expected_damages / self._model.recent
        )

    def possible_curves(self) -> Iterator[tuple[slice, Curves]]:
        """Equally likely all-damage curves, draws by sections, a block of sections at a time."""
        for block in self._draws():
            yield block.rows, curves_of(block.log_level.T, block.c.T)

    def band(self, ages: Floats, since: float = 0.0) -> Interval:
        """The 80% band of the damages expected from ``since`` to each of ``ages``; ages by sections."""
        bounds = np.zeros((2, len(ages), len(self._age)))
        for block in self._draws():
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
        for block in self._draws():
            found = block.ranked_by_optimal_age(break_even[block.rows], discount_rate)
            log_level[:, block.rows], c[:, block.rows] = found
        drawn = LifeCosts(costs.replacement, costs.upkeep, (CostTerm(per_damage, curves_of(log_level, c)),))
        low, high = optimal_age(drawn, discount_rate).age
        return Interval(np.minimum(low, best), np.maximum(high, best))

    @cached_property
    def _age(self) -> Floats:
        return self._history.age

    @cached_property
    def _level(self) -> Floats:
        peers = self._peers.factor(self._model.design, self._history.sections)
        return peers * self._evidence.level_factor(self._history)

    @cached_property
    def _treatments(self) -> Floats:
        return self._evidence.treatment_factor(self._history)

    @cached_property
    def _renewals(self) -> Renewals:
        return Renewals.of(self._history)

    @cached_property
    def _record(self) -> Record:
        record = changed_record(self._history, self._renewals, self._evidence.treatment_factors)
        return self._evidence.surveyed(self._model, self._history, record, self._level)

    def _beliefs(self, record: Record) -> Iterator[Belief]:
        if record is self._record and len(self._age) <= KEPT_SECTIONS:
            return iter(self._kept_beliefs)
        return beliefs(self._model, self._history.sections, record, self._level)

    @cached_property
    def _kept_beliefs(self) -> list[Belief]:
        return list(beliefs(self._model, self._history.sections, self._record, self._level))

    @cached_property
    def _as_it_was(self) -> tuple[Floats, Floats, Floats]:
        """Next year's damages without and with the surveys, and c, were the pipe untreated and all old."""
        found = np.empty((3, len(self._age)))
        surveyed = None if self._record.findings is None else self._beliefs(self._record)
        doubt = self._model.pace_variance[self._model.design.group(self._history.sections)]
        for belief in self._beliefs(replace(self._record, findings=None) if surveyed else self._record):
            rows, with_surveys = belief.rows, next(surveyed) if surveyed else belief
            found[:, rows] = rate_and_pace(belief, with_surveys, self._age[rows], doubt[rows])
        return found[0], found[1], found[2]

    @cached_property
    def _ahead(self) -> tuple[Floats, Floats]:
        """Next year's damages and c of the pipe as it is now."""
        rate, c = self._as_it_was[1] * self._treatments, self._as_it_was[2].copy()
        renewals, model = self._renewals, self._model
        rows, which = np.unique(renewals.section, return_inverse=True)
        if len(rows):
            pipes = with_successor_materials(self._history.sections.take(rows), self._successors)
            since = np.maximum(self._history.as_of - renewals.year, 0.0)
            soon, later = (
                model.recent
                * np.bincount(which, renewals.share * model.yearly(pipes, which, age)).astype(float)
                for age in (since, since + RENEWED_YEARS)
            )
            old_share = 1.0 - self.renewed_share[rows]
            rate[rows], c[rows] = partly_renewed(rate[rows], c[rows], self._age[rows], old_share, soon, later)
        return rate, c

    @cached_property
    def _shape(self) -> Floats:
        shape = np.empty(len(self._age))
        for belief in self._beliefs(self._record):
            rate = belief.level * belief.growth(self._age, self._age + 1.0) / belief.rate
            mean, square = (belief.weight * rate).sum(axis=1), (belief.weight * rate**2).sum(axis=1)
            shape[belief.rows] = 1.0 / ((1.0 + 1.0 / belief.shape[:, 0]) * square / mean**2 - 1.0)
        return shape

    def _curve(self, rate: Floats, c: Floats) -> tuple[Floats, Floats]:
        """The log level that gives next year's rate, and c."""
        return np.log(rate / growth(self._age, self._age + 1.0, c)), c

    def _draws(self) -> Iterator[Draws]:
        return iter(self._kept_draws) if len(self._age) <= KEPT_SECTIONS else self._new_draws()

    @cached_property
    def _kept_draws(self) -> list[Draws]:
        return list(self._new_draws())

    def _new_draws(self) -> Iterator[Draws]:
        """Inserts and treatments move every draw as they move the curve."""
        level, c = np.subtract(self._curve(*self._ahead), self._curve(*self._as_it_was[1:]))[:, :, None]
        for block in draws(self._model, self._history.sections, self._beliefs(self._record)):
            yield Draws(
                block.rows, block.log_level + level[block.rows], np.maximum(block.c + c[block.rows], 0.01)
            )
