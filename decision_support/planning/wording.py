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
    Case,
    Figures,
)
from decision_support.planning.models import Goal, Plan, Project, Scenario
from decision_support.planning.refusals import listed
from network.common.figures import NO_BREAK, money, number, percent, rounded
from network.pipes.models import Network

_LOOSE = 0.05  # a gap, as a share of the attainable saving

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


def _sections(count: int) -> str:
    return ngettext("%(count)s section", "%(count)s sections", count) % {"count": number(count)}


def goal(figures: Figures) -> str:
    if not (aim := figures.aim):
        return ""

    def amount(value: float) -> str:
        if aim.goal == Goal.NORM:
            return _("consumers below the norm: %(count)s") % {"count": number(value)}
        if aim.goal == Goal.DAMAGES:
            return _("expected damages: %(count)s a year") % {"count": rounded(value)}
        return _("lost supply: %(amount)s a year") % {"amount": f"{rounded(value)} {aim.unit}".strip()}

    if not aim.is_met:
        text = _(
            "No budget reaches the goal (%(target)s) by %(year)d. The best possible (%(reached)s) "
            "takes %(budget)s a year."
        )
    elif not aim.budget:
        text = _("The goal for %(year)d (%(target)s) is met with no replacement (%(reached)s).")
    elif aim.is_today:
        text = _("To be no worse in %(year)d than today (%(target)s), spend %(budget)s a year.")
    else:
        text = _("To reach the goal in %(year)d (%(target)s), spend %(budget)s a year.")
    # Rounded up, since a little less would miss the goal.
    step = 10 ** (math.floor(math.log10(aim.budget)) - 2) if aim.budget else 1
    budget = _money(figures, math.ceil(aim.budget / step) * step)
    return text % {
        "target": amount(aim.target),
        "reached": amount(aim.reached),
        "year": figures.last_year,
        "budget": budget,
    }


def decision(figures: Figures) -> str:
    count, years = sum(figures.sections), period(figures.years)
    if not count and figures.aim:
        return _("Replace nothing in %(years)s.") % {"years": years}
    if not count and figures.too_dear.count:
        return _("Replace nothing in %(years)s: no section that is worth replacing fits the budget.") % {
            "years": years
        }
    if not count:
        return _("Replace nothing in %(years)s: no replacement that is allowed would pay for itself.") % {
            "years": years
        }
    if figures.projects:
        projects = sum(figures.projects)
        return ngettext(
            "Carry out %(count)s project in %(years)s for %(spend)s: %(sections)s, %(length)s.",
            "Carry out %(count)s projects in %(years)s for %(spend)s: %(sections)s, %(length)s.",
            projects,
        ) % {
            "count": number(projects),
            "sections": _sections(count),
            "length": kilometres(sum(figures.lengths)),
            "years": years,
            "spend": _money(figures, sum(figures.plan.spend)),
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
    elif figures.aim:
        text = _(
            "The goal needs replacements that do not pay: that costs %(amount)s more than doing nothing."
        )
    else:
        text = _("Because of the pins, that costs %(amount)s more than doing nothing.")
    damages = _("The expected damages go from %(before)s to %(after)s.") % {
        "before": rounded(sum(figures.untouched.damages)),
        "after": rounded(sum(figures.plan.damages)),
    }
    return f"{text % {'amount': _money(figures, abs(saving))}} {damages}"


def likely_range(figures: Figures) -> str:
    if not (spread := figures.spread):
        return ""
    return _(
        "With a chance of 80%%, there will be %(least)s to %(most)s damages in these years, and the total "
        "cost will be %(low)s to %(high)s."
    ) % {
        "least": rounded(round(spread.damages[0])),
        "most": rounded(round(spread.damages[1])),
        "low": _money(figures, spread.total_cost[0]),
        "high": _money(figures, spread.total_cost[1]),
    }


def case_name(case: Case, figures: Figures) -> str:
    if case.damage_factor != 1:
        return _("Damage costs halved") if case.damage_factor < 1 else _("Damage costs doubled")
    own = case.discount_rate == figures.basis.discount_rate
    text = _("Discount rate %(rate)s, as in this plan") if own else _("Discount rate %(rate)s")
    return text % {"rate": percent(case.discount_rate)}


def firmness(figures: Figures) -> str:
    if not figures.cases or not (count := sum(figures.sections)):
        return ""
    return _("Of the plan’s sections, %(firm)s of %(count)s are due by %(year)d in every case.") % {
        "firm": number(figures.firm),
        "count": number(count),
        "year": figures.last_year,
    }


def _unfirm(figures: Figures) -> list[str]:
    """The case that moves the plan most, if it moves it by more than half."""
    if not figures.cases or figures.aim:
        return []
    spend = sum(figures.plan.spend)
    least, most = (pick(figures.cases, key=lambda case: case.spend) for pick in (min, max))
    case = least if least.spend < spend / 2 else most if most.spend > spend * 2 else None
    if case is None:
        return []
    text = _(
        "The plan depends on its assumptions. %(case)s: "
        "the same budget would replace %(sections)s, not %(count)s."
    )
    values = {"case": case_name(case, figures), "sections": _sections(case.sections)}
    return [text % (values | {"count": number(sum(figures.sections))})]


def _signed(figures: Figures, amount: float) -> str:
    return ("+" if amount >= 0.5 else "") + _money(figures, amount)


def change(figures: Figures) -> str:
    if not (moved := figures.change):
        return ""
    return _(
        "Your last change of the pins, against the plan before it: "
        "total cost %(cost)s, expected damages %(damages)s."
    ) % {
        "cost": _signed(figures, moved.total_cost),
        "damages": ("+" if moved.damages >= 0.05 else "") + number(moved.damages, 1),
    }


def moves(project: Project) -> list[tuple[int, str]]:
    """Each other year, with what the project alone would then add to the total cost."""
    figures = project.plan.figures
    savings = zip(figures.years, project.savings, strict=True)
    return [
        (year, _signed(figures, project.saving - saving)) for year, saving in savings if year != project.year
    ]


def renewal(figures: Figures) -> str:
    if not figures.renewal:
        return ""
    later = figures.renewal.coming[len(figures.years) :]
    text = _(
        "From %(first)d to %(last)d, a further %(amount)s a year falls due on average, at today’s prices."
    ) % {
        "first": figures.last_year + 1,
        "last": figures.last_year + len(later),
        "amount": _money(figures, sum(later) / len(later)),
    }
    if not figures.renewal.backlog:
        return text
    backlog = _("The plan leaves %(amount)s of work that is due by %(year)d undone.")
    return (
        f"{backlog % {'amount': _money(figures, figures.renewal.backlog), 'year': figures.last_year}} {text}"
    )


def rules(figures: Figures) -> str:
    if not (asked := figures.rules):
        return ""
    between = _("Years between two digs in a street: at least %(years)d.") % {"years": asked.years_between}
    shortest = _("No project is shorter than %(length)s m, unless it is pinned.")
    texts = [
        (asked.job_priced, _("Each project pays one job price.")),
        (asked.streets and asked.years_between > 1, between),
        (asked.streets and asked.whole_streets, _("Streets are replaced whole.")),
        (asked.shortest_project, shortest % {"length": number(asked.shortest_project)}),
    ]
    return " ".join(text for applies, text in texts if applies)


def budget_effect(figures: Figures) -> list[str]:
    """What a quarter less money, and a quarter more, would do."""
    if not any(figures.budgets) or figures.aim:
        return []
    points, plan, sentences = {point.share: point for point in figures.curve}, figures.plan, []
    # A smaller difference is within the search's tolerance.
    noise = max(plan.total_cost - figures.bound, 0.002 * abs(figures.saving_of(plan)))
    is_tight = figures.saving_gap <= _LOOSE  # or a difference that it missed may be large
    if (less := points.get(0.75)) and any(figures.sections):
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
        elif is_tight:
            sentences.append(_("A quarter less money would do about as well."))
    if more := points.get(1.25):
        if plan.total_cost - more.total_cost > noise:
            text = _("A quarter more would save a further %(cost)s.")
            sentences.append(text % {"cost": _money(figures, plan.total_cost - more.total_cost)})
        elif is_tight:
            sentences.append(_("A quarter more would add next to nothing."))
    return sentences


def gap(share: float) -> str:
    """Rounded up, so that it never claims more than was proven."""
    return percent(math.ceil(round(share * 1e4, 6)) / 1e4, 2)


def proof(figures: Figures) -> str:
    if figures.aim and figures.saving_gap > 0.01:
        return _(
            "A plan for the same budget that ignored the goal would be cheaper by at most %(amount)s."
        ) % {"amount": _money(figures, figures.plan.total_cost - figures.bound)}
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
        (
            figures.too_dear,
            _("These sections are worth replacing, but no year’s budget covers them: %(sections)s."),
        ),
        (
            figures.passed_over,
            _("A recorded decision says to replace, and this plan does not: %(sections)s."),
        ),
    ]
    found = [text % {"sections": listed(named.codes, named.count)} for named, text in texts if named.count]
    if figures.basis.prior_based:
        found.append(_("The network has few damages, so the forecast leans on general assumptions."))
    if figures.saving_gap > 0.01 and not figures.aim:
        if figures.rules and figures.rules.shortest_project:
            found.append(
                _("The bound cannot fully heed the shortest project, so the gap overstates any loss.")
            )
        else:
            found.append(_("The search stopped early. A longer time limit may find a better plan."))
    if figures.rules and not figures.rules.job_priced:
        found.append(_("The prices have no job price, so tiny projects look as good as large ones."))
    if figures.rules and not figures.rules.joined and sum(figures.sections) > 1:
        found.append(
            _("No sections share a street, a node or a line’s end, so each is a project of its own.")
        )
    return _unfirm(figures) + found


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
    if plan.budget is None and sum(total.length for total in surveys) > plan.methods[-1].length:
        text += " " + _(
            "That is most of the network. Check the surveys’ prices and the share of damages that they miss, "
            "or set a diagnostics budget to get a shortlist."
        )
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
