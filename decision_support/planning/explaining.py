"""Why a project is in a plan, and why a section's year there is not the one on its card."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from decision_support.planning.models import Line, Project
from network.common.figures import money, number

# By the values of reliability.planning.reasons.Why.
_WHY = {
    "pinned": gettext_lazy("the planner pinned it"),
    "excluded": gettext_lazy("the planner excluded it"),
    "later_start": gettext_lazy("the plan starts later"),
    "as_one": gettext_lazy("it goes with its supply or return pipe, or with its whole street"),
    "neighbours": gettext_lazy("it shares one job with its neighbours"),
    "goal": gettext_lazy("the plan’s goal needs it"),
    "street": gettext_lazy("its street is dug in another year"),
    "too_dear": gettext_lazy("it costs more than any year’s budget"),
    "too_short": gettext_lazy("it is shorter than the shortest project"),
    "no_money": gettext_lazy("that year’s money goes further elsewhere"),
    "money_sooner": gettext_lazy("the budget has room sooner, and not later"),
}


def why_it_differs(line: Line) -> str:
    """Empty where the plan follows the advice."""
    if not line.why:
        return ""
    if line.advised_year:
        text = _("Advised for %(year)d, but %(reason)s.")
    else:
        text = _("Not advised on its own, but %(reason)s.")
    return text % {"year": line.advised_year, "reason": _WHY[line.why]}


def reason_for(project: Project, currency: str, *, for_a_goal: bool = False) -> str:
    amounts = {"old": money(project.old_cost, currency), "new": money(project.new_cost, currency)}
    costs = _("In %(year)d the old pipe would cost %(old)s a year, and new pipe %(new)s.")
    sentences = [costs % (amounts | {"year": project.year})]
    if project.pinned:
        sentences.insert(0, _("Fixed by the planner."))
    elif project.old_cost < project.new_cost:
        sentences.append(_("The goal needs it.") if for_a_goal else _("It pays later in the plan."))
    if count := project.damages_recorded:
        text = ngettext("%(count)s damage is on record.", "%(count)s damages are on record.", count)
        sentences.append(text % {"count": number(count)})
    if 0 < (count := project.taken_along) < project.sections:
        text = ngettext(
            "%(count)s section that is not due yet is taken along.",
            "%(count)s sections that are not due yet are taken along.",
            count,
        )
        sentences.append(text % {"count": number(count)})
    return " ".join(sentences)
