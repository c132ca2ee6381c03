import numpy as np
import pandas as pd
import pytest

from maxmix_core.data.errors import InputError
from maxmix_core.models.mixture import MaxMixture
from maxmix_core.models.presets import PRESETS
from maxmix_core.models.synthetic import as_rainfall, simulate_network

MODEL = PRESETS["Mb"].mixture()


def test_a_simulated_network_says_so_and_keeps_its_truth():
    network = simulate_network(MODEL, 5, 1900, extent=300)
    assert MaxMixture.from_dict(network.truth) == MODEL
    assert "simulated" in network.source
    assert network.stations["name"].str.startswith("Simulated").all()
    assert network.time_kind == "replicate"
    assert 0 < network.coordinates.min() < network.coordinates.max() < 300


def test_dry_days_and_gaps_change_nothing_else():
    clean = simulate_network(MODEL, 10, 1830).values
    dry = simulate_network(MODEL, 10, 1830, dry_share=0.6).values
    assert np.array_equal(dry, np.where(clean > np.quantile(clean, 0.6, axis=0), clean, 0))
    gappy = simulate_network(MODEL, 10, 1830, gap_share=0.2).values
    years = np.isnan(gappy).reshape(10, 183, 10).mean(axis=1)
    assert set(years.ravel()) == {0, 1}
    assert years.mean() == 0.2
    assert np.array_equal(gappy[~np.isnan(gappy)], clean[~np.isnan(gappy)])


def test_given_stations_are_used_and_a_vast_region_is_noted():
    table = pd.DataFrame({"id": ["007", "b", "c"], "lon": [0, 90, 40], "lat": [0, 5, 70]})
    network = simulate_network(MODEL, table, 20)
    assert network.ids == ("007", "b", "c")
    assert network.stations["name"].iloc[0] == "007 (simulated)"
    assert "flat map" in network.notes[0]


def test_rainfall_keeps_the_order_and_has_the_asked_climate():
    rain = as_rainfall(-1 / np.log(np.arange(0.5, 10_000) / 10_000), 0.65, wet_mean=8)
    assert (np.diff(rain) >= 0).all()
    assert (rain == 0).mean() == 0.65
    assert rain[rain > 0].mean() == pytest.approx(8, rel=0.01)
    assert np.array_equal(rain, rain.round(1))


@pytest.mark.parametrize(
    "change", [{"dry_share": 1}, {"gap_share": -0.1}, {"extent": 0}, {"sites": 0}, {"seed": 0.5}]
)
def test_bad_settings_are_refused(change):
    with pytest.raises(InputError):
        simulate_network(MODEL, **change)
