import json

import pytest

from maxmix_core.cli.main import main
from maxmix_core.readers.download.ghcn_daily import PRESETS
from maxmix_core.readers.read import read_network
from tests.readers.download.ghcn_server import PLACES, RAIN, archive, serve_ghcn
from tests.readers.made_up import assert_series, rainfall


@pytest.fixture
def download(tmp_path, monkeypatch):
    monkeypatch.setenv("MAXMIX_CACHE", str(tmp_path / "cache"))
    return lambda server, *args: main(
        ["download", *args, "--base-url", server.url, "--out", str(tmp_path / "out")]
    )


def test_what_is_written_reads_back(download, tmp_path, capsys):
    with serve_ghcn() as server:
        assert download(server, "--region", "150", "-29", "154", "-26") == 0
        assert "NOAA" in capsys.readouterr().out
        assert download(server, ",".join(PLACES), "ZZN00000099", "--years", "2004", "--json") == 0
    printed = json.loads(capsys.readouterr().out)
    assert [station["id"] for station in printed["stations"]] == list(PLACES)
    assert "ZZN00000099" in printed["notes"][0]
    network = read_network(tmp_path / "out")
    assert_series(network, RAIN.loc["2004"])
    assert network.coordinates.tolist() == [list(place) for place in PLACES.values()]
    assert "NOAA" in (tmp_path / "out" / "README.txt").read_text(encoding="utf-8")


def test_the_preset_keeps_its_season(download, tmp_path):
    ids = list(PRESETS["east-australia"].ids)
    rain = rainfall(500, "1971-09-01", ids=ids)
    places = {station: (145 + number / 10, -30) for number, station in enumerate(ids)}
    with serve_ghcn(archive(places, rain)) as server:
        assert download(server, "--preset", "east-australia") == 0
    assert_series(read_network(tmp_path / "out"), rain["1972-04-01":"1972-09-30"])


def test_other_files_are_not_overwritten(download, tmp_path, capsys):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "series.csv").write_text("mine")
    with serve_ghcn() as server:
        assert download(server, *PLACES) == 2
    assert "Choose another --out" in capsys.readouterr().err
    assert (tmp_path / "out" / "series.csv").read_text() == "mine"


def test_offline_exits_2_and_writes_nothing(download, tmp_path, capsys):
    with serve_ghcn() as closed:
        pass
    assert download(closed, *PLACES) == 2
    assert "offline" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
