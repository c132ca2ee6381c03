import json

import pytest

from maxmix_core.cli.inputs import parse_months, parse_years
from maxmix_core.cli.main import main
from tests.readers.made_up import IDS, SERIES, STATIONS, STATIONS_TEXT, WIDE_TEXT, csv


@pytest.fixture
def inspect(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*args, series=WIDE_TEXT, stations=STATIONS_TEXT):
        (tmp_path / "rain.csv").write_bytes(series.encode())
        (tmp_path / "gauges.csv").write_bytes(stations.encode())
        code = main(["inspect", *args])
        out, err = capsys.readouterr()
        assert code == (2 if err else 0)
        return err or (json.loads(out) if "--json" in args else out)

    return run


def test_json(inspect):
    printed = inspect("rain.csv", "--stations", "gauges.csv", "--json")
    values = SERIES["007"].dropna()
    assert printed["stations"][0] == {
        "id": "007",
        "name": "Ash Creek",
        "lon": 151.25,
        "lat": -27.5,
        "n": len(values),
        "completeness": len(values) / 75,
        "total": pytest.approx(values.sum()),
        "max": values.max(),
        "first": f"{values.index[0]:%F}",
        "last": f"{values.index[-1]:%F}",
    }
    assert printed["notes"] == []
    assert any("wide table" in decision for decision in printed["decisions"])


def test_without_coordinates_or_with_planar_ones(inspect):
    printed = inspect("rain.csv", "--json")
    assert [(s["id"], s["lon"]) for s in printed["stations"]] == [(s, None) for s in IDS]
    assert "no coordinates" in printed["notes"][0]
    planar = csv(STATIONS[["id"]].assign(x=range(4), y=0))
    second = inspect("rain.csv", "gauges.csv", "--json", stations=planar)["stations"][1]
    assert (second["x"], second["lon"]) == (1, None)


def test_text(inspect):
    printed = inspect(".", "--unit", "mm")
    assert printed.startswith("4 gauges × 75 days, in mm")
    assert "Ash Creek" in printed


def test_selection(inspect):
    printed = inspect("rain.csv", "--months", "12-1", "--years", "2003", "--json")
    assert printed["stations"][1]["total"] == pytest.approx(SERIES["B2"][:"2004-01-31"].sum())


def test_reading_options(inspect):
    text = "d;k;a;b\n01/02/2001;A;1,234;0\n01/03/2001;A;-1;0\n"
    options = "--date-order mdy --decimal , --missing -1 --column station=k --ignore b --json"
    (station,) = inspect("rain.csv", *options.split(), series=text)["stations"]
    assert (station["n"], station["total"], station["first"]) == (1, 1.234, "2001-01-02")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "Name data files"),
        (["absent.csv"], "Cannot open absent.csv"),
        (["gauges.csv"], "no series in gauges.csv"),
        (["rain.csv", "--months", "13"], "1 to 12"),
        (["rain.csv", "--months", "spring"], "Write it as 4-9"),
        (["rain.csv", "--years", "2016-1972"], "earlier year first"),
        (["rain.csv", "--column", "rain"], "ROLE=NAME"),
        (["rain.csv", "--column", "depth=B2"], "Choose from station"),
        (["rain.csv", "--encoding", "hex"], "no encoding"),
    ],
)
def test_bad_input_exits_2(inspect, args, message):
    assert message in inspect(*args)


def test_months_and_years():
    assert parse_months("11-3") == [11, 12, 1, 2, 3]
    assert parse_months("1,6-8") == [1, 6, 7, 8]
    assert parse_years("1990,1995-1997") == [1990, 1995, 1996, 1997]


def test_daily_totals_stamped_at_midnight_are_pointed_out(run, tmp_path):
    logger = tmp_path / "logger.csv"
    logger.write_text("TIMESTAMP,Rain\n2001-01-02 00:00:00,1\n2001-01-03 00:00:00,2.5\n")
    assert "--stamps end" in " ".join(run("inspect", logger)["decisions"])
    assert run("inspect", logger, "--stamps", "end")["stations"][0]["first"] == "2001-01-01"
