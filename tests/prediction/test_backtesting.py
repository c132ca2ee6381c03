from dataclasses import replace

import numpy as np
import pytest

from maxmix_core import InputError, backtest
from maxmix_core.estimation.intervals import wilson
from maxmix_core.prediction.backtesting import _observe
from tests.helpers import dated, edited, mixture, small_network


@pytest.fixture(scope="module")
def network():
    return dated(small_network(a=0.2, sites=20, rows=183 * 40, dry_share=0.6))


def test_the_model_carries_to_rarer_events_and_max_stability_does_not(network):
    result = backtest(network)
    truth = mixture(0.2).conditional_probability(result.pairs.distance, result.levels[:, None])
    np.testing.assert_allclose(result.predicted["pooled"], truth.mean(axis=1), atol=0.09)
    assert result.predicted["max_stable"][-1] > truth[-1].mean() + 0.15
    assert set(result.fit.network.series.index.year) == set(range(1990, 2030, 4))


def test_the_tested_years_take_no_part_in_the_fit(network):
    series, tested = network.series.copy(), network.series.index.year % 4 != 2
    series[tested] = np.random.default_rng(0).permuted(series[tested], axis=0)
    real, scrambled = backtest(network), backtest(edited(network, series))
    np.testing.assert_allclose(scrambled.predicted["pooled"], real.predicted["pooled"], atol=0.005)
    assert scrambled.observed[0] < 0.05 < real.observed[0]


def test_the_observed_share_is_unbiased_and_its_range_holds_the_truth():
    """With three exceedances a gauge, the raw share runs about 0.04 low."""
    long, errors, covered = small_network(sites=8, rows=310 * 100), [], []
    truth = mixture().conditional_probability(long.pairs.distance, 1 - 3 / 310).mean()
    for start in range(0, 310 * 100, 310):
        short = replace(long, series=long.series.iloc[start : start + 310])
        _, share, trials = _observe(short, long.pairs, np.array([0.99]))
        low, high = wilson(share, trials)
        errors.append(share - truth)
        covered.append(low < truth < high)
    assert abs(np.mean(errors)) < 0.025 and np.mean(covered) >= 0.9


@pytest.mark.parametrize("name", ["colorado_daily", "south_germany_daily"])
def test_on_real_rain_max_stability_overstates(real_network, name):
    row = (
        backtest(real_network(name).select(months=range(4, 10)))
        .to_frame()
        .set_index("level")
        .loc[0.999]
    )
    assert abs(row.pooled - row.observed) < 0.1 < 0.25 < row.max_stable - row.observed


def test_too_few_years_are_explained(network):
    with pytest.raises(InputError, match="at least 4 years"):
        backtest(network.select(years=range(1990, 1993)))
