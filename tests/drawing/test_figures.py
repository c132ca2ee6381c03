import numpy as np
import pytest
import shapely

from maxmix_core import load_sample
from maxmix_core.drawing import theme
from maxmix_core.drawing.basemap import CREDIT, countries
from maxmix_core.drawing.maps import station_map
from maxmix_core.topics.validation.figures import held_out_map
from tests.helpers import HOSTILE, edited, small_network


def test_a_map_has_coastlines_and_true_proportions():
    network = load_sample()
    figure = station_map(network)
    middle = np.radians((network.stations.lat.min() + network.stations.lat.max()) / 2)
    assert figure.layout.yaxis.scaleratio == pytest.approx(1 / np.cos(middle))
    assert (
        np.nanmin(np.hypot(figure.data[0].x - 153.6, figure.data[0].y + 28.7)) < 0.2
    )  # Cape Byron
    assert [note.text for note in figure.layout.annotations] == [CREDIT, "simulated data"]


def test_the_sample_gauges_are_on_land():
    australia = countries().set_index("name").geometry["Australia"]
    assert shapely.contains_xy(australia, *load_sample().coordinates.T).all()


def test_a_network_across_the_date_line_is_drawn_in_one_piece():
    network = small_network(sites=3)
    fiji = network.stations[["name"]].assign(lon=[178.4, -179.9, 179.3], lat=[-18, -16.8, -16.5])
    figure = station_map(edited(network, stations=fiji))
    assert np.ptp(figure.data[-1].x) == pytest.approx(1.7)
    assert np.isfinite(figure.data[0].x).any()


def test_a_line_joins_each_held_out_gauge_to_its_neighbour():
    network = small_network()
    join, fitted, held = held_out_map(network, {"S02": "S05"}).data
    np.testing.assert_array_equal(join.x[:2], network.stations.x[["S02", "S05"]])
    assert held.customdata == ("S02",) and len(fitted.customdata) == 11


def test_hovering_names_the_pair_as_plain_text():
    network = small_network(sites=3)
    named = edited(network, stations=network.stations.assign(name=[HOSTILE, "B", "C"]))
    labels = theme.pair_cloud(named, np.ones(3)).text
    assert labels[2] == "B – C"
    assert "<" not in labels[0] and "&lt;img" in labels[0]


def test_a_large_cloud_is_thinned_and_says_so():
    cloud = theme.pair_cloud(small_network(sites=100, rows=10), np.ones(4950))
    assert len(cloud.x) == 1000
    assert cloud.name == "Pairs (1,000 of 4,950 shown)"
