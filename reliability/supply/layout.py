"""A network as a graph: sections between nodes, valves at sections' ends, sources and consumers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reliability.arrays import Flags, Ints
from reliability.supply.joining import NOWHERE


@dataclass(frozen=True)
class Links:
    """Each end of each route. The graph's vertices are the nodes, and after them the sections."""

    end: Ints  # 2 · section + side, of the route's first row
    pipe: Ints  # the route's vertex
    node: Ints
    valved: Flags
    closed: Flags


@dataclass(frozen=True)
class Layout:
    ends: Ints  # sections × (start, end): the node. A section with NOWHERE at either is out of the graph
    nodes: int
    route: Ints  # for each section the first row of its route, which is itself unless it has a twin
    valve_ends: Ints  # 2 · section + side
    valve_closed: Flags
    sources: Ints  # nodes
    consumers: Ints  # nodes
    shut_alone: bool  # no valves are on record, so every end is taken to have one

    @property
    def vertices(self) -> int:
        return self.nodes + len(self.ends)

    @property
    def complete(self) -> bool:
        return bool(len(self.sources) and len(self.consumers))

    @cached_property
    def joined(self) -> Flags:
        return np.asarray((self.ends != NOWHERE).all(axis=1))

    @cached_property
    def valve_links(self) -> Ints:
        """For each valve the end of the route at which it sits. A return pipe may run the other way."""
        route, node = self.route[self.valve_ends // 2], self.ends.ravel()[self.valve_ends]
        return 2 * route + (self.ends[route, 0] != node)

    @cached_property
    def links(self) -> Links:
        valved = np.full(self.ends.size, self.shut_alone)
        closed = np.zeros(self.ends.size, dtype=bool)
        valved[self.valve_links] = True
        closed[self.valve_links[self.valve_closed]] = True
        # A section that returns to its own node has one link, or a valve could never part the two.
        counted = np.column_stack([self.joined, self.joined & (self.ends[:, 0] != self.ends[:, 1])])
        end = np.flatnonzero(counted & (self.route == np.arange(len(self.route)))[:, None])
        return Links(end, self.nodes + end // 2, self.ends.ravel()[end], valved[end], closed[end])

    def failing(self, stuck: Flags) -> Flags:
        """The valves that shut nothing when these stick. A route is open while either of its pipes is."""
        left_open = stuck & ~np.isin(self.valve_ends, self.valve_ends[~stuck])
        return stuck | np.isin(self.valve_links, self.valve_links[left_open])

    def without(self, valves: Flags) -> "Layout":
        return replace(self, valve_ends=self.valve_ends[~valves], valve_closed=self.valve_closed[~valves])
