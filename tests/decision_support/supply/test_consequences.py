import numpy as np
import pytest

from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import status_of
from decision_support.supply.checks import findings_of
from decision_support.supply.consequences import consequences_of
from decision_support.supply.graph import Graph
from decision_support.supply.models import SupplySettings
from network.pipes.models import Section
from network.topology.models import TopologySettings
from tests.support.records import make_network, make_section
from tests.support.topology import make_village

pytestmark = pytest.mark.django_db
PRICES = {"price_category_1": 1000, "price_category_2": 100, "price_category_3": 10}


def lost_in(network):
    return consequences_of(network).of(list(network.sections.values_list("pk", flat=True)))


def test_the_cost_is_load_by_hours_by_the_price_of_each_category():
    network = make_village()
    assert lost_in(network).load_cut.tolist() == [7, 1, 1, 6, 6, 4, 4]
    assert not lost_in(network).cost.any()
    SupplySettings.objects.create(network=network, **PRICES)
    lost = lost_in(network)
    assert lost.cost / lost.hours == pytest.approx([1240, 1000, 1000, 240, 240, 40, 40])


def test_a_retired_section_is_out_of_the_graph_and_one_to_be_retired_is_not():
    network = make_village()
    network.sections.filter(code="2").update(retired=2200)
    assert lost_in(network).load_cut[3] == 6
    network.sections.filter(code="2").update(retired=2020)
    assert lost_in(network).load_cut[3] == 7


def test_a_given_load_counts_and_an_unknown_one_is_typical_for_its_size():
    network = make_network()
    make_section(network, "1", load_cut=8, diameter=400)
    make_section(network, "2", diameter=100)
    SupplySettings.objects.create(network=network, **PRICES)
    lost = lost_in(network)
    assert np.isnan(lost.load_cut).tolist() == [False, True]
    assert lost.cost / lost.hours == pytest.approx([800, 50])


def test_sources_alone_do_not_make_every_section_harmless():
    network = make_village()
    network.nodes.filter(kind="consumer").delete()
    assert np.isnan(lost_in(network).load_cut).all()


def test_a_supply_and_a_return_pipe_are_no_loop():
    network = make_village()
    network.valves.all().delete()
    twin = make_section(network, "8", start_node="Houses", end_node="D")
    assert lost_in(network).load_cut[-2:].tolist() == [0, 0]
    network.sections.filter(code="7").update(pipe="supply")
    network.sections.filter(pk=twin.pk).update(pipe="return")
    assert lost_in(network).load_cut[-2:].tolist() == [4, 4]


def test_nodes_and_valves_find_their_places_among_nameless_lines():
    network = make_network()
    for index in range(3):
        line = [[30 + index / 1000, 60], [30 + (index + 1) / 1000, 60.000002]]
        section = make_section(network, str(index), geometry={"type": "LineString", "coordinates": line})
    network.nodes.create(code="S", kind="source", longitude=30, latitude=60)
    network.nodes.create(code="A", kind="consumer", load=1, longitude=30.001, latitude=60)
    network.nodes.create(code="B", kind="consumer", load=2, longitude=30.003, latitude=60)
    section.valves.create(code="V", end="start")
    assert lost_in(network).load_cut.tolist() == [3, 3, 2]
    TopologySettings.objects.create(network=network, tolerance=0.1)
    graph = Graph.from_bytes(consequences_of(network).graph.to_bytes())
    assert graph.outages.fed.tolist() == [True, False, False]
    assert len(graph.near_ends)


def test_any_write_to_the_topology_makes_the_results_stale():
    network = make_village()
    for write in (
        lambda: network.valves.update(status="closed"),
        lambda: network.nodes.update(load=1),
        lambda: TopologySettings.objects.create(network=network),
        lambda: SupplySettings.objects.create(network=network),
    ):
        up_to_date_run(network)
        write()
        assert status_of(network).stale


def test_a_hydraulic_models_few_valves_do_not_make_the_network_one_segment():
    network = make_village()
    network.valves.exclude(code="V5").delete()
    network.valves.update(status="closed", from_model=True)
    assert lost_in(network).load_cut.tolist() == [7, 1, 1, 6, 0, 4, 4]
    network.valves.update(from_model=False)
    assert lost_in(network).load_cut.tolist() == [7] * 7


def test_a_segment_with_most_of_the_network_is_pointed_out():
    network = make_village()
    spurs = [{"code": f"S{n}", "start_node": "D", "end_node": f"E{n}"} for n in range(60)]
    Section.objects.bulk_create(Section(network=network, commissioned=1990, length=9, **x) for x in spurs)
    (finding,) = findings_of(consequences_of(network).graph)
    assert (finding.name, len(finding.found[0])) == ("large_segments", 62)
