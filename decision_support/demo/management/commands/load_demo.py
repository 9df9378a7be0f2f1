from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandParser
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import Method
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.demo import example
from decision_support.demo.damages import YEARS_OBSERVED
from decision_support.demo.simulation import simulate_town
from decision_support.demo.town import Town
from decision_support.equipment.demo import load_demo_fleet
from decision_support.planning.actions import start_solving
from decision_support.planning.freshness import coming_year
from decision_support.planning.models import Scenario
from decision_support.supply.models import SupplySettings
from network.history.bulk import create_with_history
from network.history.changes import change_set
from network.history.models import Source
from network.pipes.models import Network
from network.topology.models import LoadUnit, TopologySettings

TOWN, EXAMPLE = "demo", "demo-example"
BUDGET, PLAN_YEARS = 60_000_000, 10


class Command(BaseCommand):
    help = "Load the simulated demo data. What is there already is left as it is."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--language",
            choices=dict(settings.LANGUAGES),
            help="of its names; default: that of SIPPR's messages",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with translation.override(options["language"] or translation.get_language()):
            self._load()

    def _load(self) -> None:
        for name, load in ((TOWN, _load_town), (EXAMPLE, _load_example)):
            if not Network.objects.filter(name=name).exists():
                with transaction.atomic(), change_set(Source.COMMAND, summary=gettext_noop("Simulated data")):
                    network = load()
                up_to_date_run(network)
                self.stderr.write(_('Loaded the simulated network "%s".') % name, str)
        load_demo_fleet()


def _load_town() -> Network:
    today = timezone.localdate()
    network = Network.objects.create(name=TOWN, observed_from=today.year - YEARS_OBSERVED, simulated=True)
    _store(simulate_town(network, today))
    TopologySettings.objects.create(network=network, load_unit=LoadUnit.MEGAWATTS)
    SupplySettings.objects.create(
        network=network, design_temperature=-32, season_mean=-5.5, season_hours=5300
    )
    name = _("%s million a year") % (BUDGET // 10**6)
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
    chosen = settings_of(network)
    chosen.method = Method.PUBLISHED
    chosen.save()
    return network


def _store(town: Town) -> None:
    for records in vars(town).values():
        create_with_history(records)
