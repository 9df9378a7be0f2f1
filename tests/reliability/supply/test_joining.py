import numpy as np
import pytest

from reliability.supply.gaps import near_misses
from reliability.supply.joining import NOWHERE, Pipe, false_loops, join_sections

METRE = 1 / 111_195  # degrees, at the equator
S, R = Pipe.SUPPLY, Pipe.RETURN


def joined(lines=None, names=None, pipe=None, tolerance=0.5):
    size = len(lines or names)
    points = np.array(lines, dtype=float) * METRE if lines else np.full((size, 2, 2), np.nan)
    names = np.array(names) if names else np.full((size, 2), NOWHERE)
    return join_sections(names, points, np.array(pipe or [0] * size), tolerance)


def test_ends_join_within_the_tolerance_and_no_further():
    found = joined([[(0, 0), (10, 0)], [(10.4, 0), (20, 0)], [(20.7, 0), (30, 0)]])
    assert found.end[0] == found.start[1]
    assert found.end[1] != found.start[2]
    pairs, gaps = near_misses(found, 3)
    assert (sorted(pairs[0]), gaps.tolist()) == ([3, 4], [pytest.approx(0.7, abs=1e-3)])


def test_sections_shorter_than_the_tolerance_stay_in_a_row():
    xs = [0, 10, 10.1, 10.2, 10.3, 20]
    found = joined([[(xs[i], 0), (xs[i + 1], 0)] for i in range(5)])
    assert found.nodes == 6
    assert (found.end[:-1] == found.start[1:]).all()


def test_a_short_stub_is_no_near_miss():
    found = joined([[(0, 0), (10, 0)], [(10, 0), (11, 0)], [(11, 0), (11, 1)], [(11, 0), (30, 0)]])
    assert not len(near_misses(found, 3)[0])


def test_names_prevail_over_the_drawing():
    found = joined([[(0, 0), (10, 0)], [(10, 0), (20, 0)]], [[0, 1], [2, 3]])
    assert found.ends.tolist() == [[0, 1], [2, 3]]


def test_a_nameless_line_joins_a_named_one_even_if_that_is_drawn_backwards():
    lines = [[(0, 0), (10, 0)], [(20, 0), (10, 0)], [(20, 0), (30, 0)], [(10, 0), (10, 9)]]
    found = joined(lines, [[0, 1], [1, 2], [NOWHERE, NOWHERE], [1, 3]])
    assert found.start[2] == 2


def test_a_section_with_neither_names_nor_a_line_is_nowhere():
    assert joined(names=[[0, 1], [NOWHERE, NOWHERE]]).ends[1].tolist() == [NOWHERE, NOWHERE]


def test_supply_and_return_are_one_route_and_two_plain_rows_are_not():
    found = joined(names=[[0, 1], [1, 0], [1, 2], [1, 2]], pipe=[S, R, 0, 0])
    assert found.route.tolist() == [0, 0, 2, 3]


def test_supply_and_return_drawn_side_by_side_are_one_route():
    lines = [[(0, 0), (50, 0)], [(50, 1), (0, 1)], [(50, 0), (90, 0)], [(50, 1), (90, 1)]]
    assert joined(lines, pipe=[S, R, S, R]).route.tolist() == [0, 0, 2, 2]


def test_return_pipes_split_otherwise_than_their_supply_pipe_are_no_loop():
    pipe = [S, R, R, R]
    found = joined(names=[[0, 1], [1, 2], [2, 0], [3, 4]], pipe=pipe)
    assert false_loops(found, np.array(pipe)).tolist() == [False, True, True, False]


def test_one_placeholder_line_for_every_section_is_no_heap_of_near_misses():
    found = joined([[(0, 0), (1, 0)]] * 40, [[2 * n, 2 * n + 1] for n in range(40)])
    assert not len(near_misses(found, 3)[0])
