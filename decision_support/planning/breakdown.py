"""A plan's work by district, by material and by laying."""

from dataclasses import dataclass

from django.db.models import Count, Sum
from django.utils.translation import gettext as _

from decision_support.planning.models import Plan
from network.pipes.models import Laying


@dataclass(frozen=True)
class Breakdown:
    heading: str
    rows: list[tuple[str, int, float, float, float]]  # a name, sections, metres, cost and saving


def breakdowns(plan: Plan) -> list[Breakdown]:
    """Only those that the register has anything to say on."""
    work, found = plan.lines.filter(year__isnull=False), []
    for field, heading in ("district", _("District")), ("material", _("Material")), ("laying", _("Laying")):
        totals = work.values_list(field).annotate(Count("pk"), Sum("length"), Sum("cost"), Sum("saving"))
        rows = list(totals.order_by("-cost__sum"))
        names = dict(Laying.choices) if field == "laying" else {}
        if any(name for name, *_totals in rows):
            named = [(str(names.get(name, name) or _("Not stated")), *rest) for name, *rest in rows]
            found.append(Breakdown(heading, named))
    return found
