"""What the assessment takes from the outages: each section's loss, and its cost."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from decision_support.assessment.models import Run
from decision_support.supply.graph import Graph, graph_of, taken
from decision_support.supply.models import RunGraph
from decision_support.supply.reading import has_topology, read_graph
from network.pipes.models import Network
from reliability.arrays import Floats, Ints


@dataclass(frozen=True)
class Lost:
    """NaN stands for unknown. ``cost`` is always a number: see ``losses_of``."""

    load_cut: Floats
    consumers_cut: Floats
    hours: Floats
    cost: Floats  # of one damage that breaks in service; 0 until lost supply is priced


@dataclass(frozen=True)
class Consequences:
    graph: Graph | None

    def of(self, section_ids: Ints | Sequence[int]) -> Lost:
        if (graph := self.graph) is None or not len(graph.section_ids):
            unknown = np.full(len(section_ids), np.nan)
            return Lost(unknown, unknown, unknown, np.zeros(len(section_ids)))
        at = graph.positions(section_ids)
        return Lost(
            load_cut=taken(graph.losses.load, at, np.nan),
            consumers_cut=taken(graph.losses.consumers, at, np.nan),
            hours=taken(graph.hours, at, np.nan),
            cost=taken(graph.cost, at, float(np.median(graph.cost))),
        )

    def store(self, run: Run) -> None:
        if self.graph:
            RunGraph.objects.create(run=run, arrays=self.graph.to_bytes())


def consequences_of(network: Network) -> Consequences:
    """From the present records."""
    return Consequences(read_graph(network) if has_topology(network) else None)


def stored_consequences(run: Run, section_ids: Ints | Sequence[int]) -> Lost:
    """As the run had them."""
    return Consequences(graph_of(run)).of(section_ids)
