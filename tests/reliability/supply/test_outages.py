from dataclasses import replace

import numpy as np
import pytest

from reliability.supply.outages import find_outages
from reliability.supply.placing import valve_places
from tests.support.graphs import brute_force, layout_of, random_layout


def test_segments_and_losses_equal_brute_force_on_random_networks():
    cutting_someone = 0
    for seed in range(250):
        layout = random_layout(seed)
        outages, answers = find_outages(layout), brute_force(layout)
        cut = outages.cut(2.0 ** np.arange(len(layout.consumers)))
        for section, (segment, consumers) in answers.items():
            isolation = outages.isolation(section)
            assert set(np.flatnonzero(outages.segment == outages.segment[section])) == segment, seed
            assert set(np.flatnonzero(isolation.shut)) == segment, seed
            assert set(isolation.consumers) == consumers, seed
            assert cut[section] == sum(2**consumer for consumer in consumers), seed
            cutting_someone += bool(consumers)
        borne = outages.borne(2.0 ** np.arange(len(layout.ends)))
        for consumer in np.flatnonzero(outages.supplied):
            cutting = {section for section, (_, lost) in answers.items() if consumer in lost}
            assert set(np.flatnonzero(outages.cutting(consumer))) == cutting, seed
            assert borne[consumer] == sum(2**section for section in cutting), seed
        assert np.isnan(cut[-1])
        assert np.isnan(borne[~outages.supplied]).all()
    assert cutting_someone > 1000


def test_closing_the_feeding_valves_cuts_off_exactly_those_listed():
    for seed in range(120):
        layout = random_layout(seed)
        outages = find_outages(layout)
        if layout.shut_alone:
            continue
        isolation = outages.isolation(0)
        closed = layout.valve_closed.copy()
        closed[isolation.valves[isolation.feeding]] = True
        running = np.delete(layout.sources, isolation.sources)
        after = find_outages(replace(layout, valve_closed=closed, sources=running))
        assert set(np.flatnonzero(outages.supplied & ~after.supplied)) == set(isolation.consumers), seed
        assert ((outages.fed & ~after.fed) == (isolation.dry | isolation.shut & outages.fed)).all(), seed


def test_what_a_valve_would_save_equals_fitting_it_and_counting_again():
    useful = 0
    for seed in range(70):
        layout, rng = random_layout(seed), np.random.default_rng(seed)
        load, downtime = rng.random(len(layout.consumers)), rng.random(len(layout.ends))
        before = find_outages(layout)
        places = valve_places(before, load, downtime)
        saved = dict(zip(places.end.tolist(), places.saved, strict=True))
        assert (np.diff(places.saved) <= 0).all()
        for end in layout.links.end[~layout.links.valved].tolist():
            fitted = replace(
                layout,
                valve_ends=np.append(layout.valve_ends, end),
                valve_closed=np.append(layout.valve_closed, False),
            )
            expected = np.nansum(downtime * (before.cut(load) - find_outages(fitted).cut(load)))
            assert saved.get(end, 0) == pytest.approx(expected, abs=1e-9), (seed, end)
            useful += expected > 1e-9
    assert useful > 100


def test_a_route_stays_open_while_the_valve_of_either_pipe_is_stuck():
    layout = layout_of([[0, 1], [1, 2], [2, 1]], [(0, 0), (1, 0), (2, 1), (1, 0)], route=[0, 1, 1])
    assert layout.failing(np.array([False, False, True, False])).tolist() == [False, True, True, True]
    assert layout.failing(np.array([False, True, False, False])).tolist() == [False, True, False, False]


def test_with_every_valve_stuck_the_whole_network_is_shut():
    layout = layout_of([[0, 1], [1, 2]], [(1, 0)], consumers=[1, 2])
    assert find_outages(layout).isolation(1).consumers.tolist() == [1]
    assert find_outages(layout.without(np.array([True]))).isolation(1).consumers.tolist() == [0, 1]


def test_the_path_is_the_shortest_open_way_from_a_source():
    layout = layout_of([[0, 1], [1, 2], [0, 2], [3, 2]], [(3, 0)], closed=[0], sources=[3, 0], consumers=[2])
    sections, source = find_outages(layout).path(0, np.array([1.0, 1.0, 5.0, 0.1]))
    assert (sections.tolist(), source) == ([0, 1], 1)


@pytest.mark.parametrize("ends", [[], [[0, 1]]])
def test_a_network_with_no_source_supplies_nobody(ends):
    outages = find_outages(layout_of(ends, sources=[], consumers=[1]))
    assert not outages.supplied.any()
    assert not outages.fed.any()
    assert not len(valve_places(outages, np.ones(1), np.ones(len(ends))).end)


def test_a_long_chain_needs_no_recursion():
    size = 20_000
    chain = layout_of([[n, n + 1] for n in range(size)], consumers=range(1, size + 1))
    assert (find_outages(chain).cut(np.ones(size)) == np.arange(size, 0, -1)).all()
