"""A plan in sentences, the same on its page, in its report and on the command line."""

import math

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from decision_support.assessment.models import Method
from decision_support.planning.figures import (
    DO_NOTHING,
    OLDEST_FIRST,
    PLAN,
    PRIORITY_LIST,
    UNTOUCHED,
    Figures,
)
from decision_support.planning.models import Plan, Scenario
from decision_support.planning.refusals import listed
from network.common.figures import NO_BREAK, money, number, percent, rounded
from network.pipes.models import Network

COURSE_NAMES = {
    PLAN: gettext_lazy("This plan"),
    PRIORITY_LIST: gettext_lazy("Down the priority list"),
    OLDEST_FIRST: gettext_lazy("Oldest first"),
    DO_NOTHING: gettext_lazy("Only the pinned work"),
    UNTOUCHED: gettext_lazy("Doing nothing"),
}


def period(years: range) -> str:
    return f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])


def kilometres(metres: float) -> str:
    return (_("%(length)s km") % {"length": rounded(metres / 1000)}).replace(" ", NO_BREAK)


def _money(figures: Figures, amount: float) -> str:
    return money(amount, figures.basis.currency)


def decision(figures: Figures) -> str:
    count, years = sum(figures.sections), period(figures.years)
    if not count and figures.too_dear.count:
        return _("Replace nothing in %(years)s: no section that is worth replacing fits the budget.") % {
            "years": years
        }
    if not count:
        return _("Replace nothing in %(years)s: no replacement that is allowed would pay for itself.") % {
            "years": years
        }
    return ngettext(
        "Replace %(count)s section, %(length)s, in %(years)s for %(spend)s.",
        "Replace %(count)s sections, %(length)s, in %(years)s for %(spend)s.",
        count,
    ) % {
        "count": number(count),
        "length": kilometres(sum(figures.lengths)),
        "years": years,
        "spend": _money(figures, sum(figures.plan.spend)),
    }


def benefit(figures: Figures) -> str:
    saving = figures.saving_of(figures.plan)
    if not sum(figures.sections):
        return ""
    if saving >= 0:
        text = _(
            "With that price spread over the new pipes’ life, it costs %(amount)s less than doing nothing."
        )
    else:
        text = _("Because of the pins, that costs %(amount)s more than doing nothing.")
    damages = _("The expected damages go from %(before)s to %(after)s.") % {
        "before": rounded(sum(figures.untouched.damages)),
        "after": rounded(sum(figures.plan.damages)),
    }
    return f"{text % {'amount': _money(figures, abs(saving))}} {damages}"


def budget_effect(figures: Figures) -> list[str]:
    """What a quarter less money, and a quarter more, would do."""
    if not any(figures.budgets):
        return []
    points, plan, sentences = {point.share: point for point in figures.curve}, figures.plan, []
    # A smaller difference is within the search's tolerance.
    noise = max(plan.total_cost - figures.bound, 0.002 * abs(figures.saving_of(plan)))
    if less := points.get(0.75):
        if less.total_cost - plan.total_cost > noise:
            text = _(
                "A quarter less money would add %(cost)s to the total cost and %(damages)s to the damages."
            )
            sentences.append(
                text
                % {
                    "cost": _money(figures, less.total_cost - plan.total_cost),
                    "damages": rounded(less.damages - sum(plan.damages), 2),
                }
            )
        else:
            sentences.append(_("A quarter less money would do about as well."))
    if more := points.get(1.25):
        if plan.total_cost - more.total_cost > noise:
            text = _("A quarter more would save a further %(cost)s.")
            sentences.append(text % {"cost": _money(figures, plan.total_cost - more.total_cost)})
        else:
            sentences.append(_("A quarter more would add next to nothing."))
    return sentences


def gap(share: float) -> str:
    """Rounded up, so that it never claims more than was proven."""
    return percent(math.ceil(round(share * 1e4, 6)) / 1e4, 2)


def proof(figures: Figures) -> str:
    if figures.saving_gap < 1e-8:
        return _("It is proven that no plan within these budgets and pins is cheaper.")
    return _(
        "It is proven that no plan within these budgets and pins is cheaper by more than %(amount)s: "
        "%(saving_gap)s of the attainable saving, %(gap)s of the total cost."
    ) % {
        "amount": _money(figures, figures.plan.total_cost - figures.bound),
        "saving_gap": gap(figures.saving_gap),
        "gap": gap(figures.gap),
    }


def cautions(figures: Figures) -> list[str]:
    texts = [
        (figures.too_dear, _("Worth replacing, but dearer than any year’s budget allows: %(sections)s.")),
        (
            figures.passed_over,
            _("A recorded decision says to replace, and this plan does not: %(sections)s."),
        ),
    ]
    found = [text % {"sections": listed(named.codes, named.count)} for named, text in texts if named.count]
    if figures.basis.prior_based:
        found.append(_("The network has few damages, so the forecast leans on general assumptions."))
    if figures.saving_gap > 0.01:
        found.append(_("The search stopped early. A longer time limit may find a better plan."))
    return found


def inspections(figures: Figures) -> str:
    plan = figures.inspections
    surveys = plan.methods[:-1]
    count = sum(total.sections for total in surveys)
    if not count:
        text = _("No survey is planned for %(year)d.") % {"year": figures.first_year}
    else:
        text = ngettext(
            "In %(year)d, survey %(count)s section, %(length)s, for %(cost)s.",
            "In %(year)d, survey %(count)s sections, %(length)s, for %(cost)s.",
            count,
        ) % {
            "year": figures.first_year,
            "count": number(count),
            "length": kilometres(sum(total.length for total in surveys)),
            "cost": _money(figures, plan.cost),
        }
        text += " " + _("Net of the surveys’ price, that saves about %(saving)s a year.") % {
            "saving": _money(figures, plan.saving / plan.horizon)
        }
    if plan.deferred:
        text += " " + _("Every survey that would pay needs a budget of %(cost)s.") % {
            "cost": _money(figures, plan.wanted_cost)
        }
    return text


def approval(scenario: Scenario) -> str:
    if not scenario.approved_at:
        return _("Draft, not approved")
    day = date_format(timezone.localdate(scenario.approved_at))
    return _("Approved by %(user)s on %(date)s.") % {"user": scenario.approved_by, "date": day}


def basis(plan: Plan) -> str:
    grounds = plan.figures.basis
    return _(
        "%(method)s, on the records of %(years)s. Sections in service: %(sections)s; damages counted: "
        "%(damages)s. Discount rate: %(rate)s. "
        "Solved on %(date)s, with the prices of that day."
    ) % {
        "method": Method(grounds.method).label,
        "years": period(range(grounds.observed_from, math.ceil(grounds.as_of) + 1)),
        "sections": number(grounds.sections),
        "damages": number(grounds.damages),
        "rate": percent(grounds.discount_rate, 1),
        "date": date_format(timezone.localdate(plan.solved_at)),
    }


def about_the_data(figures: Figures, network: Network) -> list[str]:
    """What a page shows as labels, for the places that have only text."""
    texts = [
        (network.simulated, _("The network’s data is simulated.")),
        (figures.basis.example_prices, _("The prices behind this plan are examples, not the utility’s own.")),
    ]
    return [text for applies, text in texts if applies]
