"""All that a network's records say about its sources of evidence, and its use for some sections."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from reliability.arrays import Flags, Floats, so_far
from reliability.history import History
from reliability.pooled.design import LEVEL
from reliability.pooled.evidence.attributes import Attribute, fit_attributes
from reliability.pooled.evidence.neighbours import Neighbours, fit_neighbours
from reliability.pooled.evidence.renewal import Renewals
from reliability.pooled.evidence.surveys import Readings, SurveyWeight, UsualWallLoss, fit_surveys
from reliability.pooled.evidence.tally import Tally
from reliability.pooled.evidence.treatments import (
    PRIOR_FACTOR,
    TreatmentEffect,
    first_treatments,
    fit_treatments,
)
from reliability.pooled.exposure import Changes, Record
from reliability.pooled.model import Model

MUCH_RENEWED = 0.25  # of its length; from then on a pipe no longer shows how pipes age
MOST_EARLIER = 4  # more damages of the earlier pipes say no more
_EARLIER = ""  # their place among the columns, none of which has an empty heading


@dataclass(frozen=True)
class Evidence:
    """A source that the network does not have is empty or None."""

    attributes: dict[str, Attribute] = field(default_factory=dict)
    earlier_pipe: Attribute | None = None
    neighbours: Neighbours | None = None
    treatments: dict[str, TreatmentEffect] = field(default_factory=dict)
    surveys: dict[str, SurveyWeight] = field(default_factory=dict)
    wall_loss: UsualWallLoss = field(default_factory=UsualWallLoss)

    def attribute_factors(self, history: History) -> dict[str, Floats]:
        gaps = np.full(len(history.sections), np.nan)
        return {
            heading: attribute.factor(history.attributes.get(heading, gaps))
            for heading, attribute in self.attributes.items()
            if attribute.explains
        }

    def earlier_pipe_factor(self, history: History) -> Floats:
        if self.earlier_pipe is None or history.earlier_damages is None:
            return np.ones(len(history.sections))
        factor = self.earlier_pipe.factor(np.append(np.minimum(history.earlier_damages, MOST_EARLIER), 0))
        return factor[:-1] / factor[-1]

    def neighbour_factor(self, history: History) -> Floats:
        if self.neighbours is None or history.location is None:
            return np.ones(len(history.sections))
        return np.exp(self.neighbours.log_factor(history.location))

    def level_factor(self, history: History) -> Floats:
        factors = self.earlier_pipe_factor(history), self.neighbour_factor(history)
        return np.prod([*factors, *self.attribute_factors(history).values()], axis=0)

    def place_factor(self, history: History) -> Floats:
        """The part of ``level_factor`` that a new pipe would meet too."""
        lasting = [
            factor
            for heading, factor in self.attribute_factors(history).items()
            if self.attributes[heading].of_the_place and not self.attributes[heading].too_good
        ]
        return np.prod([self.neighbour_factor(history), *lasting], axis=0)

    @property
    def treatment_factors(self) -> dict[str, float]:
        return {kind: effect.factor for kind, effect in self.treatments.items()}

    def treatment_factor(self, history: History) -> Floats:
        given = first_treatments(history)
        log_factor = np.log(_of_kinds(given.kind.tolist(), self.treatment_factors))
        return np.exp(np.bincount(given.section, log_factor, len(history.sections)))

    def surveyed(self, model: Model, history: History, record: Record, factor: Floats) -> Record:
        if not len(history.surveys.year):
            return record
        readings = Readings.of(model, history, record, factor)
        return replace(record, findings=readings.findings(self.surveys, self.wall_loss))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Evidence":
        return cls(
            {heading: Attribute.from_json(each) for heading, each in stored["attributes"].items()},
            stored["earlier_pipe"] and Attribute.from_json(stored["earlier_pipe"]),
            stored["neighbours"] and Neighbours(**stored["neighbours"]),
            {kind: TreatmentEffect(**each) for kind, each in stored["treatments"].items()},
            {measure: SurveyWeight(**each) for measure, each in stored["surveys"].items()},
            UsualWallLoss(**stored["wall_loss"]),
        )


def changed_record(history: History, renewals: Renewals, treatments: Mapping[str, float]) -> Record:
    """The record of what is left of each old pipe, with its years weighed by its inserts and treatments."""
    given, laid = first_treatments(history), history.sections.commissioned
    record = Record.of(history, without=renewals.taken_out)
    if not len(given.year) + len(renewals.year):
        return record
    section = np.append(renewals.section, given.section)
    # A stretch that left with its damages leaves the earlier years too.
    age = np.append(
        np.where(renewals.took_a_bunch, 0, renewals.year - laid[renewals.section]),
        given.year - laid[given.section],
    )
    order = np.lexsort((age, section))
    share = np.append(renewals.share, np.zeros(len(given.year)))[order]
    log_factor = np.append(np.zeros(len(renewals.year)), np.log(_of_kinds(given.kind.tolist(), treatments)))[
        order
    ]
    section = section[order]
    left = (1.0 - so_far(share, section)) * np.exp(so_far(log_factor, section))
    step = left - np.where(np.diff(section, prepend=-1) == 0, np.roll(left, 1), 1.0)
    return replace(record, changes=Changes(section, age[order], step))


def untouched_until(lives: History, renewals: Renewals) -> Floats:
    """The age at which each pipe was treated, or much of it renewed; infinite for the others."""
    year = np.full(len(lives.sections), np.inf)
    much = so_far(renewals.share, renewals.section) > MUCH_RENEWED
    np.minimum.at(year, renewals.section[much], renewals.year[much])
    np.minimum.at(year, lives.treatments.section, lives.treatments.year)
    return year - lives.sections.commissioned


def fit_levels(
    model: Model, lives: History, replaced: Flags, record: Record, peers: Floats
) -> tuple[Model, Evidence]:
    """The sources that set a section's level: its attributes, the earlier pipe and the neighbours."""
    columns, evidence = dict(lives.attributes), Evidence()
    if lives.earlier_damages is not None and lives.earlier_damages.any():
        columns[_EARLIER] = np.minimum(lives.earlier_damages, MOST_EARLIER)
    if columns:
        tally = Tally.of(model, lives.sections, record, peers)
        model, found = fit_attributes(model, lives, columns, tally, dict.fromkeys(lives.attributes, replaced))
        if (earlier := found.pop(_EARLIER, None)) is not None:
            # Its factor is against a place with no earlier damage, not against the mean.
            parameters = model.parameters.copy()
            parameters[LEVEL] += np.log(earlier.factor(np.zeros(1)).item())
            model = replace(model, parameters=parameters)
        evidence = Evidence(found, earlier)
    if lives.location is not None:
        neighbours = fit_neighbours(model, lives, record, peers * evidence.level_factor(lives))
        evidence = replace(evidence, neighbours=neighbours)
    return model, evidence


def fit_events(model: Model, lives: History, factor: Floats, evidence: Evidence, unsound: Flags) -> Evidence:
    """The sources that have a date: treatments and surveys."""

    def record_with(history: History, treatments: Mapping[str, float]) -> Record:
        return changed_record(history, Renewals.of(history), treatments).after_laying()

    sound = np.flatnonzero(~unsound)
    if len(lives.treatments.year):
        evidence = replace(
            evidence, treatments=fit_treatments(model, lives.take(sound), factor[sound], record_with)
        )
    if len(rows := np.intersect1d(sound, lives.surveys.section)):
        surveyed = lives.take(rows)
        weights, wall = fit_surveys(
            model, surveyed, record_with(surveyed, evidence.treatment_factors), factor[rows]
        )
        evidence = replace(evidence, surveys=weights, wall_loss=wall)
    return evidence


def _of_kinds(kinds: list[str], factors: Mapping[str, float]) -> Floats:
    return np.array([factors.get(kind, PRIOR_FACTOR) for kind in kinds], dtype=np.float64)
