"""What every page of a scenario has: its state, its tabs and its buttons."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from decision_support.planning import wording
from decision_support.planning.forms import earliest_year
from decision_support.planning.freshness import changes_since
from decision_support.planning.models import Plan, Project, Scenario
from decision_support.planning.terms import Terms, is_outdated
from network.jobs.models import Job, Status
from network.pipes.current import open_network

PAGE = 50  # rows of a list
_TABS = {
    "summary": _("What it buys"),
    "projects": _("Projects"),
    "replacements": _("Sections"),
    "inspections": _("Diagnostics"),
    "map": _("Map"),
    "pins": _("Pins"),
}


def open_scenario(request: HttpRequest, network_id: int, pk: int) -> Scenario:
    scenarios = open_network(request, network_id).scenarios.select_related(
        "attempt__job", "plan", "approved_by"
    )
    return get_object_or_404(scenarios, pk=pk)


def plan_of(scenario: Scenario) -> Plan | None:
    return getattr(scenario, "plan", None)


def first_projects(plan: Plan) -> list[Project]:
    """The few with which a page leads."""
    return list(Project.objects.filter(plan=plan).with_progress()[:8])


def _job_to_show(scenario: Scenario) -> Job | None:
    """A job under way, or a failure that still stands: one about pins that were since changed does not."""
    job = scenario.job
    if job is None or scenario.approved_at or job.status == Status.DONE:
        return None
    return job if not job.is_over or job.params["terms"] == Terms.of(scenario).fingerprint else None


def scenario_page(request: HttpRequest, scenario: Scenario, name: str, **context: Any) -> HttpResponse:
    plan = plan_of(scenario)
    tabs = [route for route in _TABS if plan or route in ("summary", "pins")]
    if plan and plan.figures.projects is None:
        tabs.remove("projects")
    shared = {
        "tab": name,
        "tabs": [(route, _TABS[route]) for route in tabs],
        "has_passed": not scenario.approved_at and scenario.first_year < earliest_year(scenario.network),
        "network": scenario.network,
        "scenario": scenario,
        "period": wording.period(scenario.years),
        "job": _job_to_show(scenario),
        "plan": plan,
    }
    if plan:
        shared |= {
            "figures": plan.figures,
            "currency": plan.figures.basis.currency,
            "terms_changed": is_outdated(plan),
            "changes": changes_since(plan),
            "decision": wording.decision(plan.figures),
            "approval": wording.approval(scenario),
        }
    return render(request, f"planning/{name}.html", shared | context)
