from typing import Any

from django import template
from django.db.models import Q

from decision_support.planning import explaining, progress, wording
from decision_support.planning.figures import Figures
from decision_support.planning.models import Decision, Line, Plan, Project
from decision_support.planning.units import MoneyUnit
from network.pipes.models import Network, Section

register = template.Library()


@register.filter
def in_unit(amount: float, unit: MoneyUnit) -> str:
    return unit.format(amount)


register.filter("why_it_differs", explaining.why_it_differs)
register.filter("kilometres", wording.kilometres)
register.filter("case_name", wording.case_name)


@register.filter
def reason(project: Project, figures: Figures) -> str:
    return explaining.reason_for(project, figures.basis.currency, for_a_goal=bool(figures.aim))


@register.filter
def state(work: Any) -> progress.State:
    """Of a line with ``done_on``, or a project with ``done``."""
    return progress.state_of(
        work.year, work.done_on if hasattr(work, "done_on") else work.done >= work.sections
    )


@register.simple_tag
def progress_of(network: Network) -> progress.Progress | None:
    return progress.progress_of(network)


@register.simple_tag
def lines_for(section: Section) -> list[Line]:
    """What the approved plans hold for a section, the latest first; with none, what the latest draft does."""
    latest = Plan.objects.filter(scenario__network=section.network_id).order_by("-pk").values("pk")[:1]
    lines = Line.objects.filter(
        Q(plan__scenario__approved_at__isnull=False) | Q(plan=latest), section=section
    )
    found = list(
        lines.with_done_on()
        .select_related("plan__scenario", "project")
        .defer("plan__stored_figures")
        .order_by("-plan__scenario__approved_at")
    )
    return [line for line in found if line.plan.scenario.approved_at] or found


@register.simple_tag
def decisions_on(section: Section) -> list[Decision]:
    return list(section.decisions.select_related("created_by"))
