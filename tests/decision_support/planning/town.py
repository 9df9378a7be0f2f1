"""A small heat network in which several sections are worth replacing, and scenarios on it."""

from datetime import date

from django.urls import reverse
from django.utils import timezone

from decision_support.assessment.defaults import settings_of
from decision_support.planning import actions
from decision_support.planning.models import Pin, Scenario
from network.jobs.running import run_job
from network.pipes.models import Damage
from tests.support.records import make_network, make_section

THIS_YEAR = timezone.localdate().year
PRICE = 50_000  # a metre
JOB = 400_000
# Code: commissioned, metres, damages since 2000. At PRICE, a section costs its length over 20, in millions.
SECTIONS = {
    "A": (1980, 100, 22),
    "B": (1984, 140, 24),
    "=C": (1982, 60, 12),
    "ТК-4": (1986, 80, 14),
    "old": (1960, 120, 0),
    "new": (2003, 200, 0),
}


def make_town(name="town"):
    """Observed to 2007, so its plans start in 2008."""
    network = make_network(name, observed_from=2000)
    for index, (code, (commissioned, length, count)) in enumerate(SECTIONS.items()):
        line = {
            "type": "LineString",
            "coordinates": [[37.6 + index / 500, 55.7], [37.601 + index / 500, 55.701]],
        }
        section = make_section(
            network,
            code,
            commissioned=commissioned,
            length=length,
            name=f"<b>Street {index}</b>",
            geometry=line,
        )
        Damage.objects.bulk_create(
            Damage(
                network=network,
                section=section,
                date=date(2000 + int(8 * (each / count) ** 0.6), 1 if each % 8 == 0 else 7, 1 + each),
                kind="pinhole" if each % 3 else "rupture",
            )
            for each in range(count)
        )
    settings_of(network)
    network.prices.update(replacement=PRICE, job=0)
    return network


def with_streets(network):
    """A, B and old lie in one street, and ТК-4 touches =C. Each job costs JOB."""
    network.prices.update(job=JOB)
    network.sections.filter(code__in=["A", "B", "old"]).update(street="Mill Lane", district="North")
    network.sections.filter(code="=C").update(street="=Quay", start_node="K1", end_node="K2")
    network.sections.filter(code="ТК-4").update(start_node="K2", end_node="K3")
    return network


def make_scenario(network, budgets=(8e6, 8e6), pins=None, **fields):
    fields = {"name": "Base", "first_year": 2008, **fields}
    scenario = Scenario.objects.create(network=network, budgets=list(budgets), **fields)
    for code, year in (pins or {}).items():
        Pin.objects.create(scenario=scenario, section=network.sections.get(code=code), year=year)
    return scenario


def solved(scenario):
    """The scenario as it is after its job has run."""
    run_job(actions.start_solving(scenario, None).pk)
    return Scenario.objects.get(pk=scenario.pk)


def years_of(scenario):
    return dict(scenario.plan.lines.replacements().values_list("code", "year"))


def url(route, scenario, *more):
    return reverse(f"planning:{route}", args=[scenario.network_id, scenario.pk, *more])
