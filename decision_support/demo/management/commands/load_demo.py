from typing import Any

from django.core.management import BaseCommand
from django.db import transaction
from django.utils import timezone

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import Method
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.demo import example
from decision_support.demo.town import YEARS_OBSERVED, Town, simulate_town
from decision_support.equipment.demo import load_demo_fleet
from decision_support.planning.actions import start_solving
from decision_support.planning.freshness import coming_year
from decision_support.planning.models import Scenario
from network.history.bulk import create_with_history
from network.history.changes import change_set
from network.history.models import Source
from network.pipes.models import Network

TOWN, EXAMPLE = "demo", "demo-example"
BUDGET, PLAN_YEARS = 60_000_000, 10


class Command(BaseCommand):
    help = "Load the simulated demo data. What is there already is left as it is."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        for name, load in ((TOWN, _load_town), (EXAMPLE, _load_example)):
            if not Network.objects.filter(name=name).exists():
                with transaction.atomic(), change_set(Source.COMMAND, summary="Simulated data"):
                    network = load()
                up_to_date_run(network)
                self.stderr.write(f'Loaded the simulated network "{name}".', str)
        load_demo_fleet()


def _load_town() -> Network:
    today = timezone.localdate()
    network = Network.objects.create(name=TOWN, observed_from=today.year - YEARS_OBSERVED, simulated=True)
    town = simulate_town(network, today)
    # Moved in time, so that its record ends last year like those around it.
    example.add_example_section(town, network, laid=today.year - 1 - max(example.DAMAGES_BY_AGE))
    _store(town)
    name = f"{BUDGET // 10**6} million a year"
    scenario = Scenario.objects.create(
        network=network, name=name, first_year=coming_year(network), budgets=[BUDGET] * PLAN_YEARS
    )
    start_solving(scenario, None)
    return network


def _load_example() -> Network:
    """The example on its own, in its own years and by its own method."""
    window = {"observed_from": example.LAID, "observed_to": example.OBSERVED_TO}
    network = Network.objects.create(name=EXAMPLE, simulated=True, **window)
    example.add_example_section(town := Town(), network, laid=example.LAID)
    _store(town)
    settings = settings_of(network)
    settings.method = Method.PUBLISHED
    settings.save()
    return network


def _store(town: Town) -> None:
    for records in (town.sections, town.damages, town.inserts, town.diagnostics):
        create_with_history(records)
