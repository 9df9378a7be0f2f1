import numpy as np
import pyproj
import pytest

from network.pipes.nearest import SectionIndex

EARTH = pyproj.Geod(ellps="WGS84")


def moved(point, bearing, metres):
    return list(EARTH.fwd(*point, bearing, metres)[:2])


def line(*points):
    return {"type": "LineString", "coordinates": list(points)}


@pytest.mark.parametrize("start", [[37.6, 55.7], [-80.5, 43.4], [88.2, 69.3], [179.9995, -16.8]])
def test_distances_and_positions_are_metres_anywhere_on_earth(start):
    across = moved(start, 0, 25)
    streets = [line(x, moved(x, 90, 100)) for x in (start, across)]
    point = moved(moved(start, 90, 40), 0, 15)
    found = SectionIndex([7, 8], streets, [100, 200]).near(*point, within=30)
    assert list(found.section) == [8, 7]
    assert list(found.rank) == [0, 1]
    assert found.distance == pytest.approx([10, 15], abs=0.02)
    assert found.position == pytest.approx([80, 40], abs=0.1)  # section 8 is registered at twice its line


def test_points_out_of_reach_or_unknown_get_nothing():
    start = [37.6, 55.7]
    index = SectionIndex([1], [line(start, moved(start, 90, 100))], [100])
    far = moved(start, 0, 31)
    found = index.near([far[0], np.nan, start[0], -142.4], [far[1], np.nan, start[1], -55.7], within=30)
    assert list(found.point) == [2]
    assert not SectionIndex([], [], []).near([37.6], [55.7], 30)
    assert not index.near([], [], 30)


def test_a_position_runs_through_the_parts_of_a_line_in_turn():
    a = [37.6, 55.7]
    b, c, d = (moved(a, 90, x) for x in (50, 70, 120))
    broken = {"type": "MultiLineString", "coordinates": [[a, [*b, 140.0]], [c, d]]}
    found = SectionIndex([1, 2], [broken, line(a, a)], [100, 5]).near(*moved(a, 90, 80), within=100)
    assert found.position == pytest.approx([60, 0], abs=0.1)
