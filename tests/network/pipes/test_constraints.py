from datetime import date

import pytest
from django.db import IntegrityError, connection

from network.pipes.models import Damage, Diagnostic, Network, Section
from tests.support.records import make_damage, make_network, make_section

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Section, {"length": 0}),
        (Section, {"length": float("nan")}),
        (Section, {"diameter": -100}),
        (Section, {"laying": "floating"}),
        (Section, {"code": ""}),
        (Section, {"retired": 1900}),
        (Network, {"observed_to": 1900}),
        (Damage, {"cost": -1}),
        (Damage, {"code": "the same twice"}),
        (Diagnostic, {"anomalies_confirmed": 4}),
    ],
)
def test_the_database_refuses_impossible_values(model, change):
    section = make_section(make_network())
    make_damage(section)
    make_damage(section)
    Diagnostic.objects.create(section=section, date=date(2005, 1, 1), method="in_line", anomalies_reported=3)
    with pytest.raises(IntegrityError):
        model.objects.update(**change)


def test_a_damage_cannot_be_in_another_network_than_its_section():
    make_damage(make_section(make_network()))
    other = make_network("other")
    connection.cursor().execute("SET CONSTRAINTS ALL IMMEDIATE")
    with pytest.raises(IntegrityError, match="pipes_damage_in_network"):
        Damage.objects.update(network=other)
