import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, genextreme, genpareto

from maxmix_core import Network
from maxmix_core.prediction.depths.amounts import fit_amounts
from maxmix_core.topics.depths.figures import return_level_figure
from tests.helpers import HOSTILE, edited, small_network


def gauges(values, index):
    ids = [f"G{number}" for number in range(values.shape[1])]
    stations = pd.DataFrame({"id": ids, "x": np.arange(len(ids)), "y": 0.0})
    return Network.from_frames(pd.DataFrame(values, index=index, columns=ids), stations)


def days(values):
    return gauges(values, pd.date_range("1990", periods=len(values)))


def covered(network, q, truth):
    ends = [fit_amounts(network, gauge).interval(q) for gauge in network.ids]
    return np.mean([(low <= truth) & (truth <= high) for low, high in ends], axis=0)


def test_intervals_cover_the_true_amounts_of_daily_rain():
    law, q = genpareto(0.1, scale=8), np.array([0.9, 0.98, 0.9999])
    network = days(law.rvs((3000, 30), random_state=1))
    assert (covered(network, q, law.ppf(q)) >= 0.85).all()
    # Within the record, order statistics give an interval that needs no model.
    amounts = fit_amounts(network, "G0")
    exact = np.sort(network.values[:, 0])[binom.ppf([0.025, 0.975], 3000, 0.9).astype(int)]
    assert amounts.interval(1e-8)[1] < amounts.amount(0.01)
    assert amounts.interval(0.9) == pytest.approx(exact, rel=0.02)


def test_intervals_cover_the_true_amounts_of_maxima_and_lean_upwards():
    law, q = genextreme(-0.1, 40, 12), np.array([0.5, 0.99])
    network = gauges(law.rvs((45, 30), random_state=2), 1960 + np.arange(45))
    assert (covered(network, q, law.ppf(q)) >= 0.85).all()
    amounts = fit_amounts(network, "G0")
    (low, high), best = amounts.interval(0.99), amounts.amount(0.99)
    assert 0 < best - low < high - best < 3 * best


def test_repeating_each_day_adds_no_certainty():
    rain = genpareto(0.1, scale=8).rvs((3000, 1), random_state=3)
    once, thrice = (fit_amounts(days(rain.repeat(times, 0)), "G0") for times in (1, 3))
    assert np.ptp(thrice.interval(0.999)) == pytest.approx(np.ptp(once.interval(0.999)), rel=0.2)


def test_a_record_too_short_for_a_tail_has_no_interval_beyond_it():
    network = small_network(sites=3, rows=10)
    network = edited(network, stations=network.stations.assign(name=HOSTILE))
    assert np.isnan(fit_amounts(network, "S01").interval(0.99)).all()
    figure = return_level_figure(network, "S01", 0.99)
    assert figure.data[2].y[0] == network.series.S01.max()
    assert figure.data[2].x[0] == pytest.approx((10 + 0.12) / 0.56)  # Gringorten
    assert "<img" not in figure.layout.title.text


def test_a_gauge_read_in_coarse_steps_has_a_tail():
    law = genpareto(0, scale=3)
    network = days((law.rvs((5000, 5), random_state=4) / 2.54).round() * 2.54)
    fitted = [fit_amounts(network, gauge).amount(0.999) for gauge in network.ids]
    assert np.mean(fitted) == pytest.approx(law.ppf(0.999), rel=0.05)
