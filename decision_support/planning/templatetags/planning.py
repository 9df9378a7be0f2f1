from django import template

from decision_support.planning.models import Decision, Line
from decision_support.planning.units import MoneyUnit
from network.pipes.models import Section

register = template.Library()


@register.filter
def in_unit(amount: float, unit: MoneyUnit) -> str:
    return unit.format(amount)


@register.simple_tag
def approved_lines(section: Section) -> list[Line]:
    """What the approved plans hold for a section, the latest plan first."""
    lines = Line.objects.filter(section=section, plan__scenario__approved_at__isnull=False)
    return list(
        lines.with_done_on().select_related("plan__scenario").defer("plan__stored_figures").order_by("-plan")
    )


@register.simple_tag
def decisions_on(section: Section) -> list[Decision]:
    return list(section.decisions.select_related("created_by"))
