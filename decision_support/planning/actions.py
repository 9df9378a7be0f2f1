"""What a planner can do to a scenario. Pages and the API both come here. Each may raise Refusal."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from decision_support.planning.jobs import solve_scenario
from decision_support.planning.models import Attempt, Line, Pin, Plan, Scenario, StreetPin, Withdrawal
from decision_support.planning.refusals import Refusal
from decision_support.planning.terms import Terms, is_outdated
from network.history.deletion import delete_record
from network.jobs.models import Job
from network.jobs.running import start_job
from network.pipes.models import Replacement, Section


@contextmanager
def draft(scenario_id: int) -> Iterator[Scenario]:
    """The scenario as it is stored, locked so that no one approves it halfway through a change."""
    with transaction.atomic():
        stored = Scenario.objects.select_for_update().filter(pk=scenario_id).first()
        if stored is None:
            raise Refusal(_("The scenario has been deleted."))
        if stored.approved_at:
            raise Refusal(_("An approved plan is frozen. Copy it to make changes."))
        yield stored


def save_scenario(scenario: Scenario) -> None:
    if scenario.pk is None:
        scenario.save()
        return
    with draft(scenario.pk):
        scenario.save()


def delete_scenario(scenario: Scenario) -> None:
    with draft(scenario.pk) as stored:
        delete_record(stored)


@transaction.atomic
def copy_scenario(scenario: Scenario, name: str = "", earliest: int = 0) -> Scenario:
    """A draft with the same terms, less the pins whose work is done.

    One that would start before ``earliest`` starts then, with the budgets and pins that are still ahead.
    """
    passed = max(earliest - scenario.first_year, 0)
    same = "diagnostics_budget", "time_limit", "note", "goal", "target"
    rules = "years_between", "whole_streets", "shortest_project"
    copy = Scenario.objects.create(
        network=scenario.network,
        name=name or _("%(name)s (copy)") % {"name": scenario.name[:90]},
        first_year=scenario.first_year + passed,
        budgets=(scenario.budgets[passed:] + scenario.budgets[-1:] * passed)[: len(scenario.budgets)],
        **{field: getattr(scenario, field) for field in same + rules},
    )
    done = Line.objects.filter(plan__scenario=scenario).done()
    for pin in scenario.pins.exclude(section__in=done.values("section")).exclude(year__lt=earliest):
        Pin.objects.create(scenario=copy, section_id=pin.section_id, year=pin.year, reason=pin.reason)
    for works in scenario.street_pins.all():
        whole = works.whole and works.year in copy.years
        StreetPin.objects.create(
            scenario=copy, street=works.street, year=works.year, whole=whole, reason=works.reason
        )
    return copy


def set_pin(pin: Pin) -> Pin:
    """Store a new pin, in place of the section's earlier one if it has any."""
    with draft(pin.scenario_id) as scenario:
        stored = scenario.pins.filter(section=pin.section_id).first() or pin
        stored.year, stored.reason = pin.year, pin.reason
        stored.save()
    return stored


def set_street_pin(pin: StreetPin) -> StreetPin:
    with draft(pin.scenario_id) as scenario:
        stored = scenario.street_pins.filter(street=pin.street).first() or pin
        stored.year, stored.whole, stored.reason = pin.year, pin.whole, pin.reason
        stored.save()
    return stored


def remove_pin(pin: Pin | StreetPin) -> None:
    with draft(pin.scenario_id):
        delete_record(pin)


def start_solving(scenario: Scenario, user: Any) -> Job:
    """A job that is under way for the same terms is joined, not doubled."""
    with draft(scenario.pk) as stored:
        params = {"scenario": stored.pk, "terms": Terms.of(stored).fingerprint}
        job = stored.job
        if job is None or job.is_over or job.params != params:
            job = start_job(solve_scenario, params, user)
            Attempt.objects.update_or_create(scenario=stored, defaults={"job": job})
    return job


def approve(scenario: Scenario, user: Any, plan_id: int | None = None) -> Scenario:
    """``plan_id`` is the plan that the user has read: no other is approved in their name."""
    with draft(scenario.pk) as stored:
        plan = Plan.objects.filter(scenario=stored).first()
        if stored.is_solving:
            raise Refusal(_("The scenario is being solved. Approve it when that is over."))
        if plan is None or is_outdated(plan):
            raise Refusal(_("Solve the scenario with its present budgets and pins before approving it."))
        if plan_id not in (None, plan.pk):
            raise Refusal(_("The scenario was solved again after you opened it. Read the new plan first."))
        stored.approved_at, stored.approved_by = timezone.now(), user
        stored.save()
    return stored


@transaction.atomic
def withdraw_approval(scenario: Scenario, reason: str) -> Scenario:
    """The scenario is a draft again, with the plan that it had. Recorded replacements stay."""
    stored = Scenario.objects.select_for_update().filter(pk=scenario.pk).first()
    if stored is None or not stored.approved_at:
        raise Refusal(_("This plan is not approved."))
    Withdrawal.objects.create(
        scenario=stored, approved_at=stored.approved_at, approved_by=stored.approved_by, reason=reason
    )
    stored.approved_at = stored.approved_by = None
    stored.save()
    return stored


@transaction.atomic
def mark_done(line: Line, date: datetime.date, cost: Decimal | None = None, code: str = "") -> Replacement:
    """Record the replacement, which starts the section's new life. May raise ValidationError too."""
    if not line.plan.scenario.approved_at:
        raise Refusal(_("Work is marked as done on an approved plan."))
    section = Section.objects.select_for_update().filter(pk__in=[line.section_id]).first()
    if section is None:
        raise Refusal(_("Section %(code)s has been deleted.") % {"code": line.code})
    if section.replacements.filter(date__gt=line.laid_on).exists():
        raise Refusal(_("The replacement of section %(code)s is recorded already.") % {"code": line.code})
    if date <= line.laid_on:
        raise ValidationError({"date": _("The date is before the present pipe was laid.")})
    replacement = Replacement(network=section.network, section=section, date=date, cost=cost, code=code)
    replacement.full_clean()
    replacement.save()
    return replacement
