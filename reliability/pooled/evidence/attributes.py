"""A register's other columns as factors on the level, each shrunk toward 1 by how much it explains.

A column has a step for each of its classes and, if it holds numbers, a slope. Each of the two is normal
about 0, with a spread that the records choose, and is left out unless they favour it five to one.
Columns are fitted in turn, the strongest first, each to what the others leave unexplained.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, special

from reliability.arrays import Flags, Floats, Ints, Values
from reliability.history import History
from reliability.pooled.design import LEVEL, LOG_K
from reliability.pooled.evidence.columns import Column
from reliability.pooled.evidence.effects import Effect, strength_of
from reliability.pooled.evidence.tally import Tally
from reliability.pooled.model import Model

STEP_SPREADS = np.array([0.1, 0.2, 0.4, 0.8, 1.6])
SLOPE_SPREADS = np.array([0.05, 0.1, 0.2, 0.4])
SHOWN_SPREAD = 0.4  # the least for intervals, so that shrinking a step does not make it look sure
# A column comes in gradually between these odds, so that one more damage cannot turn the advice around.
LEAST_ODDS, FULL_ODDS = 5.0, 50.0
SWEEPS = 5

# A column that tells more of the year of laying than this describes the pipe and not its place.
OF_THE_PIPE = 0.1
# Signs of a column that was filled in after the damages.
WIDEST_RATIO, MOST_SCATTER, FEWEST_UNDAMAGED = 20.0, 1.25, 4.0


@dataclass(frozen=True)
class Attribute:
    column: Column
    steps: list[float]  # of the log factor, by class
    slope: float
    of_the_place: bool
    too_good: bool
    strength: float  # 0 where it explains nothing
    effects: list[Effect]  # by class; where it explains nothing, what they would be if it were used
    lives: list[int]
    damages: list[int]

    @property
    def explains(self) -> bool:
        return self.strength > 0

    def factor(self, values: Values) -> Floats:
        classes, score = self.column.read(values)
        return np.exp(np.array(self.steps)[classes] + self.slope * score)

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Attribute":
        effects = [Effect(**effect) for effect in stored["effects"]]
        return cls(**stored | {"column": Column(**stored["column"]), "effects": effects})


def fit_attributes(
    model: Model, lives: History, columns: Mapping[str, Values], tally: Tally, replaced: Mapping[str, Flags]
) -> tuple[Model, dict[str, Attribute]]:
    """The columns, and the model with its levels and k fitted again beside those that explain something.

    ``replaced`` marks, for a column, the lives that have their successor's value for want of their own.
    """
    terms = {name: _Term(values, lives, replaced.get(name)) for name, values in columns.items()}
    pulls = tally.pulls()
    ordered = sorted(terms.values(), key=lambda term: -term.log_odds(*pulls))
    rows, (prior, deviation) = model.design.level_rows(lives.sections), model.design.prior()
    shift, now = np.zeros(model.design.size), tally

    def current() -> Tally:
        return replace(tally, k=now.k).scaled(rows @ shift + sum(term.log_factor for term in ordered))

    for sweep in range(SWEEPS):
        for term in ordered:
            for update in (term.update_slope, term.update_steps):
                if (common := update(*pulls)) is not None:
                    shift[LEVEL] += common
                    now = current()
                    pulls = now.pulls()
        if not any(term.used for term in ordered):
            shift, now = np.zeros(len(shift)), tally
            pulls = now.pulls()
            break
        # A laying may only have looked bad because its ducts flood.
        used = np.flatnonzero(rows.count_nonzero(axis=0))
        curvature = (rows.T @ (rows * pulls[1][:, None])).toarray() + np.diag(deviation**-2.0)
        slope = pulls[0] @ rows - (model.parameters + shift - prior) / deviation**2
        shift[used] += np.clip(np.linalg.solve(curvature[np.ix_(used, used)], slope[used]), -1.0, 1.0)
        now = current()
        if sweep in (1, SWEEPS - 2):
            now = replace(now, k=_best_k(now, prior[LOG_K], deviation[LOG_K]))
        pulls = now.pulls()

    attributes = {}
    for name, term in terms.items():
        attributes[name], common = term.result(tally, *pulls)
        shift[LEVEL] += common
    shift[LOG_K] = np.log(now.k / tally.k)
    return replace(model, parameters=model.parameters + shift), attributes


def _best_k(tally: Tally, prior: float, deviation: float) -> float:
    def loss(log_k: float) -> float:
        return 0.5 * ((log_k - prior) / deviation) ** 2 - replace(tally, k=np.exp(log_k)).log_likelihood()

    start = np.log(tally.k)
    found = optimize.minimize_scalar(loss, bounds=(start - 1.0, start + 3.0), options={"xatol": 0.02})
    return float(np.exp(found.x))


class _Term:
    """One column while it is being fitted. ``pull`` and ``weight`` are those of ``Tally.pulls``."""

    def __init__(self, values: Values, lives: History, replaced: Flags | None) -> None:
        self.column = Column.of(values)
        self.classes, self.score = self.column.read(values)
        self.steps, self.slope = np.zeros(self.column.size), 0.0
        self.step_spread = self.slope_spread = 0.0
        own = np.arange(len(values)) if replaced is None else np.flatnonzero(~replaced)
        laid = lives.sections.commissioned
        self.of_the_place = _share_explained(laid[own], self.classes[own]) < OF_THE_PIPE
        if replaced is not None and not self.of_the_place:
            # Or new insulation would be blamed for the damages of the pipe that it replaced.
            stand_in = own[np.lexsort((self.score[own], self.classes[own], laid[own]))]
            like = stand_in[_middle_of_nearest(laid[stand_in], laid[replaced])]
            self.classes[replaced], self.score[replaced] = self.classes[like], self.score[like]

    @property
    def used(self) -> bool:
        return bool(self.step_spread or self.slope_spread)

    @property
    def log_factor(self) -> Floats | float:
        return self.steps[self.classes] + self.slope * self.score if self.used else 0.0

    def log_odds(self, pull: Floats, weight: Floats) -> float:
        steps, slope = (
            _step_odds(*self._steps_alone(pull, weight)),
            _slope_odds(*self._slope_alone(pull, weight)),
        )
        return float(max(steps.max(), slope.max()))

    def update_steps(self, pull: Floats, weight: Floats) -> float | None:
        """A Newton step. Returns the part of it that all classes share, or None where nothing changed."""
        alone, precision = self._steps_alone(pull, weight)
        was, self.step_spread = (
            self.step_spread,
            _spread(STEP_SPREADS, _step_odds(alone, precision), np.sort(precision)[-2]),
        )
        if not (was or self.step_spread):
            return None
        common, self.steps, _ = _shrunk(alone, precision, self.step_spread)
        return common

    def update_slope(self, pull: Floats, weight: Floats) -> float | None:
        alone, precision = self._slope_alone(pull, weight)
        was, self.slope_spread = (
            self.slope_spread,
            _spread(SLOPE_SPREADS, _slope_odds(alone, precision), precision),
        )
        if not (was or self.slope_spread):
            return None
        before, trust = self.slope, self.slope_spread**2 * precision
        self.slope = alone * trust / (1.0 + trust)
        return (before - self.slope) * float(np.average(self.score, weights=weight))

    def result(self, before: Tally, pull: Floats, weight: Floats) -> tuple[Attribute, float]:
        """The attribute, with a mean factor of 1, and the log of what it was divided by for that."""
        mean, log_factor = before.mean, self.log_factor + np.zeros(len(pull))
        common = float(np.log(np.average(np.exp(log_factor), weights=mean))) if self.used else 0.0
        lives, share = self._sums(np.ones(len(pull))), self._sums(mean) / mean.sum()
        score = self._sums(mean * self.score) / np.maximum(self._sums(mean), 1e-300)

        spread = max(self.step_spread, SHOWN_SPREAD) if self.step_spread or not self.used else 0.0
        _, steps, variance = _shrunk(*self._steps_alone(pull, weight), spread)
        shown = (self.steps if self.used else steps) + self.slope * score
        shown -= np.log(share @ np.exp(shown))
        share = share * np.exp(shown)
        variance = variance * (1.0 - 2.0 * share) + share**2 @ variance
        if self.slope_spread:
            variance += (score - share @ score) ** 2 / (
                self._slope_alone(pull, weight)[1] + self.slope_spread**-2
            )
        effects = [Effect.of(*each) for each in zip(shown, variance, strict=True)]
        attribute = Attribute(
            self.column,
            np.where(lives > 0, self.steps - common, 0.0).tolist(),
            float(self.slope),
            bool(self.of_the_place),
            self.used and self._too_good(before, effects),
            strength_of(log_factor, mean) if self.used else 0.0,
            effects,
            lives.astype(np.int64).tolist(),
            self._sums(before.count).astype(np.int64).tolist(),
        )
        return attribute, common

    def _too_good(self, before: Tally, effects: list[Effect]) -> bool:
        """Whether it tells more of the damages than a cause could.

        A cause sets a pipe's rate and leaves the rest to chance. So it cannot explain more scatter than
        the rates have, nor leave a class with fewer undamaged pipes than chance alone would.
        """
        mean = before.mean
        expected = self._sums(mean)
        raw = self._sums(before.count) / np.maximum(expected, 1e-300)
        spared = np.exp(-mean * raw[self.classes])
        missing = self._sums(spared - (before.count == 0))
        factors = np.array([effect.factor for effect in effects])
        scatter = np.average(factors**2, weights=expected) - 1.0
        return bool(
            max(effect.low for effect in effects) > WIDEST_RATIO * min(effect.high for effect in effects)
            or scatter > MOST_SCATTER * np.average(before.scatter, weights=mean)
            or (missing > FEWEST_UNDAMAGED * np.sqrt(1.0 + self._sums(spared * (1.0 - spared)))).any()
        )

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.classes, values, self.column.size).astype(np.float64)

    def _steps_alone(self, pull: Floats, weight: Floats) -> tuple[Floats, Floats]:
        """The steps without shrinking, and their precision. A few bad pipes do not make a step sure."""
        precision = np.maximum(self._sums(weight), self._sums(pull**2))
        return self.steps + np.clip(self._sums(pull) / np.maximum(precision, 1e-300), -1.5, 1.5), precision

    def _slope_alone(self, pull: Floats, weight: Floats) -> tuple[float, float]:
        score = self.score - np.average(self.score, weights=weight)
        precision = max(float(weight @ score**2), float(pull**2 @ score**2), 1e-300)
        return self.slope + float(np.clip(pull @ score / precision, -0.5, 0.5)), precision


def _step_odds(alone: Floats, precision: Floats) -> Floats:
    """The log odds of each spread against none, with the part that all classes share integrated out."""
    trust = np.append(0.0, STEP_SPREADS)[:, None] ** 2 * precision
    weight = precision / (1.0 + trust)
    total = weight.sum(axis=1)
    misfit = weight @ alone**2 - (weight @ alone) ** 2 / total
    fit = -0.5 * (np.log1p(trust).sum(axis=1) + misfit + np.log(total))
    return fit[1:] - fit[0]


def _slope_odds(alone: float, precision: float) -> Floats:
    trust = SLOPE_SPREADS**2 * precision
    return 0.5 * (alone**2 * precision * trust / (1.0 + trust) - np.log1p(trust))


def _spread(spreads: Floats, log_odds: Floats, precision: float) -> float:
    """Narrowed short of FULL_ODDS, so that an effect of this precision shrinks in step."""
    belief = float(
        np.interp(special.logsumexp(log_odds) - np.log(len(spreads)), np.log([LEAST_ODDS, FULL_ODDS]), [0, 1])
    )
    variance = float(special.softmax(log_odds) @ spreads) ** 2
    return float(np.sqrt(belief * variance / (1.0 + (1.0 - belief) * variance * precision)))


def _shrunk(alone: Floats, precision: Floats, spread: float) -> tuple[float, Floats, Floats]:
    """What the classes share, each one's own step, and its variance."""
    trust = spread**2 * precision
    common = float(np.average(alone, weights=precision / (1.0 + trust)))
    return common, (alone - common) * trust / (1.0 + trust), spread**2 / (1.0 + trust)


def _share_explained(values: Ints, classes: Ints) -> float:
    """Of the values' variance, by their classes, beyond what so many classes explain by chance."""
    if not len(values) or not values.var():
        return 0.0
    sizes = np.bincount(classes)
    within = (values - (np.bincount(classes, values) / np.maximum(sizes, 1))[classes]).var()
    return float(1.0 - within / values.var() * len(values) / max(len(values) - np.count_nonzero(sizes), 1))


def _middle_of_nearest(years: Ints, wanted: Ints) -> Ints:
    """In sorted ``years``, the middle of the entries of each wanted year, or of the next that has any."""
    year = years[np.minimum(np.searchsorted(years, wanted), len(years) - 1)]
    return (np.searchsorted(years, year) + np.searchsorted(years, year, side="right")) // 2
