"""From PostgreSQL to a ``Graph``."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from django.db.models import Max, QuerySet
from django.utils import timezone

from decision_support.supply.connections import named_connections
from decision_support.supply.graph import Graph, positions_in
from decision_support.supply.models import CONSTANTS, SupplySettings
from network.common.snapshot import snapshot
from network.importing.references import by_likeness, same_looking
from network.pipes.models import Network, Replacement
from network.topology.models import End, NodeKind, TopologySettings, ValveStatus
from reliability.arrays import Floats, Ints, Labels
from reliability.supply.consumers import Constants, hours_to_restore
from reliability.supply.gaps import near_misses
from reliability.supply.joining import NOWHERE, Connections, Pipe, false_loops
from reliability.supply.layout import Layout
from reliability.supply.losses import USUAL_CATEGORY

NEAR = 3.0  # metres beyond the tolerance within which a loose end is reported


def constants_of(settings: SupplySettings) -> Constants:
    return Constants(**{name: getattr(settings, name) for name in CONSTANTS})


def has_topology(network: Network) -> bool:
    return (
        network.nodes.exists()
        or network.valves.exists()
        or network.sections.filter(load_cut__isnull=False).exists()
    )


def read_graph(network: Network) -> Graph:
    """The network as it lies today, whatever years its damage log covers."""
    year = timezone.localdate().year
    with snapshot():
        settings, tolerance = SupplySettings.of(network), TopologySettings.of(network).tolerance
        in_service = network.sections.filter(commissioned__lte=year).exclude(retired__lte=year)
        sections = _columns(in_service, "pk", "commissioned", "length", "diameter", "load_cut")
        ids = _ints(sections["pk"])
        laid = _laid(network, ids, _ints(sections["commissioned"]))
        connections, named, pipe = named_connections(network, ids, tolerance)
        nodes = _columns(
            network.nodes.all(), "pk", "code", "kind", "load", "category", "longitude", "latitude"
        )
        valves = _columns(network.valves.all(), "pk", "section_id", "node", "end", "status", "from_model")

    points = np.column_stack([_floats(nodes["longitude"]), _floats(nodes["latitude"])])
    at = _place_nodes(nodes["code"], points, connections, named, tolerance)
    kind = np.array(nodes["kind"], dtype=np.str_)
    source, consumer = kind == NodeKind.SOURCE.value, kind == NodeKind.CONSUMER.value
    lone_returns = false_loops(connections, pipe)
    ends = np.where(lone_returns[:, None], NOWHERE, connections.ends)
    valve_ends = _place_valves(valves, ids, ends, named | dict(zip(nodes["code"], at.tolist(), strict=True)))
    placed = valve_ends != NOWHERE
    near_ends, gaps = near_misses(connections, tolerance + NEAR)
    # A pipe is meant to stop at a consumer or a source.
    missed = ~np.isin(connections.ends.ravel()[near_ends[:, 0]], at[source | consumer])
    diameter = _floats(sections["diameter"])
    layout = Layout(
        ends=ends,
        nodes=max(connections.nodes, int(at.max(initial=NOWHERE)) + 1),
        route=connections.route,
        valve_ends=valve_ends[placed],
        valve_closed=(np.array(valves["status"], dtype=np.str_) == ValveStatus.CLOSED.value)[placed],
        sources=at[source],
        consumers=at[consumer],
        shut_alone=bool(np.array(valves["from_model"], dtype=bool)[placed].all()),
    )
    return Graph(
        layout=layout,
        section_ids=ids,
        length=_floats(sections["length"]),
        diameter=diameter,
        laid=laid,
        single=pipe != Pipe.UNMARKED,
        given=_floats(sections["load_cut"]),
        hours=hours_to_restore(diameter, constants_of(settings)),
        valve_ids=_ints(valves["pk"])[placed],
        source_ids=_ints(nodes["pk"])[source],
        consumer_ids=_ints(nodes["pk"])[consumer],
        load=_floats(nodes["load"])[consumer],
        category=_ints([x or USUAL_CATEGORY for x in nodes["category"]])[consumer],
        prices=_floats(settings.prices),
        node_points=_node_points(layout.nodes, connections, at, points),
        stray_valve_ids=_ints(valves["pk"])[~placed],
        lone_returns=lone_returns,
        near_ends=near_ends[missed],
        near_gaps=gaps[missed],
        alike_names=_alike({*named, *nodes["code"]}),
    )


def _columns(rows: QuerySet[Any], *names: str) -> dict[str, Any]:
    found = list(rows.values_list(*names))
    return dict(zip(names, zip(*found, strict=True) if found else [()] * len(names), strict=True))


def _ints(values: Any) -> Ints:
    return np.array(values, dtype=np.int64)


def _floats(values: Any) -> Floats:
    return np.array(values, dtype=np.float64)


def _laid(network: Network, ids: Ints, commissioned: Ints) -> Ints:
    renewals = Replacement.objects.filter(network=network).order_by().values("section_id")
    last = _columns(renewals.annotate(year=Max("date__year")), "section_id", "year")
    laid = np.append(commissioned, 0)
    np.maximum.at(laid, positions_in(ids, last["section_id"]), _ints(last["year"]))
    return laid[:-1]


def _place_nodes(
    codes: Iterable[str], points: Floats, connections: Connections, named: dict[str, int], reach: float
) -> Ints:
    """By its name, or else at the line's end where it stands, or else apart from every section."""
    at = _ints([named.get(code, NOWHERE) for code in codes])
    at[at == NOWHERE] = connections.nodes_at(points[at == NOWHERE], reach)
    at[at == NOWHERE] = connections.nodes + np.arange((at == NOWHERE).sum())
    return at


def _node_points(size: int, connections: Connections, recorded: Ints, points: Floats) -> Floats:
    nodes = np.concatenate([recorded, connections.ends.ravel()])
    points = np.concatenate([points, connections.points.reshape(-1, 2)])
    found, drawn = np.full((size, 2), np.nan), np.isfinite(points[:, 0]) & (nodes != NOWHERE)
    found[nodes[drawn]] = points[drawn]
    return found


def _place_valves(valves: dict[str, Any], ids: Ints, ends: Ints, named: dict[str, int]) -> Ints:
    """2 · section + side, or NOWHERE for a valve that is at no end of a section in the graph."""
    section = positions_in(ids, valves["section_id"])
    own = np.concatenate([ends, [[NOWHERE, NOWHERE]]])[section]
    by_name = np.array(valves["node"], dtype=np.str_) != ""
    node = _ints([named.get(name, NOWHERE) for name in valves["node"]])
    side = np.where(by_name, own[:, 0] != node, np.array(valves["end"], dtype=np.str_) == End.END.value)
    fits = (own != NOWHERE).all(axis=1) & (~by_name | (own == node[:, None]).any(axis=1))
    return np.where(fits, 2 * section + side, NOWHERE)


def _alike(names: Iterable[str]) -> Labels:
    groups = sorted(sorted(x) for x in by_likeness(names, same_looking).values() if len(x) > 1)
    return np.array([(x[0], other) for x in groups for other in x[1:]], dtype=np.str_).reshape(-1, 2)
