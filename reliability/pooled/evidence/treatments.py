"""A treatment multiplies a section's damages from the next year on, by a factor learnt for its kind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from reliability.arrays import Floats
from reliability.history import History, Treatments
from reliability.pooled.evidence.effects import Effect
from reliability.pooled.evidence.tally import Tally, middle_and_bounds
from reliability.pooled.exposure import Record
from reliability.pooled.model import Model

PRIOR_FACTOR, PRIOR_DEVIATION = 0.7, 0.6  # of its logarithm
FEW_EXPECTED = 5.0
_LOG_FACTORS = np.log(PRIOR_FACTOR) + PRIOR_DEVIATION * np.linspace(-6.0, 4.0, 161)
_PRIOR = Effect.of(np.log(PRIOR_FACTOR), PRIOR_DEVIATION**2)


@dataclass(frozen=True)
class TreatmentEffect:
    """The factor on damages after one kind of treatment, with its 80% interval. The default is the prior."""

    factor: float = PRIOR_FACTOR
    low: float = _PRIOR.low
    high: float = _PRIOR.high
    sections: int = 0  # treated
    seen: int = 0  # their damages since
    expected: float = 0.0  # in those years without the treatment, going by their own earlier records

    @property
    def prior_based(self) -> bool:
        return self.expected < FEW_EXPECTED


def first_treatments(history: History) -> Treatments:
    """By section, the earliest first. A second treatment of a kind keeps up the first one's effect."""
    given = history.treatments
    order = np.lexsort((given.year, given.kind, given.section))
    section, kind = given.section[order], given.kind[order]
    first = order[(np.diff(section, prepend=-1) != 0) | (kind != np.roll(kind, 1))]
    first = first[np.lexsort((given.year[first], given.section[first]))]
    return Treatments(given.section[first], given.year[first], given.kind[first])


def fit_treatments(
    model: Model,
    lives: History,
    factor: Floats,
    record_with: Callable[[History, Mapping[str, float]], Record],
) -> dict[str, TreatmentEffect]:
    """``record_with`` gives some lives' record under a factor for each kind.

    Bad pipes get treated. The likelihood has each pipe's own z, so it is compared with its own record.
    """
    given = first_treatments(lives)
    factors = dict.fromkeys(np.unique(given.kind).tolist(), PRIOR_FACTOR)
    effects = {}
    for kind in list(factors):
        rows = given.section[given.kind == kind]
        treated, age = lives.take(rows), given.year[given.kind == kind] - lives.sections.commissioned[rows]
        halved, untreated = (record_with(treated, factors | {kind: each}) for each in (0.5, 1.0))
        half, whole, earlier = (
            Tally.of(model, treated.sections, each, factor[rows])
            for each in (halved, untreated, untreated.until(age.astype(np.float64)))
        )
        since, seen = 2.0 * (whole.expected - half.expected), int((whole.count - earlier.count).sum())
        fits = [
            replace(whole, expected=whole.expected + np.expm1(each) * since).log_likelihood() + seen * each
            for each in _LOG_FACTORS
        ]
        prior = -0.5 * ((_LOG_FACTORS - np.log(PRIOR_FACTOR)) / PRIOR_DEVIATION) ** 2
        found = np.exp(middle_and_bounds(_LOG_FACTORS, prior + fits)).tolist()
        z = earlier.weights() * (model.k + earlier.count) / (model.k + earlier.expected)
        effects[kind] = TreatmentEffect(
            found[0], found[1], found[2], len(rows), seen, float((z * since).sum())
        )
        factors[kind] = found[0]
    return effects
