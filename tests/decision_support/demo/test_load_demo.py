import re
from datetime import date

import pytest
from django.core.management import call_command
from django.utils import translation

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.status import status_of
from decision_support.demo.simulation import simulate_town
from decision_support.supply.checks import findings_of
from decision_support.supply.graph import graph_of
from network.history.models import ChangeSet
from network.pipes.models import Network


@pytest.mark.django_db
def test_the_demo_shows_every_class_and_loads_only_once():
    call_command("load_demo")
    town, example = Network.objects.filter(simulated=True)
    run = status_of(town).run
    assert run.sections == 2001
    assert set(appraise(run).published.basis) == {"own", "similar", "group"}
    assert run.results.filter(omega__lt=1).exists()
    assert town.insertrepairs.exists()
    assert town.diagnostics.exclude(wall_loss=None).exists()
    assert town.replacements.exists()
    assert town.treatments.exists()
    graph = graph_of(run)
    assert findings_of(graph) == []
    assert len(graph.source_ids) == 2
    assert graph.layout.valve_closed.any()
    assert len(graph.section_ids) >= graph.layout.nodes  # so it has loops
    result = status_of(example).run.results.get()
    assert (round(result.b, 2), round(result.c, 2)) == (11.82, 4.05)

    changes = ChangeSet.objects.count()
    call_command("load_demo")
    assert ChangeSet.objects.count() == changes


def test_the_town_speaks_russian_and_is_otherwise_the_same():
    english = simulate_town(Network(), date(2026, 7, 1))
    with translation.override("ru"):
        town = simulate_town(Network(), date(2026, 7, 1))
    texts = [[x.name, x.street, x.district, x.material, x.start_node, x.attributes] for x in town.sections]
    texts += [[x.cause for x in town.damages], [x.name for x in town.nodes], [x.code for x in town.valves]]
    assert not re.search("[A-Za-z]", str(texts))
    assert [x.date for x in town.damages] == [x.date for x in english.damages]
