"""The local method, on simulated rain with a known pattern, and on real networks."""

import json

import numpy as np
import pandas as pd
import pytest

from maxmix_core import InputError, Network, cross_validate, fit_mixing, validate, what_if
from maxmix_core.cli.main import main
from maxmix_core.estimation.local import fit as local
from maxmix_core.estimation.local.fit import local_fit
from maxmix_core.estimation.pair_shares import mean_shares
from maxmix_core.models.simulation.sampler import simulate
from maxmix_core.prediction.catchment.pairs import targets_for
from maxmix_core.prediction.cross_validation import error_summary
from maxmix_core.prediction.reach import map_reach
from maxmix_core.topics.what_if.maps import what_if_map
from maxmix_core.topics.what_if.words import describe_reach
from tests.helpers import edited, mixture, small_network

HELD = ["G03", "G08", "G21", "G30", "G44"]


def warped(places):
    """Storms are three times as wide in the west as in the east."""
    x, y = np.transpose(places)
    return np.column_stack([np.where(x < 0, x / 2, 1.5 * x), y * np.where(x < 0, 0.5, 1.5)])


def true_chance(one, two, q):
    return mixture().conditional_probability(np.hypot(*np.diff(warped([one, two]), axis=0)[0]), q)


def network_at(places, felt, rows=4000, **columns):
    """Gauges at `places`, with the rain of the places `felt`."""
    ids = [f"G{number:02d}" for number in range(len(places))]
    stations = pd.DataFrame({"x": places[:, 0], "y": places[:, 1], **columns}, index=ids)
    series = pd.DataFrame(simulate(mixture(), felt, rows, seed=1), columns=ids)
    return Network.from_frames(series.rename_axis("replicate"), stations)


@pytest.fixture(scope="module")
def two_climates():
    places = np.random.default_rng(0).uniform([-2, -0.6], [2, 0.6], (60, 2))
    return network_at(places, warped(places), elevation=500 + 300 * np.sin(9 * places[:, 1]))


@pytest.fixture(scope="module")
def fit(two_climates):
    return fit_mixing(two_climates, resamples=40)


def gauge_near(network, place):
    number = np.hypot(*(network.coordinates - place).T).argmin()
    return network.ids[number], network.coordinates[number]


def test_a_held_out_gauge_gives_its_place_and_height_and_nothing_else(two_climates):
    real = validate(two_climates, HELD, "local")
    series, stations = two_climates.series.copy(), two_climates.stations.copy()
    series[HELD] = np.random.default_rng(0).random((len(series), len(HELD)))
    series.loc[series.index[:1500], HELD[0]] = np.nan
    scrambled = validate(edited(two_climates, series), HELD, "local")
    np.testing.assert_array_equal(real.predicted, scrambled.predicted)
    np.testing.assert_array_equal(real.departures.doubt, scrambled.departures.doubt)
    assert np.abs(real.predicted - real.typical.predicted).max() > 0.1
    stations.loc[HELD, "elevation"] += 400
    raised = validate(edited(two_climates, stations=stations), HELD, "local")
    assert (raised.predicted != real.predicted).all()


def test_it_learns_the_map(two_climates):
    mae = cross_validate(two_climates, ["local", "pooled", "baseline"]).mae
    assert mae["local"] < 0.6 * min(mae["pooled"], mae["baseline"])


def test_it_learns_what_height_does():
    """Half the gauges stand on hills, which see other rain."""
    random = np.random.default_rng(0)
    places, hill = random.uniform(0, 1.5, (40, 2)), random.random(40) < 0.5
    network = network_at(places, places + 9 * hill[:, None], elevation=200 + 900 * hill)
    blind = edited(network, stations=network.stations.drop(columns="elevation"))
    known, unknown = (validate(each, each.ids[::5], "local").mae for each in (network, blind))
    assert known < 0.5 * unknown


def test_where_distance_is_all_the_terms_shrink():
    network = small_network(sites=30, rows=4000, seed=5)
    mae = cross_validate(network, ["local", "pooled"]).mae
    assert mae["local"] < 1.03 * mae["pooled"]
    pooled = fit_mixing(network, resamples=0)
    assert max(local_fit(pooled).sizes.values()) < 0.1
    assert "no clear pattern" in describe_reach(map_reach(pooled))


def test_on_a_thin_network_it_is_the_pooled_fit():
    network = small_network(sites=7)
    result = validate(network, "S01", "local")
    np.testing.assert_array_equal(result.predicted, validate(network, "S01").predicted)
    with pytest.raises(InputError, match="too few pairs"):
        map_reach(result.fit.pooled)


def test_another_a_moves_the_curve_and_keeps_the_departures(two_climates):
    result = validate(two_climates, HELD, "local")
    np.testing.assert_allclose(result.predicted_at(result.a), result.predicted)
    assert (result.predicted_at(1.0)[:, -1] > result.predicted_at(0.0)[:, -1]).all()


@pytest.mark.parametrize("side", [-1.2, 1.2])
def test_a_place_with_no_gauge_gets_the_chance_of_its_own_part(fit, side):
    gauge, start = gauge_near(fit.network, (side, -0.1))
    place = start + np.array([0.0, 0.3])
    scenario, truth = what_if(fit, gauge, at=place, q=0.98), true_chance(start, place, 0.98)
    assert scenario.distance == pytest.approx(0.3)
    assert abs(scenario.probability - truth) < abs(scenario.typical - truth) / 2
    assert scenario.low < truth < scenario.high


def test_the_shading_is_the_answer_for_that_place(fit):
    gauge, start = gauge_near(fit.network, (1.2, 0))
    field = what_if_map(what_if(fit, gauge, q=0.98, own_pair=True)).data[0]
    column, row = np.searchsorted(field.x, start[0] + 0.2), np.searchsorted(field.y, start[1])
    asked = what_if(fit, gauge, at=(field.x[column], field.y[row]), q=0.98)
    assert field.z[row, column] == pytest.approx(100 * asked.probability, abs=0.6)


def test_the_map_of_reach_finds_the_wide_storms_and_is_blank_far_from_gauges(fit):
    table = map_reach(fit).to_frame()
    west, east = (table.reach[side * table.x > 0.6].median() for side in (-1, 1))
    assert west / east == pytest.approx(3, rel=0.3)
    apart = fit.network.select(
        stations=fit.network.stations.index[fit.network.stations.x.abs() > 0.8]
    )
    table = map_reach(fit_mixing(apart, resamples=0)).to_frame()
    assert table.x.abs().min() > 0.3 and table.x.min() < -1.5 and table.x.max() > 1.5


def test_a_catchment_takes_the_chances_of_its_own_part(fit):
    places = fit.network.coordinates
    columns = np.hypot(*(places - (1.2, 0)).T).argsort()[:8]
    ends = [(places[one], places[two]) for one in columns for two in columns if one < two]
    truth = np.mean([true_chance(*pair, 0.98) for pair in ends])
    typical = fit.conditional_probability([np.hypot(*(one - two)) for one, two in ends], 0.98)
    moved = targets_for(fit, columns.tolist()).departure.moved(typical, 0.98)
    assert abs(moved.mean() - truth) < 0.03 < 0.07 < typical.mean() - truth


def test_patches_of_a_large_network_agree_with_the_whole(two_climates, monkeypatch):
    whole = validate(two_climates, HELD, "local")
    monkeypatch.setattr(local, "_MOST_PAIRS", 130)
    monkeypatch.setattr(local, "_PATCH", 14)
    parts = validate(two_climates, HELD, "local")
    assert 0 < np.abs(parts.predicted - whole.predicted).max() < 0.03


def test_the_band_holds_on_a_grid_of_zones():
    """Cells of one zone are near copies, and pairs at one distance are of two kinds."""
    places = 0.15 * np.array([(x, y) for x in range(8) for y in range(7)], float)
    network = network_at(places, places // 0.44 * 0.44 + places / 500, rows=3000)
    rows = error_summary(cross_validate(network, ["local", "pooled"]).predictions)
    assert rows.within_band.min() > 0.88


def test_a_pairs_sampling_error_is_right_from_twins_to_strangers():
    places = np.array([[0, 0], [0.01, 0], [0.4, 0], [3, 0]])
    long = network_at(places, places, rows=2000 * 60)
    parts = (edited(long, long.series.iloc[start::60]) for start in range(60))
    shares = [mean_shares(part, part.pairs[:3]) for part in parts]
    stated = np.sqrt(np.mean([each.variance for each in shares], axis=0))
    ratio = stated / np.std([each.score for each in shares], axis=0)
    assert ratio.min() > 0.8 and ratio.max() < 1.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"at": [1.0]}, "two or three numbers"),
        ({"at": [np.nan, 0]}, "two or three numbers"),
        ({"at": [0, 0, 20_000]}, "No land lies"),
        ({"at": [0, 0], "other": "G01"}, "or a place, not both"),
    ],
)
def test_a_bad_place_is_explained(fit, options, message):
    with pytest.raises(InputError, match=message):
        what_if(fit, "G00", **options)


def test_the_gauges_own_place_is_refused_and_a_remote_one_is_noted(fit):
    with pytest.raises(InputError, match="itself stands"):
        what_if(fit, "G00", at=fit.network.coordinates[0])
    remote = what_if(fit, "G00", at=(40, 40))
    assert remote.probability == remote.typical
    assert any("from the nearest gauge" in note for note in remote.notes)


def test_the_commands_take_a_western_place_and_the_method(two_climates, tmp_path, capsys):
    stations = two_climates.stations.rename(columns={"x": "lon", "y": "lat"}).iloc[:15]
    network = edited(two_climates, two_climates.series.iloc[:1000, :15], stations)
    files = [str(tmp_path / name) for name in ("series.csv", "stations.csv")]
    network.series.to_csv(files[0])
    network.stations.to_csv(files[1])

    def run(*words):
        assert main([*words, *files, "--json", "--resamples", "0"]) == 0
        return json.loads(capsys.readouterr().out)

    answer = run("what-if", "--gauge", "G00", "--at", "-0.5,0.1", "--level", "0.98")
    expected = what_if(fit_mixing(network, resamples=0), "G00", at=(-0.5, 0.1), q=0.98)
    assert answer["probability"] == pytest.approx(expected.probability, abs=1e-4)
    assert answer["at"] == [-0.5, 0.1] and answer["other"] is None
    answer = run("validate", "--method", "local", "--hold-out", "G03")
    assert answer["mae"] == pytest.approx(validate(network, "G03", "local").mae, abs=1e-4)
    assert main(["what-if", *files, "--at", "40,-105", "--resamples", "0"]) == 2
    assert "longitude first" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "months"), [("colorado_daily", range(4, 10)), ("provence_grid_daily", None)]
)
def test_real_networks_beat_no_model_with_a_band_that_holds(real_network, name, months):
    result = cross_validate(
        real_network(name).select(months=months), ["local", "pooled", "baseline"]
    )
    table = error_summary(result.predictions).set_index("method")
    assert table.mae["local"] < 0.9 * table.mae["baseline"]
    assert table.within_band[["local", "pooled"]].between(0.88, 0.98).all()
