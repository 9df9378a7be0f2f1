"""A made-up town: a heat network along a bent grid of streets, with a few rings."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from reliability.arrays import Floats, Ints

SIDE = 50  # crossings along each side of the grid
BLOCK = 125.0  # metres between them, on average
ORIGIN = (62.0, 59.5)  # longitude and latitude of the centre, in open country
METRES_A_DEGREE = 111_320.0
PLANT = 24 * SIDE + 24
TIES = 12
RING_LOAD = 14  # crossings; a ring is laid to carry at least so many


@dataclass(frozen=True)
class Streets:
    """One entry for each section, from crossing ``start`` to crossing ``end``, away from the plant.

    The last ``TIES`` each close a ring, and the others form a tree.
    """

    start: Ints
    end: Ints
    points: Floats  # sections × (start, end) × (east, north), in metres from the centre
    load: Floats  # crossings that it is sized for
    inlet: int  # the section at whose end the boiler house's main comes in

    @property
    def length(self) -> Floats:
        return np.linalg.norm(self.points[:, 1] - self.points[:, 0], axis=1)

    @property
    def middle(self) -> Floats:
        return self.points.mean(axis=1)

    @property
    def degrees(self) -> Floats:
        return in_degrees(self.points)


def in_degrees(points: Floats) -> Floats:
    scale = METRES_A_DEGREE * np.array([np.cos(np.radians(ORIGIN[1])), 1.0])
    return (points / scale + ORIGIN).round(6)


def lay_streets(random: np.random.Generator, sections: int) -> Streets:
    row, column = np.divmod(np.arange(SIDE * SIDE), SIDE)
    east, north = (np.cumsum(random.uniform(0.45, 1.55, SIDE)) * BLOCK for _ in range(2))
    east, north = east[column] - east.mean(), north[row] - north.mean()
    crossings = np.column_stack(
        [east + 200 * np.sin(north / 1300), north + 160 * np.sin(east / 1000) + 0.12 * east]
    )

    # Every seventh street is an avenue that is cheap to dig along, so the mains gather there.
    across, along = np.flatnonzero(column < SIDE - 1), np.flatnonzero(row < SIDE - 1)
    first, second = np.concatenate([across, along]), np.concatenate([across + 1, along + SIDE])
    avenue = np.concatenate([row[across], column[along]]) % 7 == 3
    effort = np.where(avenue, 0.35, 1.0) * random.uniform(0.5, 1.5, len(first))
    graph = coo_array((effort, (first, second)), shape=(SIDE * SIDE,) * 2).tocsr()
    distance, feeder = dijkstra(graph, directed=False, indices=PLANT, return_predecessors=True)

    end = np.argsort(distance, kind="stable")[1 : sections - TIES + 1]
    load = np.ones(SIDE * SIDE)
    for crossing in end[::-1]:
        load[feeder[crossing]] += load[crossing]

    unused = (feeder[first] != second) & (feeder[second] != first)
    gaps = np.flatnonzero(avenue & unused & np.isin(first, end) & np.isin(second, end))
    ties = gaps[np.argsort(distance[first[gaps]], kind="stable")[:TIES]]
    inlet = int(np.argmax(np.where(row[end] == PLANT // SIDE, column[end], 0)))
    enlarged = dict.fromkeys([*first[ties], *second[ties]], RING_LOAD) | {end[inlet]: 10 * RING_LOAD}
    for crossing, least in enlarged.items():
        while crossing != PLANT:
            load[crossing], crossing = max(load[crossing], least), feeder[crossing]
    sized = np.concatenate([load[end], np.full(TIES, RING_LOAD)])
    start, end = np.concatenate([feeder[end], first[ties]]), np.concatenate([end, second[ties]])
    return Streets(start, end, np.stack([crossings[start], crossings[end]], axis=1), sized, inlet)
