"""Segments, and who is cut off when each is shut.

The segments are the vertices of a graph whose edges are the open valves, with one root above all the
sources. Shutting a segment cuts off exactly those that it dominates. In an undirected graph one
depth-first search gives the dominator tree, so every section's loss is a sum over a subtree.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from reliability.arrays import Flags, Floats, Ints
from reliability.supply.graphs import Search, Tree, components, search
from reliability.supply.joining import NOWHERE
from reliability.supply.layout import Layout


@dataclass(frozen=True)
class Isolation:
    """What it takes to shut one section's segment, and what follows."""

    shut: Flags  # sections in the segment
    dry: Flags  # sections beyond it that lose supply
    valves: Ints  # the open valves on its border
    feeding: Flags  # for each of those, whether supply stays on its far side
    sources: Ints  # inside the segment
    consumers: Ints  # cut off


@dataclass(frozen=True)
class Outages:
    layout: Layout
    segment_of_vertex: Ints
    found: Search  # of the segments, from the root
    block: Ints  # by the search's order: the first vertex of the loop, or the lone edge, that feeds each

    @cached_property
    def dominators(self) -> Tree:
        return Tree(self.found.tree.parent[self.block])

    @cached_property
    def segment(self) -> Ints:
        """For each section, from 1 in the order of first appearance; 0 for one that is out of the graph."""
        joined = self.layout.joined
        labels = self.segment_of_vertex[self.layout.nodes + self.layout.route[joined]]
        _, first, index = np.unique(labels, return_index=True, return_inverse=True)
        numbers = np.zeros(len(joined), dtype=np.int64)
        numbers[joined] = np.argsort(np.argsort(first))[index] + 1
        return numbers

    @cached_property
    def place(self) -> Ints:
        """For each vertex its segment's place in the tree, or NOWHERE where no source reaches it."""
        return self.found.met[self.segment_of_vertex]

    @cached_property
    def section_place(self) -> Ints:
        return self.place[self.layout.nodes + self.layout.route]

    @cached_property
    def consumer_place(self) -> Ints:
        return self.place[self.layout.consumers]

    @property
    def fed(self) -> Flags:
        """The sections that a source reaches."""
        return self.section_place != NOWHERE

    @property
    def supplied(self) -> Flags:
        """The consumers that a source reaches."""
        return self.consumer_place != NOWHERE

    def cut(self, of_consumers: Floats) -> Floats:
        """For each section, the sum over the consumers that it cuts off. NaN if it is out of the graph."""
        sums = self.dominators.below(self.gathered(self.consumer_place, of_consumers))
        return np.where(self.layout.joined, np.where(self.fed, sums[self.section_place], 0.0), np.nan)

    def borne(self, of_sections: Floats) -> Floats:
        """For each consumer, the sum over the sections that cut it off. NaN if no source reaches it."""
        sums = self.dominators.above(self.gathered(self.section_place, of_sections))
        return np.where(self.supplied, sums[self.consumer_place], np.nan)

    def gathered(self, places: Ints, values: Floats) -> Floats:
        reached = places != NOWHERE
        return np.bincount(places[reached], values[reached], len(self.block)).astype(np.float64)

    def cutting(self, consumer: int) -> Flags:
        """The sections whose failure cuts this consumer off."""
        return self._dominates(self.section_place, self.consumer_place[consumer])

    def isolation(self, section: int) -> Isolation:
        layout, segments = self.layout, self.segment_of_vertex
        own, place = segments[layout.nodes + layout.route[section]], self.section_place[section]
        shut = segments[layout.nodes + layout.route] == own
        pipe, node = layout.nodes + layout.valve_links // 2, layout.ends.ravel()[layout.valve_links]
        closed = np.isin(layout.valve_links, layout.valve_links[layout.valve_closed])
        valves = np.flatnonzero(((segments[pipe] == own) != (segments[node] == own)) & ~closed)
        beyond = self.place[np.where(segments[pipe] == own, node, pipe)[valves]]
        return Isolation(
            shut=shut,
            dry=self._dominates(place, self.section_place) & ~shut,
            valves=valves,
            feeding=(beyond != NOWHERE) & ~self._dominates(place, beyond),
            sources=np.flatnonzero(segments[layout.sources] == own),
            consumers=np.flatnonzero(self._dominates(place, self.consumer_place)),
        )

    def path(self, consumer: int, length: Floats) -> tuple[Ints, int]:
        """The routes on the shortest open way to a supplied consumer, from the source; and which source."""
        layout, links = self.layout, self.layout.links
        pipe, node = links.pipe[~links.closed], links.node[~links.closed]
        graph = sparse.csr_array((length[pipe - layout.nodes], (pipe, node)), (layout.vertices,) * 2)
        start = int(layout.consumers[consumer])
        distance, previous = dijkstra(graph, directed=False, indices=start, return_predecessors=True)
        source = int(np.argmin(distance[layout.sources]))
        way = [int(layout.sources[source])]
        while previous[way[-1]] >= 0:
            way.append(int(previous[way[-1]]))
        return np.array(way[1::2], dtype=np.int64) - layout.nodes, source

    def _dominates(self, upper: Ints, lower: Ints) -> Flags:
        return (upper != NOWHERE) & (lower != NOWHERE) & self.dominators.holds(upper, lower)


def find_outages(layout: Layout) -> Outages:
    links = layout.links
    segments = components(layout.vertices, links.pipe[~links.valved], links.node[~links.valved])
    root = int(segments.max(initial=NOWHERE)) + 1
    passable = links.valved & ~links.closed
    a = np.concatenate([segments[links.pipe[passable]], np.full(len(layout.sources), root)])
    b = np.concatenate([segments[links.node[passable]], segments[layout.sources]])
    found = search(root + 1, a[a != b], b[a != b], root)
    return Outages(layout, segments, found, found.blocks())
