from datetime import date

import pytest

from decision_support.assessment.recomputing import up_to_date_run
from tests.support.records import make_damage, make_example_section, make_network, make_section

LINE = {"type": "LineString", "coordinates": [[37.6, 55.7], [37.61, 55.71]]}


@pytest.fixture
def network(db):
    """The example section, drawn on the map and overdue, and 3 km laid in 2000 with two damages."""
    network = make_network()
    worn = make_example_section(network)
    worn.district, worn.geometry, worn.length = "<i>Old</i>", LINE, 100
    worn.save()
    young = make_section(network, "102", commissioned=2000, length=2900, district="New", diameter=None)
    make_damage(young, date(2005, 7, 1), cause="digger", kind="rupture")
    make_damage(young, date(2010, 7, 1), kind="rupture")
    up_to_date_run(network)
    return network
