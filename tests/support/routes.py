"""Every route of the site, and records for them to find."""

import runpy
import tomllib
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path
from uuid import UUID

from django.urls import URLResolver, get_resolver, reverse

#: The key of one record of each kind, so that any route can be filled in without knowing what it takes.
KEY = 777_000
CHANGE_SET = UUID(int=KEY)
#: APP.toml has an app's rules. APP.py, if there is one, has ``make(network, section, key)`` for its records.
ROLES = Path(__file__).parents[1] / "decision_support" / "site" / "roles"


@cache
def role_files():
    return [tomllib.loads(path.read_text()) for path in ROLES.glob("*.toml")]


@cache
def route_arguments():
    """For the routes that take something other than a record's key."""
    return {name: given for file in role_files() for name, given in file.get("arguments", {}).items()}


@dataclass(frozen=True)
class Route:
    name: str
    parameters: tuple[str, ...]
    view: object

    @property
    def is_api(self):
        return hasattr(self.view, "cls")

    @property
    def methods(self):
        offered = getattr(self.view, "actions", None) or [
            method for method in ("get", "post") if not self.is_api or hasattr(self.view.cls, method)
        ]
        served = self.view.cls.http_method_names if self.is_api else offered
        return [method.upper() for method in offered if method in served and method != "head"]

    def url(self, **special):
        return reverse(self.name, kwargs={name: special.get(name, KEY) for name in self.parameters})


def all_routes(patterns=None, prefix="", parameters=()):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        found = (*parameters, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from all_routes(
                entry.url_patterns, f"{entry.namespace}:" if entry.namespace else prefix, found
            )
        else:
            yield Route(f"{prefix}{entry.name}", found, entry.callback)


def make_one_of_everything(author, *, breakers=True):
    """A network "town" with a section "1", and one record of each kind, all entered by ``author``."""
    from decision_support.assessment.defaults import settings_of
    from decision_support.assessment.models import AssessmentSettings
    from decision_support.planning.models import Decision, Pin, Scenario
    from network.history.changes import change_set
    from network.jobs.models import Job
    from network.pipes.models import Damage, Diagnostic, InsertRepair, Replacement
    from tests.support.records import make_network, make_section

    network = make_network(pk=KEY)
    settings_of(network)
    for rows in (network.prices, network.inspection_options, AssessmentSettings.objects):
        rows.filter(pk=rows.filter(network=network).last().pk).update(id=KEY)
    section = make_section(network, pk=KEY)
    event = {"pk": KEY, "section": section, "date": date(2005, 3, 1)}
    Replacement.objects.create(**event)
    Decision.objects.create(**event, verdict="replace", reason="worn")
    scenario = Scenario.objects.create(pk=KEY, network=network, name="base", first_year=2008, budgets=[1e6])
    Pin.objects.create(pk=KEY, scenario=scenario, section=section, year=2008)
    Job.objects.create(pk=KEY, kind="history.undo", network_id=KEY)
    with change_set("page", author) as changes:
        changes.pk = CHANGE_SET
        Damage.objects.create(**event)
        InsertRepair.objects.create(**event, length=2)
        Diagnostic.objects.create(**event, method="in_line")
    for path in sorted(ROLES.glob("*.py")):
        runpy.run_path(str(path))["make"](network, section, KEY)
    if breakers:
        _make_a_breaker(author)


def _make_a_breaker(author):
    from network.breakers.models import Breaker, BreakerType, LogEntry

    ratings = {"voltage": 110, "rated_current": 2, "breaking_current": 40, "operations": 5000}
    kind = BreakerType.objects.create(
        pk=KEY, name="1", breaking_interruptions=10, rated_interruptions=1000, **ratings
    )
    breaker = Breaker.objects.create(pk=KEY, code="1", type=kind)
    LogEntry.objects.create(
        pk=KEY, breaker=breaker, date=date(2005, 3, 1), kind="operation", created_by=author
    )
