"""Which of the sections near a point a damage belongs to, and how sure that is."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from network.pipes.nearest import SectionIndex

# A runner-up is a near tie within this many metres of the nearest, or half as far again.
_TIE = 3.0
# The log's diameter or material may choose one within this many metres of the nearest, or twice as far.
_SETTLED = 8.0
# An outer diameter is up to 15% over the nominal one.
_SAME_SIZE, _LIKE_SIZE = 1.03, 1.15


class Pipe(NamedTuple):
    """What a section is, or what a log says of the pipe that was damaged. Text is folded."""

    diameter: float | None = None
    material: str = ""
    pipe: str = ""


class Match(NamedTuple):
    row: int  # in the index
    distance: float
    position: float


class Choice(NamedTuple):
    match: Match
    rival: Match | None


def matches(
    index: SectionIndex, points: Sequence[tuple[float, float]], reach: float
) -> Iterator[tuple[int, list[Match]]]:
    """For each point that has any, the sections within reach, nearest first."""
    if not points:
        return
    east, north = np.array(points).T
    near = index.near(east, north, reach)
    found = map(
        Match._make, zip(near.row.tolist(), near.distance.tolist(), near.position.tolist(), strict=True)
    )
    for point, pairs in groupby(zip(near.point.tolist(), found, strict=True), itemgetter(0)):
        yield point, [match for _point, match in pairs]


def search_radius(within: float) -> float:
    """A section just out of reach cannot be chosen, but it can still put the choice in doubt."""
    return within + _TIE


def choose(near: Sequence[Match], pipes: Sequence[Pipe], said: Pipe, within: float) -> Choice | None:
    """`near` are the sections in service, nearest first. The choice has a rival if it is doubtful."""
    if not near or near[0].distance > within:
        return None
    nearest = near[0]
    if len(near) == 1:
        return Choice(nearest, None)
    if not any(said):
        return Choice(nearest, near[1] if _is_tie(nearest, near[1]) else None)
    fit = {match: _fit(said, pipes[match.row]) for match in near}
    limit = min(within, nearest.distance + max(_SETTLED, nearest.distance))
    best = max((match for match in near if match.distance <= limit), key=fit.__getitem__)
    rivals = (
        match
        for match in near
        if fit[match] > fit[best] or (match != best and fit[match] == fit[best] and _is_tie(best, match))
    )
    return Choice(best, next(rivals, None))


def _is_tie(nearer: Match, other: Match) -> bool:
    return other.distance <= nearer.distance + max(_TIE, nearer.distance / 2)


def _fit(said: Pipe, pipe: Pipe) -> int:
    """Points for what agrees, less those for what does not. What either leaves out counts for nothing."""
    fit = 0
    if said.diameter and pipe.diameter:
        ratio = max(said.diameter / pipe.diameter, pipe.diameter / said.diameter)
        fit += 2 if ratio <= _SAME_SIZE else 1 if ratio <= _LIKE_SIZE else -2
    for written, own in ((said.material, pipe.material), (said.pipe, pipe.pipe)):
        if written and own:
            fit += 2 if written == own else 0
    return fit
