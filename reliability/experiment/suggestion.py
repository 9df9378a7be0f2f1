"""Δ and the two class boundaries, as the experiment's errors suggest them."""

from dataclasses import replace

import numpy as np

from reliability.arrays import Flags, Floats
from reliability.estimators.comparison import FEWEST_POINTS
from reliability.experiment.cuts import CUTS
from reliability.experiment.trial import Trial, mean_of_known
from reliability.published import PublishedSettings

FEWEST_DONORS = 10  # a cut that fewer donors outlast decides nothing
ACCEPTED_SHARE = 0.5


def suggest_settings(trial: Trial, present: PublishedSettings) -> PublishedSettings | None:
    """None with too few donors.

    A section gets its own curve from the cut at which most own estimates are accepted and no other way is
    better, there and at every later cut. Below that, similar sections are used down to where the group's
    average is as good. That boundary and Δ move from the present ones only for a clear gain.
    """
    judged = trial.tried.sum(axis=1) >= FEWEST_DONORS
    if not judged[FEWEST_POINTS]:
        return None
    last = int(CUTS[judged].max())
    chosen = _best_similarity(trial, present, judged & (CUTS > 0) & (present.own_points > CUTS))
    own, similar, group = trial.own.mean, trial.similar[chosen].mean, trial.group.mean
    sound = (trial.own.share_accepted >= ACCEPTED_SHARE) & (own <= np.minimum(similar, group))
    own_points = _start_of_run(sound & (CUTS >= FEWEST_POINTS), last + 1)
    if own_points > last:
        own_points = max(own_points, present.own_points)
    gains = trial.group.relative - trial.similar[chosen].relative
    better = np.array(
        [
            not _clear(-gain) if cut >= present.similar_points else _clear(gain)
            for cut, gain in enumerate(gains)
        ]
    )
    return replace(
        present,
        own_points=own_points,
        similar_points=_start_of_run(better, min(own_points, last + 1)),
        similarity=float(trial.similarities[chosen]),
    )


def _best_similarity(trial: Trial, present: PublishedSettings, cuts: Flags) -> int:
    by_donor: Floats = np.stack([mean_of_known(errors.relative[cuts].T) for errors in trial.similar])
    now = int(np.abs(trial.similarities - present.similarity).argmin())
    best = int(mean_of_known(by_donor).argmin())
    return best if _clear(by_donor[now] - by_donor[best]) else now


def _clear(gain: Floats) -> bool:
    """Whether the donors' mean gain is more than two standard errors, and more than rounding."""
    gain = gain[np.isfinite(gain)]
    return len(gain) > 1 and bool(gain.mean() > 2 * gain.std(ddof=1) / np.sqrt(len(gain)) + 1e-9)


def _start_of_run(holds: Flags, end: int) -> int:
    """The least cut from which it holds at every cut before ``end``."""
    while end > 1 and holds[end - 1]:
        end -= 1
    return end
