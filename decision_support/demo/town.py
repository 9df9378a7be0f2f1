"""The simulated town's sections, and twenty years of their damages, inserts and diagnostics."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from decision_support.demo.streets import SIDE, Streets, lay_streets
from network.pipes.models import Damage, Diagnostic, DiagnosticMethod, InsertRepair, Laying, Network, Section

SEED, SECTIONS, YEARS_OBSERVED = 1983, 2000, 20

DIAMETERS = np.array([80, 100, 150, 200, 250, 300, 400, 500, 700, 800])
# Each district's centre, in metres, and the mean age of its pipes.
DISTRICTS = {
    "Old Town": (0, 200, 36),
    "Riverside": (-1700, 900, 30),
    "Factory": (1800, 700, 27),
    "Station": (-1200, -1600, 22),
    "Lakeside": (1400, -1600, 13),
    "North Park": (200, 2200, 17),
}
# Each laying's share of the sections, and its damages against the average.
LAYINGS = {
    Laying.NON_WALKABLE_DUCT: (0.55, 1.2),
    Laying.DUCTLESS: (0.22, 0.9),
    Laying.ABOVE_GROUND: (0.1, 0.35),
    Laying.SEMI_WALKABLE_DUCT: (0.06, 0.8),
    Laying.WALKABLE_DUCT: (0.04, 0.5),
    Laying.INDOOR: (0.03, 0.5),
}
CAUSES = {
    "External corrosion": 0.62,
    "Internal corrosion": 0.2,
    "Weld defect": 0.11,
    "Mechanical damage": 0.07,
}
# Most damages show in the summer's pressure tests.
MONTHS = np.array([2, 2, 1.5, 1.5, 22, 27, 18, 14, 7, 2, 1.5, 1.5]) / 100


@dataclass
class Town:
    sections: list[Section] = field(default_factory=list)
    damages: list[Damage] = field(default_factory=list)
    inserts: list[InsertRepair] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)


def simulate_town(network: Network, today: date) -> Town:
    """Unsaved records. The same year gives the same town; only what lies after ``today`` is left out."""
    random = np.random.default_rng(SEED)
    town = Town(_sections(random, lay_streets(random, SECTIONS), network, today.year))
    for section in town.sections:
        _add_damages(random, town, section, today)
        if (
            (section.diameter or 0) >= 200
            and today.year - section.commissioned > 20
            and random.random() < 0.5
        ):
            town.diagnostics.append(_diagnostic(random, section, today.year))
    return town


def _sections(random: np.random.Generator, streets: Streets, network: Network, year: int) -> list[Section]:
    names, centres = list(DISTRICTS), np.array(list(DISTRICTS.values()))
    district = np.linalg.norm(streets.middle[:, None] - centres[:, :2], axis=2).argmin(axis=1)
    age = np.clip(random.normal(centres[district, 2], 7), 1, 50).astype(int)
    diameter = DIAMETERS[np.abs(np.log(85 * streets.load[:, None] ** 0.33 / DIAMETERS)).argmin(axis=1)]
    laying = random.choice(list(LAYINGS), SECTIONS, p=[share for share, _ in LAYINGS.values()])
    node = {int(crossing): f"TK-{index}" for index, crossing in enumerate(streets.end, start=1)}
    length, degrees = streets.length, streets.degrees
    return [
        Section(
            network=network,
            code=str(1001 + index),
            name=f"Street {end // SIDE + 1}, block {end % SIDE + 1}"
            if abs(start - end) == 1
            else f"Avenue {end % SIDE + 1}, block {end // SIDE + 1}",
            commissioned=year - int(age[index]),
            length=round(float(length[index]), 1),
            diameter=float(diameter[index]),
            laying=str(laying[index]),
            material="Steel",
            district=names[district[index]],
            start_node=node.get(start, "Plant"),
            end_node=node[end],
            geometry={"type": "LineString", "coordinates": degrees[index].tolist()},
        )
        for index, (start, end) in enumerate(zip(streets.start.tolist(), streets.end.tolist(), strict=True))
    ]


def _add_damages(random: np.random.Generator, town: Town, section: Section, today: date) -> None:
    c = random.uniform(1.8, 3.8)
    by_25 = 0.011 * section.length * LAYINGS[Laying(section.laying)][1] * random.gamma(1.5, 1 / 1.5)
    years = np.arange(max(today.year - YEARS_OBSERVED, section.commissioned + 1), today.year + 1)
    age = years - section.commissioned
    counts = random.poisson(by_25 * ((age / 25) ** c - ((age - 1) / 25) ** c))
    for year in np.repeat(years, counts).tolist():
        damage = Damage(
            network=section.network,
            section=section,
            date=date(year, int(random.choice(12, p=MONTHS)) + 1, int(random.integers(1, 29))),
            kind=str(random.choice(["pinhole", "rupture", ""], p=[0.63, 0.32, 0.05])),
            cause=str(random.choice(list(CAUSES), p=list(CAUSES.values()))),
            position=int(random.uniform(0, section.length)),
            cost=int(random.lognormal(4.6, 0.4)) * 1000,
        )
        insert, metres = random.random() < 0.35, round(random.lognormal(1.2, 0.6), 1)
        if damage.date <= today:
            town.damages.append(damage)
            if insert:
                place = {"network": section.network, "section": section, "date": damage.date}
                town.inserts.append(InsertRepair(**place, damage=damage, length=metres))


def _diagnostic(random: np.random.Generator, section: Section, year: int) -> Diagnostic:
    in_line = (section.diameter or 0) >= 500
    confirmed = int(random.poisson(2))
    return Diagnostic(
        network=section.network,
        section=section,
        date=date(year - int(random.integers(1, 9)), int(random.integers(5, 9)), int(random.integers(1, 29))),
        method=DiagnosticMethod.IN_LINE if in_line else DiagnosticMethod.TOMOGRAPHY,
        anomalies_reported=confirmed + int(random.poisson(0.2 if in_line else 1.2)),
        anomalies_confirmed=confirmed,
        cost=round(section.length * (1800 if in_line else 150)),
        extension=5 if in_line else 3,
    )
