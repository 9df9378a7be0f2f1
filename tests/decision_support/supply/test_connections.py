import pytest

from decision_support.supply.connections import connections_of
from tests.support.records import make_network, make_section

pytestmark = pytest.mark.django_db


def test_sections_meet_by_names_or_by_lines_in_the_order_asked_for():
    network = make_network()
    first = {"type": "LineString", "coordinates": [[37, 55], [37.001, 55], [37.002, 55]]}
    second = {
        "type": "MultiLineString",
        "coordinates": [[[37.002001, 55, 120], [37.003, 55, 120]], [[37.003, 55], [37.004, 55]]],
    }
    sections = [
        make_section(network, "lost"),
        make_section(network, "drawn", geometry=second),
        make_section(network, "return", start_node="B", end_node="A", pipe="return"),
        make_section(network, "supply", start_node="A", end_node="B", pipe="supply", geometry=first),
    ]
    found = connections_of(network, [section.pk for section in reversed(sections)])
    assert found.ends.tolist() == [[0, 1], [1, 0], [1, 2], [-1, -1]]
    assert found.twin.tolist() == [1, 0, -1, -1]
    assert connections_of(network, []).nodes == 0


def test_nodes_with_only_a_pump_between_them_are_one():
    network = make_network()
    network.nodes.create(code="B", kind="junction", joined_to="C")
    ids = [make_section(network, a, start_node=a, end_node=b).pk for a, b in ("AB", "CD")]
    found = connections_of(network, ids)
    assert (found.end[0], found.nodes) == (found.start[1], 3)
