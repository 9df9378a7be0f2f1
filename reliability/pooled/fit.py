"""Fitting a network, and keeping the fit."""

import json
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from reliability.curves import Curves
from reliability.errors import NotEnoughData
from reliability.history import History, Sections
from reliability.pooled.design import LEVEL, Design
from reliability.pooled.estimate import Estimate, Typical
from reliability.pooled.exposure import Record
from reliability.pooled.fading import choose_fading, recent_level
from reliability.pooled.likelihood import Likelihood
from reliability.pooled.model import Model
from reliability.pooled.peers import Peers, fit_peers
from reliability.successors import as_laid, successor_materials

FORMAT_VERSION = 2  # a fit of version 1 has no successors

# With fewer damages than this the priors, more than the records, decide how fast pipes age.
FEW_DAMAGES = 30

# A new pipe's curve is matched to the model from this age on: its first years cost next to nothing.
NEW_PIPE_AGE = 15.0

# A shorter section is a valve, a joint or a mistyped length. Its damages a metre have no bound, and a few
# of them would bend the whole model to explain them.
SHORTEST_PIPE = 1.0


@dataclass(frozen=True)
class PooledFit:
    """All that a network's records say about its pipes in general. It is a few kilobytes."""

    model: Model
    peers: Peers
    typical: Typical
    damages: int  # how many the fit rests on
    _successors: dict[str, str] = field(default_factory=dict)

    @property
    def prior_based(self) -> bool:
        """Whether the answer must be labelled as resting mostly on general assumptions."""
        return self.damages < FEW_DAMAGES

    def estimate(self, history: History) -> Estimate:
        """The forecast for any sections of the network, from their records as they are now."""
        sections = as_laid(history, self._successors).sections
        peers = self.peers.factor(self.model.design, sections)
        return Estimate(self.model, self.typical, sections, Record.of(history), history.age, peers)

    def typical_new(self, sections: Sections) -> Curves:
        """The all-damage curves of new pipes with these lengths, diameters, layings and materials."""
        size = len(sections)
        age = np.full(size, NEW_PIPE_AGE)
        return Estimate(self.model, self.typical, sections, Record.blank(size), age, np.ones(size)).curves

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
        return cls(
            model, peers, Typical(**stored["typical"]), stored["damages"], stored.get("successors", {})
        )


def fit_pooled(history: History) -> PooledFit:
    """Fit one model to all lives, ended ones too. Raises NotEnoughData where no damage counts."""
    successors = successor_materials(history)
    history = as_laid(history, successors)
    lives = history.all_lives()
    sections, whole = lives.sections, Record.of(lives)
    damages = int(whole.count.sum())
    if not damages:
        raise NotEnoughData
    design = Design.of(lives)
    record = _if_damaged(whole.without(sections.length < SHORTEST_PIPE), whole)
    record = _if_damaged(record.after_laying(), record)

    start, _ = design.prior()
    untrained = Model(design, start.copy(), np.zeros((design.size, design.size)))
    start[LEVEL] += np.log(record.count.sum() / untrained.expected(sections, record.start, record.end).sum())
    model = Model(design, *Likelihood(design, sections, record).maximise(start))
    model = replace(model, fading=choose_fading(model, sections, record))
    # Only now, with c settled: the year of laying competes with age, and would otherwise flatten c.
    peers = fit_peers(model, sections, record)
    model = replace(model, recent=recent_level(model, sections, record, peers.factor(design, sections)))
    typical = _typical(model, history if len(history.sections) else lives)
    return PooledFit(model, peers, typical, damages, successors)


def _if_damaged(narrower: Record, wider: Record) -> Record:
    """Doubtful damages are better than none."""
    return narrower if narrower.count.any() else wider


def _typical(model: Model, history: History) -> Typical:
    sections = history.sections
    next_year = model.recent * model.expected(sections, history.age, history.age + 1.0)
    return Typical(
        age=float(np.average(history.age, weights=sections.length)),
        rate=float(next_year.sum() / sections.length.sum()),
    )
