import pytest
from django.urls import reverse

from decision_support.equipment.demo import SIZE, load_demo_fleet
from decision_support.equipment.models import Basis, Condition, ModelVersion
from network.breakers.models import Breaker, LogEntry
from tests.support.breakers import make_breaker

pytestmark = pytest.mark.django_db


def test_the_demo_fleet_is_ranked_labelled_simulated_and_loaded_once(client_as):
    load_demo_fleet()
    counts = [model.objects.count() for model in (Breaker, LogEntry, ModelVersion)]
    load_demo_fleet()
    assert [model.objects.count() for model in (Breaker, LogEntry, ModelVersion)] == counts
    assert Condition.objects.exclude(rank=None).count() == SIZE
    assert set(Condition.objects.values_list("basis", flat=True)) == {Basis.SIMULATED, Basis.EXPERT_SCORE}
    assert "Simulated data" in client_as("manager").get(reverse("equipment:fleet")).text


def test_the_demo_does_not_mix_with_a_real_fleet():
    make_breaker()
    load_demo_fleet()
    assert (Breaker.objects.count(), ModelVersion.objects.count()) == (1, 0)
