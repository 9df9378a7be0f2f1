"""Do a section's damages bunch in one stretch more than chance allows?

This is a scan test. Each run of neighbouring damages is scored by the likelihood ratio of "one rate in
the run's stretch and a lower one elsewhere" against one rate throughout. The best score is compared with
the best of each of many seeded sections whose damages fall anywhere, which allows for the search.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from reliability.arrays import Flags, Floats

FEWEST_DAMAGES = 3
SHORTEST_SECTION = 30.0  # metres; a shorter one is replaced whole
SHORTEST_STRETCH = 10.0  # metres; positions are not trusted more finely, and no shorter end is left over
LONGEST_SHARE = 0.5  # of the section
SIGNIFICANT = 0.05

_SIMULATIONS = 999
_ROUND_TO = 5.0  # metres
_COARSE_STEPS = (100.0, 50.0, 25.0, 20.0)  # a log that gives positions in such steps makes ties by itself
# The stretch was picked for its many damages, so its share of the coming ones is less than that of the
# past ones. It is drawn toward its share of the length with the weight of this many damages.
_PRIOR_DAMAGES = 2.0


@dataclass(frozen=True)
class Stretch:
    start: float  # metres from the section's start
    end: float
    damages: int
    p_value: float
    share: float  # of the section's coming damages

    @property
    def length(self) -> float:
        return self.end - self.start


def testable(damages: int, length: float) -> bool:
    return damages >= FEWEST_DAMAGES and length >= SHORTEST_SECTION


def find_stretch(positions: Floats, length: float) -> Stretch | None:
    """The stretch where the damages bunch most; None if chance explains it, or there is too little."""
    count = len(positions)
    if not testable(count, length):
        return None
    positions = np.sort(positions.clip(0.0, length))
    blur = _resolution(positions)
    (scores,) = _scores(positions[None] / length, blur / length)
    anywhere = np.sort(np.random.default_rng(0).random((_SIMULATIONS, count)), axis=1)
    if blur in _COARSE_STEPS:
        anywhere = np.round(anywhere * length / blur) * blur / length
    by_chance = _scores(anywhere, blur / length).max(axis=1)
    p_value = float(((by_chance >= scores.max() - 1e-9).sum() + 1) / (_SIMULATIONS + 1))
    if p_value > SIGNIFICANT:
        return None
    run = FEWEST_DAMAGES + int(scores.argmax())
    first = int((positions[run - 1 :] - positions[: count - run + 1]).argmin())
    low, high = positions[first], positions[first + run - 1]
    # Bad pipe reaches past the outermost damages, by about the gap between two of them.
    margin = max((high - low) / (run - 1), blur / 2)
    start = math.floor((low - margin) / _ROUND_TO) * _ROUND_TO
    end = math.ceil((high + margin) / _ROUND_TO) * _ROUND_TO
    start, end = (
        (0.0 if start < SHORTEST_STRETCH else start),
        (length if end > length - SHORTEST_STRETCH else end),
    )
    if end - start >= length:
        return None
    inside = int(((positions >= start) & (positions <= end)).sum())
    share = (inside + _PRIOR_DAMAGES * (end - start) / length) / (count + _PRIOR_DAMAGES)
    return Stretch(start, end, inside, p_value, share)


def renewed_since(position: Floats, day: Floats, insert_at: Floats, length: Floats, laid: Floats) -> Flags:
    """Which damages lay in pipe that an insert has renewed on a later day.

    A log gives either an insert's start or its middle, so both readings count.
    """
    offset = position[:, None] - insert_at
    return np.asarray(((offset >= -length / 2) & (offset <= length) & (day[:, None] < laid)).any(axis=1))


def _resolution(positions: Floats) -> float:
    steps = [step for step in _COARSE_STEPS if not (positions % step).any()]
    return steps[0] if steps and positions[0] < positions[-1] else SHORTEST_STRETCH


def _scores(places: Floats, blur: float) -> Floats:
    """Sections by the number of damages in a run: the log likelihood ratio of the tightest such run."""
    count = places.shape[1]
    runs = np.arange(FEWEST_DAMAGES, count + 1)
    spans = [(places[:, run - 1 :] - places[:, : count - run + 1]).min(axis=1) for run in runs]
    width = np.stack(spans, axis=1) + blur
    candidate = (width <= LONGEST_SHARE) & (runs / count > width)
    width = np.minimum(width, LONGEST_SHARE)
    ratio = xlogy(runs, runs / count / width) + xlogy(count - runs, (1 - runs / count) / (1 - width))
    return np.where(candidate, ratio, 0.0)
