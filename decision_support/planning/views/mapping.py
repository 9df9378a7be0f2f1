"""A plan's sections on the map, coloured by their year."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page

from decision_support.maps import MapClass, geometry_text, map_response
from decision_support.planning import wording
from decision_support.planning.views.pages import open_scenario, plan_of, scenario_page
from network.common.access import Ability, requires

# Warm and thick for soon, cool and thin for late. More classes than these cannot be told apart.
_STYLES = [
    ("#8c1212", 7),
    ("#d55e00", 6),
    ("#e6a700", 5),
    ("#009e73", 4),
    ("#0072b2", 3.25),
    ("#7b3fa0", 2.5),
]


def _periods(years: range) -> list[range]:
    """The nearest years stand alone, since their work is the most certain; later ones share a class."""
    alone = len(years) if len(years) <= len(_STYLES) else len(_STYLES) // 2
    later = years[alone:]
    shared = min(len(later), len(_STYLES) - alone)
    grouped = [
        later[len(later) * part // shared : len(later) * (part + 1) // shared] for part in range(shared)
    ]
    return [years[index : index + 1] for index in range(alone)] + grouped


@requires(Ability.READ)
def page(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    scenario = open_scenario(request, network_id, pk)
    if not (plan := plan_of(scenario)):
        return redirect(scenario)
    undrawn = plan.lines.filter(year__isnull=False, section__geometry__isnull=True).count()
    source = reverse("planning:map_data", args=[network_id, pk])
    return scenario_page(request, scenario, "map", source=source, undrawn=undrawn)


@requires(Ability.READ)
@gzip_page
def data(request: HttpRequest, network_id: int, pk: int) -> HttpResponse:
    if not (plan := plan_of(open_scenario(request, network_id, pk))):
        raise Http404
    periods = _periods(plan.figures.years)
    classes = [
        MapClass(wording.period(years), *style) for years, style in zip(periods, _STYLES, strict=False)
    ]
    classes.append(MapClass(_("Not in the plan"), "#9aa3b0", 1.25))
    position = {year: index for index, years in enumerate(periods) for year in years}
    lines = plan.lines.filter(section__geometry__isnull=False)
    rows = lines.values_list("section", "year", "code", geometry_text("section__geometry"))
    return map_response(
        classes,
        (
            (section, position.get(year, len(periods)), f"{code} · {year}" if year else code, shape)
            for section, year, code, shape in rows
        ),
    )
