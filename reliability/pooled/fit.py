"""Fitting a network, and keeping the fit."""

import json
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from reliability.arrays import Flags, Floats
from reliability.curves import Curves
from reliability.errors import NotEnoughData
from reliability.history import History, Sections
from reliability.pooled.design import LEVEL, REFERENCE_LENGTH, Design
from reliability.pooled.estimate import Estimate, Typical
from reliability.pooled.evidence.learning import (
    Evidence,
    changed_record,
    fit_events,
    fit_levels,
    untouched_until,
)
from reliability.pooled.evidence.renewal import Renewals
from reliability.pooled.evidence.surveys import SurveyWeight
from reliability.pooled.evidence.treatments import TreatmentEffect
from reliability.pooled.exposure import Record
from reliability.pooled.fading import choose_fading, recent_level
from reliability.pooled.likelihood import Likelihood
from reliability.pooled.model import Model
from reliability.pooled.peers import Peers, fit_peers
from reliability.successors import as_laid, successor_materials

FORMAT_VERSION = 2  # a fit of version 1 has neither successors nor evidence

# With fewer damages than this the priors, more than the records, decide how fast pipes age.
FEW_DAMAGES = 30

# A new pipe's curve is matched to the model from this age on: its first years cost next to nothing.
NEW_PIPE_AGE = 15.0

# A shorter section is a valve, a joint or a mistyped length. Its damages a metre have no bound, and a few
# of them would bend the whole model to explain them.
SHORTEST_PIPE = 1.0


@dataclass(frozen=True)
class PooledFit:
    """All that a network's records say about its pipes in general. It holds no section's record."""

    model: Model
    peers: Peers
    typical: Typical
    damages: int  # how many the fit rests on
    _successors: dict[str, str] = field(default_factory=dict)
    evidence: Evidence = field(default_factory=Evidence)

    @property
    def prior_based(self) -> bool:
        """Whether the answer must be labelled as resting mostly on general assumptions."""
        return self.damages < FEW_DAMAGES

    def estimate(self, history: History) -> Estimate:
        """The forecast for any sections of the network, from their records as they are now."""
        history = as_laid(history, self._successors)
        return Estimate(self.model, self.typical, history, self.peers, self.evidence, self._successors)

    def typical_new(self, sections: Sections) -> Curves:
        """The all-damage curves of new pipes with these lengths, diameters, layings and materials."""
        # With no record, the pipes of a group differ only in level. So one of each is worked out.
        design, laid = self.model.design, np.zeros(len(self.model.design.groups) + 1, dtype=np.int64)
        kinds = np.array([*design.groups, "".join(design.groups) + "?"])
        watched, size = laid + int(NEW_PIPE_AGE) + 1, np.full(len(laid), REFERENCE_LENGTH)
        examples = Sections(laid, watched, size, np.full(len(laid), design.diameter), kinds, kinds)
        curves, group = (
            Estimate(self.model, self.typical, History(NEW_PIPE_AGE, examples)).curves,
            design.group(sections),
        )
        return curves.take(group).scaled(self.model.level(sections) / self.model.level(examples)[group])

    def place_factor(self, history: History) -> Floats:
        """On ``typical_new`` in each section's place: a new pipe lies in the same ground."""
        return self.evidence.place_factor(history)

    def survey_weight(self, method: str) -> SurveyWeight:
        return self.evidence.surveys.get(method) or SurveyWeight.prior(method)

    def treatment_effect(self, kind: str) -> TreatmentEffect:
        return self.evidence.treatments.get(kind, TreatmentEffect())

    def to_json(self) -> str:
        return json.dumps(
            {
                "version": FORMAT_VERSION,
                "design": asdict(self.model.design),
                "parameters": self.model.parameters.tolist(),
                "covariance": self.model.covariance.tolist(),
                "fading": self.model.fading,
                "recent": self.model.recent,
                "peers": [list(table.items()) for table in self.peers.tables],
                "typical": asdict(self.typical),
                "damages": self.damages,
                "successors": self._successors,
                "evidence": self.evidence.to_json(),
            },
            allow_nan=False,
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> "PooledFit":
        stored = json.loads(text)
        if stored.get("version") not in (1, FORMAT_VERSION):
            raise ValueError(f"A pooled fit of version {stored.get('version')} cannot be read; fit again.")
        kinds = {name: tuple(stored["design"][name]) for name in ("layings", "materials")}
        design = Design(**stored["design"] | kinds)
        model = Model(
            design,
            np.array(stored["parameters"]),
            np.array(stored["covariance"]),
            stored["fading"],
            stored["recent"],
        )
        peers = Peers(tuple(dict(table) for table in stored["peers"]))
        evidence = Evidence.from_json(stored["evidence"]) if "evidence" in stored else Evidence()
        typical = Typical(**stored["typical"])
        return cls(model, peers, typical, stored["damages"], stored.get("successors", {}), evidence)


def fit_pooled(history: History) -> PooledFit:
    """Fit one model to all lives, ended ones too. Raises NotEnoughData where no damage counts."""
    return fit_beside(None, history)


def fit_beside(bare: PooledFit | None, history: History) -> PooledFit:
    """``fit_pooled``, quicker given ``bare``: the fit of the same damages, inserts and treatments alone."""
    successors = successor_materials(history)
    history = as_laid(history, successors)
    lives = history.all_lives()
    sections, whole = lives.sections, Record.of(lives)
    damages = int(whole.count.sum())
    if not damages:
        raise NotEnoughData
    design, unsound, renewals = Design.of(lives), sections.length < SHORTEST_PIPE, Renewals.of(lives)
    record = _trusted(whole, unsound)
    # Or the damages that treatments and inserts prevented would pass for slow ageing.
    untouched = record.until(untouched_until(lives, renewals))
    record = untouched if 2 * untouched.count.sum() >= record.count.sum() else record

    # Only with c settled: the year of laying competes with age, as a column may, and would flatten c.
    model = replace(bare.model, recent=1.0) if bare else _ageing(design, sections, record)
    peers = bare.peers if bare else fit_peers(model, sections, record)
    factor = peers.factor(design, sections)
    model, evidence = fit_levels(model, lives, _replaced(history, lives), record, factor)
    factor = factor * evidence.level_factor(lives)
    evidence = fit_events(model, lives, factor, evidence, unsound)

    record = _trusted(changed_record(lives, renewals, evidence.treatment_factors), unsound)
    model = replace(model, recent=recent_level(model, sections, record, factor))
    typical = _typical(model, history if len(history.sections) else lives)
    return PooledFit(model, peers, typical, damages, successors, evidence)


def _ageing(design: Design, sections: Sections, record: Record) -> Model:
    start, _ = design.prior()
    untrained = Model(design, start.copy(), np.zeros((design.size, design.size)))
    start[LEVEL] += np.log(record.count.sum() / untrained.expected(sections, record.start, record.end).sum())
    model = Model(design, *Likelihood(design, sections, record).maximise(start))
    return replace(model, fading=choose_fading(model, sections, record))


def _trusted(record: Record, unsound: Flags) -> Record:
    """Without the stubs and the first years, unless that leaves no damage at all."""
    sound = record.without(unsound)
    record = sound if sound.count.any() else record
    settled = record.after_laying()
    return settled if settled.count.any() else record


def _replaced(history: History, lives: History) -> Flags:
    """The ended lives at whose place another pipe lies now."""
    size, replaced = len(history.sections), np.zeros(len(lives.sections), dtype=bool)
    if lives.place is not None:
        replaced[size:] = np.isin(lives.place[size:], lives.place[:size])
    return replaced


def _typical(model: Model, history: History) -> Typical:
    sections = history.sections
    next_year = model.recent * model.expected(sections, history.age, history.age + 1.0)
    return Typical(
        age=float(np.average(history.age, weights=sections.length)),
        rate=float(next_year.sum() / sections.length.sum()),
    )
