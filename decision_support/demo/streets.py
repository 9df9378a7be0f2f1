"""A made-up town: a branching heat network along a bent grid of streets."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from reliability.arrays import Floats, Ints

SIDE = 50  # crossings along each side of the grid
BLOCK = 125.0  # metres between them, on average
ORIGIN = (62.0, 59.5)  # longitude and latitude of the centre, in open country
METRES_A_DEGREE = 111_320.0


@dataclass(frozen=True)
class Streets:
    """One entry for each section, from crossing ``start`` to crossing ``end``, away from the plant."""

    start: Ints
    end: Ints
    points: Floats  # sections × (start, end) × (east, north), in metres from the centre
    load: Floats  # crossings fed through it

    @property
    def length(self) -> Floats:
        return np.linalg.norm(self.points[:, 1] - self.points[:, 0], axis=1)

    @property
    def middle(self) -> Floats:
        return self.points.mean(axis=1)

    @property
    def degrees(self) -> Floats:
        scale = METRES_A_DEGREE * np.array([np.cos(np.radians(ORIGIN[1])), 1.0])
        return (self.points / scale + ORIGIN).round(6)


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
    distance, feeder = dijkstra(graph, directed=False, indices=24 * SIDE + 24, return_predecessors=True)

    end = np.argsort(distance, kind="stable")[1 : sections + 1]
    load = np.ones(SIDE * SIDE)
    for crossing in end[::-1]:
        load[feeder[crossing]] += load[crossing]
    start = feeder[end].astype(np.int64)
    return Streets(start, end, np.stack([crossings[start], crossings[end]], axis=1), load[end])
