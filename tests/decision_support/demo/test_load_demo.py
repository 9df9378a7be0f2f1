import pytest
from django.core.management import call_command

from decision_support.assessment.appraisal import appraise
from decision_support.assessment.status import status_of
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
    assert town.diagnostics.exists()
    result = status_of(example).run.results.get()
    assert (round(result.b, 2), round(result.c, 2)) == (11.82, 4.05)

    changes = ChangeSet.objects.count()
    call_command("load_demo")
    assert ChangeSet.objects.count() == changes
