"""A network's scenarios in a list, and some of them side by side."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db.models import Max, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from decision_support.assessment.terms import Terms, terms_of
from decision_support.planning import charts, wording
from decision_support.planning.figures import Figures
from decision_support.planning.freshness import changes_since, revision_of
from decision_support.planning.models import Line, Plan
from decision_support.planning.terms import is_outdated
from decision_support.planning.views.pages import plan_of
from network.common.access import Ability, requires
from network.common.figures import money, number, rounded
from network.pipes.current import open_network

_MOST_COMPARED = 5
_MOST_DIFFERENCES = 100


@requires(Ability.READ)
def index(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    revision, rows = revision_of(network), []
    for scenario in network.scenarios.select_related("plan", "attempt__job").prefetch_related(
        "pins", "street_pins"
    ):
        row: dict[str, Any] = {"scenario": scenario, "period": wording.period(scenario.years)}
        if plan := plan_of(scenario):
            figures = plan.figures
            row |= {
                "figures": figures,
                "spend": sum(figures.plan.spend),
                "sections": sum(figures.sections),
                "saving": figures.saving_of(figures.plan),
                "terms_changed": is_outdated(plan),
                "moved_on": bool(changes_since(plan, revision)),
                "projects": sum(figures.projects) if figures.projects else None,
            }
        budgets = (plan.figures.budgets if plan else []) if scenario.goal else scenario.budgets
        rows.append(row | {"budget": float(sum(budgets)) / len(budgets) if budgets else None})
    solved = sum("figures" in row for row in rows)
    return render(request, "planning/index.html", {"network": network, "rows": rows, "solved": solved})


@requires(Ability.READ)
def compare(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    ids = [int(pk) for pk in request.GET.getlist("scenario") if pk.isdecimal() and len(pk) < 19]
    chosen = Plan.objects.filter(scenario__network=network, scenario__in=ids)
    plans = list(chosen.select_related("scenario").order_by("scenario_id"))
    if not 2 <= len(plans) <= _MOST_COMPARED:
        messages.info(
            request, _("Tick from 2 to %(most)d solved scenarios to compare.") % {"most": _MOST_COMPARED}
        )
        return redirect("planning:index", network.pk)
    every = [plan.figures for plan in plans]
    alike = all(
        (each.years, each.basis.revision) == (every[0].years, every[0].basis.revision) for each in every
    )
    differences = _differences(plans)
    context = {
        "network": network,
        "plans": plans,
        "outdated": [plan.scenario.name for plan in plans if is_outdated(plan)],
        "example_prices": any(figures.basis.example_prices for figures in every),
        "verdict": _verdict(plans) if alike else "",
        "rows": [
            (label, [value(figures) for figures in every]) for label, value in _measures(terms_of(network))
        ],
        "charts": charts.side_by_side([(plan.scenario.name, plan.figures) for plan in plans]),
        "differences": differences[:_MOST_DIFFERENCES],
        "difference_count": len(differences),
    }
    return render(request, "planning/compare.html", context)


def _verdict(plans: list[Plan]) -> str:
    """A plan wins only if no better search for another scenario could have overtaken it."""
    best, *others = sorted(plans, key=lambda plan: plan.figures.with_surveys)
    cost, currency = best.figures.with_surveys, best.figures.basis.currency
    level = [plan for plan in others if plan.figures.least_with_surveys < cost + 1]
    second = (level or others)[0]
    margin = second.figures.with_surveys - cost
    if margin < 1:
        text = _("“%(best)s” and “%(second)s” have the same total cost.")
    elif level:
        text = _(
            "“%(best)s” and “%(second)s” cannot be told apart: the %(margin)s between them is within "
            "the search’s gap."
        )
    else:
        text = _(
            "“%(best)s” has the lowest total cost with its surveys, %(margin)s below that of “%(second)s”."
        )
    return text % {"best": best, "second": second, "margin": money(margin, currency)}


def _measures(terms: Terms) -> list[tuple[str, Callable[[Figures], str]]]:
    def amount(of: Callable[[Figures], float]) -> Callable[[Figures], str]:
        return lambda figures: money(of(figures), figures.basis.currency)

    return [
        (_("Years"), lambda figures: wording.period(figures.years)),
        (_("Budget, all years"), amount(lambda figures: sum(figures.budgets))),
        (_("Spent on replacements"), amount(lambda figures: sum(figures.plan.spend))),
        (_("Projects"), lambda figures: number(sum(figures.projects) if figures.projects else None)),
        (_("Sections replaced"), lambda figures: number(sum(figures.sections))),
        (_("Length replaced"), lambda figures: wording.kilometres(sum(figures.lengths))),
        (_("Pinned sections"), lambda figures: number(figures.pins)),
        (_("Total cost"), amount(lambda figures: figures.plan.total_cost)),
        (_("Surveys in the first year"), amount(lambda figures: figures.inspections.cost)),
        (_("Saved by the surveys, net of their price"), amount(lambda figures: figures.surveys_saving)),
        (_("Total cost with the surveys"), amount(lambda figures: figures.with_surveys)),
        (
            _("Saving, with the surveys"),
            amount(lambda figures: figures.untouched.total_cost - figures.with_surveys),
        ),
        (_("Expected damages"), lambda figures: rounded(sum(figures.plan.damages))),
        (
            str(terms.of_them_missed),
            lambda figures: rounded(sum(figures.plan.heating_season_damages)),
        ),
        (
            _("The most that a longer search could save"),
            amount(lambda figures: figures.with_surveys - figures.least_with_surveys),
        ),
    ]


def _differences(plans: list[Plan]) -> list[dict[str, Any]]:
    """The sections whose year is not the same in all the plans, dearest first."""
    years = {f"year_{plan.pk}": Max("year", filter=Q(plan=plan)) for plan in plans}
    work = Line.objects.filter(plan__in=plans, year__isnull=False).values("section_id")
    rows = work.annotate(label=Max("code"), where=Max("place"), price=Max("cost"), **years).order_by("-price")
    return [
        row | {"years": [row[name] for name in years]}
        for row in rows
        if len({row[name] for name in years}) > 1
    ]
