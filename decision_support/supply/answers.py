"""Outages and reliability as the API gives them."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from decision_support.assessment.status import status_of
from decision_support.supply.failures import Failures
from decision_support.supply.graph import graph_of
from decision_support.supply.models import SupplySettings
from decision_support.supply.outage import Outage
from decision_support.supply.sheets import plain
from decision_support.supply.standing import Standing
from network.pipes.models import Network, Section
from network.topology.models import Node
from reliability.supply.losses import Known


class _OfNetwork:
    def __init__(self, network: Network) -> None:
        self.network, self.status = network, status_of(network)
        self.graph = graph_of(self.status.run)

    @cached_property
    def sections(self) -> dict[int, int]:
        return {pk: at for at, pk in enumerate(self.graph.section_ids.tolist())} if self.graph else {}

    @cached_property
    def consumers(self) -> dict[int, int]:
        return {pk: at for at, pk in enumerate(self.graph.consumer_ids.tolist())} if self.graph else {}

    @cached_property
    def standing(self) -> Standing | None:
        settings, run = SupplySettings.of(self.network), self.status.run
        return (
            Standing(Failures.of(run, self.graph, settings))
            if run and self.graph and settings.has_climate
            else None
        )


class Answers:
    """Lives for one request, and reads each network's run once."""

    def __init__(self) -> None:
        self._networks: dict[int, _OfNetwork] = {}

    def loss(self, section: Section) -> dict[str, Any]:
        found = self._of(section.network)
        answer = self._head(found, section) | {"section": section.code, "known": Known.UNKNOWN.name.lower()}
        if (graph := found.graph) is None or (at := found.sections.get(section.pk)) is None:
            return answer | dict.fromkeys(("segment", "load_cut", "consumers_cut", "hours", "cost"))
        return answer | {
            "known": Known(graph.losses.known[at]).name.lower(),
            "segment": int(graph.outages.segment[at]) or None,
            "load_cut": plain(graph.losses.load[at]),
            "consumers_cut": plain(graph.losses.consumers[at]),
            "hours": graph.hours[at],
            "cost": graph.cost[at],
        }

    def isolation(self, section: Section, stuck_ids: Collection[int]) -> dict[str, Any]:
        answer, outage = self.loss(section), Outage.of(self._of(section.network).graph, section, stuck_ids)
        if outage is None:
            return answer | {"valves": [], "sources": [], "consumers": []}
        if outage.worked_out:
            answer |= {
                "load_cut": plain(outage.load),
                "consumers_cut": len(outage.consumer_ids),
                "cost": outage.cost,
            }
        return answer | {
            "valves": [one.valve.code for one in outage.valves],
            "sources": [node.code for node in outage.sources],
            "consumers": [node.code for node in outage.consumers()],
        }

    def reliability(self, node: Node) -> dict[str, Any]:
        found = self._of(node.network)
        at = found.consumers.get(node.pk)
        supplied = bool(found.graph and at is not None and found.graph.outages.consumer_place[at] >= 0)
        answer = self._head(found, node) | {"consumer": node.code, "supplied": supplied}
        if not (supplied and (standing := found.standing)):
            return answer | dict.fromkeys(("rates", "p0", "availability", "reliability", "within_norms"))
        return answer | {
            "rates": standing.failures.rates.value,
            "p0": standing.today.p0,
            "availability": standing.today.availability[at],
            "reliability": standing.today.reliability[at],
            "within_norms": not standing.today.below_norm[at],
        }

    def _head(self, found: _OfNetwork, record: Section | Node) -> dict[str, Any]:
        return {"id": record.pk, "network": found.network.name, "stale": found.status.stale}

    def _of(self, network: Network) -> _OfNetwork:
        if network.pk not in self._networks:
            self._networks[network.pk] = _OfNetwork(network)
        return self._networks[network.pk]
