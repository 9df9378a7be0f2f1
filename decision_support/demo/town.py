"""The simulated town's sections."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext, pgettext, pgettext_lazy

from decision_support.demo.streets import SIDE, TIES, Streets
from network.pipes.models import (
    Damage,
    Diagnostic,
    InsertRepair,
    Laying,
    Network,
    Replacement,
    Section,
    Treatment,
)
from network.topology.models import Node, Valve

DIAMETERS = np.array([80, 100, 150, 200, 250, 300, 400, 500, 700, 800])
BLOCKS_DUG_AS_ONE = 3
# Each district's centre, in metres, and the mean age of its pipes.
DISTRICTS = (
    (pgettext_lazy("district", "Old Town"), 0, 200, 36),
    (pgettext_lazy("district", "Riverside"), -1700, 900, 30),
    (pgettext_lazy("district", "Factory"), 1800, 700, 27),
    (pgettext_lazy("district", "Station"), -1200, -1600, 22),
    (pgettext_lazy("district", "Lakeside"), 1400, -1600, 13),
    (pgettext_lazy("district", "North Park"), 200, 2200, 17),
)
# Each laying's share of the sections, and its damages against the average.
LAYINGS = {
    Laying.NON_WALKABLE_DUCT: (0.55, 1.2),
    Laying.DUCTLESS: (0.22, 0.9),
    Laying.ABOVE_GROUND: (0.1, 0.35),
    Laying.SEMI_WALKABLE_DUCT: (0.06, 0.8),
    Laying.WALKABLE_DUCT: (0.04, 0.5),
    Laying.INDOOR: (0.03, 0.5),
}


@dataclass
class Town:
    """In the order in which they can be stored."""

    sections: list[Section] = field(default_factory=list)
    replacements: list[Replacement] = field(default_factory=list)
    damages: list[Damage] = field(default_factory=list)
    inserts: list[InsertRepair] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    treatments: list[Treatment] = field(default_factory=list)
    nodes: list[Node] = field(default_factory=list)
    valves: list[Valve] = field(default_factory=list)


def lay_sections(random: np.random.Generator, streets: Streets, network: Network, year: int) -> list[Section]:
    size, centres = len(streets.end), np.array([district[1:] for district in DISTRICTS])
    district = np.linalg.norm(streets.middle[:, None] - centres[:, :2], axis=2).argmin(axis=1)
    age = np.clip(random.normal(centres[district, 2], 7), 1, 50).astype(int)
    diameter = DIAMETERS[np.abs(np.log(85 * streets.load[:, None] ** 0.33 / DIAMETERS)).argmin(axis=1)]
    laying = random.choice(list(LAYINGS), size, p=[share for share, _ in LAYINGS.values()])
    chamber, plant, steel = gettext("TK-%s"), pgettext("source of heat", "Plant"), gettext("Steel")
    node = {int(crossing): chamber % index for index, crossing in enumerate(streets.end[:-TIES], start=1)}
    length, degrees = streets.length, streets.degrees
    return [
        Section(
            network=network,
            code=str(1001 + index),
            **_address(start, end),
            commissioned=year - int(age[index]),
            length=round(float(length[index]), 1),
            diameter=float(diameter[index]),
            laying=str(laying[index]),
            material=steel,
            district=str(DISTRICTS[district[index]][0]),
            start_node=node.get(start, plant),
            end_node=node[end],
            geometry={"type": "LineString", "coordinates": degrees[index].tolist()},
            attributes=_attributes(random, Laying(laying[index])),
        )
        for index, (start, end) in enumerate(zip(streets.start.tolist(), streets.end.tolist(), strict=True))
    ]


def is_wet(section: Section) -> bool:
    return bool(section.attributes.get(gettext("Groundwater")) == pgettext("groundwater", "high"))


def _address(start: int, end: int) -> dict[str, str]:
    row, column = divmod(min(start, end), SIDE)
    across = abs(start - end) == 1
    road = gettext("Street %s") % (row + 1) if across else gettext("Avenue %s") % (column + 1)
    block = column if across else row
    first = block - block % BLOCKS_DUG_AS_ONE + 1
    words = {"road": road, "block": block + 1, "first": first, "last": first + BLOCKS_DUG_AS_ONE - 1}
    return {
        "name": gettext("%(road)s, block %(block)s") % words,
        "street": gettext("%(road)s, blocks %(first)s–%(last)s") % words,
    }


def _attributes(random: np.random.Generator, laying: Laying) -> dict[str, Any]:
    """High groundwater brings damages and the depth does not, so the page of drivers has both to show."""
    if laying in (Laying.ABOVE_GROUND, Laying.INDOOR):
        return {}
    water = pgettext("groundwater", "high") if random.random() < 0.22 else pgettext("groundwater", "low")
    return {gettext("Groundwater"): water, gettext("Depth, m"): round(random.uniform(0.8, 2.6), 1)}
