import numpy as np
import pandas as pd
import pytest

from maxmix_core import InputError, Network
from maxmix_core.data.screening import usable
from tests.helpers import edited, small_network

STATIONS = pd.DataFrame({"id": ["7", "007", "B"], "lon": [1.0, 2, 3], "lat": [10.0, 20, 30]})


def daily(columns=("007", "B", "7")):
    days = pd.date_range("2000-01-01", "2002-12-31")
    return pd.DataFrame(np.random.default_rng(0).random((len(days), 3)), days, list(columns))


def test_stations_are_matched_by_text_id_not_by_order():
    network = Network.from_frames(daily(), STATIONS)
    assert network.ids == ("007", "B", "7")
    assert network.coordinates.tolist() == [[2, 20], [3, 30], [1, 10]]
    assert network.notes == ()


def test_a_season_that_crosses_new_year_counts_in_the_year_it_starts():
    chosen = Network.from_frames(daily(), STATIONS).select(months=[11, 12, 1, 2], years=[2000])
    assert [str(day.date()) for day in chosen.series.index[[0, -1]]] == ["2000-11-01", "2001-02-28"]
    assert chosen.rows_per_year == 120


def test_completeness_is_judged_on_the_chosen_rows_and_reported():
    series = daily()
    series.loc["2000", "B"] = np.nan
    network = Network.from_frames(series, STATIONS)
    assert network.select(years=[2001, 2002], min_completeness=0.9).ids == network.ids
    chosen = network.select(min_completeness=0.9)
    assert chosen.ids == ("007", "7")
    assert "less than 90% complete: B" in chosen.notes[0]


def test_the_digest_sees_every_cell():
    network = small_network(rows=15_000, sites=5)
    for row in range(0, 15_000, 3001):
        series = network.series.copy()
        series.iloc[row, row % 5] += 1e-9
        assert edited(network, series).digest != edited(network).digest
    assert edited(network).digest == edited(network).digest


@pytest.mark.parametrize(
    ("series", "stations", "message"),
    [
        (daily("XYZ"), STATIONS, "No station id in rain.csv"),
        (daily("BB7"), STATIONS, "Station B has more than one column in rain.csv"),
        (daily(), STATIONS.assign(lat=[10, 95, 30]), "station 007 has latitude 95"),
        (daily(), STATIONS.drop(columns="lat"), "no coordinates in gauges.csv"),
        (daily().astype(object).assign(B="wet"), STATIONS, "station B, date 2000-01-01: 'wet'"),
        (daily().iloc[[0, 1, 1]], STATIONS, "2000-01-02 appears more than once"),
    ],
)
def test_bad_tables_are_refused_with_the_file_and_place(series, stations, message):
    with pytest.raises(InputError, match=message):
        Network.from_frames(series, stations, source="rain.csv", stations_source="gauges.csv")


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"months": [13]}, "Months run from 1 to 12"),
        ({"years": [1950]}, "runs from 2000-01-01 to 2002-12-31"),
        ({"stations": ["Q"]}, "No usable station Q"),
    ],
)
def test_an_impossible_selection_is_explained(choice, message):
    with pytest.raises(InputError, match=message):
        Network.from_frames(daily(), STATIONS).select(**choice)


def test_unusable_stations_are_left_out_by_name_and_the_original_is_kept():
    network = small_network(sites=9, rows=200)
    series, stations = network.series.copy(), network.stations.copy()
    series["S01"], series["S02"], series["S04"] = np.nan, 3.0, series["S03"]
    series.iloc[:20, 3] = np.nan
    stations.loc["S06", ["x", "y"]] = stations.loc["S05", ["x", "y"]]
    flawed = edited(network, series, stations.drop("S07"))
    screened = usable(flawed)
    assert screened.ids == ("S03", "S05", "S08", "S09")
    assert len(flawed.ids) == 9
    reasons = {"S01": "no values", "S02": "constant", "S04": "identical", "S06": "same spot"}
    for station, reason in (reasons | {"S07": "no coordinates"}).items():
        assert any(station in note and reason in note for note in screened.notes)


def test_gauges_that_only_share_dry_days_are_not_copies():
    network = small_network(rows=300, dry_share=0.9)
    assert usable(network) is network


@pytest.mark.parametrize(("size", "message"), [((2, 50), "few stations"), ((5, 6), "few rows")])
def test_too_little_data_is_refused(size, message):
    with pytest.raises(InputError, match=message):
        usable(small_network(0.5, *size))
