"""Against places and distances that are known from elsewhere."""

import numpy as np
import pytest
import shapely
from pyproj import Geod

from maxmix_core import estimate_chi, load_sample
from maxmix_core.drawing.maps import station_map
from maxmix_core.drawing.narrow import narrowed
from maxmix_core.drawing.tiles import on_tiles
from maxmix_core.topics.data.maps import chi_map, rain_map
from maxmix_core.topics.data.title import network_title
from maxmix_core.topics.validation.figures import held_out_map
from tests.helpers import edited, small_network

PLACES = {
    "colorado": ([-105.3, -104.2, -105.9, -104.8], [40.0, 39.7, 38.9, 40.9]),
    "switzerland": ([6.0, 9.6, 8.9, 7.6], [46.2, 47.5, 46.0, 47.5]),
    "germany": ([13.4, 6.9, 11.6, 10.0], [52.5, 50.9, 48.1, 53.6]),
    "fiji": ([178.4, -179.9, 179.3, 177.4], [-18, -16.8, -16.5, -17.7]),
    "one field": ([8.5, 8.501, 8.502, 8.5], [47.3, 47.301, 47.3, 47.302]),
    "the world": ([-120, 10, 150, 80], [40, 78, -35, -89.5]),
}


def network_in(place):
    network, (lon, lat) = small_network(sites=4, rows=100), PLACES[place]
    return edited(network, stations=network.stations[["name"]].assign(lon=lon, lat=lat))


def layers(place):
    return {trace.name: trace for trace in station_map(network_in(place)).data}


def parts(trace):
    points = np.column_stack([trace.x, trace.y])
    return [part[:-1] for part in np.split(points, np.flatnonzero(np.isnan(trace.x)) + 1)[:-1]]


def gap(trace, lon, lat):
    return min(shapely.LineString(part).distance(shapely.Point(lon, lat)) for part in parts(trace))


def test_a_network_inside_one_state_has_towns_rivers_and_borders():
    drawn = layers("colorado")
    denver = drawn["Towns"].text.index("Denver")
    assert (drawn["Towns"].x[denver], drawn["Towns"].y[denver]) == pytest.approx(
        (-104.98, 39.74), abs=0.02
    )
    assert gap(drawn["Rivers"], -104.61, 38.26) < 0.05  # the Arkansas at Pueblo
    assert gap(drawn["States"], -105, 41) < 0.02  # Wyoming
    assert gap(drawn["States"], -102.05, 39) < 0.02  # Kansas
    axes = station_map(network_in("colorado")).layout
    assert axes.xaxis.ticktext[axes.xaxis.tickvals.index(-105)] == "105°W"
    assert axes.yaxis.ticktext[axes.yaxis.tickvals.index(40)] == "40°N"


def test_lake_geneva_is_drawn():
    lakes = [shapely.Polygon(part) for part in parts(layers("switzerland")["Lakes"])]
    assert any(lake.contains(shapely.Point(6.6, 46.45)) for lake in lakes)


@pytest.mark.parametrize("place", PLACES)
def test_the_scale_bar_is_as_long_as_it_says_and_the_map_stays_light(place):
    drawn = layers(place)
    bar = drawn["Scale"]
    metres = Geod(ellps="WGS84").line_length(np.linspace(bar.x[0], bar.x[-1]), [bar.y[0]] * 50)
    assert metres / 1000 == pytest.approx(float(bar.text[1][:-3].replace(",", "")), rel=0.002)
    assert sum(len(trace.x) for trace in drawn.values()) < 8000


@pytest.mark.parametrize(
    ("place", "whereabouts"),
    [("colorado", " around Denver"), ("germany", ", Germany"), ("the world", "")],
)
def test_a_network_is_named_after_where_it_is(place, whereabouts):
    assert network_title(network_in(place)) == f"4 simulated gauges{whereabouts}"


def test_only_a_map_on_tiles_names_a_server_and_it_keeps_its_gauges():
    network = network_in("colorado")
    offline = held_out_map(network, {"S02": "S03"})
    assert "open-street-map" not in offline.to_json()
    online = on_tiles(offline)
    assert online.layout.map.style == "open-street-map"
    assert online.layout.map.center.lat == pytest.approx(39.9)
    assert {trace.type for trace in online.data} == {"scattermap"}
    assert (online.data[-1].customdata, online.data[-1].lon[0]) == (("S02",), pytest.approx(-104.2))
    planar = station_map(small_network())
    assert on_tiles(planar) is planar


def test_the_maps_of_chi_and_of_a_day_put_each_value_at_its_gauge():
    network = load_sample()
    estimate = estimate_chi(network)
    table = estimate.to_frame().set_index(["first", "second"]).chi
    gauges = chi_map(estimate, "SIM05").data[-2]
    chi = dict(zip(gauges.customdata, gauges.marker.color, strict=True))
    assert (chi["SIM02"], chi["SIM30"]) == (table["SIM02", "SIM05"], table["SIM05", "SIM30"])

    row = int(np.isnan(network.values).any(axis=1).argmax())
    *_, missing, gauges = rain_map(network, row).data
    day = network.series.iloc[row]
    assert dict(zip(gauges.customdata, gauges.marker.color, strict=True)) == day.dropna().to_dict()
    assert list(missing.customdata) == list(day.index[day.isna()])


def test_a_phone_gets_the_colour_bar_above_the_map_and_the_original_is_untouched():
    figure = station_map(network_in("colorado"))
    before, phone = figure.to_json(), narrowed(figure)
    assert phone.data[-1].marker.colorbar.orientation == "h"
    assert phone.layout.margin.r < figure.layout.margin.r and figure.to_json() == before
    assert on_tiles(phone).layout.map.style == "open-street-map"
