"""Loose ends that stop just short of another node."""

import numpy as np
from scipy.spatial import KDTree

from reliability.arrays import Floats, Ints
from reliability.supply.joining import NOWHERE, Connections, in_space

NEAREST = 8  # nodes looked at around a loose end; so many at one point are a placeholder, not a place


def near_misses(connections: Connections, reach: float) -> tuple[Ints, Floats]:
    """Loose ends within ``reach`` metres of another node: pairs of 2 · section + side, and their gaps.

    An end is loose where only one route stops. Nodes that a section or two already join are no miss.
    """
    ends, points = connections.ends.ravel(), connections.points.reshape(-1, 2)
    first_rows = connections.route == np.arange(len(connections.route))
    counted = np.flatnonzero(np.repeat(first_rows, 2) & (ends != NOWHERE))
    degree = np.bincount(ends[counted], minlength=connections.nodes)
    drawn = counted[np.isfinite(points[counted, 0])]
    drawn = drawn[np.unique(ends[drawn], return_index=True)[1]]
    _, spot, crowd = np.unique(points[drawn] @ [1, 1j], return_inverse=True, return_counts=True)
    drawn = drawn[crowd[spot] < NEAREST]
    loose = drawn[degree[ends[drawn]] == 1]

    tree = KDTree(in_space(points[drawn]))
    gaps, nearest = tree.query(
        in_space(points[loose]), list(range(1, NEAREST + 1)), distance_upper_bound=reach
    )
    near = np.isfinite(gaps)
    pairs, gaps = np.column_stack([loose[np.nonzero(near)[0]], drawn[nearest[near]]]), gaps[near]

    own, other, neighbour = ends[pairs[:, 0]], ends[pairs[:, 1]], ends[pairs[:, 0] ^ 1]
    joined, key = connections.ends[(connections.ends != NOWHERE).all(axis=1)], [connections.nodes, 1]
    two_steps = np.isin(np.sort(np.column_stack([neighbour, other])) @ key, np.sort(joined) @ key)
    missed = np.flatnonzero((other != own) & (other != neighbour) & ~two_steps)
    missed = missed[np.unique(own[missed], return_index=True)[1]]
    # Two loose ends that face each other are one gap.
    missed = missed[np.unique(np.sort(pairs[missed]) @ [len(ends), 1], return_index=True)[1]]
    return pairs[missed], gaps[missed]
