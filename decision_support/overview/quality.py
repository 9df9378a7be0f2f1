"""What in a network's records weakens its forecast."""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.window import window_end, window_start
from network.common.generics import StrOrPromise
from network.pipes.filters import FILTERS
from network.pipes.models import Damage, Medium, Network, Section

# Seeing none of so many expected damages has a chance under 1%.
SUSPECT_DAMAGES = 5
# A network whose oldest pipe is younger may really have replaced nothing.
OLD_ENOUGH = 20


@dataclass(frozen=True)
class Check:
    model: type[Section] | type[Damage]
    query: dict[str, str]  # of the list that shows the records
    title: StrOrPromise
    effect: StrOrPromise
    weakens_forecast: bool = True
    media: tuple[str, ...] = tuple(Medium.values)
    remedy: tuple[str, StrOrPromise] | None = None  # the route of a planner's page, and its label


CHECKS = [
    Check(
        Damage,
        {"flaw": "before_commissioning"},
        _("Damages before their section was commissioned"),
        _("They are not counted. Either the year is wrong, or they belong to an earlier pipe."),
    ),
    Check(
        Damage,
        {"flaw": "outside_window"},
        _("Damages outside the years of complete records"),
        _("They are not counted. If the log is complete for those years, widen the window."),
    ),
    Check(
        Damage,
        {"flaw": "after_retirement"},
        _("Damages after their section left service"),
        _("They are not counted. They may belong to another section."),
    ),
    Check(
        Damage,
        {"flaw": "same_day"},
        _("Several damages on one section and day"),
        _("Each one counts. If one was entered twice, the section looks worse than it is."),
    ),
    Check(
        Damage,
        {"flaw": "doubtful_place"},
        _("Damages whose section is in doubt"),
        _(
            "They were placed by their coordinates, and another section is nearly as close. "
            "Each counts where it is now."
        ),
        remedy=("pipes:doubtful", _("Review them on the map")),
    ),
    Check(
        Damage,
        {"missing": "kind"},
        _("Damages of unknown kind"),
        _(
            "They are split into ruptures and pinholes as the known ones are, or evenly if none is known. "
            "That blurs their cost."
        ),
    ),
    Check(
        Section,
        {"missing": "diameter"},
        _("Sections without a diameter"),
        _("They are priced at the network's usual diameter, and cannot be compared with their like."),
    ),
    Check(
        Section,
        {"missing": "laying"},
        _("Sections without a laying"),
        _("They form one group of unlike pipes."),
        media=(Medium.HEAT,),
    ),
    Check(
        Section,
        {"missing": "material"},
        _("Sections without a material"),
        _("They form one group of unlike pipes."),
        media=(Medium.WATER, Medium.GAS),
    ),
    Check(
        Section,
        {"flaw": "approximate_year"},
        _("Sections whose year is approximate"),
        _("Their age, and so their replacement year, may be off by as much."),
    ),
    Check(
        Section,
        {"flaw": "assumed_year"},
        _("Sections whose year is assumed"),
        _("The register gave none. Their age is a guess, and so their advised year is too."),
        remedy=("pipes:years", _("Correct the years")),
    ),
    Check(
        Section,
        {"flaw": "short"},
        _("Sections shorter than 1 m"),
        _("These are usually fittings or slivers from a GIS. A damage on one may belong to its neighbour."),
    ),
    Check(
        Damage,
        {"flaw": "year_only"},
        _("Damages dated only to the year"),
        _("They count in their year, but toward no season."),
        weakens_forecast=False,
    ),
    Check(
        Damage,
        {"missing": "cause"},
        _("Damages without a cause"),
        _("The dashboard and the study of causes know less."),
        weakens_forecast=False,
    ),
    Check(
        Section,
        {"missing": "geometry"},
        _("Sections without a geometry"),
        _("They are missing from the map."),
        weakens_forecast=False,
    ),
]


@dataclass(frozen=True)
class Finding:
    check: Check
    count: int
    share: float
    url: str


def findings(network: Network) -> list[Finding]:
    """Counted by the filters of the lists that they link to, so that the two always agree."""
    records: dict[Any, Any] = {Section: network.sections.all(), Damage: network.damages.all()}
    totals = {model: rows.count() for model, rows in records.items()}
    found = []
    for check in CHECKS:
        if network.medium in check.media and (
            count := FILTERS[check.model](check.query, records[check.model]).qs.count()
        ):
            route = "pipes:sections" if check.model is Section else "pipes:damages"
            url = reverse(route, args=[network.pk], query=check.query)
            found.append(Finding(check, count, count / max(totals[check.model], count), url))
    return found


def gaps_in_the_log(network: Network) -> list[str]:
    """Stretches of the window with no damage at all, where chance cannot explain it."""
    years = range(window_start(network), int(window_end(network)) + 1)
    damages = network.damages.filter(date__year__range=(years.start, years.stop - 1))
    recorded = {day.year for day in damages.dates("date", "year")}
    yearly = damages.count() / max(len(years), 1)
    stretches = (list(run) for silent, run in groupby(years, lambda year: year not in recorded) if silent)
    return [
        str(stretch[0]) if len(stretch) == 1 else f"{stretch[0]}–{stretch[-1]}"
        for stretch in stretches
        if yearly * len(stretch) >= SUSPECT_DAMAGES
    ]


def holds_only_survivors(network: Network) -> bool:
    """Whether an old network has no pipe on record that was replaced or retired within the window."""
    first, last = window_start(network), math.ceil(window_end(network))
    return (
        network.sections.filter(commissioned__lte=last - OLD_ENOUGH).exists()
        and not network.sections.filter(retired__range=(first, last)).exists()
        and not network.replacements.filter(date__year__range=(first, last)).exists()
    )
