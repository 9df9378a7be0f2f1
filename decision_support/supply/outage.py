"""One section's outage, in records and in words."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from decision_support.supply.graph import Graph
from decision_support.supply.units import Units
from network.common import figures
from network.pipes.models import Section
from network.topology.models import Node, Valve
from reliability.arrays import Flags, Ints
from reliability.supply.joining import NOWHERE
from reliability.supply.losses import Known
from reliability.supply.outages import Isolation, find_outages


@dataclass(frozen=True)
class ValveToShut:
    valve: Valve
    feeding: bool
    node: int


@dataclass(frozen=True)
class Outage:
    graph: Graph
    section: Section
    at: int
    stuck_ids: Collection[int] = ()

    @classmethod
    def of(cls, graph: Graph | None, section: Section, stuck_ids: Collection[int] = ()) -> "Outage | None":
        """None for a section that is not in the graph."""
        if graph is None or (at := int(graph.positions([section.pk])[0])) == NOWHERE:
            return None
        return cls(graph, section, at, stuck_ids)

    @property
    def known(self) -> Known:
        return Known(self.graph.losses.known[self.at])

    @property
    def worked_out(self) -> bool:
        return self.known == Known.WORKED_OUT

    @property
    def is_known(self) -> bool:
        return self.known in (Known.WORKED_OUT, Known.GIVEN)

    @property
    def joined(self) -> bool:
        return bool(self.graph.layout.joined[self.at])

    @cached_property
    def units(self) -> Units:
        return Units.of(self.section.network)

    @cached_property
    def _failing(self) -> Flags:
        """A closed valve needs no closing, and so cannot stick."""
        layout = self.graph.layout
        stuck = np.isin(self.graph.valve_ids, list(self.stuck_ids))
        shut_anyway = np.isin(layout.valve_links, layout.valve_links[layout.valve_closed])
        return layout.failing(stuck & ~shut_anyway) if stuck.any() else stuck

    @cached_property
    def isolation(self) -> Isolation:
        graph = self.graph
        outages = find_outages(graph.layout.without(self._failing)) if self._failing.any() else graph.outages
        return outages.isolation(self.at)

    @cached_property
    def valves(self) -> list[ValveToShut]:
        """Those that stop the flow come first."""
        layout, chosen = self.graph.layout, np.flatnonzero(~self._failing)[self.isolation.valves]
        ids, nodes = self.graph.valve_ids[chosen].tolist(), layout.ends.ravel()[layout.valve_ends[chosen]]
        records = self._valves().in_bulk(ids)
        rows = zip(ids, self.isolation.feeding.tolist(), nodes.tolist(), strict=True)
        found = [ValveToShut(records[pk], feeding, node) for pk, feeding, node in rows if pk in records]
        return sorted(found, key=lambda one: not one.feeding)

    @cached_property
    def stuck(self) -> list[Valve]:
        return list(self._valves().filter(pk__in=self.stuck_ids))

    @cached_property
    def sources(self) -> list[Node]:
        return list(self._nodes(self.graph.source_ids[self.isolation.sources]))

    @cached_property
    def consumer_ids(self) -> Ints:
        """By category, and then the largest first."""
        cut, graph = self.isolation.consumers, self.graph
        return graph.consumer_ids[cut[np.lexsort((-graph.known_load[cut], graph.category[cut]))]]

    def consumers(self, part: slice = slice(None)) -> list[Node]:
        ids = self.consumer_ids[part]
        records = self._nodes(ids).in_bulk()
        return [records[pk] for pk in ids.tolist() if pk in records]

    @property
    def load(self) -> float:
        if self.worked_out:
            return float(self.graph.known_load[self.isolation.consumers].sum())
        return float(self.graph.losses.load[self.at])

    @property
    def hours(self) -> float:
        return float(self.graph.hours[self.at])

    @property
    def cost(self) -> float:
        graph = self.graph
        if not self._failing.any() or not self.worked_out:
            return float(graph.cost[self.at])
        cut = self.isolation.consumers
        return float(graph.known_load[cut] @ graph.prices[graph.category[cut] - 1]) * self.hours

    @property
    def first_category(self) -> int:
        return int((self.graph.category[self.isolation.consumers] == 1).sum())

    @property
    def sentence(self) -> str:
        return " ".join([*self._action(), self._loss()])

    def _action(self) -> list[str]:
        said = []
        if count := len(self.valves):
            said.append(
                ngettext("Shut %(count)s valve.", "Shut these %(count)s valves.", count) % {"count": count}
            )
        if self.sources:
            names = ", ".join(source.name or source.code for source in self.sources)
            said.append(_("No valve parts it from the source, so stop %s.") % names)
        return said

    def _loss(self) -> str:
        if self.known == Known.NO_SOURCE:
            return _("No source reaches this section on record, so who loses supply is not known.")
        if self.known == Known.UNKNOWN:
            if self.graph.lone_returns[self.at]:
                return _(
                    "This return pipe has no supply pipe between the same nodes, so its loss is not known."
                )
            if self.joined:
                return _("Who loses supply is not known: the network needs a source and consumers on record.")
            return _("Who loses supply is not known: this section has no nodes, and no load cut is given.")
        hours, count = max(1, round(self.hours)), len(self.consumer_ids)
        words = {
            "count": figures.number(count),
            "load": self.units.of_load(self.load),
            "time": ngettext("about %(hours)s hour", "about %(hours)s hours", hours) % {"hours": hours},
        }
        if self.known == Known.GIVEN:
            return _("By the register, a failure cuts off %(load)s for %(time)s.") % words
        if not count:
            return _("No consumer loses supply. The repair takes %(time)s.") % words
        if np.isnan(self.graph.load[self.isolation.consumers]).any():
            words["load"] = _("at least %s") % words["load"] if self.load else _("an unknown load")
        message = ngettext(
            "%(count)s consumer and %(load)s lose supply for %(time)s.",
            "%(count)s consumers and %(load)s lose supply for %(time)s.",
            count,
        )
        return message % words

    def _valves(self) -> QuerySet[Valve]:
        return self.section.network.valves.select_related("section").defer("section__geometry")

    def _nodes(self, ids: Ints) -> QuerySet[Node]:
        return self.section.network.nodes.filter(pk__in=ids.tolist())
