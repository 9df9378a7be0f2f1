"""Twenty years of a simulated section: damages, inserts, a survey, and perhaps drainage or a replacement."""

from datetime import date
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from decision_support.demo.town import LAYINGS, Town, is_wet
from network.pipes.models import (
    Damage,
    Diagnostic,
    DiagnosticMethod,
    InsertRepair,
    Laying,
    Replacement,
    Section,
    Treatment,
    TreatmentKind,
)
from reliability.arrays import Floats, Ints

YEARS_OBSERVED = 20
WET, DRAINED = 2.5, 0.45  # factors on the rate of damages
CAUSES = (
    (_("External corrosion"), 0.62),
    (_("Internal corrosion"), 0.2),
    (_("Weld defect"), 0.11),
    (_("Mechanical damage"), 0.07),
)
KINDS = (("pinhole", 0.63), ("rupture", 0.32), ("", 0.05))
# Most damages show in the summer's pressure tests.
MONTHS = tuple(enumerate([0.02, 0.02, 0.015, 0.015, 0.22, 0.27, 0.18, 0.14, 0.07, 0.02, 0.015, 0.015], 1))


def add_history(random: np.random.Generator, town: Town, section: Section, today: date) -> None:
    years = np.arange(max(today.year - YEARS_OBSERVED, section.commissioned + 1), today.year + 1)
    expected = _expected(random, section, years - section.commissioned)
    if is_wet(section) and len(years) > 12 and random.random() < 0.2:
        drained = today.year - int(random.integers(4, 12))
        expected[years > drained] *= DRAINED
        cost = round(section.length * 4000)
        town.treatments.append(
            Treatment(**_on(section, date(drained, 9, 20)), kind=TreatmentKind.DRAINAGE, cost=cost)
        )
    counts, laid = random.poisson(expected), section.commissioned

    # As utilities do, this one has replaced some of the pipes that broke most in five years.
    worn = np.flatnonzero(np.convolve(counts, np.ones(5))[: len(years) - 1] >= 4)
    if len(worn) and random.random() < 0.4:
        laid = int(years[worn[0]])
        later = years > laid
        expected[later] = _expected(random, section, years[later] - laid)
        counts[later] = random.poisson(expected[later])
        town.replacements.append(Replacement(**_on(section, date(laid, 12, 30))))

    weak_spot = random.uniform(0.2, 0.8) if random.random() < 0.15 else None
    for year in np.repeat(years, counts).tolist():
        _add_damage(random, town, section, year, weak_spot, today)
    if (section.diameter or 0) >= 200 and today.year - laid > 20 and random.random() < 0.5:
        ago = int(random.integers(1, 9))
        town.diagnostics.append(_survey(random, section, today.year - ago, expected[-1 - ago]))


def _on(section: Section, day: date) -> dict[str, Any]:
    return {"network": section.network, "section": section, "date": day}


def _pick(random: np.random.Generator, shares: Any) -> Any:
    left = random.random()
    return next((value for value, share in shares if (left := left - share) < 0), shares[0][0])


def _expected(random: np.random.Generator, section: Section, age: Ints) -> Floats:
    c = random.uniform(1.8, 3.8)
    by_25 = 0.0085 * section.length * LAYINGS[Laying(section.laying)][1] * random.gamma(2, 1 / 2)
    return by_25 * (WET if is_wet(section) else 1) * ((age / 25) ** c - ((age - 1) / 25) ** c)


def _add_damage(
    random: np.random.Generator, town: Town, section: Section, year: int, weak_spot: float | None, today: date
) -> None:
    along = random.random() if weak_spot is None or random.random() < 0.15 else random.normal(weak_spot, 0.04)
    along = min(max(along, 0), 1)
    damage = Damage(
        **_on(section, date(year, _pick(random, MONTHS), int(random.integers(1, 29)))),
        kind=_pick(random, KINDS),
        cause=str(_pick(random, CAUSES)),
        position=int(along * section.length),
        cost=int(random.lognormal(4.6, 0.4)) * 1000,
    )
    if section.geometry and year > today.year - 3:  # since the crews have had phones
        ends = zip(*section.geometry["coordinates"], strict=True)
        damage.longitude, damage.latitude = (round(a + along * (b - a), 6) for a, b in ends)
    insert, metres = random.random() < 0.35, round(random.lognormal(1.2, 0.6), 1)
    if damage.date <= today:
        town.damages.append(damage)
        if insert:
            town.inserts.append(InsertRepair(**_on(section, damage.date), damage=damage, length=metres))


def _survey(random: np.random.Generator, section: Section, year: int, expected: float) -> Diagnostic:
    """It finds more on a pipe that is worse."""
    in_line, confirmed = (section.diameter or 0) >= 500, int(random.poisson(5 * expected))
    loss = np.clip(random.normal(12 + 30 * expected**0.5, 8), 0, 85)
    return Diagnostic(
        **_on(section, date(year, int(random.integers(5, 9)), int(random.integers(1, 29)))),
        method=DiagnosticMethod.IN_LINE if in_line else DiagnosticMethod.TOMOGRAPHY,
        anomalies_reported=confirmed + int(random.poisson(0.2 if in_line else 0.8)),
        anomalies_confirmed=confirmed,
        wall_loss=round(loss) if in_line else None,
        findings=sorted(random.integers(int(section.length), size=confirmed).tolist()),
        cost=round(section.length * (1800 if in_line else 150)),
        extension=5 if in_line else 3,
    )
