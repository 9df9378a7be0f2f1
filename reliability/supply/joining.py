"""Which sections meet: by their nodes' names, or else by their lines' ends."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.spatial import KDTree

from reliability.arrays import Flags, Floats, Ints
from reliability.supply.graphs import components

NOWHERE = -1
ROUTE_WIDTH = 3.0  # metres; how far apart the supply and return lines of one route may be drawn
EARTH_RADIUS = 6_371_000.0


class Pipe(IntEnum):
    UNMARKED = 0
    SUPPLY = 1
    RETURN = 2


@dataclass(frozen=True)
class Connections:
    """Named nodes keep the numbers of their names, and those that only the drawing gives follow them."""

    ends: Ints  # sections × (start, end): the node, or NOWHERE
    nodes: int
    twin: Ints  # the other pipe of a supply and return pair, or NOWHERE
    points: Floats  # sections × (start, end) × (longitude, latitude); NaN where there is no line

    @property
    def start(self) -> Ints:
        return self.ends[:, 0]

    @property
    def end(self) -> Ints:
        return self.ends[:, 1]

    @property
    def route(self) -> Ints:
        """For each section the first row of its route: itself, or its twin."""
        own = np.arange(len(self.twin))
        return np.where(self.twin == NOWHERE, own, np.minimum(own, self.twin))

    def nodes_at(self, points: Floats, tolerance: float) -> Ints:
        """For each longitude and latitude, the node at the nearest end within the tolerance, or NOWHERE."""
        ends = self.points.reshape(-1, 2)
        drawn, placed = np.isfinite(ends[:, 0]), np.isfinite(points[:, 0])
        found = np.full(len(points), NOWHERE)
        if drawn.any() and placed.any():
            distance, nearest = KDTree(in_space(ends[drawn])).query(in_space(points[placed]))
            found[placed] = np.where(distance <= tolerance, self.ends.ravel()[drawn][nearest], NOWHERE)
        return found


def join_sections(names: Ints, points: Floats, pipe: Ints, tolerance: float, named: int = 0) -> Connections:
    """``names`` numbers the name at each end, or is NOWHERE. ``points`` are the lines' ends, in any order.

    Names prevail: two ends with different names stay apart however near they are drawn. At least
    ``named`` numbers are kept for names.
    """
    ends, named = names.copy(), max(named, int(names.max(initial=NOWHERE)) + 1)
    drawn = np.flatnonzero(np.isfinite(points).all(axis=(1, 2)))
    points = points.copy()
    if len(drawn):
        nameless = np.asarray((names[drawn] < 0).any(axis=1))
        spots = _spots(in_space(points[drawn]), pipe[drawn], nameless, tolerance)
        backwards = _drawn_backwards(names[drawn], spots)
        spots[backwards] = spots[backwards, ::-1]
        points[drawn[backwards]] = points[drawn[backwards], ::-1]
        ends[drawn] = _nodes_of_spots(names[drawn], spots, named)
    return Connections(ends, max(named, int(ends.max(initial=NOWHERE)) + 1), _twins(ends, pipe), points)


def in_space(points: Floats) -> Floats:
    """Metres from the earth's centre, in which near distances are right at any latitude."""
    longitude, latitude = np.radians(points[..., 0]), np.radians(points[..., 1])
    flat = np.cos(latitude)
    return EARTH_RADIUS * np.stack([flat * np.cos(longitude), flat * np.sin(longitude), np.sin(latitude)], -1)


def _spots(points: Floats, pipe: Ints, nameless: Flags, tolerance: float) -> Ints:
    """One number for all the ends that touch."""
    distinct, index = np.unique(points.reshape(-1, 3), axis=0, return_inverse=True)
    index, size = index.reshape(-1, 2), len(distinct)
    touching = _touching(distinct, index, tolerance)
    supply, back = (index[nameless & (pipe == kind)] for kind in (Pipe.SUPPLY, Pipe.RETURN))
    pairs = np.concatenate([touching, _side_by_side(distinct, supply, back)])
    return components(size, pairs[:, 0], pairs[:, 1])[index]


def _touching(points: Floats, lines: Ints, tolerance: float) -> Ints:
    """Pairs of points within the tolerance. Lines shorter than it are not drawn together into one point."""

    def gap(pairs: Ints) -> Floats:
        return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)

    short = lines[gap(lines) <= tolerance]
    run = components(len(points), short[:, 0], short[:, 1])
    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    pairs = pairs[run[pairs[:, 0]] != run[pairs[:, 1]]]
    pairs = pairs[np.argsort(gap(pairs), kind="stable")]
    nearest = np.unique(np.sort(run[pairs], axis=1) @ [len(points), 1], return_index=True)[1]
    return pairs[nearest]


def _side_by_side(points: Floats, supply: Ints, back: Ints) -> Ints:
    """Pairs of ends, of each return line and of the supply line that runs beside it."""
    if not (len(supply) and len(back)):
        return np.empty((0, 2), dtype=np.int64)
    either_way = np.concatenate([supply, supply[:, ::-1]])
    beside = either_way[KDTree(points[either_way].reshape(-1, 6)).query(points[back].reshape(-1, 6))[1]]
    near = (np.linalg.norm(points[beside] - points[back], axis=2) <= ROUTE_WIDTH).all(axis=1)
    return np.column_stack([beside[near].ravel(), back[near].ravel()])


def _drawn_backwards(names: Ints, spots: Ints) -> Flags:
    """A name belongs at the spot that most of the sections with that name reach."""
    keys = names[:, :, None] * (spots.max() + 1) + spots[:, None, :]
    _, index, counts = np.unique(keys, return_inverse=True, return_counts=True)
    votes = counts[index].reshape(keys.shape) * (names[:, :, None] >= 0)
    return votes[:, 0, 1] + votes[:, 1, 0] > votes[:, 0, 0] + votes[:, 1, 1]


def _nodes_of_spots(names: Ints, spots: Ints, named: int) -> Ints:
    node = np.full(spots.max() + 1, NOWHERE)
    np.maximum.at(node, spots, names)
    nameless = node < 0
    node[nameless] = named + np.arange(nameless.sum())
    return np.where(names >= 0, names, node[spots])


def _twins(ends: Ints, pipe: Ints) -> Ints:
    """Each return pipe goes with a supply pipe between the same nodes, or else with an unmarked one."""
    twin = np.full(len(ends), NOWHERE)
    if not (pipe == Pipe.RETURN).any():
        return twin
    route = (np.sort(ends, axis=1) @ [ends.max() + 1, 1]).tolist()
    joined = (ends >= 0).all(axis=1)
    waiting: dict[int, list[int]] = {}
    for kind in (Pipe.UNMARKED, Pipe.SUPPLY):
        for section in np.flatnonzero(joined & (pipe == kind))[::-1].tolist():
            waiting.setdefault(route[section], []).append(section)
    for section in np.flatnonzero(joined & (pipe == Pipe.RETURN)).tolist():
        if partners := waiting.get(route[section]):
            other = partners.pop()
            twin[section], twin[other] = other, section
    return twin


def false_loops(connections: Connections, pipe: Ints) -> Flags:
    """Return pipes with no twin that would pass for a second way of supply, which they cannot be."""
    ends, size = connections.ends, connections.nodes
    joined = (ends != NOWHERE).all(axis=1)
    lone = joined & (pipe == Pipe.RETURN) & (connections.twin == NOWHERE)
    if not lone.any():
        return lone
    run = components(size, *ends[lone].T)
    others = components(size, *ends[joined & ~lone].T)
    meetings, counts = np.unique(run * size + others, return_counts=True)
    return lone & np.isin(run[ends[:, 0]], meetings[counts > 1] // size)
