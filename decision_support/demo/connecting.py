"""The simulated town's sources, consumers and valves."""

import numpy as np
from django.utils.translation import gettext, pgettext, pgettext_lazy

from decision_support.demo.streets import PLANT, TIES, Streets, in_degrees
from decision_support.demo.town import Town
from network.pipes.models import Section
from network.topology.models import Node, NodeKind, Valve, ValveStatus

# Each kind of building: its category, its share of the consumers, and its usual load in MW.
BUILDINGS = (
    (pgettext_lazy("building", "Hospital"), 1, 0.012, 1.6),
    (pgettext_lazy("building", "School"), 2, 0.04, 0.5),
    (pgettext_lazy("building", "Apartment house"), 2, 0.788, 0.28),
    (pgettext_lazy("building", "Warehouse"), 3, 0.16, 0.12),
)
SECTIONING = 4  # sections of a main between its valves


def add_consumers(random: np.random.Generator, town: Town, streets: Streets) -> None:
    """At every dead end, and at some of the chambers on small pipes."""
    network = town.sections[0].network
    town.nodes.append(Node(network=network, code=town.sections[0].start_node, kind=NodeKind.SOURCE))
    tree = len(streets.end) - TIES
    chosen = ~np.isin(streets.end, streets.start) | (
        (streets.load < 12) & (random.random(tree + TIES) < 0.25)
    )
    places = np.flatnonzero(chosen[:tree])
    kinds = random.choice(len(BUILDINGS), len(places), p=[building[2] for building in BUILDINGS])
    for place, kind in zip(places, kinds, strict=True):
        section, (building, category, _share, usual) = town.sections[place], BUILDINGS[kind]
        node = Node(network=network, code=section.end_node, kind=NodeKind.CONSUMER, category=category)
        node.name, node.load = f"{building}, {section.name}", round(usual * random.lognormal(0, 0.4), 3)
        town.nodes.append(node)


def add_valves(random: np.random.Generator, town: Town, streets: Streets) -> None:
    """On most branches, along the mains, and on the ties, of which every fourth is kept closed."""
    tree = len(streets.end) - TIES
    onward: dict[int, int] = {}  # the largest section that leaves each crossing
    for index in np.argsort(streets.load[:tree], kind="stable").tolist():
        onward[streets.start[index]] = index
    since_valve = {PLANT: SECTIONING}
    for index, (start, end) in enumerate(zip(streets.start[:tree], streets.end[:tree], strict=True)):
        if start == PLANT or onward[start] == index:
            fitted = since_valve[start] >= SECTIONING and streets.load[index] >= 8
        else:
            fitted = random.random() < (0.95 if streets.load[index] >= 3 else 0.5)
        since_valve[end] = 1 if fitted else since_valve[start] + 1
        if fitted:
            _add_valve(town, town.sections[index], town.sections[index].start_node)
    for index, tie in enumerate(town.sections[tree:]):
        _add_valve(town, tie, tie.start_node, ValveStatus.CLOSED if index % 4 == 3 else ValveStatus.OPEN)
        _add_valve(town, tie, tie.end_node)


def add_boiler_house(town: Town, streets: Streets, main: Section) -> None:
    """A second source, east of the town, at the far end of this main."""
    main.start_node = pgettext("source of heat", "Boiler house")
    main.end_node, inlet = town.sections[streets.inlet].end_node, streets.points[streets.inlet, 1]
    line = in_degrees(np.array([inlet + np.array([main.length, 0]), inlet]))
    main.geometry = {"type": "LineString", "coordinates": line.tolist()}
    town.nodes.append(Node(network=main.network, code=main.start_node, kind=NodeKind.SOURCE))
    for node in (main.start_node, main.end_node):
        _add_valve(town, main, node)


def _add_valve(town: Town, section: Section, node: str, status: str = ValveStatus.OPEN) -> None:
    code = gettext("V-%s") % (len(town.valves) + 1)
    town.valves.append(Valve(network=section.network, code=code, section=section, node=node, status=status))
