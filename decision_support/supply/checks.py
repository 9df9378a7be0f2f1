"""What is wrong with the way a network connects."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from decision_support.supply.graph import Graph
from network.common import figures
from network.common.generics import StrOrPromise
from network.pipes.models import Network
from reliability.arrays import Floats, Ints
from reliability.supply.islands import islands
from reliability.supply.joining import NOWHERE

LARGE_SEGMENT = 50  # sections
CHECKS = {
    "no_source": (
        _("Consumers with no source"),
        _("No open way leads to them from a source. They count in no outage and get no reliability figure."),
    ),
    "islands": (
        _("Islands"),
        _("These sections are apart from the supplied network, so what their failure costs is not known."),
    ),
    "near_misses": (
        _("Near misses between ends"),
        _("A loose end stops close to another node. Mend the drawing or the names, or widen the tolerance."),
    ),
    "alike_names": (
        _("Names of nodes that look the same"),
        _("They differ only in case, alphabet or spaces, and count as different nodes."),
    ),
    "stray_valves": (
        _("Valves that sit on no section"),
        _("The node is at neither end of the section, or the section is retired. They shut nothing."),
    ),
    "large_segments": (
        _("Most of the network is one segment"),
        _("Any failure in it shuts all of it. Are all the valves on record?"),
    ),
    "idle_sources": (_("Sources on no section"), _("No section in service ends at them.")),
    "no_nodes": (
        _("Sections with no nodes"),
        _("They have neither two named nodes nor a line, and no load cut is given. Their loss is not known."),
    ),
    "lone_returns": (
        _("Return pipes with no supply pipe"),
        _("No supply pipe runs between the same two nodes. They are left out, as they are no loop."),
    ),
    "no_load": (
        _("Consumers with no load"),
        _("They are counted as consumers, but add nothing to the load cut."),
    ),
}


@dataclass(frozen=True)
class Case:
    label: str
    url: str
    point: Floats | None = None
    section_ids: Ints | None = None


@dataclass(frozen=True)
class Finding:
    name: str
    found: Any  # a sequence, of whatever the check finds

    @property
    def title(self) -> StrOrPromise:
        return CHECKS[self.name][0]

    @property
    def effect(self) -> StrOrPromise:
        return CHECKS[self.name][1]

    @property
    def count(self) -> int:
        return len(self.found)


def findings_of(graph: Graph) -> list[Finding]:
    layout = graph.layout
    unplaced = ~layout.joined & np.isnan(graph.given)
    segment = graph.outages.segment
    large = np.flatnonzero(segment == 1 + np.bincount(segment, minlength=2)[1:].argmax())
    found = {
        "no_source": np.flatnonzero(~graph.outages.supplied),
        "islands": islands(graph.outages),
        "near_misses": np.arange(len(graph.near_ends)),
        "alike_names": graph.alike_names.tolist(),
        "stray_valves": graph.stray_valve_ids,
        "large_segments": [large] if len(large) > max(LARGE_SEGMENT, layout.joined.sum() / 2) else [],
        "idle_sources": np.flatnonzero(~np.isin(layout.sources, layout.ends)),
        "no_nodes": np.flatnonzero(unplaced & ~graph.lone_returns),
        "lone_returns": np.flatnonzero(graph.lone_returns),
        "no_load": np.flatnonzero(np.isnan(graph.load)),
    }
    return [Finding(name, found[name]) for name in CHECKS if len(found[name])]


def cases_of(network: Network, graph: Graph, finding: Finding, part: slice) -> list[Case]:
    """Some of what a check found, in words. A record that has since been deleted is passed over."""
    found, layout = finding.found[part], graph.layout
    match finding.name:
        case "no_source" | "no_load":
            return list(
                _nodes(network, graph.consumer_ids[found], graph.node_points[layout.consumers[found]])
            )
        case "idle_sources":
            return list(_nodes(network, graph.source_ids[found], graph.node_points[layout.sources[found]]))
        case "islands" | "large_segments":
            return list(_islands(network, graph, found))
        case "near_misses":
            return list(_near_misses(network, graph, found))
        case "stray_valves":
            return list(_valves(network, found))
        case "alike_names":
            return [
                Case(f"{a} · {b}", reverse("pipes:sections", args=[network.pk], query={"q": a}))
                for a, b in found
            ]
    codes = _codes(network, graph.section_ids[found])
    return [Case(code, _card(pk), section_ids=np.array([pk])) for pk, code in codes.items()]


def _card(section_id: int) -> str:
    return reverse("card:section", args=[section_id])


def _codes(network: Network, ids: Ints) -> dict[int, str]:
    return dict(network.sections.filter(pk__in=ids.ravel().tolist()).values_list("pk", "code"))


def _nodes(network: Network, ids: Ints, points: Floats) -> Iterator[Case]:
    nodes = network.nodes.in_bulk(ids.tolist())
    for pk, point in zip(ids.tolist(), points, strict=True):
        if node := nodes.get(pk):
            yield Case(f"{node.code} {node.name}".strip(), node.get_absolute_url(), point)


def _islands(network: Network, graph: Graph, found: list[Ints]) -> Iterator[Case]:
    codes = _codes(network, graph.section_ids[[island[0] for island in found]])
    for island in found:
        if (first := int(graph.section_ids[island[0]])) in codes:
            label = gettext("Around section %(code)s: %(length)s m, sections: %(count)s") % {
                "code": codes[first],
                "count": figures.number(len(island)),
                "length": figures.number(graph.length[island].sum()),
            }
            yield Case(label, _card(first), section_ids=graph.section_ids[island])


def _near_misses(network: Network, graph: Graph, found: Ints) -> Iterator[Case]:
    ends = graph.near_ends[found]
    pairs = graph.section_ids[ends // 2]
    codes, nodes = _codes(network, pairs), graph.layout.ends.ravel()[ends[:, 0]]
    for (loose, other), gap, node in zip(pairs.tolist(), graph.near_gaps[found], nodes, strict=True):
        if loose in codes and other in codes:
            words = {"one": codes[loose], "other": codes[other], "gap": figures.number(gap, 1)}
            label = gettext("Section %(one)s stops %(gap)s m from section %(other)s") % words
            yield Case(label, _card(loose), None if node == NOWHERE else graph.node_points[node])


def _valves(network: Network, ids: Ints) -> Iterator[Case]:
    for valve in network.valves.filter(pk__in=ids.tolist()).select_related("section"):
        words = {
            "code": valve.code,
            "section": valve.section.code,
            "node": valve.node or valve.get_end_display(),
        }
        label = gettext("%(code)s: section %(section)s, node %(node)s") % words
        yield Case(label, valve.get_absolute_url(), section_ids=np.array([valve.section_id]))
