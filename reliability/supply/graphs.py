"""Undirected graphs, given as two arrays of their edges' ends. Nothing here takes quadratic time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve_triangular

from reliability.arrays import Flags, Floats, Ints


def adjacency(size: int, a: Ints, b: Ints) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(a), dtype=bool), (a, b)), shape=(size, size))


def components(size: int, a: Ints, b: Ints) -> Ints:
    """A number for each vertex, the same for those that are connected, in the order of first appearance."""
    return connected_components(adjacency(size, a, b), directed=False)[1].astype(np.int64)


@dataclass(frozen=True)
class Tree:
    """Vertex 0 is the root and its own parent. Every other comes after its parent."""

    parent: Ints

    def below(self, values: Floats) -> Floats:
        """For each vertex, the sum over itself and its descendants. ``values`` may have columns."""
        return spsolve_triangular(self._steps.T, values, lower=False, unit_diagonal=True)

    def above(self, values: Floats) -> Floats:
        """For each vertex, the sum over itself and its ancestors."""
        return spsolve_triangular(self._steps, values, lower=True, unit_diagonal=True)

    @cached_property
    def size(self) -> Ints:
        return self.below(np.ones(len(self.parent))).astype(np.int64)

    @cached_property
    def first(self) -> Ints:
        """Places in an order in which each subtree takes ``size`` places from its root's."""
        children = 1 + np.argsort(self.parent[1:], kind="stable")
        before = np.cumsum(self.size[children]) - self.size[children]
        parents = self.parent[children]
        offset = np.zeros(len(self.parent))
        offset[children] = 1 + before - before[np.searchsorted(parents, parents)]
        return self.above(offset).astype(np.int64)

    def holds(self, upper: Ints, lower: Ints) -> Flags:
        """Whether ``lower`` is ``upper`` or one of its descendants."""
        offset = self.first[lower] - self.first[upper]
        return (offset >= 0) & (offset < self.size[upper])

    def common_ancestor(self, a: Ints, b: Ints) -> Ints:
        jumps = [self.parent]
        while jumps[-1].any():
            jumps.append(jumps[-1][jumps[-1]])
        for jump in reversed(jumps):
            a = np.where(self.holds(jump[a], b), a, jump[a])
        return np.where(self.holds(a, b), a, self.parent[a])

    @cached_property
    def _steps(self) -> sparse.csr_array:
        """The identity less a 1 from each vertex to its parent. Solving with it adds along the branches."""
        size = len(self.parent)
        columns = np.column_stack([self.parent, np.arange(size)]).ravel()[1:].astype(np.int32)
        starts = np.maximum(2 * np.arange(size + 1) - 1, 0).astype(np.int32)
        return sparse.csr_array((np.tile([-1.0, 1.0], size)[1:], columns, starts), shape=(size, size))


@dataclass(frozen=True)
class Search:
    """A depth-first search. The tree and ``low`` go by the order in which it met the vertices."""

    met: Ints  # for each vertex its place in that order, or -1 where the root does not reach it
    tree: Tree
    low: Ints  # the earliest vertex that a subtree touches by any edge but the one that it hangs by

    def blocks(self) -> Ints:
        """For each vertex, the nearest of it and its ancestors whose subtree only its parent feeds."""
        own = np.arange(len(self.low))
        block = np.where(self.low >= self.tree.parent, own, self.tree.parent)
        while (block != (further := block[block])).any():
            block = further
        return block


def search(size: int, a: Ints, b: Ints, root: int) -> Search:
    """Not SciPy's, which reads a vertex's edges anew at each return to it, and so is quadratic on a star."""
    graph = adjacency(size, np.concatenate([a, b]), np.concatenate([b, a]))
    starts, neighbours = graph.indptr.tolist(), graph.indices.tolist()
    place = [-1] * size
    latest = [0] * size  # who last put the vertex on the stack
    parents: list[int] = []
    stack = [root]
    while stack:
        vertex = stack.pop()
        if place[vertex] < 0:
            place[vertex] = here = len(parents)
            parents.append(latest[vertex])
            for other in neighbours[starts[vertex] : starts[vertex + 1]]:
                if place[other] < 0:
                    latest[other] = here
                    stack.append(other)
    met, parent = np.array(place), np.array(parents)

    reached = met[a] >= 0
    upper, lower = np.minimum(met[a], met[b])[reached], np.maximum(met[a], met[b])[reached]
    to_parent = upper == parent[lower]
    back = ~to_parent | (np.bincount(lower[to_parent], minlength=len(parent)) > 1)[lower]
    touched = np.arange(len(parent))
    np.minimum.at(touched, lower[back], upper[back])
    low = touched.tolist()
    for vertex in range(len(parents) - 1, 0, -1):
        if low[vertex] < low[parents[vertex]]:
            low[parents[vertex]] = low[vertex]
    return Search(met, Tree(parent), np.array(low))
