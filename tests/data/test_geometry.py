import numpy as np
import pytest
from pyproj import Geod

from maxmix_core.data.geometry import Pairs, all_pairs, nearest_pair_of_each, separation


def test_geodesic_distances_match_the_wgs84_ellipsoid():
    quarter_meridian, _ = separation([0, 0], [0, 90], geographic=True)
    across_the_date_line, bearing = separation([179.5, 0], [-179.5, 0], geographic=True)
    assert quarter_meridian == pytest.approx(10_001.965729, abs=1e-5)
    assert across_the_date_line == pytest.approx(6378.137 * np.pi / 180)
    assert bearing == pytest.approx(90)


def test_a_bearing_does_not_depend_on_which_gauge_comes_first():
    there, back = separation([5, 60], [25, 65], True), separation([25, 65], [5, 60], True)
    np.testing.assert_allclose(there, back)


def test_planar_bearings_run_clockwise_from_north():
    distance, bearing = separation([0, 0], [[0, 2], [1, 1], [-3, 0], [-1, 1]], geographic=False)
    np.testing.assert_allclose(bearing, [0, 45, 90, 135])
    np.testing.assert_allclose(distance, [2, 2**0.5, 3, 2**0.5])


def test_sectors_are_closed_on_their_right():
    bearing = np.array([0, 22.5, 22.6, 67.5, 112.5, 112.6, 157.5, 157.6])
    assert Pairs(*[bearing] * 4).sector.tolist() == [0, 0, 1, 1, 2, 3, 3, 0]


def test_many_geodesics_at_once_are_those_of_each_pair():
    places = np.random.default_rng(0).uniform((-170, -80), (170, 80), (250, 2))
    pairs = all_pairs(places, geographic=True)  # more than one thread's share
    ends = places[pairs.first].T, places[pairs.second].T
    metres = Geod(ellps="WGS84").inv(*ends[0], *ends[1])[2]
    np.testing.assert_allclose(pairs.distance, metres / 1000)


def test_a_station_takes_the_first_of_its_equally_near_neighbours():
    pairs = all_pairs(np.array([[0, 0], [1, 0], [2, 0], [9, 0.0]]), geographic=False)
    nearest = pairs[nearest_pair_of_each(pairs, 4)]
    assert [*zip(nearest.first, nearest.second, strict=True)] == [(0, 1), (0, 1), (1, 2), (2, 3)]
