"""The steps from a spreadsheet to a signed plan. Each one's state is read from the records."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Manager
from django.urls import reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from decision_support.assessment.models import AssessmentSettings
from decision_support.backtest.jobs import backtests
from decision_support.backtest.years import suggested_years
from decision_support.planning.models import Scenario
from decision_support.pricing.examples import are_examples
from network.common.figures import number, percent
from network.common.generics import StrOrPromise
from network.jobs.models import Status
from network.pipes.models import Network


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    done: bool
    text: StrOrPromise  # what is there, or what is needed and why
    action: str
    url: str
    possible: bool = True


def steps_of(network: Network) -> Iterator[Step]:
    """One at a time: the list and the dashboard ask only for the next."""
    yield (sections := _sections(network))
    yield (damages := _damages(network, sections.done))
    yield _window(network, damages.done)
    yield _prices(network)
    scenario = Scenario.objects.filter(network=network, plan__isnull=False).first()
    yield _discounting(network, planned=scenario is not None)
    yield _backtest(network, damages.done)
    yield _plan(network, scenario, sections.done)
    yield _report(network, scenario)


def next_step(steps: Iterable[Step]) -> Step | None:
    return next((step for step in steps if step.possible and not step.done), None)


def _with_count(text: str, rows: Manager[Any]) -> StrOrPromise:
    """The rows are counted only if the text is shown."""
    return lazy(lambda: text % number(rows.count()), str)()


def _importing(network: Network, kind: str) -> str:
    return f"{reverse('importing:index')}?kind={kind}&network={network.pk}"


def _sections(network: Network) -> Step:
    done = network.sections.exists()
    text = (
        _with_count(_("Sections on record: %s."), network.sections)
        if done
        else _("A table or a GIS layer with each section's code, year of laying and length.")
    )
    url = _importing(network, "sections")
    return Step("sections", _("Import the register"), done, text, _("Import sections"), url)


def _damages(network: Network, possible: bool) -> Step:
    done = network.damages.exists()
    text = (
        _with_count(_("Damages on record: %s."), network.damages)
        if done
        else _("Each damage needs its date, and its section or its coordinates.")
    )
    url = _importing(network, "damages")
    return Step("damages", _("Import the damage log"), done, text, _("Import damages"), url, possible)


def _window(network: Network, possible: bool) -> Step:
    first, last = network.observed_from, network.observed_to
    if first and last:
        text = _("The log is complete from %(first)s to %(last)s.") % {"first": first, "last": last}
        text += " " + _(
            "Damages that crews record from now on are kept, but not counted. Once the log is up to date, "
            "clear its last year."
        )
    elif first:
        text = _("The log is complete from %s to today.") % first
    else:
        text = _(
            "A year with no entry counts as a year with no damage, so too wide a window flatters every pipe."
        )
    url = f"{reverse('guide:start', args=[network.pk])}#window"
    title = _("Say which years the log covers")
    return Step("window", title, bool(first), text, _("Set the years"), url, possible)


def _prices(network: Network) -> Step:
    done = False
    if are_examples(network):
        text = _("The prices are made-up examples. Import yours, or scale the examples, and confirm them.")
    elif network.prices.filter(job=0).exists():
        text = _("Some rows have no fixed price of a job, so very short sections will lead the list.")
    else:
        done, text = True, _("The prices are confirmed as your own.")
    url = reverse("pricing:prices", args=[network.pk])
    return Step("prices", _("Enter your prices"), done, text, _("Open the prices"), url)


def _discounting(network: Network, planned: bool) -> Step:
    """Who goes on to make a plan at 0% has chosen that rate."""
    rate = AssessmentSettings.objects.filter(network=network).values_list("discount_rate", flat=True).first()
    text = (
        _("The rate is %s a year, net of inflation.") % percent(rate, 1)
        if rate
        else _(
            "It is zero, as if money cost nothing, so even a pipe that takes a century to pay back counts as "
            "due. No other setting moves the advice more. Enter your utility’s rate, net of inflation."
        )
    )
    url = reverse("pricing:edit_settings", args=[network.pk])
    return Step(
        "discounting", _("Set the discount rate"), bool(rate) or planned, text, _("Open the settings"), url
    )


def _backtest(network: Network, has_damages: bool) -> Step:
    done = backtests().filter(params__network=network.pk, status=Status.DONE).exists()
    possible = done or (has_damages and suggested_years(network) is not None)
    text = (
        _("The log is too short for this. Skip it for now.")
        if has_damages and not possible
        else _("See how well the forecast would have done on your own last years.")
    )
    url = reverse("backtest:index", args=[network.pk])
    return Step("backtest", _("Check the forecast"), done, text, _("Open the backtest"), url, possible)


def _plan(network: Network, scenario: Scenario | None, possible: bool) -> Step:
    if scenario:
        text, action, url = (
            _("The latest plan is “%s”.") % scenario,
            _("Open the plan"),
            scenario.get_absolute_url(),
        )
    else:
        text = _("Enter a yearly budget, and SIPPR chooses the work that saves most.")
        action, url = _("Enter a budget"), reverse("planning:add", args=[network.pk])
    return Step("plan", _("Make a plan"), scenario is not None, text, action, url, possible)


def _report(network: Network, latest: Scenario | None) -> Step:
    approved = Scenario.objects.filter(network=network, approved_at__isnull=False).first()
    shown = approved or latest
    text = (
        _("The plan “%s” is approved.") % approved
        if approved
        else _("Print the report for signing, then approve the plan on its page.")
    )
    url = reverse("planning:report", args=[network.pk, shown.pk]) if shown else ""
    title = _("Have it signed")
    return Step("report", title, approved is not None, text, _("Open the report"), url, shown is not None)
