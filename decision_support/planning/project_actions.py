"""What a planner can do to a project. Pages and the API both come here. Each may raise Refusal.

A change is a set of pins on its sections, and the scenario is then solved again around them.
"""

import datetime
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from decision_support.planning import actions
from decision_support.planning.models import Line, Pin, Project
from decision_support.planning.refusals import Refusal, listed
from decision_support.supply.connections import connections_of
from network.common.figures import number
from network.jobs.models import Job
from network.pipes.models import Replacement, Section


def move(project: Project, year: int, user: Any, reason: str = "") -> Job:
    return _pin(project, dict.fromkeys(project.lines.all(), year), user, reason or _("Project moved"))


def drop(project: Project, user: Any, reason: str = "") -> Job:
    return _pin(project, dict.fromkeys(project.lines.all()), user, reason or _("Project dropped"))


def split(project: Project, sections: Collection[str], year: int | None, user: Any, reason: str = "") -> Job:
    """The sections with these codes go to ``year``, or out of the plan. The others stay."""
    lines = list(project.lines.all())
    if strangers := set(sections) - {line.code for line in lines}:
        raise Refusal(
            _("These sections are not in the project: %(sections)s.") % {"sections": listed(strangers)}
        )
    routes = connections_of(project.plan.scenario.network, [line.section_id or 0 for line in lines]).route
    going = {route for line, route in zip(lines, routes, strict=True) if line.code in sections}
    years = {
        line: year if route in going else project.year for line, route in zip(lines, routes, strict=True)
    }
    if len(set(years.values())) < 2:
        raise Refusal(
            _("Choose some of the project’s sections and another year. Supply and return go together.")
        )
    streets = {(line.street, year) for line, year in years.items() if line.street and year}
    if project.plan.scenario.whole_streets and len(streets) > len(dict(streets)):
        raise Refusal(_("This scenario replaces whole streets, so a street cannot be split between years."))
    return _pin(project, years, user, reason or _("Project split"))


def join(project: Project, other: Project, user: Any, reason: str = "") -> Job:
    """The project moves to the other's year, and the two share one job."""
    if other not in neighbours(project):
        raise Refusal(_("Only projects that touch or share a street can be joined."))
    lines = Line.objects.filter(project__in=[project, other])
    return _pin(project, dict.fromkeys(lines, other.year), user, reason or _("Projects joined"))


def neighbours(project: Project) -> QuerySet[Project]:
    """The projects of other years that touch this one or share a street with it."""
    lines = list(project.plan.lines.filter(year__isnull=False).values_list("section", "project", "street"))
    met = connections_of(project.plan.scenario.network, [section or 0 for section, *_rest in lines])
    places = [
        (owner, {street.casefold(), start, end} - {"", -1})
        for (_section, owner, street), start, end in zip(
            lines, met.start.tolist(), met.end.tolist(), strict=True
        )
    ]
    own = set().union(*(hubs for owner, hubs in places if owner == project.pk))
    return project.plan.projects.filter(
        Q(pk__in=[owner for owner, hubs in places if hubs & own]), ~Q(pk=project.pk)
    )


def _pin(project: Project, years: Mapping[Line, int | None], user: Any, reason: str) -> Job:
    with actions.draft(project.plan.scenario_id) as scenario:
        if not Project.objects.filter(pk=project.pk).exists():
            raise Refusal(_("The scenario was solved again after you opened it. Read the new plan first."))
        for year in set(years.values()) - {None}:
            if year not in scenario.years:
                message = _("The plan runs from %(first)d to %(last)d.")
                raise Refusal(message % {"first": scenario.years[0], "last": scenario.years[-1]})
        _check_budget(project, years)
        present = set(
            Section.objects.filter(pk__in=[line.section_id for line in years]).values_list("pk", flat=True)
        )
        for line, year in years.items():
            if line.section_id in present:
                actions.set_pin(Pin(scenario=scenario, section_id=line.section_id, year=year, reason=reason))
        return actions.start_solving(scenario, user)


def _check_budget(project: Project, years: Mapping[Line, int | None]) -> None:
    """Refuses what plainly cannot fit. The solver has the last word, since it knows the other pins."""
    scenario = project.plan.scenario
    for year, budget in zip(scenario.years, [] if scenario.goal else scenario.budgets, strict=False):
        cost = sum(line.cost for line, own in years.items() if own == year)
        if len({line.project_id for line in years}) > 1:
            cost -= project.job
        if cost > float(budget) * (1 + 1e-9):
            message = _("That work costs %(cost)s, and the budget of %(year)d is %(budget)s.")
            raise Refusal(message % {"cost": number(cost), "year": year, "budget": number(budget)})


@transaction.atomic
def mark_done(
    project: Project, date: datetime.date, cost: Decimal | None = None, code: str = ""
) -> list[Replacement]:
    """Record each replacement that is still to do, all or none. May raise ValidationError too.

    The cost is divided as the plan divides it. An act number is unique, so several get /1, /2 and so on.
    """
    lines = [
        line
        for line in Line.objects.filter(project=project, section__code__isnull=False).replacements()
        if not line.done_on  # type: ignore[attr-defined]
    ]
    if not lines:
        raise Refusal(_("Every replacement of this project is recorded already."))
    planned, left, recorded = sum(line.cost for line in lines), cost, []
    for place, line in enumerate(lines, 1):
        part = left
        if cost is not None and left is not None and place < len(lines):
            share = Decimal(line.cost / planned if planned else 1 / len(lines))
            part = min((cost * share).quantize(Decimal("0.01")), left)
            left -= part
        act = f"{code[:95]}/{place}" if code and len(lines) > 1 else code
        recorded.append(actions.mark_done(line, date, part, act))
    return recorded
