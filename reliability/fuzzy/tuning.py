"""Fits a model's terms and weights to reference probabilities."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from reliability.arrays import Flags, Floats
from reliability.fuzzy.accuracy import Accuracy, accuracy
from reliability.fuzzy.inference import as_input, infer
from reliability.fuzzy.model import FuzzyModel
from reliability.fuzzy.parameters import Parameters
from reliability.fuzzy.terms import Gaussians, Terms, Trapezoids

FEWEST_REFERENCES = 20
"""Different pairs of wears needed, so that five are held out."""
HELD_OUT_SHARE = 0.25

_STEPS = 35
_AXIS = np.linspace(0, 1, 41)
_LEAST_COVER = 0.1
# Moving a number by 1 costs as much as an error of 0.01 in one row: enough to keep in place what the
# references say nothing about, and too little to resist what they do say.
_ANCHOR = 0.01


class TooFewReferences(ValueError):
    def __init__(self, found: int) -> None:
        super().__init__(f"tuning needs {FEWEST_REFERENCES} different pairs of wears, and there are {found}")
        self.found = found


@dataclass(frozen=True)
class References:
    mechanical: Floats
    switching: Floats
    probability: Floats

    def __post_init__(self) -> None:
        sound = (self.probability >= 0) & (self.probability <= 1)
        if not sound.all():
            raise ValueError(f"the probability at index {sound.argmin()} is missing or outside 0 to 1")

    def take(self, rows: np.ndarray) -> "References":
        return References(self.mechanical[rows], self.switching[rows], self.probability[rows])

    def accuracy_of(self, model: FuzzyModel) -> Accuracy:
        return accuracy(infer(model, self.mechanical, self.switching).probability, self.probability)


@dataclass(frozen=True)
class Scores:
    training: Accuracy
    held_out: Accuracy


@dataclass(frozen=True)
class Tuning:
    model: FuzzyModel
    before: Scores
    after: Scores
    held_out: Flags


def hold_out(references: References) -> Flags:
    """A quarter of the different pairs of wears, chosen by a hash of the pair.

    Repeats of a pair fall on one side and row order is ignored. When references are added, nearly all
    earlier ones keep their side, so a model that is tuned again is not scored on rows that it has learnt.
    """
    wears = np.column_stack([as_input(references.mechanical), as_input(references.switching)])
    pairs, pair_of_row = np.unique(np.rint(wears * 1e6).astype("<i8"), axis=0, return_inverse=True)
    if len(pairs) < FEWEST_REFERENCES:
        raise TooFewReferences(len(pairs))
    order = np.argsort([hashlib.sha256(pair.tobytes()).hexdigest() for pair in pairs])
    return np.isin(pair_of_row.ravel(), order[: round(len(pairs) * HELD_OUT_SHARE)])


def tune(
    model: FuzzyModel, references: References, progress: Callable[[float], None] = lambda done: None
) -> Tuning:
    """Bounded least squares from the model itself and from three smoother forms of it.

    The held-out rows choose nothing, not even the best start. ``progress`` gets the share done.
    """
    held_out = hold_out(references)
    training, unseen = references.take(~held_out), references.take(held_out)
    training = training.take(np.lexsort((training.probability, training.switching, training.mechanical)))
    tuned = _fit(model, training, progress)
    before, after = (Scores(training.accuracy_of(each), unseen.accuracy_of(each)) for each in (model, tuned))
    return Tuning(tuned, before, after, held_out)


def _fit(model: FuzzyModel, training: References, progress: Callable[[float], None]) -> FuzzyModel:
    space = Parameters.of(model)
    free = space.lower < space.upper
    origin, lower, upper = space.values[free], space.lower[free], space.upper[free]
    starts = _starts(model)
    budget = len(starts) * _STEPS * (len(origin) + 1)
    spent = 0

    def build(values: Floats) -> FuzzyModel:
        every = space.values.copy()
        every[free] = values
        return space.with_values(every)

    def residuals(values: Floats) -> Floats:
        nonlocal spent
        spent += 1
        if spent % 200 == 0:
            progress(min(spent / budget, 1.0))
        return np.concatenate([_errors(build(values), training), _ANCHOR * (values - origin)])

    candidates = [model]
    for variation in starts:
        start = Parameters.of(variation).values[free]
        # The solver crawls when it starts on a bound, as weights of 1 do.
        start = start.clip(lower + 0.02 * (upper - lower), upper - 0.02 * (upper - lower))
        fit = least_squares(residuals, start, bounds=(lower, upper), max_nfev=_STEPS, ftol=1e-4)
        candidates.append(build(fit.x))
    progress(1.0)
    return min(candidates, key=lambda candidate: float(np.sum(_errors(candidate, training) ** 2)))


def _starts(model: FuzzyModel) -> list[FuzzyModel]:
    """The model, and forms of it with a smooth surface.

    Narrow input terms give a surface of terraces, whose flats offer the solver no slope to follow. Narrow
    output terms and light weights make the centroid nearly a weighted mean of the conclusions.
    """
    centres = model.output.parameters[:, 0]
    sharp = Gaussians(np.column_stack([centres, np.full(len(centres), 0.04)]))
    light = np.full_like(model.weights, 0.3)
    light[0, 0] = light[-1, -1] = 1
    broad, broadest = (
        replace(model, mechanical=_spread(model.mechanical, reach), switching=_spread(model.switching, reach))
        for reach in (0.7, 0.95)
    )
    return [model, broad, *(replace(each, output=sharp, weights=light) for each in (broad, broadest))]


def _spread(terms: Terms, reach: float) -> Terms:
    """Even terms of the same kind, with "low" reaching as far as ``reach``."""
    if isinstance(terms, Gaussians):
        return Gaussians(np.column_stack([[0.05, 0.5, 0.95], np.full(3, reach / 3)]))
    return Trapezoids(np.array([[0, 0, 0.03, reach], [0.03, 0.48, 0.52, 0.97], [1 - reach, 0.97, 1, 1]]))


def _errors(model: FuzzyModel, training: References) -> Floats:
    """Each row's error, and how far the terms fall short of covering every wear, with references or not."""
    answers = infer(model, training.mechanical, training.switching)
    errors = np.where(answers.answered, answers.probability - training.probability, 1.0)
    cover = [terms.membership(_AXIS).max(axis=0) for terms in (model.mechanical, model.switching)]
    return np.concatenate([errors, np.maximum(_LEAST_COVER - np.concatenate(cover), 0)])
